"""Lowering a model to the records of the cycle kernel."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from simcore.compiler.lanes import LANES
from simcore.compiler.records import NONE, Rows
from simcore.model import laws
from simcore.model.graph import Graph, Part, StandbyGroup, Vote, detached_series
from simcore.model.system import System, crew_sizes, graph_of
from simcore.solvers.compiled_model import CompiledModel
from simcore.solvers.cycle.draw_buffer import LANE_STEPS
from simcore.solvers.cycle.kernel import run_cycles
from simcore.solvers.cycle.state import (
    Component,
    Crew,
    CycleState,
    Group,
    Node,
    Streams,
    Subtotal,
    Unit,
)
from simcore.solvers.cycle.support import takes
from simcore.solvers.event.node_lowering import append_rows, unit_stream
from simcore.solvers.event_queue import tag_mask_for, tournament_tree
from simcore.solvers.sampling.draws import EXPONENTIATED, SMOOTH
from simcore.solvers.sampling.samplers import Samplers, bit_stream
from simcore.solvers.tally import lower_grid

_MAX_CYCLES_AHEAD = 60
_MAX_COMPONENTS_IN_CACHE = 2000
_NO_REPAIR = laws.Exponential(rate=0)


def lower_cycle_state(
    system: System, mission: float, times: NDArray[np.float64]
) -> CycleState | None:
    """The state, or None if the model needs the event kernel."""
    if not takes(system):
        return None
    graph = graph_of(system)
    standby = [(at, gate) for at, gate in graph.numbered_gates() if isinstance(gate, StandbyGroup)]
    group_of = {unit: number for number, (_, gate) in enumerate(standby) for unit in gate.inputs}
    crew_of = {name: number for number, name in enumerate(system.crews)}
    samplers, tag_mask = Samplers(), tag_mask_for(len(graph.parts))
    duties = {unit: _duty(gate) for _, gate in standby for unit in gate.inputs}
    streams = [
        _streams(part, samplers, mission * duties.get(at, 1.0))
        for at, part in enumerate(graph.parts)
    ]
    ends = list(accumulate(LANES * streams.batches for streams in streams))
    components = [
        Component(crew_of.get(part.component.crew or "", NONE), group_of.get(at, NONE), ends[at])
        for at, part in enumerate(graph.parts)
    ]
    units = [Unit(bit_stream(unit_stream(part, 1), "switch")) for part in graph.parts if standby]
    groups = [Group(at, gate.need, gate.dormancy, _failure_threshold(gate)) for at, gate in standby]
    detached = detached_series(graph)
    (nodes, inputs), (crews, members) = _nodes(graph, detached), _crews(system, len(components))
    calendar = tournament_tree(len(components))
    is_large = len(components) > _MAX_COMPONENTS_IN_CACHE
    return CycleState(
        components=Rows.of(Component, components),
        streams=Rows.of(Streams, streams),
        draws=Rows.zeros(float, ends[-1]),
        segments=Rows.zeros(int, LANES * max(streams.batches for streams in streams)),
        lane_steps=Rows(LANE_STEPS),
        nodes=Rows.of(Node, nodes),
        inputs=Rows.indices(inputs),
        crews=Rows.of(Crew, crews),
        free_at=Rows.zeros(float, members),
        groups=Rows.of(Group, groups),
        units=Rows.of(Unit, units),
        calendar=calendar,
        laws=samplers.stored(),
        grid=lower_grid(times, mission, tag_mask),
        top=graph.top,
        mission=mission,
        tag_mask=tag_mask,
        prefetch_shift=(len(calendar) // 32).bit_length() - 1 if is_large else 0,
        assemblies=Rows.indices(assembly.node for assembly in graph.assemblies),
        subtotals=Rows.zeros(Subtotal, len(nodes) if graph.assemblies else 0),
        detached_series=Rows.indices(_series_of_modes(graph, detached)),
        periods=lower_grid(np.empty(0), mission, tag_mask),
    )


class CycleModel(CompiledModel[CycleState]):
    """The solver for models in which the end of each repair is known at the failure."""

    kernel_name = "cycle"
    kernel = staticmethod(run_cycles)
    lower = staticmethod(lower_cycle_state)
    events_in_a_step = 2

    def with_periods(self, state: CycleState, ends: Sequence[float]) -> CycleState:
        return replace(state, periods=lower_grid(np.array(ends), state.mission, state.tag_mask))


def _failure_threshold(gate: StandbyGroup) -> int:
    return min(int((1 - gate.switch_success) * 2.0**64), 2**64 - 1)


def _duty(gate: StandbyGroup) -> float:
    """The mean speed at which its units age."""
    return gate.dormancy + (1 - gate.dormancy) * gate.need / len(gate.inputs)


def _streams(part: Part, samplers: Samplers, running_time: float) -> Streams:
    repair = samplers.stream(part.stream, "repair", part.component.repair or _NO_REPAIR)
    life = samplers.life_of(part)
    if not {repair.law.kind, life.law.kind} <= {SMOOTH, EXPONENTIATED}:
        return Streams(repair, life, is_smooth=False, batches=1)
    cycle = samplers.median(life.law) + samplers.median(repair.law)
    cycles = running_time / max(cycle, running_time / _MAX_CYCLES_AHEAD)
    return Streams(repair, life, is_smooth=True, batches=1 + int(2 * (cycles + 0.5) / LANES))


def _series_of_modes(graph: Graph, detached: set[int]) -> list[int]:
    wholes = [whole for whole in graph.with_modes if whole.node in detached]
    series = {mode: whole.node for whole in wholes for mode in whole.parts}
    return [series.get(part, NONE) for part in range(len(graph.parts))] if series else []


def _nodes(graph: Graph, detached: set[int]) -> tuple[list[Node], list[int]]:
    tree = [(at, gate) for at, gate in graph.numbered_gates() if at not in detached]
    parents = {node: parent for parent, gate in tree for node in gate.inputs}
    nodes = [Node(parents.get(index, NONE), 1, 0, 0) for index in range(len(graph.parts))]
    inputs: list[int] = []
    for index, gate in graph.numbered_gates():
        assert isinstance(gate, Vote | StandbyGroup)
        threshold = gate.failed if isinstance(gate, Vote) else len(gate.inputs) - gate.need + 1
        nodes.append(Node(parents.get(index, NONE), threshold, *append_rows(inputs, gate.inputs)))
    return nodes, inputs


def _crews(system: System, components: int) -> tuple[list[Crew], int]:
    """The crews, and how many rows of ``free_at`` they take: at least two each."""
    crews, members = [], 0
    for size in crew_sizes(system).values():
        crews.append(Crew(members, min(size, components)))
        members += max(crews[-1].size, 2)
    return crews, members
