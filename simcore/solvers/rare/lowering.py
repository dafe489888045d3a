"""A model as the rare kernel's quest: its plant, its suspects, and room for the menus."""

import numpy as np
from numpy.typing import NDArray

from simcore.compiler.records import NONE, Index, Rows
from simcore.model import laws
from simcore.model.forcing import check_can_be_forced, lasting_parts
from simcore.model.graph import Connection, Graph, Part, Spares, StandbyGroup
from simcore.model.system import System, graph_of
from simcore.solvers.event.lowering import lower_plant
from simcore.solvers.event.node_lowering import append_run
from simcore.solvers.event.state import INSPECTION, Plant
from simcore.solvers.rare import quest as records
from simcore.solvers.rare.quest import Mark, Option, Quest, Suspect
from simcore.solvers.sampling import draws as sampling
from simcore.solvers.sampling.draws import Stream
from simcore.solvers.sampling.samplers import Samplers, luck_of
from simcore.solvers.sampling.wear import AgedLaw

STEP_MENUS = (records.OVERRUN_STEP + 1) * records.MOST_STEPS_LEFT

# Even bins in the middle, and ever narrower ones towards both ends.
_NEAR_ZERO = 2.0 ** -np.array([36, 32, 28, 25, 22, 20, 18, 16, 14, *range(13, 5, -1)])
BIN_EDGES = np.concatenate([[0], _NEAR_ZERO, np.arange(1, 32) / 32, 1 - _NEAR_ZERO[::-1], [1]])


class _CappedLives(Samplers):
    """An age is a life less what is left of it, so a life of 1e20 missions would drown it."""

    def __init__(self, cap: float, lasting: set[str]) -> None:
        super().__init__()
        self._cap, self._lasting = cap, lasting

    def life_of(self, part: Part) -> Stream:
        stream, life = super().life_of(part), part.component.life
        if life is None or isinstance(life, laws.Exponential):
            return stream
        if part.name in self._lasting:
            return Stream(stream.key, self.quantiles(life))
        if stream.law.kind == sampling.SMOOTH and stream.law.scale + stream.law.offset < self._cap:
            return stream
        capped = laws.FirstOf(laws=(*laws.causes_of(life), laws.Fixed(value=self._cap)))
        return Stream(stream.key, self._thinned(capped, part.hazard_share))


def lower_quest(system: System, mission: float, times: NDArray[np.float64]) -> Quest:
    """The odds of its menus are all 1, until they are tuned."""
    check_can_be_forced(system)
    graph = graph_of(system)
    lasting = lasting_parts(graph)
    fastest = max(1.0, *(part.component.dormancy or 1.0 for part in graph.parts))
    samplers = _CappedLives(4 * fastest * mission, {graph.names[node] for node in lasting})
    aged_laws: list[AgedLaw] = []
    suspects = [
        _suspect(part, index in lasting, samplers, aged_laws)
        for index, part in enumerate(graph.parts)
    ]
    plant = lower_plant(system, mission, times, samplers)[0]
    for node, gate in graph.numbered_gates():
        for index in graph.below(node) if isinstance(gate, StandbyGroup | Spares) else ():
            if index < len(suspects):
                suspects[index].group = node
    for number, trigger in enumerate(graph.triggers):
        suspects[trigger.node].trigger = number
    for number, plan in enumerate(plant.plans.array):
        if plan["kind"] == INSPECTION:
            suspects[plan["component"]].inspection = number
    return _quest(graph, plant, suspects, aged_laws)


def _suspect(part: Part, is_lasting: bool, samplers: Samplers, aged: list[AgedLaw]) -> Suspect:
    life = part.component.life
    causes = [] if life is None or is_lasting else laws.causes_of(life)
    return Suspect(
        *append_run(aged, [samplers.aged(cause) for cause in causes if not laws.is_endless(cause)]),
        is_lasting=is_lasting,
        is_repaired=part.component.repair is not None,
        hazard_share=part.hazard_share,
        presence=part.presence,
        inspection=NONE,
        trigger=NONE,
        group=NONE,
    )


def _quest(graph: Graph, plant: Plant, suspects: list[Suspect], aged_laws: list[AgedLaw]) -> Quest:
    parts, nodes, links = len(suspects), len(plant.nodes), len(plant.links)
    groups, marks = plant.groups.array, [Mark() for _ in range(nodes)]
    fallible = np.flatnonzero(groups["switch_success"] < 1)
    # A prelude is a failure of its own, so those that a common cause can strike are left out.
    struck = {node for trigger in graph.triggers for node in trigger.fails}
    entangled = [
        index
        for index, (part, suspect) in enumerate(zip(graph.parts, suspects, strict=True))
        if (part.component.crew or suspect.group != NONE)
        and suspect.cause_count
        and index not in struck
    ]
    prelude_menu = len(plant.inputs) + links
    prelude_count_menu = prelude_menu + len(entangled)
    overrun_menu = prelude_count_menu + records.COUNT_MENUS * (records.MOST_PRELUDES + 1)
    time_menus = overrun_menu + 2
    repair_menus = time_menus + STEP_MENUS * (len(BIN_EDGES) - 1)
    options = 2 * repair_menus - time_menus
    for group in groups[fallible]:
        marks[group["node"]].size_menu = options
        options += group["unit_count"] - group["need"] + 1
    path_links = sum(
        len(gate.inputs) * (1 + max(map(max, gate.ends)))
        for gate in graph.gates
        if isinstance(gate, Connection)
    )
    steps = parts + records.MOST_PRELUDES + 1
    most_struck = max((len(trigger.fails) for trigger in graph.triggers), default=0)
    return Quest(
        plant=plant,
        suspects=Rows.of(Suspect, suspects),
        aged_laws=Rows.of(AgedLaw, aged_laws),
        marks=Rows.of(Mark, marks),
        options=Rows.of(Option, [Option(1.0, 1.0)] * int(options)),
        bin_edges=Rows(BIN_EDGES),
        causes=Rows.indices(trigger.node for trigger in graph.triggers),
        entangled=Rows.indices(entangled),
        fallible_groups=Rows.indices(fallible),
        link_menu=len(plant.inputs),
        prelude_menu=prelude_menu,
        prelude_count_menu=prelude_count_menu,
        overrun_menu=overrun_menu,
        time_menus=time_menus,
        repair_menus=repair_menus,
        luck=luck_of("rare"),
        required=Rows.zeros(Index, nodes),
        unexplained=Rows.zeros(Index, nodes),
        rising=Rows.zeros(Index, nodes),
        forks=Rows.zeros(records.Fork, nodes + links + 1),
        branches=Rows.zeros(records.Branch, len(plant.inputs) + path_links),
        trails=Rows.zeros(records.Trail, len(plant.junctions)),
        candidates=Rows.zeros(records.Candidate, parts + 1),
        preludes=Rows.zeros(Index, parts),
        wanted=Rows.zeros(Index, parts),
        held=Rows.zeros(Index, steps),
        taken=Rows.zeros(Index, prelude_menu + len(groups) + (4 + most_struck) * steps),
        saved_luck=Rows.zeros(Stream, len(plant.units)),
        steering=Rows.zeros(records.Steering, 1),
    )
