"""The user's own formulas, as references."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from simcore.model.errors import error_at, unknown
from simcore.model.expected import VARIABLES, read_answer
from simcore.model.scalars import describe
from simcore.results import variables
from simcore.results.intervals import Floats
from simcore.studies.validation.references import (
    ROUNDING,
    Reference,
    is_probability,
    known_answer,
    size_of,
)

Formula = Callable[[Any], Any] | float

# Formulas are written with constants from printed tables, which have four decimals.
_TABLE_PRECISION = 1e-4


def formula_references(formulas: object, times: Floats) -> Iterator[Reference]:
    if formulas is None:
        return
    if not isinstance(formulas, Mapping):
        cause = f"expected {{variable: function of t, or number}}, got {describe(formulas)}"
        raise error_at(("formulas",), cause)
    for name, formula in formulas.items():
        if name not in VARIABLES:
            raise error_at(("formulas",), unknown("variable", str(name), VARIABLES))
        try:
            reference = _reference(name, formula, times)
        except ValueError as error:
            raise error_at(("formulas", name), str(error)) from error.__cause__
        slack = _TABLE_PRECISION * size_of(name, reference.values) + ROUNDING * is_probability(name)
        yield replace(reference, slack=np.maximum(reference.slack, slack))


def _reference(name: str, formula: object, times: Floats) -> Reference:
    if not callable(formula):
        is_boxed = isinstance(formula, np.ndarray) or hasattr(formula, "dims")
        number = np.asarray(formula).tolist() if is_boxed else formula
        return known_answer(name, "formula", read_answer(number))
    is_curve = name in variables.VARIABLES and variables.VARIABLES[name].dimension == "time"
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
