"""A quantile function as piecewise polynomials, in the layout that the samplers index."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from simcore.solvers.sampling.draws import COEFFICIENTS, OCTAVES, SEGMENT_BITS

Floats = NDArray[np.float64]
Tail = Callable[[Floats], ArrayLike]

_PIECES = 1 << SEGMENT_BITS
_NODES = -np.cos(np.pi * np.arange(COEFFICIENTS) / (COEFFICIENTS - 1))
_TO_POWERS = np.linalg.inv(np.vander(_NODES, increasing=True)).T
# Fitting is well conditioned on [-1, 1], and the samplers measure from the segment's start.
_POWERS = range(COEFFICIENTS)
_FROM_START = np.array(
    [[math.comb(n, k) * (-1) ** (n - k) * 2**k for k in _POWERS] for n in _POWERS]
)
_NODES_AND_MIDDLE = (np.append(_NODES, 0.0) + 1) / 2

_TOLERANCE = 1e-10
_NOISE = 1e-14
_MOST_SPLITS = 10
_MOST_SEGMENTS = 40_000


@dataclass(frozen=True)
class QuantileTable:
    coefficients: Floats
    is_split: bool

    @property
    def median(self) -> float:
        """The last octave starts there."""
        return float(self.coefficients[2 * (OCTAVES - 1) * _PIECES * COEFFICIENTS])


def tabulate(lower: Tail, upper: Tail) -> QuantileTable:
    """``lower(p)`` is the time with probability p below it, and ``upper(p)`` with p above it.

    A segment that a polynomial does not fit, as at a kink or a gap, is split and split again.
    """
    octave, piece, is_upper = np.indices((OCTAVES, _PIECES, 2)).reshape(3, -1)
    widths = 2.0 ** (octave - 64) / _PIECES
    starts: Floats = widths * (_PIECES + piece)
    typical = max(np.abs(np.asarray(tail(np.array([0.25])))).max() for tail in (lower, upper))
    levels: list[Floats] = []
    while True:
        values = _evaluate(lower, upper, starts, widths, is_upper.astype(bool))
        coefficients, errors = _fit(values)
        coefficients = coefficients @ _FROM_START / (widths[:, None] * 2.0**64) ** _POWERS
        levels.append(coefficients)
        # A misfit that almost no draw can meet is rounding noise in the law, not a kink.
        allowed = np.abs(values).max(axis=1) * np.maximum(_TOLERANCE, _NOISE / widths)
        misfits = np.flatnonzero(errors > allowed + _NOISE * typical)
        used = sum(map(len, levels))
        misfits = misfits[np.argsort(-errors[misfits] / allowed[misfits])]
        misfits = misfits[: (_MOST_SEGMENTS - used) // _PIECES]
        if not misfits.size or len(levels) > _MOST_SPLITS:
            return QuantileTable(np.concatenate(levels).ravel(), is_split=len(levels) > 1)
        coefficients[misfits, 0] = np.nan
        coefficients[misfits, 1] = used + _PIECES * np.arange(misfits.size)
        widths = np.repeat(widths[misfits] / _PIECES, _PIECES)
        starts = np.repeat(starts[misfits], _PIECES) + widths * (np.arange(widths.size) % _PIECES)
        is_upper = np.repeat(is_upper[misfits], _PIECES)


def _evaluate(
    lower: Tail, upper: Tail, starts: Floats, widths: Floats, is_upper: NDArray[np.bool_]
) -> Floats:
    # The last octave is reached only by rounding up to its start, the median.
    probabilities = np.minimum(starts[:, None] + widths[:, None] * _NODES_AND_MIDDLE, 0.5)
    values: Floats = np.empty_like(probabilities)
    for tail, rows, farthest in ((lower, ~is_upper, np.min), (upper, is_upper, np.max)):
        if rows.any():
            with np.errstate(all="ignore"):
                found = np.array(tail(probabilities[rows].ravel()))
            # Where a law cannot resolve its own tail, the tail ends at the last value it gives.
            finite = np.abs(found) < 1e200
            found[~finite] = farthest(found[finite]) if finite.any() else np.nan
            values[rows] = found.reshape(-1, len(_NODES_AND_MIDDLE))
    return values


def _fit(values: Floats) -> tuple[Floats, Floats]:
    """The polynomial through each segment's nodes, and an estimate of its error."""
    middle = values[:, -1]
    coefficients = (values[:, :-1] - middle[:, None]) @ _TO_POWERS
    # The miss at the middle sees the even part of the error, the last coefficient the odd part.
    errors = np.maximum(np.abs(coefficients[:, 0]), np.abs(coefficients[:, -1]) / 4096)
    coefficients[:, 0] += middle
    return coefficients, errors
