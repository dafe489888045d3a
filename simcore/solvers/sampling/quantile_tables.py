"""Quantile functions and inverse hazards as piecewise polynomials, and the store of such tables."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from simcore.compiler.records import NONE, Rows
from simcore.model import limits
from simcore.model.errors import ModelError
from simcore.solvers.sampling import draws
from simcore.solvers.sampling.draws import COEFFICIENTS, OCTAVES, Sampler

Floats = NDArray[np.float64]
Tail = Callable[[Floats], ArrayLike]

_PIECES = 1 << draws.SEGMENT_BITS
_NODES = -np.cos(np.pi * np.arange(COEFFICIENTS) / (COEFFICIENTS - 1))
_TO_POWERS = np.linalg.inv(np.vander(_NODES, increasing=True)).T
# Fitting is well conditioned on [-1, 1], and the samplers measure from the segment's start.
_POWERS = range(COEFFICIENTS)
_FROM_START = np.array(
    [[math.comb(n, k) * (-1) ** (n - k) * 2**k for k in _POWERS] for n in _POWERS]
)
NODES_AND_MIDDLE = (np.append(_NODES, 0.0) + 1) / 2

_TOLERANCE = 1e-10
_NOISE = 1e-14
_MOST_SPLITS = 10
_MOST_SEGMENTS = 40_000

_FAR_NODES, _FAR_WEIGHTS = np.polynomial.laguerre.laggauss(24)

# Past this many, the tables crowd the processor's cache: a shared table and a formula are faster.
_OWN_TABLES = 32


@dataclass(frozen=True, eq=False)
class QuantileTable:
    coefficients: Floats
    is_split: bool

    @property
    def median(self) -> float:
        """The last octave starts at the median."""
        return float(self.coefficients[2 * (OCTAVES - 1) * _PIECES * COEFFICIENTS])


Builder = Callable[[Any], QuantileTable]


class TableStore:
    """The tables and lists of one model, end to end, each stored once."""

    def __init__(self) -> None:
        self._stored: list[QuantileTable] = []
        self._length = 0
        self._tables: dict[tuple[Builder, Hashable], tuple[int, bool]] = {}
        self._lists: dict[tuple[float, ...], int] = {}
        self._medians: dict[int, float] = {}
        self._extras: dict[tuple[Builder, Hashable], int] = {}

    def numbers(self) -> Rows[float]:
        """They may be those of another model too, and must not be written on."""
        return _end_to_end(tuple(self._stored))

    def has_room(self, build: Builder, shape: Hashable) -> bool:
        return len(self._tables) < _OWN_TABLES or (build, shape) in self._tables

    def sampler(
        self, build: Builder, shape: Hashable, scale: float, offset: float, power: float
    ) -> Sampler:
        """A sampler that reads the table ``build(shape)``."""
        if (build, shape) not in self._tables:
            if len(self._tables) > limits.LAW_SHAPES:
                raise ModelError(
                    f"more than {limits.LAW_SHAPES:,} different shapes of laws that each need a "
                    "table, such as normal, gamma and scipy laws. Laws that differ only in scale "
                    "count as one"
                )
            table = build(shape)
            self._medians[self._length] = table.median
            self._tables[build, shape] = self._append(table), table.is_split
        start, is_split = self._tables[build, shape]
        kind = draws.EXPONENTIATED if power else draws.KINKED if is_split else draws.SMOOTH
        return Sampler(kind, start, scale, offset, power)

    def extra(self, build: Builder, shape: Hashable) -> int:
        """Where the table ``build(shape)`` starts, or NONE if there is no room.

        It only saves time, and is counted apart so as not to change how any other law is drawn.
        """
        if (build, shape) not in self._extras and len(self._extras) < _OWN_TABLES:
            self._extras[build, shape] = self._append(build(shape))
        return self._extras.get((build, shape), NONE)

    def listed(self, values: tuple[float, ...]) -> Sampler:
        if values not in self._lists:
            self._lists[values] = self._append(_in_order(values))
        return Sampler(draws.LISTED, self._lists[values], count=len(values))

    def median(self, sampler: Sampler) -> float:
        """The median of the table that a sampler reads."""
        return self._medians[sampler.start]

    def _append(self, table: QuantileTable) -> int:
        start = self._length
        self._stored.append(table)
        self._length += len(table.coefficients)
        return start


@lru_cache(maxsize=32)
def _in_order(values: tuple[float, ...]) -> QuantileTable:
    # Padded, so that each polynomial after it stays in one cache line.
    return QuantileTable(np.pad(np.sort(values), (0, -len(values) % COEFFICIENTS)), is_split=False)


@lru_cache(maxsize=1)
def _end_to_end(tables: tuple[QuantileTable, ...]) -> Rows[float]:
    """Designs that differ only in scales, counts or prices share one copy."""
    numbers = Rows.zeros(float, sum(len(table.coefficients) for table in tables))
    np.concatenate([table.coefficients for table in tables], out=numbers.array)
    return numbers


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
        coefficients, errors = fit_segments(values, widths * 2.0**64)
        levels.append(coefficients)
        # A misfit that almost no draw can meet is rounding noise in the law, not a kink.
        largest = np.abs(values.T, order="C").max(axis=0)
        allowed = largest * np.maximum(_TOLERANCE, _NOISE / widths)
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
    probabilities = np.minimum(starts[:, None] + widths[:, None] * NODES_AND_MIDDLE, 0.5)
    values: Floats = np.empty_like(probabilities)
    for tail, rows, farthest in ((lower, ~is_upper, np.min), (upper, is_upper, np.max)):
        if rows.any():
            with np.errstate(all="ignore"):
                found = np.array(tail(probabilities[rows].ravel()))
            # Where a law cannot resolve its own tail, the tail ends at the last value it gives.
            if not (finite := np.abs(found) < 1e200).all():
                found[~finite] = farthest(found[finite]) if finite.any() else np.nan
            values[rows] = found.reshape(-1, len(NODES_AND_MIDDLE))
    return values


def fit_segments(values: Floats, widths: Floats) -> tuple[Floats, Floats]:
    """The polynomial through each segment's nodes, and an estimate of its error."""
    middle = values[:, -1]
    coefficients = (values[:, :-1] - middle[:, None]) @ _TO_POWERS
    # The miss at the middle sees the even part of the error, the last coefficient the odd part.
    errors = np.maximum(np.abs(coefficients[:, 0]), np.abs(coefficients[:, -1]) / 4096)
    coefficients[:, 0] += middle
    return coefficients @ _FROM_START / np.vander(widths, COEFFICIENTS, increasing=True), errors


def tabulate_ages(age_at: Tail) -> QuantileTable:
    """The age at each cumulative hazard, in the layout of ``InverseHazard``."""
    return tabulate(lambda p: age_at(2 * p), lambda p: age_at(1 / (2 * p)))


def ages_from_tails(
    lower: Tail, upper: Tail, log_density: Tail, trusted: float, hazard: Floats
) -> Floats:
    """From the quantiles up to the ``trusted`` hazard, and from the density beyond it."""
    near = np.minimum(hazard, trusted)
    ages: Floats = np.where(near < 0.5, lower(-np.expm1(-near)), upper(np.exp(-near)))
    if (far := hazard > trusted).any():
        ages[far] = _far_ages(log_density, hazard[far], ages[far])
    return ages


def _far_ages(log_density: Any, hazards: Floats, starts: Floats) -> Floats:
    """Newton's method on log age against log hazard, which is nearly a straight line."""
    logs = np.log(starts)
    for _ in range(12):
        reached, slope = _far_hazard(log_density, logs)
        step = np.log(hazards / reached) * reached / slope
        logs = np.minimum(logs + np.clip(np.nan_to_num(step), -50, 50), 450)
    return np.asarray(np.exp(logs))


def _far_hazard(log_density: Any, logs: Floats) -> tuple[Floats, Floats]:
    """The cumulative hazard at these log ages and its slope, by Gauss-Laguerre on the density."""

    def log_mass(at: Floats) -> Floats:
        return np.asarray(log_density(np.exp(at)) + at)

    here = log_mass(logs)
    decay = (here - log_mass(logs + 1e-6)) / 1e-6
    drops = log_mass(logs[:, None] + _FAR_NODES / decay[:, None]) - here[:, None] + _FAR_NODES
    # Where the hazard is huge, the drops are rounding noise, and their true value is near zero.
    excess = np.where(here < -1e6, 1.0, np.exp(np.nan_to_num(drops, nan=-np.inf)) @ _FAR_WEIGHTS)
    return -here - np.log(excess / decay), decay / excess
