"""The inputs of each node, and the tables that only dynamic trees and common causes need."""

from collections import Counter

from simcore.compiler.records import NONE
from simcore.model.graph import Graph, activators
from simcore.solvers.event.logic import (
    PRIORITY_AND,
    PRIORITY_OR,
    SPARES,
    Fan,
    Restriction,
    Trigger,
    Use,
)
from simcore.solvers.event.lower_nodes import Nodes, append_run
from simcore.solvers.sampling.samplers import luck_of


class Dynamics:
    """Adds to ``nodes``. A tree has no standby units, so its gates keep the graph's numbers."""

    def __init__(self, graph: Graph, nodes: Nodes) -> None:
        self.inputs: list[int] = []
        self.fans = [Fan(*append_run(self.inputs, inputs)) for inputs in nodes.inputs_of]
        self.triggers: list[Trigger] = []
        self.restrictions: list[Restriction] = []
        self.restricted: list[int] = []
        self.unsettled = [
            index
            for index, node in enumerate(nodes.nodes)
            if node.kind in (PRIORITY_AND, PRIORITY_OR, SPARES) and node.failed_inputs_at_start
        ]
        self._graph, self._nodes = graph, nodes
        if graph.is_dynamic:
            self._add_spares()
            self._add_triggers()
            self._add_restrictions()

    def _add_spares(self) -> None:
        graph, nodes = self._graph, self._nodes
        for gate in nodes.spare_gates:
            self.fans[nodes.inputs_of[gate.node][0]].holders_at_start += 1
        for node in {node for gate in nodes.spare_gates for node in nodes.inputs_of[gate.node]}:
            members, fan = sorted(graph.below(node), reverse=True), self.fans[node]
            fan.first_member, fan.member_count = append_run(nodes.members, members)
        for node, users in sorted(activators(graph).items(), reverse=True):
            uses = [Use(user, self._spare_gate_at(user)) for user in users]
            fan, ageing = self.fans[node], nodes.ageing[node]
            ageing.first_use, ageing.use_count = append_run(nodes.uses, uses)
            fan.in_use_at_start = any(
                self.fans[use.user].in_use_at_start
                and (use.unit == NONE or nodes.inputs_of[use.user][0] == node)
                for use in uses
            )
            if node < len(graph.parts):
                component = graph.parts[node].component
                if component.life is not None and component.dormancy is not None:
                    fan.dormancy = component.dormancy
                ageing.speed_at_start = 1.0 if fan.in_use_at_start else fan.dormancy

    def _spare_gate_at(self, node: int) -> int:
        return self._nodes.nodes[node].detail if self._nodes.nodes[node].kind == SPARES else NONE

    def _add_triggers(self) -> None:
        seen: Counter[str] = Counter()
        for trigger in self._graph.triggers:
            owner = self._graph.names[trigger.node]
            seen[owner] += 1
            luck = luck_of(owner, "dependency", seen[owner])
            dependents = append_run(self._nodes.members, trigger.fails)
            self.triggers.append(Trigger(*dependents, trigger.probability, trigger.at_once, luck))

    def _add_restrictions(self) -> None:
        restricted = set()
        for restriction in self._graph.restrictions:
            members = sorted(self._graph.below(*restriction.inputs))
            components = [node for node in members if node < len(self._graph.parts)]
            restricted.update(components)
            inputs = append_run(self.inputs, restriction.inputs)
            first, count = append_run(self._nodes.members, members)
            first_gate = first + len(components)
            self.restrictions.append(
                Restriction(restriction.is_sequence, *inputs, first, count, first_gate)
            )
        self.restricted = sorted(restricted)
