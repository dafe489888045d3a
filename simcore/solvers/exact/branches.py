"""A model up to its first failure, as independent branches in series."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from simcore.model.component import Component
from simcore.model.graph import Graph, Parity, StandbyGroup, Vote, depends_on
from simcore.solvers.exact.cutting import dynamic_ties, ties_of
from simcore.solvers.exact.pieces import Piece

_REPAIR_KEYS = {
    "repair": None,
    "logistic_delay": None,
    "crew": None,
    "priority": 0,
    "inspection": None,
    "restoration": 1.0,
    "costs": None,
}


def branches_of(model: Piece) -> Iterator[Piece]:
    links = _in_series(model.graph)
    model = _without_late_repairs(model, links)
    graph = model.graph
    leader = list(range(len(graph.names)))

    def find(node: int) -> int:
        while leader[node] != node:
            leader[node] = leader[leader[node]]
            node = leader[node]
        return node

    used = graph.below(*links, *(node for tie in dynamic_ties(graph) for node in tie))
    joined = [(node, *depends_on(gate)) for node, gate in graph.numbered_gates() if node in used]
    for first, *others in (*joined, *ties_of(model)):
        for other in others:
            leader[find(other)] = find(first)
    # Branches that stay down go under one diagram, which is far cheaper than one each.
    recovering = {find(n) for n, part in enumerate(graph.parts) if part.component.repair}
    recovering |= {find(n) for n in used if n >= len(graph.parts) and _can_recover(graph, n)}
    nodes, tops = defaultdict(list), defaultdict(list)
    for node in range(len(graph.names)):
        branch = find(node) if find(node) in recovering else None
        if node in used or (node < len(graph.parts) and branch is not None):
            nodes[branch].append(node)
        if node in links:
            tops[branch].append(node)
    for branch, inputs in tops.items():
        yield model.extract(nodes[branch], Vote(tuple(inputs), 1) if inputs[1:] else inputs[0])


def _can_recover(graph: Graph, node: int) -> bool:
    gate = graph.gates[node - len(graph.parts)]
    return isinstance(gate, Parity) or (isinstance(gate, StandbyGroup) and gate.is_slow)


def _in_series(graph: Graph) -> set[int]:
    """The nodes whose failure alone is the system's."""
    links, opened, unvisited = set(), set(), [graph.top]
    while unvisited:
        node = unvisited.pop()
        gate = graph.gates[node - len(graph.parts)] if node >= len(graph.parts) else None
        if not (isinstance(gate, Vote) and gate.failed == 1):
            links.add(node)
        elif node not in opened:
            opened.add(node)
            unvisited += gate.inputs
    return links


def _without_late_repairs(model: Piece, links: set[int]) -> Piece:
    """The repair of a component in series starts after the system has failed, so it is moot."""
    unrepaired = cache(_unrepaired)
    parts = tuple(
        replace(part, component=unrepaired(part.component)) if node in links else part
        for node, part in enumerate(model.graph.parts)
    )
    return Piece.of(replace(model.graph, parts=parts), model.crews, ages_while_down=True)


def _unrepaired(component: Component) -> Component:
    # Preventive work comes before the failure, and may have to wait for its spare or its crew.
    if component.preventive:
        return component.model_copy(update=_REPAIR_KEYS | {"crew": component.crew})
    return component.model_copy(update=_REPAIR_KEYS | {"spare": None})
