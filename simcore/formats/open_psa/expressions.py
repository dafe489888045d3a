"""The values of expressions, and what they owe to the mission time."""

import math
import re
from dataclasses import dataclass, field, replace

from simcore.formats.open_psa.arithmetic import DEVIATES, OPERATIONS, require
from simcore.formats.open_psa.built_ins import ARGUMENT_COUNTS, BuiltIn, built_in
from simcore.formats.open_psa.definitions import Definition, Definitions
from simcore.formats.open_psa.elements import Element, Steps, unwound
from simcore.model.errors import did_you_mean

_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_COMPUTED = OPERATIONS | DEVIATES
_NOT_MODELLED = {
    "extern-function": "calls outside code, which is never run",
    "test-initiating-event": "needs an event tree, and those are not modelled",
    "test-functional-event": "needs an event tree, and those are not modelled",
}
_OTHER_TAGS = ("float", "int", "bool", "parameter", "system-mission-time", "ite", "switch")


@dataclass(frozen=True, slots=True)
class Quantity:
    number: float
    """Its value at the mission's end."""
    varies: bool = False
    """Whether it depends on the mission time."""
    pace: float = 0.0
    """If it is a multiple of the mission time, that multiple."""
    law: BuiltIn | None = None
    """The law that it follows at every mission time, if there is one."""


@dataclass
class Expressions:
    definitions: Definitions
    mission: float
    deviates: list[Element] = field(default_factory=list)
    """Those that have been taken at their means."""
    parameters: dict[Definition, Quantity | None] = field(default_factory=dict)
    """Those that have been used. One that is being worked out has no value yet."""

    def value_in(self, holder: Element, scope: str) -> Quantity:
        """The value of the one expression that an element holds."""
        return unwound(self._value(holder.arguments(1)[0], scope))

    def _value(self, element: Element, scope: str) -> Steps[Quantity]:
        tag = element.tag
        if tag in ("float", "int", "bool", "constant"):
            element.arguments(0)
            is_number = tag in ("float", "int")
            return Quantity(number_in(element) if is_number else float(element.truth()))
        if tag == "system-mission-time":
            if (unit := element.attributes.get("unit", "hours")) != "hours":
                element.refuse(f"the mission time is in hours, not in {unit}")
            return Quantity(self.mission, varies=True, pace=1.0)
        if tag == "parameter":
            return (yield self._parameter(element, scope))
        if tag in ("ite", "switch"):
            return (yield self._chosen(element, scope))
        arguments = []
        for argument in _arguments_of(element):
            arguments.append((yield self._value(argument, scope)))
        if tag in DEVIATES:
            self.deviates.append(element)
        return _applied(element, arguments)

    def _parameter(self, reference: Element, scope: str) -> Steps[Quantity]:
        parameter = self.definitions.meant_by(reference, scope, ("parameter",))
        unit = parameter.element.attributes.get("unit")
        if unit and (wanted := reference.attributes.get("unit", unit)) != unit:
            reference.refuse(f"'{parameter.name}' is in {unit}, not in {wanted}")
        if parameter not in self.parameters:
            self.parameters[parameter] = None
            [expression] = parameter.element.arguments(1)
            self.parameters[parameter] = yield self._value(expression, parameter.scope)
        if (value := self.parameters[parameter]) is None:
            reference.refuse(f"a cycle: the parameter '{parameter.name}' depends on itself")
        return value

    def _chosen(self, element: Element, scope: str) -> Steps[Quantity]:
        """Only the branch that is taken is worked out: another may divide by zero."""
        if element.tag == "ite":
            *pair, chosen = element.arguments(3)
            cases = [pair]
        else:
            *listed, chosen = element.arguments()
            cases = [_pair_in(case, "case") for case in listed]
        varies = False
        for condition, branch in cases:
            holds = yield self._value(condition, scope)
            varies |= holds.varies
            if holds.number:
                chosen = branch
                break
        value = yield self._value(chosen, scope)
        return Quantity(value.number, varies=True) if varies else value


def number_in(element: Element) -> float:
    word = element.required("value")
    if not _NUMBER.fullmatch(word) or not math.isfinite(number := float(word)):
        hint = ". Write decimals with a point" if "," in word else ""
        element.refuse(f"expected a finite number, got '{word[:30]}'{hint}")
    if element.tag == "int" and not number.is_integer():
        element.refuse(f"expected a whole number, got {word}. Use <float>")
    return number


def _pair_in(element: Element, tag: str) -> list[Element]:
    if element.tag != tag:
        element.refuse(f"expected <{tag}>, got <{element.tag}>")
    return element.arguments(2)


def _arguments_of(element: Element) -> list[Element]:
    tag = element.tag
    if tag == "histogram":
        low, *bins = element.arguments()
        return [low, *(part for entry in bins for part in _pair_in(entry, "bin"))]
    if tag in _NOT_MODELLED:
        element.refuse(f"<{tag}> {_NOT_MODELLED[tag]}")
    if tag not in _COMPUTED and tag not in ARGUMENT_COUNTS:
        hint = did_you_mean(tag, [*_COMPUTED, *ARGUMENT_COUNTS, *_OTHER_TAGS])
        element.refuse(f"expected an expression, got <{tag}>.{hint}")
    return element.arguments(*ARGUMENT_COUNTS.get(tag) or _COMPUTED[tag].counts)


def _pace(tag: str, arguments: list[Quantity]) -> float:
    varying = [argument for argument in arguments if argument.varies]
    if tag in ("add", "sub") and all(argument.pace for argument in arguments):
        return OPERATIONS[tag].compute(*(argument.pace for argument in arguments))
    if len(varying) == 1 and (tag == "mul" or (tag == "div" and arguments[0].varies)):
        return OPERATIONS[tag].compute(*(a.pace if a.varies else a.number for a in arguments))
    return 0.0


def _applied(element: Element, arguments: list[Quantity]) -> Quantity:
    numbers = [argument.number for argument in arguments]
    varies = any(argument.varies for argument in arguments)
    try:
        if element.tag in _COMPUTED:
            value = Quantity(float(_COMPUTED[element.tag].compute(*numbers)), varies)
            value = replace(value, pace=_pace(element.tag, arguments)) if varies else value
        else:
            require(min(numbers) >= 0, "no argument may be negative")
            law = built_in(element.tag, numbers[:-1])
            value = Quantity(law.probability(numbers[-1]), varies)
            if arguments[-1].pace > 0 and not any(other.varies for other in arguments[:-1]):
                value = replace(value, law=law.at_pace(arguments[-1].pace))
        require(math.isfinite(value.number), "the result is too large")
    except (ValueError, ArithmeticError) as error:
        given = ", ".join(f"{number:g}" for number in numbers[:11])
        cause = str(error).replace("math domain error", "not defined there")
        element.refuse(f"<{element.tag}> of {given}: {cause}")
    return value
