"""Cutting a model into independent pieces, under gates that only read their states."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from analytic import diagrams
from analytic.effort import check_time
from simcore.model.graph import (
    Connection,
    Graph,
    Node,
    Parity,
    Part,
    Priority,
    Spares,
    StandbyGroup,
    Vote,
    depends_on,
    renumbered,
)
from simcore.solvers.exact.pieces import Piece


@dataclass(frozen=True)
class Cut:
    """The pieces are the events of the gates. A lone component is a piece too."""

    pieces: list[Part | Piece]
    gates: list[diagrams.AtLeast | diagrams.Parity | diagrams.Network]
    top: int

    def structure(self) -> diagrams.Structure:
        return diagrams.Structure(len(self.pieces), self.gates, self.top)


def cut(model: Piece) -> Cut:
    graph = model.graph
    if not model.ages_while_down and not model.stays_down:
        return Cut([model], [], 0)
    knots = _knots(model)
    inside = {node for knot in knots for node in knot.nodes}
    lone = [node for node in range(len(graph.parts)) if node not in inside]
    position = {node: index for index, node in enumerate(lone)}
    for index, knot in enumerate(knots, start=len(lone)):
        # Several outputs feed one "and" or "or", where an input counts the same twice as once.
        position |= dict.fromkeys(knot.outputs, index)
    gates: list[diagrams.AtLeast | diagrams.Parity | diagrams.Network] = []
    for node, gate in graph.numbered_gates():
        if node not in inside:
            position[node] = len(lone) + len(knots) + len(gates)
            gates.append(_static(renumbered(gate, position)))
    pieces: list[Part | Piece] = [graph.parts[node] for node in lone]
    pieces += [model.extract(knot.nodes, knot.top(graph)) for knot in knots]
    return Cut(pieces, gates, position[graph.top])


def _static(gate: Node) -> diagrams.AtLeast | diagrams.Parity | diagrams.Network:
    if isinstance(gate, Vote):
        return diagrams.AtLeast(gate.inputs, gate.failed)
    if isinstance(gate, Parity):
        return diagrams.Parity(gate.inputs, gate.odd)
    assert isinstance(gate, Connection), "gates with a state are all in knots"
    return diagrams.Network(gate.inputs, gate.ends, gate.sink)


@dataclass(eq=False)
class _Knot:
    """Nodes that act on one another, with all that lies below them."""

    nodes: set[int] = field(default_factory=set)
    outputs: set[int] = field(default_factory=set)
    """Those that a gate outside reads, or the top."""
    readers: list[int] = field(default_factory=list)
    """The gates outside that read them, as a heap."""

    def top(self, graph: Graph) -> int | Vote:
        if len(self.outputs) < 2:
            return max(self.outputs or self.nodes)
        reader = graph.gates[self.readers[0] - len(graph.parts)]
        assert isinstance(reader, Vote)
        return Vote(tuple(sorted(self.outputs)), 1 if reader.failed == 1 else len(self.outputs))


def ties_of(model: Piece) -> list[Sequence[int]]:
    """Sets of nodes that cannot be parted, however independent the structure makes them look."""
    served = defaultdict(list)
    for node, part in enumerate(model.graph.parts):
        if part.component.crew in model.crews:
            served[part.component.crew].append(node)
    return [*served.values(), *dynamic_ties(model.graph)]


def dynamic_ties(graph: Graph) -> list[Sequence[int]]:
    """Each gate that has a state of its own, and the nodes of each trigger and restriction."""
    gates = graph.numbered_gates()
    with_state = [n for n, gate in gates if isinstance(gate, StandbyGroup | Priority | Spares)]
    return [
        *([node] for node in reversed(with_state)),
        *((trigger.node, *trigger.fails) for trigger in graph.triggers),
        *(restriction.inputs for restriction in graph.restrictions),
    ]


def _knots(model: Piece) -> list[_Knot]:
    ties = ties_of(model)
    if not ties:
        return []
    tangle = _Tangle(model.graph, ties)
    for tie in ties:
        if tie[0] not in tangle.knot_of:
            tangle.grow(tie)
    return list(dict.fromkeys(tangle.knot_of.values()))


class _Tangle:
    def __init__(self, graph: Graph, ties: list[Sequence[int]]) -> None:
        self.knot_of: dict[int, _Knot] = {}
        self._graph = graph
        self._users: defaultdict[int, set[int]] = defaultdict(set)
        for node, gate in graph.numbered_gates():
            for used in depends_on(gate):
                self._users[used].add(node)
        # Each tie as a ring, so that taking in one node leads to all.
        self._next_tied: defaultdict[int, list[int]] = defaultdict(list)
        for tie in ties:
            for node, following in zip(tie, [*tie[1:], tie[0]], strict=True):
                self._next_tied[node].append(following)

    def grow(self, tie: Sequence[int]) -> None:
        """Take in the gates above, lowest first, until the rest of the model sees one state."""
        knot = _Knot()
        self._take_in(knot, tie)
        while not self._shows_one_state(knot):
            check_time()
            self._take_in(knot, [knot.readers[0]])

    def _take_in(self, knot: _Knot, nodes: Iterable[int]) -> None:
        unvisited, touched = list(nodes), set()
        while unvisited:
            node = unvisited.pop()
            touched.add(node)
            if node in knot.nodes:
                continue
            knot.nodes.add(node)
            if other := self.knot_of.get(node):
                unvisited += other.nodes
                other.nodes = set()
            self.knot_of[node] = knot
            unvisited += self._next_tied[node]
            if (gate := node - len(self._graph.parts)) >= 0:
                unvisited += depends_on(self._graph.gates[gate])
        for node in touched:
            readers = self._users[node] - knot.nodes
            knot.outputs.discard(node)
            if readers or node == self._graph.top:
                knot.outputs.add(node)
            for reader in readers:
                heapq.heappush(knot.readers, reader)
        while knot.readers and knot.readers[0] in knot.nodes:
            heapq.heappop(knot.readers)

    def _shows_one_state(self, knot: _Knot) -> bool:
        if len(knot.outputs) < 2:
            return True
        first = knot.readers[0]
        gate = self._graph.gates[first - len(self._graph.parts)]
        if not isinstance(gate, Vote) or gate.failed not in (1, len(gate.inputs)):
            return False
        return len(knot.outputs) <= len(gate.inputs) and all(
            self._users[node] - knot.nodes == {first} for node in knot.outputs
        )
