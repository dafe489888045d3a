"""The gates of a graph as the format's formulas, in the plain forms that every tool accepts."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import combinations
from xml.etree.ElementTree import Element

from simcore.formats.open_psa.markup import Identifiers, tag
from simcore.model.graph import Connection, Node, Parity, Priority, StandbyGroup, Vote

Reference = tuple[str, str]
"""The kind of an event, and its name."""


@dataclass
class GateWriter:
    identifiers: Identifiers
    definitions: list[Element] = field(default_factory=list)

    def add(self, name: str, gate: Node, inputs: list[Reference]) -> Reference:
        """Raises a ValueError that says what the format lacks."""
        match gate:
            case Vote():
                formula = self.vote(name, gate.failed, inputs)
            case Parity():
                formula = self._parity(name, gate.odd, inputs)
            case Connection():
                formula = self._cut(name, gate, inputs)
            case StandbyGroup():
                if gate.is_slow or (gate.dormancy, gate.switch_success, gate.switch) != (
                    1,
                    1,
                    None,
                ):
                    raise ValueError("standby, unless it is hot and its switch is perfect")
                formula = self.vote(name, len(inputs) - gate.need + 1, inputs)
            case _:
                raise ValueError("priority gate" if isinstance(gate, Priority) else "spare gate")
        return self.define(name, formula)

    def define(self, name: str, formula: Element) -> Reference:
        self.definitions.append(tag("define-gate", formula, name=name))
        return "gate", name

    def vote(self, name: str, failed: int, inputs: list[Reference]) -> Element:
        if 1 < failed < len(inputs):
            return tag("atleast", *self._distinct(name, inputs), min=failed)
        elements = [_element(event) for event in dict.fromkeys(inputs)]
        return tag("or" if failed == 1 else "and", *elements) if elements[1:] else elements[0]

    def _parity(self, name: str, odd: bool, inputs: list[Reference]) -> Element:
        event, *rest = inputs
        for other in rest[:-1]:
            event = self._helper(name, tag("xor", *self._distinct(name, [event, other])))
        formula = tag("xor", *self._distinct(name, [event, rest[-1]])) if rest else _element(event)
        return formula if odd else tag("not", formula)

    def _cut(self, name: str, network: Connection, links: list[Reference]) -> Element:
        """Takes out one junction after another, and links its neighbours to each other instead."""
        cut: dict[int, dict[int, Reference]] = defaultdict(dict)
        first = len(self.definitions)

        def link(start: int, end: int, failed: Reference) -> None:
            if end in cut[start]:
                failed = self._helper(name, self.vote(name, 2, [cut[start][end], failed]))
            cut[start][end] = cut[end][start] = failed

        for ends, failed in zip(network.ends, links, strict=True):
            link(*ends, failed)
        while inner := [junction for junction in cut if junction not in (0, network.sink)]:
            junction = min(inner, key=lambda junction: len(cut[junction]))
            around = cut.pop(junction)
            for neighbour in around:
                del cut[neighbour][junction]
            for start, end in combinations(around, 2):
                either = self.vote(name, 1, [around[start], around[end]])
                link(start, end, self._helper(name, either))
        # Dead ends leave gates that nothing reads, and those would be taken for top events.
        formula = _element(cut[0][network.sink])
        self.definitions[first:] = _read_by(formula, self.definitions[first:])
        return formula

    def _distinct(self, name: str, inputs: list[Reference]) -> list[Element]:
        """No formula may list an event twice, so a repeat goes through a gate of its own."""
        seen: dict[Reference, None] = {}
        for event in inputs:
            seen[self._helper(name, _element(event)) if event in seen else event] = None
        return [_element(event) for event in seen]

    def _helper(self, name: str, formula: Element) -> Reference:
        return self.define(self.identifiers.fresh(name), formula)


def _element(event: Reference) -> Element:
    return tag(event[0], name=event[1])


def _read_by(formula: Element, gates: list[Element]) -> list[Element]:
    """Those that a formula depends on, of gates that each come after their inputs."""
    needed = {formula.get("name")}
    for gate in reversed(gates):
        if gate.get("name") in needed:
            needed.update(element.get("name") for element in gate.iter())
    return [gate for gate in gates if gate.get("name") in needed]
