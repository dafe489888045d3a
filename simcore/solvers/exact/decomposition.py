"""Modularisation: a model as independent modules, under gates that only read their states.

Nodes are coupled if they share a crew, a load, a standby group, a dynamic gate, a dependency or a
restriction. Each set of coupled nodes grows into a dependent group, which is solved as one module.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import chain

from analytic import diagrams
from analytic.diagrams.circuit import bottom_up
from analytic.effort import OutOfReach, check_time
from simcore.model import graph as graphs
from simcore.model.component import Component
from simcore.model.graph import Graph, Node, Part, Vote, depends_on, renumbered
from simcore.solvers.exact.modules import Coupling, Module, is_limited_sum

_MAX_BLOCKS = 100


@dataclass(frozen=True)
class Decomposition:
    """The modules are the events of the gates. A single component is a module too."""

    modules: list[Part | Module]
    gates: list[Node]
    top: int
    warm_up: float = 0.0
    blocks: Mapping[str, int] = field(default_factory=dict)
    """The node of each named block, unless that is hidden inside a module."""

    def structure(self) -> diagrams.Structure:
        """With capacities, it is down while it passes nothing."""
        return diagrams.Structure(len(self.modules), [*map(static_gate, self.gates)], self.top)

    def below(self, top: int) -> tuple[list[int], "Decomposition"]:
        """The numbers of the modules that a node depends on, and those alone under that node."""
        first = len(self.modules)

        def inputs(node: int) -> tuple[int, ...]:
            return self.gates[node - first].inputs if node >= first else ()

        nodes = sorted(bottom_up(top, inputs))
        position = {node: index for index, node in enumerate(nodes)}
        kept = [node for node in nodes if node < first]
        gates = [renumbered(self.gates[node - first], position) for node in nodes[len(kept) :]]
        modules = [self.modules[node] for node in kept]
        return kept, Decomposition(modules, gates, position[top], self.warm_up)

    def blocks_apart(self, model: Module) -> Mapping[str, int]:
        """The named blocks that have an availability of their own."""
        if not (model.ages_while_down or model.is_timeless):
            raise OutOfReach("ageing stops while the system is down")
        if len(self.blocks) > _MAX_BLOCKS:
            raise OutOfReach(f"the model has more than {_MAX_BLOCKS} named blocks")
        return self.blocks


def decompose(model: Module) -> Decomposition:
    graph = model.graph
    if not model.ages_while_down and not model.stays_down:
        return Decomposition([model], [], 0, model.warm_up)
    couplings = couplings_of(model)
    groups = dependent_groups(graph, couplings)
    inside = {node for group in groups for node in group.nodes}
    single = [node for node in range(len(graph.parts)) if node not in inside]
    position = {node: index for index, node in enumerate(single)}
    for index, group in enumerate(groups, start=len(single)):
        # Several outputs feed one "and" or "or", where an input counts the same twice as once.
        position |= dict.fromkeys(group.outputs, index)
    gates: list[Node] = []
    for node, gate in graph.numbered_gates():
        if node not in inside:
            position[node] = len(single) + len(groups) + len(gates)
            gates.append(renumbered(gate, position))
    modules: list[Part | Module] = [graph.parts[node] for node in single]
    modules += [model.extract(group.nodes, group.top(graph)) for group in groups]
    merged = {node for group in groups if len(group.outputs) > 1 for node in group.outputs}
    blocks = {
        name: position[node]
        for name, node in graph.named_blocks
        if node in position and node not in merged
    }
    return Decomposition(modules, gates, position[graph.top], model.warm_up, blocks)


def static_gate(gate: Node) -> diagrams.Gate:
    if isinstance(gate, Vote):
        return diagrams.AtLeast(gate.inputs, gate.failed)
    if isinstance(gate, graphs.Parity):
        return diagrams.Parity(gate.inputs, gate.odd)
    if isinstance(gate, graphs.StandbyGroup):  # a limited sum
        return diagrams.AtLeast(gate.inputs, len(gate.inputs))
    assert isinstance(gate, graphs.Connection), "gates with a state are all in groups"
    return diagrams.Network(gate.inputs, gate.ends, gate.sink, gate.directed)


@dataclass(eq=False)
class DependentGroup:
    """Nodes that act on one another, with all that lies below them."""

    nodes: set[int] = field(default_factory=set)
    outputs: set[int] = field(default_factory=set)
    """Those that a gate outside reads, or the top."""
    readers: list[int] = field(default_factory=list)
    """The gates outside that read them, as a heap."""

    def top(self, graph: Graph) -> int | Vote:
        if not self.outputs:
            # Any other top could reach a spare without its gate, which would put it in use.
            gates = graph.numbered_gates()
            spare_gates = [
                n for n, gate in gates if isinstance(gate, graphs.Spares) and n in self.nodes
            ]
            return max(spare_gates or self.nodes)
        if len(self.outputs) == 1:
            return max(self.outputs)
        reader = graph.gate(self.readers[0])
        assert isinstance(reader, Vote)
        failed = 1 if reader.failed == 1 else len(self.outputs)
        return Vote(tuple(sorted(self.outputs)), failed, reader.adds_up)


def couplings_of(model: Module) -> list[Sequence[int]]:
    """Sets of nodes that must be in one module, whatever the structure."""
    served = defaultdict(list)
    for node, part in enumerate(model.graph.parts):
        if part.component.crew in model.crews:
            served[part.component.crew].append(node)
    return [*served.values(), *dynamic_couplings(model.graph)]


def dynamic_couplings(graph: Graph) -> list[Sequence[int]]:
    """Each gate that couples its inputs, and the nodes of each trigger and restriction."""
    gates = graph.numbered_gates()
    coupling = [
        n for n, gate in gates if isinstance(gate, Coupling) and not is_limited_sum(graph, gate)
    ]
    return [
        *([node] for node in reversed(coupling)),
        *((trigger.node, *trigger.fails) for trigger in graph.triggers),
        *(restriction.inputs for restriction in graph.restrictions),
    ]


def dependent_groups(graph: Graph, couplings: list[Sequence[int]]) -> list[DependentGroup]:
    return _GroupFinder(graph, couplings).groups() if couplings else []


class _GroupFinder:
    def __init__(self, graph: Graph, couplings: list[Sequence[int]]) -> None:
        self._group_of: dict[int, DependentGroup] = {}
        self._graph, self._couplings = graph, couplings
        self._users: defaultdict[int, set[int]] = defaultdict(set)
        for node, gate in graph.numbered_gates():
            for used in depends_on(gate):
                self._users[used].add(node)
        # Each coupling as a ring, so that adding one node leads to all.
        self._next_coupled: defaultdict[int, list[int]] = defaultdict(list)
        for coupling in couplings:
            for node, following in zip(coupling, [*coupling[1:], coupling[0]], strict=True):
                self._next_coupled[node].append(following)

    def groups(self) -> list[DependentGroup]:
        """Each takes the gates above it, lowest first, until the rest sees one state."""
        for coupling in self._couplings:
            if coupling[0] not in self._group_of:
                self._add(group := DependentGroup(), coupling)
                while not self._has_one_output(group):
                    check_time()
                    self._add(group, [group.readers[0]])
        return list(dict.fromkeys(self._group_of.values()))

    def _add(self, group: DependentGroup, nodes: Iterable[int]) -> None:
        unvisited, touched = list(nodes), set()
        while unvisited:
            node = unvisited.pop()
            touched.add(node)
            if node in group.nodes:
                continue
            group.nodes.add(node)
            if other := self._group_of.get(node):
                unvisited += other.nodes
                other.nodes = set()
            self._group_of[node] = group
            unvisited += self._next_coupled[node]
            if gate := self._graph.gate(node):
                unvisited += depends_on(gate)
        for node in touched:
            readers = self._users[node] - group.nodes
            group.outputs.discard(node)
            if readers or node == self._graph.top:
                group.outputs.add(node)
            for reader in readers:
                heapq.heappush(group.readers, reader)
        while group.readers and group.readers[0] in group.nodes:
            heapq.heappop(group.readers)

    def _has_one_output(self, group: DependentGroup) -> bool:
        if len(group.outputs) < 2:
            return True
        first = group.readers[0]
        gate = self._graph.gate(first)
        if not isinstance(gate, Vote) or gate.failed not in (1, len(gate.inputs)):
            return False
        return len(group.outputs) <= len(gate.inputs) and all(
            self._users[node] - group.nodes == {first} for node in group.outputs
        )


def branches_of(model: Module) -> Iterator[Module]:
    """The model up to its first failure, as independent branches in series."""
    critical = graphs.in_series(model.graph)
    model = _without_late_repairs(model, critical)
    graph = model.graph
    leader = list(range(len(graph.names)))

    def find(node: int) -> int:
        while leader[node] != node:
            leader[node] = leader[leader[node]]
            node = leader[node]
        return node

    used = graph.below(*critical, *chain.from_iterable(dynamic_couplings(graph)))
    joined = [(node, *depends_on(gate)) for node, gate in graph.numbered_gates() if node in used]
    for first, *others in (*joined, *couplings_of(model)):
        for other in others:
            leader[find(other)] = find(first)
    # Branches that stay down go under one diagram, which is far cheaper than one each.
    recovering = {find(n) for n, part in enumerate(graph.parts) if part.component.repair}
    recovering |= {find(n) for n in used if _can_recover(graph.gate(n))}
    nodes, tops = defaultdict(list), defaultdict(list)
    for node in range(len(graph.names)):
        branch = find(node) if find(node) in recovering else None
        if node in used or (node < len(graph.parts) and branch is not None):
            nodes[branch].append(node)
        if node in critical:
            tops[branch].append(node)
    for branch, inputs in tops.items():
        yield model.extract(nodes[branch], Vote(tuple(inputs), 1) if inputs[1:] else inputs[0])


def _can_recover(gate: Node | None) -> bool:
    return isinstance(gate, graphs.Parity) or (
        isinstance(gate, graphs.StandbyGroup) and gate.is_slow
    )


def _without_late_repairs(model: Module, critical: set[int]) -> Module:
    """The repair of a component in series starts after the system has failed, so is ignored."""
    unrepaired = cache(_unrepaired)
    parts = tuple(
        replace(part, component=unrepaired(part.component)) if node in critical else part
        for node, part in enumerate(model.graph.parts)
    )
    return Module.of(replace(model.graph, parts=parts), model.crews, ages_while_down=True)


_REPAIR_KEYS = {
    "repair": None,
    "logistic_delay": None,
    "crew": None,
    "priority": 0,
    "inspection": None,
    "restoration": 1.0,
    "costs": None,
}


def _unrepaired(component: Component) -> Component:
    # Preventive work comes before the failure, and may have to wait for its spare or its crew.
    if component.preventive:
        return component.model_copy(update=_REPAIR_KEYS | {"crew": component.crew})
    return component.model_copy(update=_REPAIR_KEYS | {"spare": None})
