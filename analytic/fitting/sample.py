"""Observed lives, checked and sorted by kind."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analytic.arguments import Floats, duration, non_negative

_CELLS = 300


class Tally(NamedTuple):
    """Times in order, and how many units each stands for."""

    times: Floats
    counts: Floats


def tally(times: Floats, counts: Floats) -> Tally:
    distinct, index = np.unique(times, return_inverse=True)
    return Tally(distinct, np.bincount(index, counts).astype(float))


@dataclass(frozen=True)
class Sample:
    exact: Tally
    suspended: Tally
    low: Floats
    high: Floats
    grouped: Floats
    """How many failed from each ``low`` to its ``high``."""

    @cached_property
    def failed(self) -> Tally:
        """Grouped failures stand at the end of their period."""
        if not self.grouped.size:
            return self.exact
        return tally(np.r_[self.exact.times, self.high], np.r_[self.exact.counts, self.grouped])

    @cached_property
    def lives(self) -> Tally:
        """Every unit, unsorted, with grouped failures at the centre of their period."""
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
    def at_risk(self) -> Floats:
        """The units still running just before each time of failure."""
        gone = np.r_[0, self.suspended.counts.cumsum()]
        gone = gone[np.searchsorted(self.suspended.times, self.failed.times)]
        return np.asarray(self.units - gone - self.failed.counts.cumsum() + self.failed.counts)

    def condensed(self) -> "Sample":
        """A few thousand weighted times with nearly the same likelihood."""
        return replace(self, exact=_condense(self.exact), suspended=_condense(self.suspended))


def read_sample(low: ArrayLike, high: ArrayLike, count: ArrayLike) -> Sample:
    starts, ends, counts = np.broadcast_arrays(
        non_negative("a time", low), duration("a time", high), non_negative("a count", count)
    )
    if np.any(ends < starts):
        raise ValueError("a period ends before it starts")
    exact = (counts > 0) & (starts == ends)
    suspended = (counts > 0) & np.isinf(ends) & (starts > 0)
    grouped = (counts > 0) & np.isfinite(ends) & (starts < ends)
    if not (exact.any() or grouped.any()):
        raise ValueError("there is no failure, so no law can be fitted: only the MTBF has a bound")
    return Sample(
        tally(starts[exact], counts[exact]),
        tally(starts[suspended], counts[suspended]),
        starts[grouped],
        ends[grouped],
        counts[grouped],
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
