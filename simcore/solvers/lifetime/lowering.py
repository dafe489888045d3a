"""Lowering a model without repair to the steps of the lifetime kernel."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from simcore.compiler.records import Rows
from simcore.model import laws
from simcore.model.graph import Graph, Vote, detached_series, is_timeless
from simcore.model.system import System, graph_of
from simcore.solvers.compiled_model import CHUNK_GROWTH, CompiledModel, Signals
from simcore.solvers.event.node_lowering import append_rows
from simcore.solvers.event_queue import end_of_instant, tag_mask_for
from simcore.solvers.lifetime import state as records
from simcore.solvers.lifetime.kernel import run_blocks
from simcore.solvers.lifetime.state import BLOCK, Assembly, Life, LifetimeState, Step
from simcore.solvers.lifetime.support import count_readers, is_positive, rows_kept, takes
from simcore.solvers.sampling.samplers import Samplers
from simcore.solvers.tally import lower_grid
from simcore.solvers.ties import parts_that_can_tie

# Past this, holding the rows costs more than the event kernel does.
_MAX_ROWS = 8192
_MAX_COMPETING_PROBABILITY = 0.08
_STEPS_IN_A_CHUNK = 1 << 25


def lower_lifetime_state(
    system: System, mission: float, times: NDArray[np.float64]
) -> LifetimeState | None:
    """The state, or None if the model needs the event kernel."""
    if not takes(system):
        return None
    graph = graph_of(system)
    probabilities = [_failure_probability(part.component.life, mission) for part in graph.parts]
    schedule = _Schedule(graph, _competing(graph, probabilities))
    if schedule.row_count > _MAX_ROWS:
        return None
    width = 1 << (len(graph.parts) - 1).bit_length()
    samplers, tag_mask = Samplers(), tag_mask_for(2 * width)
    tied = parts_that_can_tie(graph)
    lives = [
        Life(
            samplers.life_of(part),
            tag=index if part.component.life is None else width + index,
            can_tie=index in tied,
            safe_above=int(min(probabilities[index], _MAX_COMPETING_PROBABILITY) * 2.0**64),
        )
        for index, part in enumerate(graph.parts)
    ]
    assembly_parts: list[int] = []
    assemblies = [
        Assembly(one.node, row < len(graph.with_modes), *append_rows(assembly_parts, one.parts))
        for row, one in enumerate(graph.assemblies)
    ]
    return LifetimeState(
        lives=Rows.of(Life, lives),
        steps=Rows.of(Step, schedule.steps),
        laws=samplers.stored(),
        grid=lower_grid(times, mission, tag_mask),
        top_row=schedule.top_row,
        mission=mission,
        last_key=int(end_of_instant(np.array(mission), tag_mask)),
        tag_mask=tag_mask,
        component_mask=width - 1,
        has_ties=bool(tied),
        is_timeless=is_timeless(graph),
        assemblies=Rows.of(Assembly, assemblies),
        assembly_parts=Rows.indices(assembly_parts),
        periods=lower_grid(np.empty(0), mission, tag_mask),
        history_keys=Rows(np.zeros(BLOCK, np.uint64)),
        bits=Rows(np.zeros(BLOCK, np.uint64)),
        segments=Rows.zeros(int, BLOCK),
        lowest_bits=Rows(~np.zeros(BLOCK, np.uint64)),
        lowest_tags=Rows.zeros(int, BLOCK),
        durations=Rows.zeros(float, BLOCK),
        failure_times=Rows.zeros(float, BLOCK),
        failed_modes=Rows.zeros(float, BLOCK if graph.with_modes else 0),
        rows=Rows.zeros(int, BLOCK * schedule.row_count),
    )


class LifetimeModel(CompiledModel[LifetimeState]):
    """The solver for models without repair."""

    kernel_name = "lifetime"
    kernel = staticmethod(run_blocks)
    lower = staticmethod(lower_lifetime_state)

    def with_periods(self, state: LifetimeState, ends: Sequence[float]) -> LifetimeState:
        return replace(state, periods=lower_grid(np.array(ends), state.mission, state.tag_mask))

    def prepare(self, signals: Signals) -> int:
        """Every history takes the same steps, so no pilot is needed. Chunks hold whole blocks."""
        unit = CHUNK_GROWTH * BLOCK
        # Naming a block must not move the chunks' ends, and with them the sums' last digits.
        steps = int(np.count_nonzero(self.state.steps.array["action"] < records.COUNT_MODE))
        return unit * max(_STEPS_IN_A_CHUNK // (unit * (steps + 8)), 1)


def _failure_probability(life: laws.Law | None, mission: float) -> float:
    """In the mission, for the laws that can be competing risks. For any other it is 1."""
    if isinstance(life, laws.Exponential) and life.scale < math.inf:
        shape, location = 1.0, 0.0
    elif isinstance(life, laws.Weibull) and is_positive(life):
        shape, location = life.shape, life.location
    else:
        return 1.0
    age = max(mission * (1 + 1e-8) - location, 0.0) / life.scale
    return -math.expm1(-(min(age, 1.0) ** shape))


def _competing(graph: Graph, probabilities: list[float]) -> dict[int, list[int]]:
    """Modes do not compete, since their component counts their failures history by history."""
    identical, readers = defaultdict(list), count_readers(graph)
    for node, gate in graph.numbered_gates():
        if isinstance(gate, Vote) and gate.failed == 1:
            for part in gate.inputs:
                is_own_part = part < len(graph.parts) and readers[part] == 1
                may_compete = is_own_part and not graph.parts[part].is_mode
                if may_compete and probabilities[part] < _MAX_COMPETING_PROBABILITY:
                    identical[node, graph.parts[part].component.life].append(part)
    return {members[0]: members for members in identical.values() if len(members) > 1}


class _Schedule:
    """Depth first, each result ranked into all its gates at once, so that few rows are live.

    ``competing`` gives, for the first of each set of competing risks, the whole set.
    """

    def __init__(self, graph: Graph, competing: Mapping[int, list[int]]) -> None:
        self._competing = competing
        represented = {part for members in competing.values() for part in members[1:]}
        self.steps: list[Step] = []
        self.row_count = records.FIRST_GATE_ROW
        self._votes = {
            node: Vote(tuple(n for n in gate.inputs if n not in represented), gate.failed)
            for node, gate in graph.numbered_gates()
            if isinstance(gate, Vote)
        }
        self._series_of = {mode: one.node for one in graph.with_modes for mode in one.parts}
        top = graph.top
        if top in self._series_of:  # A gate holds it while its component's other modes are drawn.
            top = len(graph.names)
            self._votes[top] = Vote((graph.top,), failed=1)
        self._parents: defaultdict[int, list[int]] = defaultdict(list)
        for node, gate in self._votes.items():
            for used in gate.inputs:
                self._parents[used].append(node)
        self._first_row: dict[int, int] = {}
        self._ranked: Counter[int] = Counter()
        self._free_rows: defaultdict[int, list[int]] = defaultdict(list)
        self._assemblies_at: defaultdict[int, list[int]] = defaultdict(list)
        for row, assembly in enumerate(graph.assemblies):
            self._assemblies_at[assembly.node].append(row)

        detached = sorted(detached_series(graph))
        unused = set(range(len(graph.parts))) - graph.below(graph.top, *detached)
        self.steps += [Step(records.DRAW, part) for part in sorted(unused)]
        # The top comes last, so that no later step writes over its row.
        for node in self._depth_first(top, *detached):
            self.top_row = self._evaluate(node, graph)

    def _depth_first(self, *roots: int) -> Iterator[int]:
        seen, unfinished = set(), [(root, False) for root in roots]
        while unfinished:
            node, inputs_done = unfinished.pop()
            if inputs_done:
                yield node
            elif node in self._series_of and self._series_of[node] not in seen:
                # A component's modes are drawn together, so one row can count their failures.
                unfinished.append((self._series_of[node], False))
            elif node not in seen:
                seen.add(node)
                unfinished.append((node, True))
                # Gates before components: a chain of gates then holds no rows on its way down.
                inputs = self._votes[node].inputs if node in self._votes else ()
                unfinished += [(used, False) for used in sorted(inputs)]

    def _evaluate(self, node: int, graph: Graph) -> int:
        """Add the steps that finish a node and pass it on. Returns the row that holds it."""
        if node in self._votes:
            row = self._first_row[node] + rows_kept(self._votes[node]) - 1
        elif node in self._competing:
            self.steps += [Step(records.COMPETE, part) for part in self._competing[node]]
            self.steps.append(Step(records.DRAW_FIRST, node))
            row = records.DRAWN_ROW
        else:
            gate = node - len(graph.parts)
            parts = graph.gates[gate].inputs if gate >= 0 else (node,)
            self.steps += [
                Step(records.FOLLOW if at else records.DRAW, part) for at, part in enumerate(parts)
            ]
            row = records.DRAWN_ROW
        if node in self._series_of:
            self.steps.append(Step(records.COUNT_MODE))
        for assembly in self._assemblies_at[node] if node >= len(graph.parts) else ():
            self.steps.append(Step(records.SUM_ASSEMBLY, source=row, assembly=assembly))
        for parent in self._parents[node]:
            self._rank(row, parent)
        if node in self._votes:
            self._free_rows[rows_kept(self._votes[node])].append(self._first_row[node])
        return row

    def _rank(self, row: int, parent: int) -> None:
        gate = self._votes[parent]
        kept = rows_kept(gate)
        if parent not in self._first_row:
            if not self._free_rows[kept]:
                self._free_rows[kept].append(self.row_count)
                self.row_count += kept
            self._first_row[parent] = self._free_rows[kept].pop()
        self.steps.append(
            Step(
                records.RANK,
                source=row,
                first_row=self._first_row[parent],
                kept=kept,
                filled=min(self._ranked[parent], kept),
                keeps_latest=kept < gate.failed,
            )
        )
        self._ranked[parent] += 1
