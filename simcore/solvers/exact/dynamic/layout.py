"""A state is one integer. Bit n says that node n is failed, and the rest is laid out here."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from simcore.model.graph import Graph, Priority, Spares, StandbyGroup, activators
from simcore.solvers.exact.chains.rates import at_start, outage_of, stages_of
from simcore.solvers.exact.pieces import Piece

MOST_NODES = 1_000


def mask_of(nodes: Iterable[int]) -> int:
    return sum(1 << node for node in set(nodes))


class Unit(NamedTuple):
    """A component, whose life and outage are each a row of exponential stages."""

    life: list[float]
    outage: list[float] | None
    dormancy: float
    one_stage: int
    stages: int
    """The bits that count the stages passed, of which ``one_stage`` is the lowest."""
    doomed: int
    """Set while a restriction holds back a failure that is due."""
    absent: int
    """Set if it cannot fail by itself."""


class Layout:
    def __init__(self, graph: Graph) -> None:
        self.graph, self.size = graph, len(graph.names)
        self.nodes = (1 << self.size) - 1
        self.gates = dict(graph.numbered_gates())
        self.inputs = {node: mask_of(gate.inputs) for node, gate in self.gates.items()}
        self.activators = dict(sorted(activators(graph).items(), reverse=True))
        # Bit size + n says that node n is frozen: it will never change again.
        self._bits_used = 2 * self.size
        self.memory = [0] * self.size
        """For each node, the bits of all that it has to remember."""
        self.units = [self._unit(node) for node in range(len(graph.parts))]
        self.marks = {
            node: {item: self._allot(node) for item in gate.inputs}
            for node, gate in self.gates.items()
            if isinstance(gate, Spares)
        }
        """For each spare gate and input, the bit that says that the gate holds it."""
        self.orders = {
            node: [self._allot(node) for _ in gate.inputs[1:]]
            for node, gate in self.gates.items()
            if isinstance(gate, Priority) and gate.needs_all
        }
        """For each priority-and, a bit for each pair of neighbours that have failed in order."""
        self.held = [0] * self.size
        for marks in self.marks.values():
            for item, bit in marks.items():
                self.held[item] |= bit
        self.above: list[list[int]] = [[] for _ in graph.parts]
        for node in self.gates:
            for part in self.parts_below(node):
                self.above[part].append(node)
        self.restrictions: list[list[int]] = [[] for _ in graph.parts]
        for number, restriction in enumerate(graph.restrictions):
            for part in self.parts_below(*restriction.inputs):
                self.restrictions[part].append(number)

    def parts_below(self, *nodes: int) -> list[int]:
        return [node for node in self.graph.below(*nodes) if node < len(self.graph.parts)]

    def _allot(self, node: int, width: int = 1) -> int:
        bits = (1 << width) - 1 << self._bits_used
        self._bits_used += width
        self.memory[node] |= bits
        return bits

    def _unit(self, node: int) -> Unit:
        component = self.graph.parts[node].component
        life = stages_of(component.life) if component.life else [0.0]
        outage = [rate for law in outage_of(component) for rate in stages_of(law)]
        stages = self._allot(node, max(len(life), len(outage)).bit_length())
        has_dormancy = component.life is not None and component.dormancy is not None
        return Unit(
            life=life,
            outage=outage if component.repair else None,
            dormancy=(component.dormancy or 0.0) if has_dormancy else 1.0,
            one_stage=stages & -stages,
            stages=stages,
            doomed=self._allot(node),
            absent=self._allot(node),
        )


def may_be_doomed(graph: Graph) -> bool:
    """Whether a restriction can hold back a failure from the start."""
    restricted = graph.below(*(node for each in graph.restrictions for node in each.inputs))
    return any(at_start(p.component)[0] for n, p in enumerate(graph.parts) if n in restricted)


def obstacle(piece: Piece) -> str | None:
    """The first feature that keeps a piece from being such a chain."""
    return next(_obstacles(piece), None)


def _obstacles(piece: Piece) -> Iterator[str]:
    graph = piece.graph
    if len(graph.names) > MOST_NODES:
        yield f"it ties more than {MOST_NODES:,} components and gates together"
    if piece.crews:
        yield f"its components wait for the crew {next(iter(piece.crews))}"
    if piece.has_negation or any(isinstance(gate, StandbyGroup) for gate in graph.gates):
        yield "it is tied to a negation or a standby group"
    if piece.has_repair and may_be_doomed(graph):
        yield "a failure from the start can be held back until a repair"
    shocks = {trigger.node for trigger in graph.triggers if trigger.at_once}
    for node, part in enumerate(graph.parts):
        component = part.component
        life = stages_of(component.life) if component.life else [0.0]
        outage = [rate for law in outage_of(component) for rate in stages_of(law)]
        if not life or math.isnan(sum(life)) or part.hazard_share < 1:
            yield f"the life of {part.name} is not exponential or Erlang"
        if component.inspection:
            yield f"{part.name} is inspected"
        if math.isnan(sum(outage)) or (component.repair and not outage and node not in shocks):
            yield f"the repair of {part.name} is not exponential or Erlang"
