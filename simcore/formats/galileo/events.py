"""Basic events: from Galileo's attributes to a component's keys, and back."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from simcore.formats.galileo.syntax import Word, missing_semicolon
from simcore.model.component import Component
from simcore.model.errors import error_at, unknown
from simcore.model.laws import Exponential, Gamma, Law, Lognormal, Weibull
from simcore.model.value import given_fields

_ABOVE_ZERO = ("rate", "shape", "stddev")
_RANGES = {
    "lambda": (0, math.inf),
    "phases": (1, math.inf),
    "prob": (0, 1),
    "mean": (-math.inf, math.inf),
    "dorm": (0, math.inf),
    "repair": (0, math.inf),
    **dict.fromkeys(_ABOVE_ZERO, (0, math.inf)),
}
# What other tools model and we do not, each with the one value at which it does nothing.
_NEUTRAL = {
    "cov": ("imperfect coverage", 1),
    "res": ("recovery from transient faults", 0),
    "repl": ("replication", 1),
    "interval": ("inspection of a phase", 0),
    "maintain": ("maintenance", 0),
    "prio": ("priority in a repair unit", 0),
}
_WRITTEN = ("life", "reliability", "failure_probability", "dormancy", "repair")
_NO_PART_OF_AN_ANSWER = ("description", "count")


def read_event(name: Word, words: Sequence[Word]) -> dict[str, Any]:
    values = _attributes([name, *words])
    dormancy, repair_rate = values.pop("dorm", 1), values.pop("repair", 0)
    if values.keys() == {"prob"}:
        if repair_rate:
            raise name.error(f"{name.text}: an event with prob= cannot have repair=")
        return {"failure_probability": values["prob"]}
    component: dict[str, Any] = {"life": _life(name, values)}
    if dormancy != 1:
        component["dormancy"] = dormancy
    if repair_rate:
        component["repair"] = {"exponential": {"rate": repair_rate}}
    return component


def _attributes(statement: Sequence[Word]) -> dict[str, float]:
    values: dict[str, float] = {}
    for key, value in _pairs(statement):
        if key.keyword not in _RANGES and key.keyword not in _NEUTRAL:
            raise key.error(unknown("attribute", key.text, _RANGES))
        if key.keyword in values:
            raise key.error(f"{key.keyword}= is given twice")
        values[key.keyword] = _value(key.keyword, value)
    return {key: value for key, value in values.items() if key not in _NEUTRAL}


def _pairs(statement: Sequence[Word]) -> Iterator[tuple[Word, Word]]:
    for start in range(1, len(statement), 3):
        before, key, *rest = statement[start - 1 : start + 4]
        signs = [word.keyword == "=" for word in rest]
        if signs[:1] != [True]:
            if key.line > before.line:
                raise missing_semicolon(before)
            raise key.error(f"expected an attribute such as dorm=0.5, got '{key.text[:60]}'")
        if len(rest) < 2 or any(signs[1:]):
            raise key.error(f"{key.text}= has no value")
        yield key, rest[1]


def _value(key: str, word: Word) -> float:
    number = word.as_number(key, *_RANGES.get(key, ()))
    if key in _NEUTRAL and number != _NEUTRAL[key][1]:
        meaning, neutral = _NEUTRAL[key]
        raise word.error(f"{key}={word.text}: {meaning} is not modelled. Only {key}={neutral} is")
    if key in _ABOVE_ZERO and number == 0:
        raise word.error(f"{key}: must be above 0, got {word.text}")
    if key == "phases" and not number.is_integer():
        raise word.error(f"phases: expected a whole number, got {word.text}")
    return number


def _life(name: Word, values: dict[str, float]) -> dict[str, Any]:
    match sorted(values):
        case ["lambda", "phases"] if values["lambda"] > 0 and values["phases"] > 1:
            return {"gamma": {"shape": values["phases"], "scale": 1 / values["lambda"]}}
        case ["lambda"] | ["lambda", "phases"]:
            return {"exponential": {"rate": values["lambda"]}}
        case ["rate", "shape"]:
            # Galileo calls it a rate, but it is the scale.
            return {"weibull": {"shape": values["shape"], "scale": values["rate"]}}
        case ["mean", "stddev"]:
            return {"lognormal": {"mu": values["mean"], "sigma": values["stddev"]}}
    given = " and ".join(f"{key}=" for key in values) or "none of them"
    raise name.error(
        f"{name.text}: an event has one of prob=, lambda= (with or without phases=), "
        f"rate= with shape=, and mean= with stddev=. Got {given}"
    )


def write_event(component: Component, dormancy: float | None) -> str:
    for key in given_fields(component):
        if key not in _WRITTEN and key not in _NO_PART_OF_AN_ANSWER:
            raise error_at((key,), f"Galileo cannot express '{key}'")
    if component.life is None:
        values = {"prob": component.fixed_probabilities[0]}
    else:
        values = _life_attributes(component.life)
    # Always written, since Storm warns without it.
    values["dorm"] = 1 if dormancy is None else dormancy
    if component.repair is not None:
        if not isinstance(component.repair, Exponential) or component.repair.rate == 0:
            raise error_at(("repair",), "Galileo has only exponential repairs, at a rate above 0")
        values["repair"] = _rate(component.repair)
    return " ".join(f"{key}={write_number(value)}" for key, value in values.items())


def write_number(number: float) -> str:
    return repr(number).removesuffix(".0")


def _life_attributes(life: Law) -> dict[str, float]:
    match life:
        case Exponential():
            return {"lambda": _rate(life)}
        case Gamma() if life.shape.is_integer():
            return {"lambda": _reciprocal(life.scale), "phases": life.shape}
        case Weibull(location=0):
            return {"rate": life.scale, "shape": life.shape}
        case Lognormal():
            return dict(zip(("mean", "stddev"), life.of_logarithm, strict=True))
    raise error_at(
        ("life", life.key),
        "Galileo has only these lives: exponential, gamma with a whole shape, "
        "weibull with no location, and lognormal",
    )


def _rate(law: Exponential) -> float:
    return _reciprocal(law.scale) if law.rate is None else law.rate


def _reciprocal(scale: float) -> float:
    """The rate as it was first typed, where the scale came from one."""
    rounded = float(f"{1 / scale:.15g}")
    return rounded if 1 / rounded == scale else 1 / scale
