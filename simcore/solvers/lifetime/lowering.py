"""Lowering a model without repair to the steps of the lifetime kernel."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from simcore.compiler.records import NONE, Rows
from simcore.model.alike_graphs import cached_by_structure
from simcore.model.graph import Graph, Parity, Vote
from simcore.model.phases import starts_of
from simcore.model.system import System, graph_of
from simcore.solvers.compiled_model import CHUNK_GROWTH, CompiledModel, Kernel, Signals
from simcore.solvers.event.node_lowering import append_rows, trigger_streams
from simcore.solvers.event.operations.phase_lowering import stresses_in
from simcore.solvers.event_queue import end_of_instant, tag_mask_for
from simcore.solvers.lifetime.competing_risks import Rivals, failure_probability, rivals_in
from simcore.solvers.lifetime.dormancy import dormancy_in
from simcore.solvers.lifetime.formulas import TimelessFormulas
from simcore.solvers.lifetime.kernel import run_blocks
from simcore.solvers.lifetime.program import NoFormulaError, Program
from simcore.solvers.lifetime.recovery_formulas import NegatedFormulas, PhasedFormulas
from simcore.solvers.lifetime.state import (
    BLOCK,
    WORD,
    WORDS,
    Assembly,
    Life,
    LifetimeState,
    Outage,
    Share,
    Stretch,
)
from simcore.solvers.lifetime.support import (
    lasting_inputs,
    negated_nodes,
    reads_cascades,
    runs_on_bits,
    takes,
)
from simcore.solvers.lifetime.timed_formulas import TimedFormulas
from simcore.solvers.lifetime.timeless import run_words
from simcore.solvers.sampling.draws import BERNOULLI, Sampler, Stream
from simcore.solvers.sampling.samplers import Samplers
from simcore.solvers.tally import lower_grid
from simcore.solvers.ties import parts_that_can_tie

# Past this, holding the rows costs more than the event kernel does.
_MAX_ROWS = 8192
# A longer tag would leave the time in a key fewer than 10 digits.
_MAX_TAGS = 1 << 20
_WORK_IN_A_CHUNK = 1 << 25


def lower_lifetime_state(
    system: System, mission: float, times: NDArray[np.float64]
) -> LifetimeState | None:
    """The state, or None if the model needs the event kernel."""
    if not takes(system, mission):
        return None
    graph = graph_of(system)
    on_bits, rivals = runs_on_bits(graph), rivals_in(graph, mission)
    width = 1 << (len(graph.parts) - 1).bit_length()
    phase_starts = starts_of(one.phase for one in graph.phases)
    stretches = _stretches(phase_starts, mission, tag_mask_for(2 * width))
    try:
        program = _program(graph, rivals, stretches)
    except NoFormulaError:
        return None
    steps, row_count = program.finished
    place_bits = sum(len(trigger.fails) for trigger in graph.triggers).bit_length()
    cascade_bits = place_bits * program.longest_cascade() if reads_cascades(graph) else 0
    tags = 2 * width << cascade_bits
    if row_count > _MAX_ROWS or (cascade_bits and tags > _MAX_TAGS):
        return None
    samplers, tag_mask = Samplers(), tag_mask_for(tags)
    lives = [*_lives(graph, samplers, mission, rivals, width), *_chances_of_triggers(graph)]
    assembly_parts: list[int] = []
    assemblies = [
        Assembly(one.node, *append_rows(assembly_parts, one.parts)) for one in graph.assemblies
    ]
    is_negated = not on_bits and graph.top in negated_nodes(graph)
    turns = len(lasting_inputs(graph)) + 1 if is_negated else len(stretches)
    return LifetimeState(
        lives=Rows.of(Life, lives),
        steps=steps,
        laws=samplers.stored(),
        grid=lower_grid(times, mission, tag_mask),
        mission=mission,
        last_key=int(end_of_instant(np.array(mission), tag_mask)),
        tag_mask=tag_mask,
        component_mask=width - 1,
        place_bits=place_bits,
        downtime_cost=system.downtime_cost or 0.0,
        is_failed_when_new=_is_failed_when_new(graph),
        assemblies=Rows.of(Assembly, assemblies),
        assembly_parts=Rows.indices(assembly_parts),
        periods=lower_grid(np.empty(0), mission, tag_mask),
        phase_starts=Rows(np.array(phase_starts)),
        stresses=Rows(stresses_in(graph).T),
        stretches=Rows.of(Stretch, stretches),
        history_keys=Rows(np.zeros(WORD * WORDS if on_bits else BLOCK, np.uint64)),
        bits=Rows(np.zeros(2 * BLOCK, np.uint64)),
        segments=Rows.zeros(int, BLOCK),
        scratch=Rows.zeros(int, 2 * BLOCK),
        rows=Rows.zeros(int, BLOCK * row_count),
        outcomes=Rows.zeros(int, WORDS * len(graph.parts) * on_bits),
        turns=Rows.zeros(int, BLOCK * turns),
        outages=Rows.zeros(Outage, turns),
        component_shares=Rows.zeros(Share, len(graph.parts) if turns else 0),
        phase_shares=Rows.zeros(Share, len(graph.phases)),
    )


class LifetimeModel(CompiledModel[LifetimeState]):
    """The solver for models without repair."""

    kernel_name = "lifetime"
    lower = staticmethod(lower_lifetime_state)

    @property
    def kernel(self) -> Kernel:
        return run_words if len(self.state.outcomes) else run_blocks

    def with_periods(self, state: LifetimeState, ends: Sequence[float]) -> LifetimeState:
        return replace(state, periods=lower_grid(np.array(ends), state.mission, state.tag_mask))

    def prepare(self, signals: Signals) -> int:
        """Every history takes the same steps, so no pilot is needed. Chunks hold whole blocks."""
        graph, unit = graph_of(self.system), CHUNK_GROWTH * len(self.state.history_keys)
        # Not the steps: naming a block must not move the chunks' ends, and the sums' last digits.
        inputs = sum(len(gate.inputs) for gate in graph.gates)
        work = len(graph.parts) + (inputs // WORD if runs_on_bits(graph) else inputs) + 8
        return unit * max(_WORK_IN_A_CHUNK // (unit * work), 1)


def _program(graph: Graph, rivals: Rivals, stretches: Sequence[Stretch]) -> Program:
    if runs_on_bits(graph):
        return _timeless_program(graph)
    if graph.phases:
        return PhasedFormulas(graph, stretches).write()
    is_negated = graph.top in negated_nodes(graph)
    return (NegatedFormulas if is_negated else TimedFormulas)(graph, rivals).write()


@cached_by_structure
def _timeless_program(graph: Graph) -> Program:
    """For a large tree, writing it takes as long as some hundred thousand histories."""
    return TimelessFormulas(graph).write()


def _stretches(phase_starts: Sequence[float], mission: float, tag_mask: int) -> list[Stretch]:
    """A phase that would begin at the mission's end does not."""
    *starts, length = phase_starts
    if not starts:
        return []
    times = np.add.outer(np.arange(math.ceil(mission / length)) * length, starts).ravel()
    last_key = int(end_of_instant(np.array(mission), tag_mask))
    firsts = [key - tag_mask for key in end_of_instant(times, tag_mask).tolist() if key < last_key]
    return [
        Stretch(number % len(starts), first, following - 1)
        for number, (first, following) in enumerate(pairwise([*firsts, last_key + 1]))
    ]


@cached_by_structure
def _is_failed_when_new(graph: Graph) -> bool:
    failed: set[int] = set()
    for node, gate in graph.numbered_gates() if graph.gates_of(Parity) else ():
        count = sum(used in failed for used in gate.inputs)
        if isinstance(gate, Parity):
            is_failed = count % 2 == gate.odd
        else:
            is_failed = count >= (gate.failed if isinstance(gate, Vote) else len(gate.inputs))
        if is_failed:
            failed.add(node)
    return graph.top in failed


def _lives(
    graph: Graph, samplers: Samplers, mission: float, rivals: Rivals, width: int
) -> Iterator[Life]:
    tied, factors = parts_that_can_tie(graph), dormancy_in(graph).factors
    next_rivals = dict(pair for group in rivals.values() for pair in pairwise(group))
    for index, part in enumerate(graph.parts):
        stream, is_fixed = samplers.life_of(part), part.component.life is None
        probability = min(stream.law.scale, 1.0) if is_fixed else failure_probability(part, mission)
        yield Life(
            stream,
            tag=index if is_fixed else width + index,
            dormancy=factors.get(index, 1.0),
            safe_above=max(math.ceil(probability * 2.0**64) - 1, 0),
            next_rival=next_rivals.get(index, NONE),
            can_tie=index in tied,
        )


def _chances_of_triggers(graph: Graph) -> Iterator[Life]:
    for trigger, stream in zip(graph.triggers, trigger_streams(graph), strict=True):
        yield Life(Stream(stream.key, Sampler(BERNOULLI, scale=trigger.probability)))
