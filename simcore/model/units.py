"""Times and rates that are written with a unit, such as ``2 d`` and ``25 per 1e6 h``."""

import re
from fractions import Fraction
from functools import lru_cache

SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86_400, "weeks": 604_800}
SECONDS |= {"months": 730 * 3600, "years": 8760 * 3600}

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
_HOURS_OF_RATES = {"fpmh": 10**6, "fit": 10**9, "fits": 10**9}
_MULTIPLES = {"thousand": "1e3", "million": "1e6", "billion": "1e9", "10⁶": "1e6", "10⁹": "1e9"}

# The digits are bounded, so that no text asks for a huge exact number.
_NUMBER = r"(?:\d{1,40}(?:\.\d{0,40})?|\.\d{1,40})(?:e[-+]?\d{1,3})?"
_AMOUNT = re.compile(rf"([-+]?{_NUMBER}) ?([^\W\d_].*|/.*)")
_PER = re.compile(rf"(?:failures? ?)?(?:/|per\b|par\b) ?({_NUMBER})? ?([^\W\d_]+)")
_INVERSE = re.compile(r"([^\W\d_]+)(?:\^?-1|⁻¹)")


def hours_in(unit: str | None) -> Fraction | None:
    """None for what is no unit of time, such as ``cycles``."""
    return _HOURS.get((unit or "").strip().casefold())


@lru_cache(maxsize=4096)
def in_hours(text: str) -> tuple[Fraction, int] | None:
    """The amount, exactly, and the power of time in it: 1 for a time and -1 for a rate."""
    if not (found := _AMOUNT.fullmatch(" ".join(text.casefold().split()))):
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
