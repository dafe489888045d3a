"""From Open-PSA formulas, events and common-cause groups to the parts of a model."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count

from simcore.formats.open_psa.built_ins import Keys
from simcore.formats.open_psa.definitions import EVENTS, Definition, Definitions, part_of
from simcore.formats.open_psa.expressions import Expressions
from simcore.formats.open_psa.xml_tree import Element, Steps, trampoline
from simcore.model import limits
from simcore.model.common_causes import CommonCause
from simcore.model.component import Component
from simcore.model.errors import ModelError, Problem, did_you_mean, listing, unknown
from simcore.model.fault_tree import And, AtLeast, Gate, Not, Or, Xor
from simcore.model.maintenance import Inspection

Event = str | Gate

_REFERENCES = ("event", *EVENTS)
_ARGUMENT_COUNTS: dict[str, tuple[int, ...]] = {
    **dict.fromkeys(("and", "or", "xor", "nand", "nor", "atleast", "cardinality"), ()),
    **{"not": (1,), "null": (1,), "iff": (2,), "imply": (2,)},
}
# One connective becomes up to three levels of gates.
_DEEPEST_INPUT = limits.NESTING - 3

_FIRST_LEVELS = {"beta-factor": 0, "MGL": 2, "alpha-factor": 1}
_GROUP_PARTS = ("members", "distribution", "factors", "factor")
_OTHER_UNITS = ("years", "years-1", "fit")
# Far enough to be another instant for the simulator, and too little to show in five digits.
_TEST_DELAY = 1e-5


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


@dataclass
class Events:
    expressions: Expressions
    reads_before_tests: bool
    """Whether the mission ends just before a test that falls on its end, as other tools have it."""
    _frozen: list[Definition] = field(default_factory=list)
    _postponed: list[Definition] = field(default_factory=list)

    def component(self, event: Definition) -> Component:
        element = event.element
        if event.kind == "house-event":
            keys: Keys = {"failure_probability": float(_is_set(element))}
        elif event.group is not None:
            keys = self._keys(
                event, part_of(event.group.element, "distribution"), event.group.scope
            )
        elif not element.body:
            element.refuse(f"the basic event '{event.name}' has no probability")
        else:
            keys = self._keys(event, element, event.scope)
        with _located(event):
            return Component(description=element.label, **keys)

    def _keys(self, event: Definition, holder: Element, scope: str) -> Keys:
        value = self.expressions.value_in(holder, scope)
        if value.law is None or (keys := value.law.keys()) is None:
            if not 0 <= value.number <= 1:
                holder.refuse(f"the probability of '{event.name}' is {value.number:g}, not 0 to 1")
            self._frozen += [event] if value.varies else []
            return {"failure_probability": value.number}
        if self.reads_before_tests and keys.get("repair") == 0:
            with _located(event):
                inspection = Inspection(**keys["inspection"])
            if falls_on(inspection, self.expressions.mission):
                keys["inspection"]["first"] += _TEST_DELAY
                self._postponed.append(event)
        return keys

    def common_cause(self, group: Definition, members: list[str]) -> CommonCause:
        element = group.element
        if (model := element.required("model")) == "phi-factor":
            element.refuse(f"phi-factor groups are not modelled. Use {', '.join(_FIRST_LEVELS)}")
        if model not in _FIRST_LEVELS:
            element.refuse(unknown("common-cause model", model, _FIRST_LEVELS))
        factors = [self._factor(group, factor) for factor in _factors_in(element, model)]
        if model == "beta-factor":
            keys: Keys = {"beta": factors[0]}
        elif model == "MGL":
            keys = {"mgl": factors}
        else:
            # Only the ratios of alpha factors count, and files do not always scale them to 1.
            total = sum(factors) if abs(sum(factors) - 1) > 1e-3 and any(factors) else 1
            keys = {"alpha": [factor / total for factor in factors]}
        with _located(group):
            return CommonCause(of=tuple(members), split="probability", **keys)

    def _factor(self, group: Definition, factor: Element) -> float:
        value = self.expressions.value_in(factor, group.scope)
        if not 0 <= value.number <= 1:
            factor.refuse(f"a factor of '{group.name}' is {value.number:g}, not 0 to 1")
        self._frozen += [group] if value.varies else []
        return value.number

    def notes(self) -> Iterator[Problem]:
        """What a reader of the results must know about the way in which the file was taken."""
        expressions = self.expressions
        if expressions.deviates:
            yield expressions.deviates[0].problem("uncertain parameters are taken at their means")
        in_other_units = [
            parameter
            for parameter in expressions.parameters
            if parameter.element.attributes.get("unit") in _OTHER_UNITS
        ]
        end = f"{expressions.mission:g}"
        for affected, note in (
            (self._frozen, f"taken as fixed, at the value for a mission of {end}, since no life, "
             "repair and inspection depend on time in that way"),
            (self._postponed, f"tested {_TEST_DELAY:g} h late, so that the result at {end} h "
             "is the one just before the test that falls there"),
            (in_other_units, "used as written, with no conversion of units to hours"),
        ):  # fmt: skip
            if affected:
                yield affected[0].element.problem(f"{listing([a.name for a in affected])}: {note}")


def falls_on(inspection: Inspection, time: float) -> bool:
    """Whether one of the inspections starts at this time."""
    rounds = max(round((time - inspection.start) / inspection.every), 0)
    return math.isclose(inspection.start + rounds * inspection.every, time, rel_tol=1e-12)


def _is_set(house_event: Element) -> bool:
    for constant in house_event.arguments(0, 1):
        if constant.tag not in ("constant", "bool"):
            constant.refuse(f"a house event holds a <constant>, got <{constant.tag}>")
        return constant.truth()
    return False


def _factors_in(group: Element, model: str) -> list[Element]:
    """In the order of their levels. One with no level follows the one before it."""
    listed = []
    for part in group.body:
        if part.tag not in _GROUP_PARTS:
            part.refuse(unknown("part of a group", part.tag, _GROUP_PARTS))
        listed += part.arguments() if part.tag == "factors" else [part] * (part.tag == "factor")
    if not listed or (model == "beta-factor" and listed[1:]):
        group.refuse(f"the {model} model cannot have {len(listed)} factors")
    by_level: dict[int, Element] = {}
    level = first = _FIRST_LEVELS[model]
    for factor in listed:
        if factor.tag != "factor":
            factor.refuse(f"expected <factor>, got <{factor.tag}>")
        if "level" in factor.attributes and model != "beta-factor":
            level = factor.whole_number("level")
        if level in by_level or not first <= level < first + len(listed):
            factor.refuse(f"{model} levels go up from {first} with no gap or repeat, got {level}")
        by_level[level] = factor
        level += 1
    return [by_level[level] for level in sorted(by_level)]


@contextmanager
def _located(definition: Definition) -> Iterator[None]:
    try:
        yield
    except ModelError as error:
        place = definition.element.place
        raise ModelError(*(p.under(definition.name).at(place) for p in error.problems)) from None
