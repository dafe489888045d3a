"""From the format's Boolean formulas to the gates of a fault tree."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count

from simcore.formats.open_psa.definitions import EVENTS, Definition, Definitions
from simcore.formats.open_psa.elements import Element, Steps, unwound
from simcore.model import limits
from simcore.model.errors import did_you_mean
from simcore.model.fault_tree import And, AtLeast, Gate, Not, Or, Xor

Event = str | Gate

_REFERENCES = ("event", *EVENTS)
_ARGUMENT_COUNTS: dict[str, tuple[int, ...]] = {
    **dict.fromkeys(("and", "or", "xor", "nand", "nor", "atleast", "cardinality"), ()),
    **{"not": (1,), "null": (1,), "iff": (2,), "imply": (2,)},
}
# One connective becomes up to three levels of gates.
_DEEPEST_INPUT = limits.NESTING - 3


def events_in(gate: Definition, definitions: Definitions) -> Iterator[Definition]:
    waiting = gate.element.body
    while waiting:
        element = waiting.pop()
        waiting += element.children
        if element.tag in _REFERENCES:
            yield _meant_by(element, gate.scope, definitions)


def _meant_by(reference: Element, scope: str, definitions: Definitions) -> Definition:
    kind = reference.attributes.get("type", reference.tag)
    if kind not in _REFERENCES or reference.children:
        reference.arguments(0)
        reference.refuse(f"an event's type is one of {', '.join(EVENTS)}, got '{kind}'")
    return definitions.meant_by(reference, scope, EVENTS if kind == "event" else (kind,))


@dataclass
class Formulas:
    definitions: Definitions
    gates: dict[str, Event] = field(default_factory=dict)
    constants: dict[bool, str] = field(default_factory=dict)
    """The names of the house events that stand for true and false, where they are used."""
    _numbers: Iterator[int] = field(default_factory=lambda: count(1))

    def add(self, gate: Definition) -> None:
        [formula] = gate.element.arguments(1)
        self.gates[gate.name] = unwound(self._event(formula, gate))

    def _event(self, element: Element, gate: Definition) -> Steps[Event]:
        if element.tag in _REFERENCES:
            return _meant_by(element, gate.scope, self.definitions).name
        if element.tag == "constant":
            return self._constant(element.truth())
        if element.tag not in _ARGUMENT_COUNTS:
            hint = did_you_mean(element.tag, [*_ARGUMENT_COUNTS, *_REFERENCES, "constant"])
            element.refuse(f"expected a formula, got <{element.tag}>.{hint}")
        inputs = []
        for argument in element.arguments(*_ARGUMENT_COUNTS[element.tag]):
            event = yield self._event(argument, gate)
            # A cardinality reads each input twice, which would double it at every level.
            if not isinstance(event, str) and (
                event.depth > _DEEPEST_INPUT or element.tag == "cardinality"
            ):
                name = self._unused(f"{gate.name}/{next(self._numbers)}")
                self.gates[name], event = event, name
            inputs.append(event)
        return self._connected(element, tuple(inputs))

    def _connected(self, element: Element, inputs: tuple[Event, ...]) -> Event:
        match element.tag:
            case "or" | "nor":
                event: Event = Or(of=inputs)
            case "and" | "nand":
                event = And(of=inputs)
            case "xor" | "iff":
                event = Xor(of=inputs)
            case "imply":
                event = Or(of=(Not(of=inputs[:1]), inputs[1]))
            case "atleast" | "cardinality":
                event = self._counted(element, inputs)
            case _:
                [event] = inputs
        return Not(of=(event,)) if element.tag in ("not", "nor", "nand", "iff") else event

    def _counted(self, element: Element, inputs: tuple[Event, ...]) -> Event:
        least = element.whole_number("min")
        most = element.whole_number("max") if element.tag == "cardinality" else len(inputs)
        if least > len(inputs):
            element.refuse(f"min is {least}, which is above the {len(inputs)} arguments")
        if least > most:
            element.refuse(f"min is {least}, which is above max, {most}")
        bounds: list[Event] = [AtLeast(failed=least, of=inputs)] if least else []
        if most < len(inputs):
            bounds.append(Not(of=(AtLeast(failed=most + 1, of=inputs),)))
        if not bounds:
            return Or(of=(self._constant(True), *inputs))
        return And(of=tuple(bounds)) if bounds[1:] else bounds[0]

    def _constant(self, truth: bool) -> str:
        return self.constants.setdefault(truth, self._unused(str(truth).lower()))

    def _unused(self, name: str) -> str:
        while self.definitions.find(name, "", EVENTS):
            name += "_"
        return name
