"""From Open-PSA formulas to the gates of a model."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count

from simcore.formats.open_psa.definitions import EVENTS, Definition, Definitions
from simcore.formats.open_psa.xml_tree import Element, Steps, trampoline
from simcore.model import limits
from simcore.model.errors import Problem, did_you_mean
from simcore.model.fault_tree import And, AtLeast, Gate, Not, Or, Xor

Event = str | Gate

_REFERENCES = ("event", *EVENTS)
_ARGUMENT_COUNTS: dict[str, tuple[int, ...]] = {
    **dict.fromkeys(("and", "or", "xor", "iff", "nand", "nor", "atleast", "cardinality"), ()),
    **{"not": (1,), "null": (1,), "imply": (2,)},
}
# One connective becomes up to three levels of gates.
_DEEPEST_INPUT = limits.NESTING - 3


def events_in(gate: Definition, definitions: Definitions) -> Iterator[Definition]:
    waiting = gate.element.body
    while waiting:
        element = waiting.pop()
        waiting += element.children
        if element.tag in _REFERENCES:
            yield _resolve(element, gate.scope, definitions)


def _resolve(reference: Element, scope: str, definitions: Definitions) -> Definition:
    kind = reference.attributes.get("type", reference.tag)
    if kind not in _REFERENCES or reference.children:
        reference.arguments(0)
        reference.refuse(f"an event's type is one of {', '.join(EVENTS)}, got '{kind}'")
    return definitions.resolve(reference, scope, EVENTS if kind == "event" else (kind,))


@dataclass
class Formulas:
    definitions: Definitions
    gates: dict[str, Event] = field(default_factory=dict)
    constants: dict[bool, str] = field(default_factory=dict)
    """The names of the house events that stand for true and false, where they are used."""
    _numbers: Iterator[int] = field(default_factory=lambda: count(1))
    _chained: list[Element] = field(default_factory=list)

    def add(self, gate: Definition) -> None:
        [formula] = gate.element.arguments(1)
        self.gates[gate.name] = trampoline(self._event(formula, gate))

    def _event(self, element: Element, gate: Definition) -> Steps[Event]:
        if element.tag in _REFERENCES:
            return _resolve(element, gate.scope, self.definitions).name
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
        if element.tag in ("xor", "iff") and inputs[2:]:
            self._chained.append(element)
        # Each "iff" in a chain is a negated "xor", and two negations cancel.
        is_negated = element.tag == "iff" and len(inputs) % 2 == 0
        return Not(of=(event,)) if is_negated or element.tag in ("not", "nor", "nand") else event

    def notes(self) -> Iterator[Problem]:
        for element in self._chained[:1]:
            yield element.problem(
                "<xor> and <iff> of more than two arguments are taken two at a time, as in the "
                "specification, and do not mean 'exactly one' or 'all alike'"
            )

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
