"""Observed lives, checked and sorted by kind."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from analytic.arguments import Floats, duration, non_negative
from analytic.indicators.turnbull import (
    Steps,
    Tally,
    from_here_on,
    product_limit,
    tally,
    turnbull,
    with_entry,
)

_CELLS = 300
_INTERVAL_CELLS = 50


NONE = Tally(np.empty(0), np.empty(0))


@dataclass(frozen=True)
class Sample:
    exact: Tally
    suspended: Tally
    low: Floats
    high: Floats
    grouped: Floats
    """How many failed from each ``low`` to its ``high``."""
    entered: Tally = NONE
    """The units that came under observation late, by their age then."""

    @cached_property
    def failed(self) -> Tally:
        """Grouped failures stand at the end of their period."""
        if not self.grouped.size:
            return self.exact
        return tally(np.r_[self.exact.times, self.high], np.r_[self.exact.counts, self.grouped])

    @property
    def lives(self) -> Tally:
        """Every unit, unsorted, with grouped failures at the centre of their period."""
        if not (self.suspended.times.size or self.grouped.size):
            return self.exact
        return Tally(
            np.r_[self.exact.times, self.suspended.times, (self.low + self.high) / 2],
            np.r_[self.exact.counts, self.suspended.counts, self.grouped],
        )

    @cached_property
    def failures(self) -> float:
        return float(self.failed.counts.sum())

    @cached_property
    def units(self) -> float:
        return self.failures + float(self.suspended.counts.sum())

    @cached_property
    def steps(self) -> Steps:
        """Turnbull's estimate, from the age ``well_observed`` on."""
        starts, ends, failures, at_risk, counted = self._estimate
        later = slice(np.searchsorted(ends, self.well_observed or -np.inf, "right"), None)
        return Steps(starts[later], ends[later], failures[later], at_risk[later], counted)

    @cached_property
    def well_observed(self) -> float:
        """The age by which √n units have entered, if failures follow it.

        A failure among the first few to enter would shift all the rest (Lai and Ying, 1991).
        """
        ages, counts = self.entered
        seen = self.units - counts.sum() + np.r_[0, counts.cumsum()]
        age = float(np.r_[0, ages][np.argmax(seen >= np.floor(self.units**0.5))])
        return age if age < self._estimate.ends[-1] else 0.0

    @cached_property
    def _estimate(self) -> Steps:
        exact, suspended = self.exact, self.suspended
        if not self.grouped.size:
            return product_limit(exact, suspended, self.entered)
        return turnbull(
            np.r_[exact.times, self.low, suspended.times],
            np.r_[exact.times, self.high, np.full(suspended.times.size, np.inf)],
            np.r_[exact.counts, self.grouped, suspended.counts],
            *self.entered,
        )

    @cached_property
    def unobserved(self) -> tuple[Floats, Floats]:
        """The starts and ends of the stretches of age over which no unit was under observation."""
        ages, counts = self.entered
        if not ages.size:
            return ages, ages
        exits = tally(*(np.r_[both] for both in zip(self.failed, self.suspended, strict=True)))
        before = np.searchsorted(exits.times, ages)
        gone, to_come = np.r_[0, exits.counts.cumsum()][before], from_here_on(counts)
        empty = gone + to_come > self.units * (1 - 1e-12)
        return np.r_[0, exits.times][before[empty]], ages[empty]

    def condensed(self) -> "Sample":
        """A few thousand weighted times and intervals with nearly the same likelihood."""
        exact, suspended, entered = map(_condense, (self.exact, self.suspended, self.entered))
        intervals = _condense_intervals(self.low, self.high, self.grouped)
        return Sample(exact, suspended, *intervals, entered)


def read_sample(low: ArrayLike, high: ArrayLike, count: ArrayLike, entry: ArrayLike = 0) -> Sample:
    starts, ends, counts, entries = np.broadcast_arrays(
        non_negative("a time", low),
        duration("a time", high),
        non_negative("a count", count),
        non_negative("an entry age", entry),
    )
    if np.any(ends < starts):
        raise ValueError("a period ends before it starts")
    seen = (counts > 0) & (np.isfinite(ends) | (starts != entries))
    if not (seen.ndim == 1 and seen.all()):
        starts, ends, counts, entries = (values[seen] for values in (starts, ends, counts, entries))
    starts, entries = with_entry(starts, ends, entries)
    exact, suspended, late = starts == ends, np.isinf(ends), entries > 0
    if suspended.all():
        raise ValueError("there is no failure, so no law can be fitted: only the MTBF has a bound")
    grouped = ~(exact | suspended)
    periods, period = np.unique(starts[grouped] + 1j * ends[grouped], return_inverse=True)
    return Sample(
        tally(starts[exact], counts[exact]),
        tally(starts[suspended], counts[suspended]),
        periods.real.copy(),
        periods.imag.copy(),
        np.bincount(period, counts[grouped]).astype(float),
        tally(entries[late], counts[late]),
    )


def _condense(full: Tally) -> Tally:
    """Two Gauss points for each narrow cell of times, which keep its first three moments."""
    times, counts = full
    if times.size <= 10 * _CELLS:
        return full
    tails = np.geomspace(1, times.size - 1, _CELLS // 2).astype(int)
    even = np.linspace(0, times.size - 1, _CELLS).astype(int)
    by_size = np.searchsorted(times, np.geomspace(times[1], times[-2], _CELLS))
    starts = np.unique(np.r_[even, tails, times.size - tails, by_size])
    weight = np.add.reduceat(counts, starts)
    mean = np.add.reduceat(counts * times, starts) / weight
    offset = times - np.repeat(mean, np.diff(starts, append=times.size))
    squares = counts * offset * offset
    variance = np.maximum(np.add.reduceat(squares, starts) / weight, 1e-300)
    lean = np.add.reduceat(squares * offset, starts) / weight / variance / 2
    reach = np.sqrt(variance + lean**2)
    upper = weight * (reach - lean) / (2 * reach)
    nodes = np.clip(np.r_[mean + lean - reach, mean + lean + reach], times[0], times[-1])
    shares = np.r_[weight - upper, upper]
    return tally(nodes[shares > 0], shares[shares > 0])


def _condense_intervals(low: Floats, high: Floats, counts: Floats) -> tuple[Floats, Floats, Floats]:
    """Four intervals for each cell of close starts and close ends, which keep two moments."""
    if low.size <= 20 * _CELLS:
        return low, high, counts
    from_new = low == 0
    left_censored = _condense(Tally(high[from_new], counts[from_new]))
    low, high, counts = low[~from_new], high[~from_new], counts[~from_new]
    ages = np.sort(np.r_[0, low, high])
    tails = np.geomspace(1, ages.size, _INTERVAL_CELLS // 2).astype(int)
    even = np.linspace(0, ages.size - 1, _INTERVAL_CELLS).astype(int)
    edges = ages[np.unique(np.r_[even, tails - 1, ages.size - tails])]
    cells = np.searchsorted(edges, low) * edges.size + np.searchsorted(edges, high)
    cell = np.unique(cells, return_inverse=True)[1]
    weight = np.bincount(cell, counts)

    def mean(values: Floats) -> Floats:
        return np.asarray(np.bincount(cell, counts * values) / weight)

    # The log-likelihood is nearly linear in these, and any pair of them is an interval.
    x, y = np.log(high), np.log(np.log1p((high - low) / low))
    x0, y0 = mean(x), mean(y)
    dx, dy = x - x0[cell], y - y0[cell]
    across = np.sqrt(mean(dx * dx)) + 1e-150
    along = mean(dx * dy) / across
    rest = np.sqrt(np.maximum(mean(dy * dy) - along**2, 0))
    u, v = np.array([[1, 1, -1, -1], [1, -1, 1, -1]])[..., None]
    ends = np.exp(x0 + u * across).ravel().clip(high.min(initial=np.inf))
    return (
        np.r_[0 * left_censored.times, ends * np.exp(-np.exp(y0 + u * along + v * rest)).ravel()],
        np.r_[left_censored.times, ends],
        np.r_[left_censored.counts, np.tile(weight / 4, 4)],
    )
