"""A model, or an independent module of one, in the simplest form that has the same behaviour.

Hot standby with a perfect switch becomes k of n, and a common cause whose members fail only once
becomes "or" gates. Neither then needs a Markov chain.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeGuard

from simcore.model import graph as graphs
from simcore.model.component import Component
from simcore.model.features import Use, Uses, features_in_graph
from simcore.model.flow import design_flows, is_series
from simcore.model.graph import Graph, Node, Part, StandbyGroup, Trigger, Vote, renumbered
from simcore.model.maintenance import takes_time
from simcore.model.system import System, crew_sizes, graph_of

PLANNED_STOPS = "planned work takes time, and such a stop is no failure"

Coupling = graphs.WithState | graphs.SharedLoad
"""The gates under which one input's failure can change what becomes of another."""


@dataclass(frozen=True)
class Module:
    """A model of its own. Its graph may hold parts that its top does not use."""

    graph: Graph
    crews: Mapping[str, int]
    """The size of each crew that has more components than members. No other has a queue."""
    ages_while_down: bool
    split_members: tuple[int, ...] = ()
    """Parts that stand only for the independent failures of a common-cause member."""
    warm_up: float = 0.0

    @classmethod
    def of(cls, graph: Graph, crews: Mapping[str, int], ages_while_down: bool) -> "Module":
        """A module with only the crews that have fewer members than components."""
        served = Counter(part.component.crew for part in graph.parts)
        short = {name: size for name, size in crews.items() if served[name] > size}
        return cls(graph, short, ages_while_down)

    @property
    def has_repair(self) -> bool:
        return any(part.component.repair for part in self.graph.parts)

    @property
    def has_negation(self) -> bool:
        return any(isinstance(gate, graphs.Parity) for gate in self.graph.gates)

    @property
    def has_planned_stops(self) -> bool:
        components = (part.component for part in self.graph.parts)
        return any(takes_time(one.inspection) or takes_time(one.preventive) for one in components)

    @property
    def is_single_preventive(self) -> bool:
        """Whether it is a single component with preventive work, whose stops hide no failure."""
        component = self.graph.parts[0].component
        return len(self.graph.names) == 1 and component.preventive is not None

    @cached_property
    def features(self) -> Uses:
        stopped = [Use("stopped_ageing", (self.graph.names[self.graph.top],), True)]
        uses = features_in_graph(self.graph)
        return uses if self.ages_while_down else {**uses, "stopped_ageing": stopped}

    @property
    def is_timeless(self) -> bool:
        """Whether its state is settled at time zero."""
        return graphs.is_timeless(self.graph)

    @property
    def stays_down(self) -> bool:
        """Whether its first failure is final, so that its reliability is its availability."""
        can_recover = self.has_repair or self.has_negation or graphs.has_slow_switch(self.graph)
        return self.is_timeless or not (can_recover or self.has_planned_stops)

    @cached_property
    def anonymous_graph(self) -> Graph:
        """Equal for modules that behave alike: its nodes are called by their numbers."""
        graph = self.graph
        parts = tuple(
            replace(part, name=str(node), stream=str(node), mode_of=None)
            for node, part in enumerate(graph.parts)
        )
        names = tuple(str(node) for node, _ in graph.numbered_gates())
        return replace(graph, parts=parts, gate_names=names)

    def extract(self, nodes: Iterable[int], top: int | Vote) -> "Module":
        """These nodes as a module. The top is one of them, or a new gate over some."""
        graph, kept = self.graph, sorted(nodes)
        position = {node: index for index, node in enumerate(kept)}
        first_gate = len(graph.parts)
        parts = tuple(graph.parts[node] for node in kept if node < first_gate)
        gates = [graph.gates[node - first_gate] for node in kept[len(parts) :]]
        names = [graph.names[node] for node in kept[len(parts) :]]
        if isinstance(top, Vote):
            gates.append(top)
            names.append(graph.names[graph.top])
        gates = [renumbered(gate, position) for gate in gates]
        new_top = len(kept) if isinstance(top, Vote) else position[top]
        extracted = Graph(parts, tuple(gates), tuple(names), new_top)
        extracted = with_side_effects(extracted, graph, position)
        return Module.of(extracted, self.crews, self.ages_while_down)


def module_of(system: System) -> Module:
    graph = graph_of(system)
    parts = tuple(map(_without_idle_inspection, graph.parts))
    gates = tuple(simplest_gate(graph, gate) for gate in graph.gates)
    graph, members = _expand_common_causes(replace(graph, parts=parts, gates=gates))
    module = Module.of(
        graph, crew_sizes(system), system.ages_while_system_down or len(graph.names) == 1
    )
    return replace(module, split_members=tuple(members), warm_up=system.warm_up)


def anonymous(part: Part) -> Part:
    """Equal for parts that behave alike."""
    return Part("", part.component, "", part.presence, part.hazard_share)


def _without_idle_inspection(part: Part) -> Part:
    """With no repair to follow, an inspection that takes no time changes nothing."""
    component = part.component
    if component.inspection is None or component.repair or takes_time(component.inspection):
        return part
    return replace(part, component=component.model_copy(update={"inspection": None, "costs": None}))


def simplest_gate(graph: Graph, gate: Node) -> Node:
    """Hot standby with a perfect switch is k of n, unless it matters which of its units run."""
    if isinstance(gate, graphs.SharedLoad) and gate.exponent == 0:
        is_limited = any(part.component.capacity for part in _parts_of(graph, gate))
        return Vote(gate.inputs, gate.failed, adds_up=is_limited and gate.failed == 1)
    if not _is_hot(gate):
        return gate
    components = [part.component for part in _parts_of(graph, gate)]
    # A demand on a waiting unit reveals its hidden failure, and so starts its repair early.
    reveals = gate.need < len(gate.inputs) and any(c.inspection and c.repair for c in components)
    return gate if reveals or any(one.capacity for one in components) else gate.as_vote()


def is_limited_sum(graph: Graph, gate: Node) -> bool:
    """Whether it is hot standby of units that each pass nothing or one same amount.

    It then passes their sum, up to ``need`` times that amount, whichever of them run.
    """
    if not _is_hot(gate):
        return False
    parts, inside = _parts_of(graph, gate), map(graph.gate, graph.below(*gate.inputs))
    if any(part.output or part.output_in_repair or part.component.inspection for part in parts):
        return False
    if not all(each is None or is_series(each) for each in inside):
        return False
    amounts = {design_flows(graph)[unit] for unit in gate.inputs}
    return len(amounts) == 1 and math.inf not in amounts


def _is_hot(gate: Node) -> TypeGuard[StandbyGroup]:
    return isinstance(gate, StandbyGroup) and gate.dormancy == 1 and gate.has_perfect_switch


def _parts_of(graph: Graph, gate: Node) -> list[Part]:
    return [graph.parts[node] for node in graph.below(*gate.inputs) if node < len(graph.parts)]


def _expand_common_causes(graph: Graph) -> tuple[Graph, list[int]]:
    """Replace each common cause whose members fail only once by "or" gates.

    Returns the new graph, and the members concerned.
    """
    static = _static_causes(graph)
    if not static:
        return graph, []
    gates = common_cause_gates(static)
    rewired, position = substituted(graph, gates)
    rest = replace(graph, triggers=tuple(t for t in graph.triggers if t not in static))
    return with_side_effects(rewired, rest, position), list(gates)


def common_cause_gates(triggers: Iterable[Trigger]) -> dict[int, Vote]:
    """For each member, the "or" of its own cause of failure and the shared ones."""
    causes = defaultdict(list)
    for trigger in triggers:
        for member in trigger.fails:
            causes[member].append(trigger.node)
    return {member: Vote((member, *shared), 1) for member, shared in causes.items()}


def substituted(graph: Graph, gates: Mapping[int, Vote]) -> tuple[Graph, dict[int, int]]:
    """The logic with these gates read in place of some parts, and the new number of each node."""
    first = len(graph.parts)
    position = {n: n if n < first else n + len(gates) for n in range(len(graph.names))}
    position |= {part: node for node, part in enumerate(gates, first)}
    all_gates = (*gates.values(), *(renumbered(gate, position) for gate in graph.gates))
    names = (*(graph.names[part] for part in gates), *graph.gate_names)
    blocks = tuple((name, position[node]) for name, node in graph.named_blocks)
    return Graph(graph.parts, all_gates, names, position[graph.top], named_blocks=blocks), position


def _static_causes(graph: Graph) -> dict[Trigger, None]:
    static = dict.fromkeys(trigger for trigger in graph.triggers if trigger.at_once)
    if not static:
        return static
    coupled = graph.below(
        *(n for n, g in graph.numbered_gates() if isinstance(g, Coupling)),
        *(n for t in graph.triggers if not t.at_once for n in (t.node, *t.fails)),
        *(n for restriction in graph.restrictions for n in restriction.inputs),
        *(n for n, p in enumerate(graph.parts) if is_maintained(p.component)),
        # What a cause leaves of such a member is the member's own.
        *(n for n, p in enumerate(graph.parts) if p.output),
    )
    while lost := [trigger for trigger in static if not coupled.isdisjoint(trigger.fails)]:
        for trigger in lost:
            coupled.update(trigger.fails)
            del static[trigger]
    return static


def with_side_effects(graph: Graph, source: Graph, position: dict[int, int]) -> Graph:
    """The graph with those triggers and restrictions of ``source`` that have a place in it."""

    def moved(nodes: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(position[node] for node in nodes)

    triggers = tuple(
        replace(trigger, node=position[trigger.node], fails=moved(trigger.fails))
        for trigger in source.triggers
        if trigger.node in position
    )
    restrictions = tuple(
        replace(restriction, inputs=moved(restriction.inputs))
        for restriction in source.restrictions
        if restriction.inputs[0] in position
    )
    return replace(graph, triggers=triggers, restrictions=restrictions)


def is_maintained(component: Component) -> bool:
    return bool(component.repair or component.inspection or component.preventive)
