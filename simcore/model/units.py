"""Times and rates that are written with a unit, such as ``2 d`` and ``25 per 1e6 h``."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from typing import Any

DEFAULT_UNIT = "h"
HOURS_IN_A_YEAR = 8760
SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86_400, "weeks": 604_800}
SECONDS |= {"months": 730 * 3600, "years": HOURS_IN_A_YEAR * 3600}

_SPELLINGS = {
    "s": "s sec secs second seconds seconde secondes",
    "min": "min mins mn minute minutes",
    "h": "h hr hrs hour hours heure heures",
    "d": "d day days j jour jours",
    "weeks": "wk wks week weeks semaine semaines",
    "months": "month months mois",
    "years": "y yr yrs year years an ans année années",
}
_HOURS = {
    word: Fraction(SECONDS[unit], SECONDS["h"])
    for unit, words in _SPELLINGS.items()
    for word in words.split()
}
_KINDS = {
    1: "time in s, min, h, d, weeks, months or y",
    -1: "rate, such as 0.5 / y, 25 per 1e6 h, 25 FPMH or 3 FIT",
}
_HOURS_OF_RATES = {"fpmh": 10**6, "fit": 10**9, "fits": 10**9}
_MULTIPLES = {"thousand": "1e3", "million": "1e6", "billion": "1e9", "10⁶": "1e6", "10⁹": "1e9"}

# The digits are bounded, so that no text asks for a huge exact number.
_NUMBER = r"(?:\d(?:_?\d){0,40}(?:\.\d{0,40})?|\.\d{1,40})(?:e[-+]?\d{1,3})?"
_AMOUNT = re.compile(rf"((?>[-+]?{_NUMBER})) ?([^\W\d_].*|/.*)")
_PER = re.compile(rf"(?:failures? ?)?(?:/|per\b|par\b) ?({_NUMBER})? ?([^\W\d_]+)")
_INVERSE = re.compile(r"([^\W\d_]+)(?:\^?-1|⁻¹)")


def hours_in(unit: str | None) -> Fraction | None:
    """None for what is no unit of time, such as ``cycles``."""
    return _HOURS.get((unit or "").strip().casefold())


@lru_cache(maxsize=4096)
def in_hours(text: str) -> tuple[Fraction, int] | None:
    """The amount, exactly, and the power of time in it: 1 for a time and -1 for a rate."""
    if not (found := _AMOUNT.fullmatch(_tidied(text))):
        return None
    number, unit = Fraction(found[1]), found[2]
    if hours := hours_in(unit):
        return number * hours, 1
    return (number / hours, -1) if (hours := hours_per(unit)) else None


def hours_per(unit: str) -> Fraction | None:
    """The hours in which a rate of this unit counts, such as a million for ``FPMH``."""
    unit = re.sub(r"10\^(?=\d)", "1e", unit.strip().casefold())
    for word, number in _MULTIPLES.items():
        unit = unit.replace(word, number)
    if unit in _HOURS_OF_RATES:
        return Fraction(_HOURS_OF_RATES[unit])
    if found := _INVERSE.fullmatch(unit):
        return hours_in(found[1])
    if (found := _PER.fullmatch(unit)) and (hours := hours_in(found[2])):
        return Fraction(found[1] or 1) * hours or None
    return None


def has_unit(value: object) -> bool:
    """Whether this is text that reads as a number and then a word, be that a known unit or not."""
    return isinstance(value, str) and _AMOUNT.fullmatch(_tidied(value)) is not None


def converted(text: str, power: int, unit: str) -> Fraction:
    """A text that ``has_unit``, as a time (``power`` 1) or a rate (-1) in that unit."""
    if (own := _in_own_unit(text, unit)) is not None and own[1] == power:
        return own[0]
    if (amount := in_hours(text) or own) is None:
        raise ValueError(f"unknown unit in '{text}'. Write a {_KINDS[power]}")
    if amount[1] != power:
        other = "rate" if power == 1 else "time"
        raise ValueError(f"'{text}' is a {other}. Write a {_KINDS[power]}")
    if (hours := hours_in(unit)) is None:
        raise ValueError(f"cannot convert '{text}', since the model's time_unit is '{unit}'")
    return amount[0] / hours**power


def as_number(text: str, unit: str | None) -> float:
    """A time or a rate that a model in this unit has accepted."""
    unit = unit or DEFAULT_UNIT
    _, power = in_hours(text) or _in_own_unit(text, unit) or (0, 1)
    return float(converted(text, power, unit))


def _in_own_unit(text: str, unit: str) -> tuple[Fraction, int] | None:
    """``5000 km`` or ``2 per 1e6 km``, in a model that counts in km."""
    form = rf"([-+]?{_NUMBER}) ?(?:(/|per\b|par\b) ?({_NUMBER})? ?)?{re.escape(_tidied(unit))}"
    if not (found := re.fullmatch(form, _tidied(text))) or not (per := Fraction(found[3] or 1)):
        return None
    return Fraction(found[1]) / per, -1 if found[2] else 1


def _tidied(text: str) -> str:
    return " ".join(text.casefold().split())


@dataclass
class Conversion:
    """The reading of one model, or of a part that is built before its model."""

    unit: str
    is_final: bool
    """False for a part, which is read again when a model says what the unit is."""
    count: int = 0
    """How many values had a unit."""
    read_again: dict[int, Any] = field(default_factory=dict)
    """Such parts by their identities, since many names may share one."""


CONVERSION = ContextVar[Conversion | None]("conversion", default=None)


@contextmanager
def converting(unit: object, *, is_final: bool = True) -> Iterator[Conversion]:
    """``unit`` is a model's ``time_unit`` as it was given, which may be none or a bad one."""
    conversion = Conversion(DEFAULT_UNIT if unit is None else str(unit), is_final)
    outer = CONVERSION.set(conversion)
    try:
        yield conversion
    finally:
        CONVERSION.reset(outer)
