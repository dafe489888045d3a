"""Lowering standby groups, spare gates and crews to couplings, each with its enablers."""

from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from simcore.compiler.records import NONE
from simcore.model.graph import Graph, Spares, StandbyGroup
from simcore.solvers.event import node_state
from simcore.solvers.event.node_lowering import append_rows
from simcore.solvers.event.state import EventState
from simcore.solvers.rare.state import MOST_ENABLING, Coupling, Enabler, ForcedComponent

_Way = tuple[int, int, float]
"""An enabler's component, job and backlog."""


class CouplingTables:
    """It also tells each of the ``components`` its couplings."""

    def __init__(self, graph: Graph, plant: EventState, components: list[ForcedComponent]) -> None:
        self.couplings: list[Coupling] = []
        self.enablers: list[Enabler] = []
        self.nested: set[int] = set()
        """The plant's nodes of groups that are inside others."""
        self._graph, self._components = graph, components
        self._causes: list[list[int]] = [[] for _ in components]
        for trigger in graph.triggers:
            for index in trigger.fails:
                self._causes[index].append(trigger.node)
        self._add_groups(plant)
        self._add_crews(plant)

    def _add_groups(self, plant: EventState) -> None:
        graph = self._graph
        gates = {
            at: gate
            for at, gate in graph.numbered_gates()
            if isinstance(gate, StandbyGroup | Spares)
        }
        inside = graph.below(*(unit for gate in gates.values() for unit in gate.inputs))
        is_group = np.isin(plant.nodes.array["kind"], [node_state.GROUP, node_state.SPARES])
        for gate, node in zip(gates, np.flatnonzero(is_group).tolist(), strict=True):
            if gate in inside:
                self.nested.add(node)
                continue
            members = sorted(at for at in graph.below(gate) if at < len(graph.parts))
            causes = sorted({cause for index in members for cause in self._causes[index]})
            number = self._add(node, ((index, NONE, 1.0) for index in (*members, *causes)))
            for index in members:
                self._components[index].group = number

    def _add_crews(self, plant: EventState) -> None:
        for crew, size in enumerate(plant.crews.array["size"]):
            members = np.flatnonzero(plant.components.array["crew"] == crew).tolist()
            if len(members) > size:
                number = self._add(NONE, self._ways_to_jobs(members, size))
                for index in members:
                    self._components[index].crew = number

    def _ways_to_jobs(self, members: list[int], size: int) -> Iterator[_Way]:
        """A job follows its component's failure, a common cause, or a switch-over to it."""
        repaired = [index for index in members if self._components[index].is_repaired]
        yield from ((index, index, 1.0) for index in repaired)
        strikes = [(cause, index) for index in repaired for cause in self._causes[index]]
        jobs = Counter(cause for cause, _ in strikes)
        yield from ((cause, index, max(jobs[cause] / size, 1.0)) for cause, index in strikes)
        parts = self._graph.parts
        unlike = {(self._components[at].group, parts[at].component): at for at in repaired}
        for (group, component), index in unlike.items():
            for mate, forced in enumerate(self._components if group != NONE else ()):
                if forced.group == group and parts[mate].component != component:
                    yield mate, index, 1.0

    def _add(self, node: int, ways: Iterable[_Way]) -> int:
        """Returns the new coupling's number, or none if nothing in it can fail in mid-mission."""
        number = len(self.couplings)
        rows = [Enabler(number, *way) for way in ways if self._components[way[0]].cause_count]
        if not rows:
            return NONE
        first_slot = number * (MOST_ENABLING + 1)
        self.couplings.append(Coupling(node, *append_rows(self.enablers, rows), first_slot))
        return number
