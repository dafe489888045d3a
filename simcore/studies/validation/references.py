"""The values that a simulation is compared with: exact values, known answers and formulas."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np
import xarray as xr

from simcore.model.errors import error_at, unknown
from simcore.model.expected import Measured, read_answer
from simcore.model.scalars import describe
from simcore.model.system import System, mission_of
from simcore.results.intervals import Floats
from simcore.results.variables import VARIABLES, is_probability

_ROUNDING = 1e-15
"""What double precision loses in a probability near 1, or in its complement."""


Formula = Callable[[Any], Any] | float
# Formulas are written with constants from printed tables, which have four decimals.
_TABLE_PRECISION = 1e-4
_COARSE = 0.051  # two digits are never this coarse


@dataclass(frozen=True)
class Reference:
    """Values of one variable. All arrays have one entry for each point."""

    quantity: str
    source: str
    points: np.ndarray
    """Indices along the variable's dimension, where -1 is the mission's end. A scalar has 0."""
    values: Floats
    tolerance: Floats
    """How far the values may be off for their rounding or their method."""
    se: float = 0.0


def size_of(quantity: str, values: Floats) -> Floats:
    """What a relative error is relative to: for a probability, it or its complement."""
    size = np.minimum(values, 1 - values) if is_probability(quantity) else values
    return np.where(np.isfinite(size), np.abs(size), 0.0)


def exact_references(exact: xr.Dataset) -> Iterator[Reference]:
    for name in map(str, exact):
        values = _values_via_complement(exact, name)
        if (points := np.flatnonzero(~np.isnan(values))).size:
            tolerance = exact[name].attrs["tolerance"] * size_of(name, values[points])
            tolerance += _ROUNDING * (values[points] > 0.5)
            yield Reference(name, "exact", points, values[points], tolerance)


def _values_via_complement(exact: xr.Dataset, name: str) -> Floats:
    """A probability near 1 is known best through its complement."""
    values = np.atleast_1d(exact[name].sel(stat="value").to_numpy())
    if (complement := exact.get(VARIABLES[name].complement)) is None:
        return values
    rest = complement.sel(stat="value").to_numpy()
    return np.where(rest < values, 1 - rest, values)


def expected_references(system: System, mission: float | None) -> tuple[list[Reference], list[str]]:
    """The file's known answers that hold for this mission, and notes on the others."""
    is_own = mission_of(system) in (None, mission)
    left_out = [
        name for name in system.expected if not (is_own or VARIABLES[name].holds_for_any_mission)
    ]
    references = [
        _known_answer(name, "expected", answer)
        for name, answer in system.expected.items()
        if name not in left_out
    ]
    notes = [
        f"The expected {each.quantity} has so few digits that it stands for anything within "
        f"{each.tolerance[0]:.1g} of {each.values[0]:g}. Write more of them."
        for each in references
        if each.tolerance > _COARSE * size_of(each.quantity, each.values)
    ]
    if left_out:
        notes.append(
            f"Not compared: the expected {', '.join(left_out)}, given for the model's own mission "
            f"of {mission_of(system):g}."
        )
    return references, notes


def _known_answer(quantity: str, source: str, answer: Decimal | Measured) -> Reference:
    """One value, at the mission's end."""
    if isinstance(answer, Measured):
        value, tolerance, se = answer.value, 0.0, answer.se
    else:
        value, tolerance, se = float(answer), _rounding_error(quantity, answer), 0.0
    return Reference(quantity, source, np.array([-1]), np.array([value]), np.array([tolerance]), se)


def _rounding_error(quantity: str, number: Decimal) -> float:
    place = number.as_tuple().exponent
    # A bare 0, or a probability of 1, says "never" or "always", not "to the nearest unit".
    if not isinstance(place, int) or (place >= 0 and (not number or is_probability(quantity))):
        return 0.0
    return 0.5 * 10.0**place + math.ulp(float(number))


def formula_references(formulas: object, times: Floats) -> Iterator[Reference]:
    if formulas is None:
        return
    if not isinstance(formulas, Mapping):
        cause = f"expected {{variable: function of t, or number}}, got {describe(formulas)}"
        raise error_at(("formulas",), cause)
    allowed = [name for name, variable in VARIABLES.items() if variable.is_of_system]
    for name, formula in formulas.items():
        if name not in allowed:
            raise error_at(("formulas",), unknown("variable", str(name), allowed))
        try:
            reference = _reference(name, formula, times)
        except ValueError as error:
            raise error_at(("formulas", name), str(error)) from error.__cause__
        tolerance = _TABLE_PRECISION * size_of(name, reference.values) + _ROUNDING * is_probability(
            name
        )
        yield replace(reference, tolerance=np.maximum(reference.tolerance, tolerance))


def _reference(name: str, formula: object, times: Floats) -> Reference:
    if not callable(formula):
        is_boxed = isinstance(formula, np.ndarray) or hasattr(formula, "dims")
        number = np.asarray(formula).tolist() if is_boxed else formula
        reference = _known_answer(name, "formula", read_answer(number))
        # A float that prints as 0.0001 was not therefore rounded to one digit.
        is_rounded = isinstance(number, int | str | Decimal)
        return reference if is_rounded else replace(reference, tolerance=np.zeros(1))
    is_curve = VARIABLES[name].dimension == "time"
    points = np.arange(len(times)) if is_curve else np.array([-1])
    with np.errstate(all="ignore"):
        values = _evaluate(formula, times[points])
    if (unanswered := times[points][np.isnan(values)]).size:
        raise ValueError(f"gives no number at t = {unanswered[0]:g}")
    return Reference(name, "formula", points, values, np.zeros_like(values))


def _evaluate(formula: Callable[[Any], Any], times: Floats) -> Floats:
    """Time by time, which is right for any function; at once, for one that takes only arrays."""
    try:
        return np.array([_at(formula, time) for time in times.tolist()])
    except ValueError:
        with suppress(Exception):
            values = np.asarray(formula(times.copy()))
            if values.shape == times.shape and values.dtype.kind in "fiu":
                return values.astype(float)
        raise


def _at(formula: Callable[[Any], Any], time: float) -> float:
    try:
        answer = formula(time)
    except Exception as error:
        raise ValueError(f"at t = {time:g}, {type(error).__name__}: {error}") from error
    if not isinstance(answer, str | bytes):
        with suppress(TypeError, ValueError, OverflowError):
            return float(np.asarray(answer).item())
    raise ValueError(f"at t = {time:g}, expected one number, got {describe(answer)}")
