"""Lowering a model to the records of the rare kernel."""

import numpy as np
from numpy.typing import NDArray

from simcore.compiler.records import NONE, Index, Rows
from simcore.model import laws
from simcore.model.graph import Connection, Graph, Part
from simcore.model.system import System, graph_of
from simcore.solvers.event.lowering import lower_event_state
from simcore.solvers.event.node_lowering import append_rows
from simcore.solvers.event.state import INSPECTION, EventState
from simcore.solvers.rare import state
from simcore.solvers.rare.coupling_lowering import CouplingTables
from simcore.solvers.rare.state import (
    BIN_COUNT,
    STEP_PROPOSALS,
    CutNode,
    ForcedComponent,
    Option,
    RareState,
)
from simcore.solvers.rare.support import check_can_be_forced, parts_that_fail_once
from simcore.solvers.sampling.draws import SMOOTH, Stream
from simcore.solvers.sampling.samplers import Samplers, bit_stream
from simcore.solvers.sampling.virtual_age import InverseHazard

_CHOICES_FOR_A_PART = 64
"""Choices beyond these are made all the same, but teach the tuning nothing."""


class _RareSamplers(Samplers):
    def __init__(self, cap: float, failing_once: set[str]) -> None:
        super().__init__()
        self._cap, self._failing_once = cap, failing_once

    def life_of(self, part: Part) -> Stream:
        """Lives are capped. An age is a life less what is left, which a huge life rounds away."""
        stream, life = super().life_of(part), part.component.life
        if life is None or isinstance(life, laws.Exponential):
            return stream
        if isinstance(life, laws.SingleLaw) and part.name in self._failing_once:
            return Stream(stream.key, self.monotone(life))
        if stream.law.kind == SMOOTH and stream.law.scale + stream.law.offset < self._cap:
            return stream
        capped = laws.FirstOf(laws=(*laws.causes_of(life), laws.Fixed(value=self._cap)))
        return Stream(stream.key, self.thinned(capped, part.hazard_share))

    def stream(self, owner: str, purpose: str, law: laws.Law | None) -> Stream:
        """Proposals favour long durations by their bits, so the two must rise together."""
        stream = super().stream(owner, purpose, law)
        return Stream(stream.key, self.monotone(law)) if isinstance(law, laws.SingleLaw) else stream


def lower_rare(system: System, mission: float, times: NDArray[np.float64]) -> RareState:
    """Its proposals are not set until it is tuned."""
    check_can_be_forced(system)
    graph = graph_of(system)
    failing_once = parts_that_fail_once(graph)
    fastest = max(1.0, *(part.component.dormancy or 1.0 for part in graph.parts))
    samplers = _RareSamplers(4 * fastest * mission, {graph.names[node] for node in failing_once})
    inverse_hazards: list[InverseHazard] = []
    components = [
        _forced_component(part, index in failing_once, samplers, inverse_hazards)
        for index, part in enumerate(graph.parts)
    ]
    plant = lower_event_state(system, mission, times, samplers, is_forced=True)[0]
    assert not plant.features & sum(state.UNUSED_FEATURES)
    for number, trigger in enumerate(graph.triggers):
        components[trigger.node].trigger = number
    for number, task in enumerate(plant.tasks.array):
        if task["kind"] == INSPECTION:
            components[task["component"]].inspection = number
    return _allocate(graph, plant, components, inverse_hazards)


def _forced_component(
    part: Part, fails_once: bool, samplers: Samplers, inverse_hazards: list[InverseHazard]
) -> ForcedComponent:
    life = part.component.life
    causes = [] if life is None or fails_once else laws.causes_of(life)
    own = [samplers.inverse_hazard(cause) for cause in causes if not laws.is_endless(cause)]
    return ForcedComponent(
        *append_rows(inverse_hazards, own),
        fails_once=fails_once,
        is_repaired=part.component.repair is not None,
        hazard_share=part.hazard_share,
        presence=part.presence,
        has_random_delay=not isinstance(part.component.logistic_delay, laws.Fixed | None),
    )


def _allocate(
    graph: Graph,
    plant: EventState,
    components: list[ForcedComponent],
    inverse_hazards: list[InverseHazard],
) -> RareState:
    parts, nodes, links = len(components), len(plant.nodes), len(plant.networks.arcs)
    groups, cut_nodes = plant.groups.array, [CutNode() for _ in range(nodes)]
    fallible = np.flatnonzero(groups["switch_success"] < 1)
    tables = CouplingTables(graph, plant, components)
    options = len(plant.inputs)

    def reserve(count: int) -> int:
        nonlocal options
        options += int(count)
        return options - int(count)

    for group in groups[fallible]:
        cut_node = cut_nodes[group["node"]]
        cut_node.size_proposal = reserve(group["unit_count"] - group["need"] + 1)
        cut_node.is_nested = group["node"] in tables.nested
    count_proposals = options
    counts = state.COUNT_PROPOSALS * (state.MOST_ENABLING + 1)
    for forced in components:
        forced.group_counts = NONE if forced.group == NONE else reserve(counts)
        forced.crew_counts = NONE if forced.crew == NONE else reserve(counts)
    path_links = sum(
        len(gate.inputs) * (1 + max(map(max, gate.ends)))
        for gate in graph.gates
        if isinstance(gate, Connection)
    )
    return RareState(
        plant=plant,
        forced=Rows.of(ForcedComponent, components),
        inverse_hazards=Rows.of(InverseHazard, inverse_hazards),
        cut_nodes=Rows.of(CutNode, cut_nodes),
        count_proposals=count_proposals,
        enabler_proposal=reserve(len(tables.enablers)),
        survival_proposals=reserve(2 * parts),
        link_proposal=reserve(links),
        overrun_proposal=reserve(2),
        result_proposal=reserve(2),
        time_proposals=reserve(STEP_PROPOSALS * BIN_COUNT),
        repair_proposals=reserve(STEP_PROPOSALS * BIN_COUNT),
        delay_proposals=reserve(STEP_PROPOSALS * BIN_COUNT),
        lead_proposals=reserve(2 * len(tables.couplings) * BIN_COUNT),
        options=Rows.of(Option, [Option(1.0, 1.0)] * options),
        bin_edges=Rows(state.BIN_EDGES),
        common_causes=Rows.indices(trigger.node for trigger in graph.triggers),
        couplings=Rows.of(state.Coupling, tables.couplings),
        enablers=Rows.of(state.Enabler, tables.enablers),
        fallible_groups=Rows.indices(fallible),
        stream=bit_stream("rare"),
        required=Rows.zeros(Index, nodes),
        unexpanded=Rows.zeros(Index, nodes),
        propagating=Rows.zeros(Index, nodes),
        forks=Rows.zeros(state.Fork, nodes + links + 1),
        branches=Rows.zeros(state.Branch, len(plant.inputs) + path_links),
        visits=Rows.zeros(state.Visit, len(plant.networks.junctions)),
        candidates=Rows.zeros(state.Candidate, parts + 1),
        engaged=Rows.zeros(Index, len(tables.couplings)),
        slots=Rows.zeros(state.Slot, len(tables.couplings) * (state.MOST_ENABLING + 1)),
        pending=Rows.zeros(Index, parts),
        held=Rows.zeros(Index, parts),
        taken=Rows.zeros(Index, len(plant.inputs) + links + _CHOICES_FOR_A_PART * parts),
        saved_streams=Rows.zeros(Stream, len(plant.units)),
        tuning=Rows.zeros(state.Tuning, 1),
    )
