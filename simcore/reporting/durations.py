"""Durations as a reader says them, and the stretch of time for which figures are quoted."""

from dataclasses import dataclass

import xarray as xr

from simcore.model.units import HOURS_IN_A_YEAR, hours_in
from simcore.reporting.digits import exactly

# Studies also take a year as 52 weeks, as 365.25 days or as a leap year.
_OTHER_YEARS = (8736, 8766, 8784)


def in_years(amount: float, unit: str | None) -> float | None:
    """None for what is no unit of time, such as cycles or km."""
    hours = hours_in(unit)
    return None if hours is None else amount * float(hours) / HOURS_IN_A_YEAR


def spell_duration(amount: float, unit: str | None) -> str:
    """Whole and half years as such: 175200 h is "20 years". Anything else is left as it is."""
    years = in_years(amount, unit) or 0.0
    if years > 1 - 1e-9 and _is_whole(2 * years):
        return f"{years:,.12g} year{'s' * (round(2 * years) != 2)}"
    return f"{exactly(amount)} {unit or ''}".strip()


@dataclass(frozen=True)
class Basis:
    """A year, or the mission where that is shorter or has no years."""

    words: str
    """To follow the name of a figure: "in a year" or "in a mission"."""
    count: float
    """How many of them the mission holds."""
    length: float
    """In the model's unit of time."""

    @classmethod
    def of(cls, result: xr.Dataset) -> "Basis":
        mission = float(result.attrs["mission"])
        years = in_years(mission, result.attrs["time_unit"]) or 0.0
        counts = (years * HOURS_IN_A_YEAR / hours for hours in (HOURS_IN_A_YEAR, *_OTHER_YEARS))
        years = next((round(count) for count in counts if _is_whole(count)), years)
        if years < 1:
            return cls("in a mission", 1.0, mission)
        return cls("in a year", years, mission / years)


def _is_whole(number: float) -> bool:
    return abs(number - round(number)) <= 1e-9 * number
