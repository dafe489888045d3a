"""Lowering a model to the records of the rare kernel."""

import numpy as np
from numpy.typing import NDArray

from simcore.compiler.records import NONE, Index, Rows
from simcore.model import laws
from simcore.model.graph import Connection, Graph, Part, Spares, StandbyGroup
from simcore.model.system import System, graph_of
from simcore.solvers.event.lowering import lower_event_state
from simcore.solvers.event.node_lowering import append_rows
from simcore.solvers.event.state import INSPECTION, EventState
from simcore.solvers.rare import state
from simcore.solvers.rare.state import CutNode, ForcedComponent, Option, RareState
from simcore.solvers.rare.support import check_can_be_forced, parts_that_fail_once
from simcore.solvers.sampling.draws import SMOOTH, Stream
from simcore.solvers.sampling.samplers import Samplers, bit_stream
from simcore.solvers.sampling.virtual_age import InverseHazard

STEP_PROPOSALS = (state.OVERRUN_STEP + 1) * state.MOST_STEPS_LEFT

# Even bins in the middle, and ever narrower ones towards both ends.
_NEAR_ZERO = 2.0 ** -np.array([36, 32, 28, 25, 22, 20, 18, 16, 14, *range(13, 5, -1)])
BIN_EDGES = np.concatenate([[0], _NEAR_ZERO, np.arange(1, 32) / 32, 1 - _NEAR_ZERO[::-1], [1]])


class _CappedLives(Samplers):
    """An age is a life less what is left of it, which a life of 1e20 missions would round away."""

    def __init__(self, cap: float, failing_once: set[str]) -> None:
        super().__init__()
        self._cap, self._failing_once = cap, failing_once

    def life_of(self, part: Part) -> Stream:
        stream, life = super().life_of(part), part.component.life
        if life is None or isinstance(life, laws.Exponential):
            return stream
        if isinstance(life, laws.SingleLaw) and part.name in self._failing_once:
            return Stream(stream.key, self.monotone(life))
        if stream.law.kind == SMOOTH and stream.law.scale + stream.law.offset < self._cap:
            return stream
        capped = laws.FirstOf(laws=(*laws.causes_of(life), laws.Fixed(value=self._cap)))
        return Stream(stream.key, self.thinned(capped, part.hazard_share))


def lower_rare(system: System, mission: float, times: NDArray[np.float64]) -> RareState:
    """Its proposals are not set until it is tuned."""
    check_can_be_forced(system)
    graph = graph_of(system)
    failing_once = parts_that_fail_once(graph)
    fastest = max(1.0, *(part.component.dormancy or 1.0 for part in graph.parts))
    samplers = _CappedLives(4 * fastest * mission, {graph.names[node] for node in failing_once})
    inverse_hazards: list[InverseHazard] = []
    components = [
        _forced_component(part, index in failing_once, samplers, inverse_hazards)
        for index, part in enumerate(graph.parts)
    ]
    plant = lower_event_state(system, mission, times, samplers)[0]
    for node, gate in graph.numbered_gates():
        for index in graph.below(node) if isinstance(gate, StandbyGroup | Spares) else ():
            if index < len(components):
                components[index].group = node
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
        inspection=NONE,
        trigger=NONE,
        group=NONE,
    )


def _allocate(
    graph: Graph,
    plant: EventState,
    components: list[ForcedComponent],
    inverse_hazards: list[InverseHazard],
) -> RareState:
    parts, nodes, links = len(components), len(plant.nodes), len(plant.links)
    groups, cut_nodes = plant.groups.array, [CutNode() for _ in range(nodes)]
    fallible = np.flatnonzero(groups["switch_success"] < 1)
    # An enabling failure is independent, so members of a common cause are left out.
    struck = {node for trigger in graph.triggers for node in trigger.fails}
    coupled = [
        index
        for index, (part, forced) in enumerate(zip(graph.parts, components, strict=True))
        if (part.component.crew or forced.group != NONE)
        and forced.cause_count
        and index not in struck
    ]
    enabling_proposal = len(plant.inputs) + links
    enabling_count_proposals = enabling_proposal + len(coupled)
    overrun_proposal = enabling_count_proposals + state.COUNT_PROPOSALS * (state.MOST_ENABLING + 1)
    time_proposals = overrun_proposal + 2
    repair_proposals = time_proposals + STEP_PROPOSALS * (len(BIN_EDGES) - 1)
    options = 2 * repair_proposals - time_proposals
    for group in groups[fallible]:
        cut_nodes[group["node"]].size_proposal = options
        options += group["unit_count"] - group["need"] + 1
    path_links = sum(
        len(gate.inputs) * (1 + max(map(max, gate.ends)))
        for gate in graph.gates
        if isinstance(gate, Connection)
    )
    steps = parts + state.MOST_ENABLING + 1
    most_struck = max((len(trigger.fails) for trigger in graph.triggers), default=0)
    return RareState(
        plant=plant,
        forced=Rows.of(ForcedComponent, components),
        inverse_hazards=Rows.of(InverseHazard, inverse_hazards),
        cut_nodes=Rows.of(CutNode, cut_nodes),
        options=Rows.of(Option, [Option(1.0, 1.0)] * int(options)),
        bin_edges=Rows(BIN_EDGES),
        common_causes=Rows.indices(trigger.node for trigger in graph.triggers),
        coupled=Rows.indices(coupled),
        fallible_groups=Rows.indices(fallible),
        link_proposal=len(plant.inputs),
        enabling_proposal=enabling_proposal,
        enabling_count_proposals=enabling_count_proposals,
        overrun_proposal=overrun_proposal,
        time_proposals=time_proposals,
        repair_proposals=repair_proposals,
        stream=bit_stream("rare"),
        required=Rows.zeros(Index, nodes),
        unexpanded=Rows.zeros(Index, nodes),
        propagating=Rows.zeros(Index, nodes),
        forks=Rows.zeros(state.Fork, nodes + links + 1),
        branches=Rows.zeros(state.Branch, len(plant.inputs) + path_links),
        visits=Rows.zeros(state.Visit, len(plant.junctions)),
        candidates=Rows.zeros(state.Candidate, parts + 1),
        enabling=Rows.zeros(Index, parts),
        pending=Rows.zeros(Index, parts),
        held=Rows.zeros(Index, steps),
        taken=Rows.zeros(Index, enabling_proposal + len(groups) + (4 + most_struck) * steps),
        saved_streams=Rows.zeros(Stream, len(plant.units)),
        tuning=Rows.zeros(state.Tuning, 1),
    )
