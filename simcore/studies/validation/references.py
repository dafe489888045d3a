"""The values that a simulation is compared with, and how far each is to be trusted."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
import xarray as xr

from simcore.model.expected import Measured
from simcore.model.system import System
from simcore.results.intervals import Floats

ROUNDING = 1e-15
"""What double precision loses in a probability near 1, or in its complement."""

_FOR_ANY_MISSION = ("mttf", "long_run_availability", "long_run_unavailability")


@dataclass(frozen=True)
class Reference:
    """Values of one variable. All arrays have one entry for each point."""

    quantity: str
    source: str
    points: np.ndarray
    """Indices along the variable's dimension, where -1 is the mission's end. A scalar has 0."""
    values: Floats
    slack: Floats
    """How far the values may be off for their rounding or their method."""
    se: float = 0.0


def is_probability(quantity: str) -> bool:
    return quantity.endswith(("reliability", "availability"))


def size_of(quantity: str, values: Floats) -> Floats:
    """What a relative error is relative to: for a probability, it or its complement."""
    size = np.minimum(values, 1 - values) if is_probability(quantity) else values
    return np.where(np.isfinite(size), np.abs(size), 0.0)


def exact_references(exact: xr.Dataset) -> Iterator[Reference]:
    for name in map(str, exact):
        values = _from_the_smaller_side(exact, name)
        if (points := np.flatnonzero(~np.isnan(values))).size:
            slack = exact[name].attrs["tolerance"] * size_of(name, values[points])
            slack += ROUNDING * (values[points] > 0.5)
            yield Reference(name, "exact", points, values[points], slack)


def _from_the_smaller_side(exact: xr.Dataset, name: str) -> Floats:
    """A probability near 1 is known best through its complement."""
    values = np.atleast_1d(exact[name].sel(stat="value").to_numpy())
    kind, _, last = name.rpartition("_")
    opposite = last.removeprefix("un") if last.startswith("un") else f"un{last}"
    if (complement := exact.get(f"{kind}_{opposite}".lstrip("_"))) is None:
        return values
    rest = complement.sel(stat="value").to_numpy()
    return np.where(rest < values, 1 - rest, values)


def expected_references(system: System, mission: float | None) -> tuple[list[Reference], list[str]]:
    """The file's known answers that hold for this mission, and a note on those that do not."""
    is_own = system.mission in (None, mission)
    left_out = [name for name in system.expected if not is_own and name not in _FOR_ANY_MISSION]
    references = [
        known_answer(name, "expected", answer)
        for name, answer in system.expected.items()
        if name not in left_out
    ]
    if not left_out:
        return references, []
    return references, [
        f"Not compared: the expected {', '.join(left_out)}, given for the model's own mission "
        f"of {system.mission:g}."
    ]


def known_answer(quantity: str, source: str, answer: Decimal | Measured) -> Reference:
    """One value, at the mission's end."""
    if isinstance(answer, Measured):
        value, slack, se = answer.value, 0.0, answer.se
    else:
        value, slack, se = float(answer), _half_a_last_digit(quantity, answer), 0.0
    return Reference(quantity, source, np.array([-1]), np.array([value]), np.array([slack]), se)


def _half_a_last_digit(quantity: str, number: Decimal) -> float:
    place = number.as_tuple().exponent
    # A bare 0, or a probability of 1, says "never" or "always", not "to the nearest unit".
    if not isinstance(place, int) or (place >= 0 and (not number or is_probability(quantity))):
        return 0.0
    return 0.5 * 10.0**place + math.ulp(float(number))
