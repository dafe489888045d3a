"""The structures of all phases over one set of units, and their reading at several instants."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from analytic.diagrams import AtLeast, Gate
from analytic.diagrams.circuit import bottom_up
from analytic.diagrams.structure_function import OrderedStructure


@dataclass(frozen=True)
class Logic:
    """Nodes are numbered as in a Structure, with the units as its events. Nothing is negated."""

    units: int
    gates: Sequence[Gate]

    def gate(self, node: int) -> Gate | None:
        return self.gates[node - self.units] if node >= self.units else None

    def below(self, tops: Iterable[int]) -> list[int]:
        """These nodes and all that they read, each after its inputs."""

        def inputs(node: int) -> Iterable[int]:
            return tops if node < 0 else gate.inputs if (gate := self.gate(node)) else ()

        return bottom_up(-1, inputs)[:-1]

    def units_below(self, tops: Iterable[int]) -> list[int]:
        return [node for node in self.below(tops) if node < self.units]

    def in_series(self, top: int) -> list[int]:
        """The nodes of which any one takes the top down."""

        def items(node: int) -> tuple[int, ...]:
            gate = self.gate(node)
            return gate.inputs if isinstance(gate, AtLeast) and gate.failed == 1 else ()

        return [node for node in bottom_up(top, items) if not items(node)]

    def independent(self, nodes: Iterable[int]) -> Iterator[list[int]]:
        """The nodes, in the smallest sets that share no unit."""
        tops, neighbours = dict.fromkeys(nodes), defaultdict(list)
        for node in self.below(tops):
            for item in gate.inputs if (gate := self.gate(node)) else ():
                neighbours[node].append(item)
                neighbours[item].append(node)
        left = set(tops)
        for top in tops:
            if top in left:
                found = sorted(left.intersection(bottom_up(top, neighbours.__getitem__)))
                left.difference_update(found)
                yield found


class Unrolled:
    """Copies of the logic for successive instants, over events that are independent.

    An event is that a unit fails by one instant, given that it worked at the last at which it was
    read. The unit is failed if any of its events so far is. With the events of each unit together,
    a binary diagram of them acts as one with a many-valued variable for each unit.
    """

    def __init__(self, logic: Logic, readings: Sequence[Sequence[int]]) -> None:
        """``readings`` has the nodes read at each instant."""
        below = [logic.below(nodes) for nodes in readings]
        read_at = defaultdict(list)
        for instant, nodes in enumerate(below):
            for unit in (node for node in nodes if node < logic.units):
                read_at[unit].append(instant)
        self.events: list[tuple[int, int | None, int]] = [
            (unit, earlier, instant)
            for unit, instants in sorted(read_at.items())
            for earlier, instant in zip([None, *instants], instants, strict=False)
        ]
        """Each event's unit, and the instants from which and to which it runs."""
        self._size, self._gates = len(self.events), list[Gate]()
        self.copies: list[dict[int, int]] = [{} for _ in readings]
        """For each instant, the copy of each node."""
        first = 0
        for event, (unit, earlier, instant) in enumerate(self.events):
            first = event if earlier is None else first
            self.copies[instant][unit] = self.any_of(range(first, event + 1))
        for copy, nodes in zip(self.copies, below, strict=True):
            for node in nodes:
                if gate := logic.gate(node):
                    copy[node] = self.add(
                        replace(gate, inputs=tuple(map(copy.__getitem__, gate.inputs)))
                    )

    def add(self, gate: Gate) -> int:
        self._gates.append(gate)
        return self._size + len(self._gates) - 1

    def any_of(self, nodes: Iterable[int]) -> int:
        inputs = tuple(nodes)
        return inputs[0] if len(inputs) == 1 else self.add(AtLeast(inputs, 1))

    def structure(self, top: int) -> OrderedStructure:
        return OrderedStructure(self._size, self._gates, top)
