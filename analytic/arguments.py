"""Checks on the arguments of formulas, and plain floats on the way out."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Check = Callable[[str, ArrayLike], Floats]


def _check(wanted: str, holds: Callable[[Floats], Any]) -> Check:
    def check(name: str, value: ArrayLike) -> Floats:
        values = _floats(name, value)
        if not (valid := holds(values)).all():
            raise ValueError(f"{name} must be {wanted}, got {values[~valid].flat[0]:.15g}")
        return values

    return check


def _floats(name: str, value: ArrayLike) -> Floats:
    try:
        values = np.asarray(value)
        if value is not None and values.dtype.kind in "iufO":
            return values.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValueError(f"{name} must be a number or an array of numbers, got {value!r:.60}")


number = _check("a number", lambda x: ~np.isnan(x))
finite = _check("a finite number", np.isfinite)
positive = _check("finite and above 0", lambda x: np.isfinite(x) & (x > 0))
non_negative = _check("finite and at least 0", lambda x: np.isfinite(x) & (x >= 0))
duration = _check("at least 0", lambda x: x >= 0)
probability = _check("between 0 and 1", lambda x: (x >= 0) & (x <= 1))
whole = _check(
    "a whole number, at least 1", lambda x: np.isfinite(x) & (x >= 1) & (x == np.floor(x))
)


def single(check: Check, name: str, value: ArrayLike | None) -> float:
    if value is None:
        raise ValueError(f"{name} is missing")
    values = check(name, value)
    if values.ndim:
        raise ValueError(f"{name} must be one number, got an array of shape {values.shape}")
    return float(values)


def plain(values: ArrayLike) -> float | Floats:
    # Adding zero turns -0.0 into 0.0.
    result = np.asarray(values, dtype=np.float64) + 0.0
    return result if result.ndim else float(result)


def stacked(check: Check, name: str, items: Iterable[ArrayLike]) -> Floats:
    """A list of numbers or arrays, broadcast together, with the list along the last axis."""
    if not isinstance(items, Iterable) or isinstance(items, Mapping):
        raise ValueError(f"{name} must be a list, got {items!r:.60}")
    values = [check(name, item) for item in items]
    if not values:
        raise ValueError(f"{name} must not be empty")
    return np.stack(np.broadcast_arrays(*values), axis=-1)
