"""Evaluating expressions, and tracking how each depends on the mission time.

A random deviate is taken at its mean.
"""

import math
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

from simcore.formats.open_psa.built_ins import (
    ARGUMENT_COUNTS,
    BuiltIn,
    Glm,
    Weibull,
    built_in,
    require,
)
from simcore.formats.open_psa.definitions import Definition, Definitions
from simcore.formats.open_psa.xml_tree import Element, Steps, trampoline
from simcore.model.errors import did_you_mean

_UNARY = "acos asin atan cos cosh exp log log10 sin sinh tan tanh sqrt ceil floor"
_COMPARISONS = {"eq": "eq", "df": "ne", "lt": "lt", "gt": "gt", "leq": "le", "geq": "ge"}
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_NOT_MODELLED = {
    "extern-function": "calls outside code, which is never run",
    "test-initiating-event": "needs an event tree, and those are not modelled",
    "test-functional-event": "needs an event tree, and those are not modelled",
}
_OTHER_TAGS = ("float", "int", "bool", "parameter", "system-mission-time", "ite", "switch")


class Operation(NamedTuple):
    compute: Callable[..., float]
    counts: tuple[int, ...] = ()
    """The numbers of arguments that it takes. If empty, one or more."""


def _folded(step: Callable[[float, float], float]) -> Operation:
    return Operation(lambda *numbers: reduce(step, numbers))


def _uniform(low: float, high: float) -> float:
    require(low <= high, "the lower bound is above the upper")
    return (low + high) / 2


def _normal(mean: float, deviation: float) -> float:
    require(deviation >= 0, "the standard deviation is negative")
    return mean


def _lognormal(first: float, spread: float, level: float | None = None) -> float:
    """From a mean, an error factor and its level, or from mu and sigma of the logarithm."""
    if level is None:
        return math.exp(_normal(first, spread) + spread**2 / 2)
    require(first > 0, "the mean must be above 0")
    require(spread >= 1, "the error factor must be at least 1")
    require(0 < level < 1, "the level must be between 0 and 1")
    return first


def _gamma(shape: float, scale: float) -> float:
    require(min(shape, scale) > 0, "the shape and the scale must be above 0")
    return shape * scale


def _beta(alpha: float, beta: float) -> float:
    require(min(alpha, beta) > 0, "both shapes must be above 0")
    return alpha / (alpha + beta)


def _histogram(low: float, *bins: float) -> float:
    """Each bin is its upper bound and then its value, which is as likely as the bin is wide."""
    widths = [high - start for start, high in pairwise((low, *bins[::2]))]
    require(min(widths, default=0) > 0, "needs bins whose upper bounds rise")
    return float(sum(map(operator.mul, widths, bins[1::2])) / sum(widths))


_DEVIATES = {
    "uniform-deviate": Operation(_uniform, (2,)),
    "normal-deviate": Operation(_normal, (2,)),
    "lognormal-deviate": Operation(_lognormal, (2, 3)),
    "gamma-deviate": Operation(_gamma, (2,)),
    "beta-deviate": Operation(_beta, (2,)),
    "histogram": Operation(_histogram),
}
_OPERATIONS = {
    **{name: Operation(getattr(math, name), (1,)) for name in _UNARY.split()},
    **{tag: Operation(getattr(operator, name), (2,)) for tag, name in _COMPARISONS.items()},
    "pi": Operation(lambda: math.pi, (0,)),
    "neg": Operation(operator.neg, (1,)),
    "abs": Operation(abs, (1,)),
    "add": _folded(operator.add),
    "sub": _folded(operator.sub),
    "mul": _folded(operator.mul),
    "div": _folded(operator.truediv),
    "min": _folded(min),
    "max": _folded(max),
    "mod": Operation(lambda number, by: math.fmod(int(number), int(by)), (2,)),
    "pow": Operation(math.pow, (2,)),
    "mean": Operation(lambda *numbers: sum(numbers) / len(numbers)),
    "not": Operation(operator.not_, (1,)),
    "and": Operation(lambda *truths: all(truths)),
    "or": Operation(lambda *truths: any(truths)),
}


_COMPUTED = _OPERATIONS | _DEVIATES


class Monomial(NamedTuple):
    """A factor times a power of the mission time."""

    factor: float
    power: float


@dataclass(frozen=True, slots=True)
class Quantity:
    number: float
    """Its value at the mission's end."""
    varies: bool = False
    """Whether it depends on the mission time."""
    monomial: Monomial | None = None
    """How it does, if in so simple a way."""
    law: BuiltIn | None = None
    """The law that it follows at every mission time, if there is one."""
    complement: BuiltIn | None = None
    """The law that one less it follows, as for exp(-λt)."""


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
        return trampoline(self._value(holder.arguments(1)[0], scope))

    def _value(self, element: Element, scope: str) -> Steps[Quantity]:
        tag = element.tag
        if tag in ("float", "int", "bool", "constant"):
            element.arguments(0)
            is_number = tag in ("float", "int")
            return Quantity(number_in(element) if is_number else float(element.truth()))
        if tag == "system-mission-time":
            if (unit := element.attributes.get("unit", "hours")) != "hours":
                element.refuse(f"the mission time is in hours, not in {unit}")
            return Quantity(self.mission, varies=True, monomial=Monomial(1.0, 1.0))
        if tag == "parameter":
            return (yield self._parameter(element, scope))
        if tag in ("ite", "switch"):
            return (yield self._chosen(element, scope))
        arguments = []
        for argument in _arguments_of(element):
            arguments.append((yield self._value(argument, scope)))
        if tag in _DEVIATES:
            self.deviates.append(element)
        return _applied(element, arguments)

    def _parameter(self, reference: Element, scope: str) -> Steps[Quantity]:
        parameter = self.definitions.resolve(reference, scope, ("parameter",))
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


def _applied(element: Element, arguments: list[Quantity]) -> Quantity:
    try:
        value = (_computed if element.tag in _COMPUTED else _of_law)(element.tag, arguments)
        require(math.isfinite(value.number), "the result is too large")
    except (ValueError, ArithmeticError) as error:
        given = ", ".join(f"{argument.number:g}" for argument in arguments[:11])
        cause = str(error).replace("math domain error", "not defined there")
        element.refuse(f"<{element.tag}> of {given}: {cause}")
    return value


def _of_law(tag: str, arguments: list[Quantity]) -> Quantity:
    *parameters, time = arguments
    require(min(argument.number for argument in arguments) >= 0, "no argument may be negative")
    require(tag != "Weibull" or len(arguments) == 4 or time.varies, "the last must be the time")
    law = built_in(tag, [parameter.number for parameter in parameters])
    probability = law.probability(time.number)
    if any(parameter.varies for parameter in parameters):
        return Quantity(probability, varies=True)
    if time.monomial and time.monomial.factor > 0 and time.monomial.power == 1:
        return Quantity(probability, varies=True, law=law.time_scaled(time.monomial.factor))
    return Quantity(probability, time.varies)


def _computed(tag: str, arguments: list[Quantity]) -> Quantity:
    """It recognises an exponential or a Weibull law that is written out, as 1 - exp(-λt)."""
    number = float(_COMPUTED[tag].compute(*(argument.number for argument in arguments)))
    if not any(argument.varies for argument in arguments):
        return Quantity(number)
    match tag, arguments:
        case "exp", [Quantity(monomial=Monomial(factor, power))] if factor < 0 < power:
            return Quantity(number, varies=True, complement=_law_of_hazard(-factor, power))
        case "sub", [Quantity(number=1, varies=False), other] if other.complement or other.law:
            return Quantity(number, varies=True, law=other.complement, complement=other.law)
    return Quantity(number, varies=True, monomial=_monomial(tag, arguments))


def _law_of_hazard(factor: float, power: float) -> BuiltIn:
    return Glm(0.0, factor, 0.0) if power == 1 else Weibull(factor ** (-1 / power), power, 0.0)


def _monomial(tag: str, arguments: list[Quantity]) -> Monomial | None:
    terms = [each.monomial if each.varies else Monomial(each.number, 0.0) for each in arguments]
    if None in terms:
        return None
    factors, powers = zip(*filter(None, terms), strict=True)
    match tag:
        case "add" | "sub" | "neg" if len(set(powers)) == 1:
            power = powers[0]
        case "mul":
            power = sum(powers)
        case "div":
            power = powers[0] - sum(powers[1:])
        case "pow" if powers[1] == 0 and factors[0] > 0:
            power = powers[0] * factors[1]
        case _:
            return None
    return Monomial(_OPERATIONS[tag].compute(*factors), power)
