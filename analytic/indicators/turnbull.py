"""Turnbull's estimate of a law from lives that are censored or truncated.

It maximises the likelihood over all laws. Where every failure has an exact time, it is the
Kaplan-Meier estimate.
"""

from typing import NamedTuple

import numpy as np
import scipy  # It loads scipy.optimize, which is slow, on first use.
from numpy.typing import NDArray

from analytic.arguments import Floats

Indices = NDArray[np.intp]

_MOST_INTERVALS = 20_000
_MERGED_STEPS = 400
_MOST_ITERATIONS = 1000


class Tally(NamedTuple):
    """Times in order, and how many units each stands for."""

    times: Floats
    counts: Floats

    def since(self, ages: Floats) -> Floats:
        """How many units stand at each of these ages, or later."""
        tails = np.append(from_here_on(self.counts), 0)
        return np.asarray(tails[np.searchsorted(self.times, ages)])


def from_here_on(counts: Floats) -> Floats:
    """Each count together with all that follow it."""
    return np.cumsum(counts[::-1])[::-1]


def tally(times: Floats, counts: Floats) -> Tally:
    if np.all(counts == 1):  # which takes half the memory
        distinct, repeats = np.unique(times, return_counts=True)
        return Tally(distinct, repeats.astype(float))
    distinct, index = np.unique(times, return_inverse=True)
    return Tally(distinct, np.bincount(index, counts).astype(float))


class Steps(NamedTuple):
    """Reliability falls somewhere from each start to its end, by the share that fails there."""

    starts: Floats
    ends: Floats
    failures: Floats
    at_risk: Floats
    counted: bool = True
    """False where intervals overlap, so that the failures and units at risk are expectations."""

    @property
    def reliability(self) -> Floats:
        """R after each step, given survival to the earliest entry."""
        return np.cumprod(1 - self.failures / self.at_risk, dtype=np.float64)


def with_entry(low: Floats, high: Floats, entry: Floats) -> tuple[Floats, Floats]:
    """``low`` and ``entry``, such that each life is under observation before it fails."""
    if not entry.any():
        return low, entry
    if np.any(late := entry > np.where(np.isinf(high), low, high)):
        raise ValueError(f"a life ends before its entry at age {entry[late][0]:g}")
    return np.maximum(low, entry), np.where(entry == high, np.nextafter(entry, 0), entry)


def product_limit(failed: Tally, suspended: Tally, entered: Tally) -> Steps:
    """The Kaplan-Meier estimate, for failures at exact times."""
    at_risk = from_here_on(failed.counts)
    at_risk += suspended.since(failed.times)
    at_risk -= entered.since(failed.times)
    least = 1e-12 * (failed.counts.sum() + suspended.counts.sum())
    np.copyto(at_risk, failed.counts, where=at_risk - failed.counts < least)
    return Steps(failed.times, failed.times, failed.counts, at_risk)


def turnbull(low: Floats, high: Floats, count: Floats, entry: Floats, entering: Floats) -> Steps:
    """``entering`` of the units came under observation at each age ``entry``, the rest when new."""
    failed = np.isfinite(high) & (count > 0)
    late = entry > 0
    ages, rank = np.unique(np.r_[low, high[failed], entry[late]], return_inverse=True)
    # Place 2r + 1 is the age of rank r, and place 2r the open stretch before it.
    left, right, entered = np.split(2 * rank + 2, np.cumsum([low.size, failed.sum()]))
    left = left - (low == high)
    starts, ends = _innermost(left, failed, right, entered, 2 * ages.size + 1)
    if not ends.size:
        return Steps(*np.empty((4, 0)))
    # From here on, a life is known to pass the steps before `left`, and fails before `right`.
    steps_before = np.cumsum(np.bincount(ends, minlength=2 * ages.size + 1))
    left, right, entered = (steps_before[place] for place in (left, right, entered))
    first, last = ages[(starts - 1) // 2], ages[(ends - 2) // 2]
    counted = bool(np.all(right - left[failed] == 1))
    if not counted and right.size > _MOST_INTERVALS and ends.size > _MERGED_STEPS:
        width = -(-ends.size // _MERGED_STEPS)
        middle = (left[failed] + right - 1) // (2 * width)
        first, last = first[::width], np.r_[last[width - 1 : -1 : width], last[-1]]
        left, right, entered = (
            np.where(step == ends.size, last.size, (step + width // 2) // width)
            for step in (left, right, entered)
        )
        left[failed], right = np.minimum(left[failed], middle), np.maximum(right, middle + 1)
    size = last.size
    passing = _beyond(left, count, size) - _beyond(entered, entering[late], size)
    passing[passing < 1e-12 * count.sum()] = 0
    if counted:
        failures = np.bincount(left[failed], count[failed], size).astype(float)
        return Steps(first, last, failures, failures + passing)
    pairs, pair = np.unique(left[failed] * (size + 1) + right, return_inverse=True)
    counts = np.bincount(pair, count[failed]).astype(float)
    intervals = _Intervals(pairs // (size + 1), pairs % (size + 1), counts, passing)
    failures, shares = intervals.expected_failures()
    kept = (failures > 1e-7 * count[failed].min()) & (shares > 0)
    return Steps(first[kept], last[kept], failures[kept], failures[kept] / shares[kept], False)


def _innermost(
    left: Indices, failed: NDArray[np.bool_], right: Indices, entered: Indices, size: int
) -> tuple[Indices, Indices]:
    """The stretches from a left end to the next right end or entry, within some failure's interval.

    The likeliest law has all its weight on them (Turnbull, 1976; Frydman, 1994).
    """
    opening, closing = np.bincount(left, minlength=size), np.bincount(right, minlength=size)
    covered = np.cumsum(np.bincount(left[failed], minlength=size) - closing) > 0
    starts = np.flatnonzero((opening > 0) & covered)
    ends = np.flatnonzero(closing + np.bincount(entered, minlength=size))
    following = np.searchsorted(ends, starts, "right")
    latest = np.diff(following, append=ends.size) > 0
    return starts[latest], ends[following[latest]]


def _beyond(steps: Indices, counts: Floats, size: int) -> Floats:
    """For each step, the sum of the counts that stand after it."""
    return from_here_on(np.bincount(steps, counts, size + 1)[1:].astype(float))


class _Intervals(NamedTuple):
    """``count`` lives failed at a step from ``left`` to before ``right``.

    ``passing`` lives are known to have passed each step. The log-likelihood is concave in the
    jumps of the cumulative hazard, and late entry only takes lives out of ``passing``.
    """

    left: Indices
    right: Indices
    counts: Floats
    passing: Floats

    def expected_failures(self) -> tuple[Floats, Floats]:
        """At each step, with the share of the units at risk that they make."""
        # A step that no life is known to pass ends every life that reaches it.
        fatal = self.passing == 0
        next_fatal = np.r_[np.flatnonzero(fatal), fatal.size]
        next_fatal = next_fatal[np.searchsorted(next_fatal, self.left)]
        free = next_fatal >= self.right
        others = _Intervals(self.left[free], self.right[free], self.counts[free], self.passing)
        jumps = others.likeliest() * ~fatal
        alive = np.exp(-np.r_[0, jumps.cumsum()])
        cut = self._replace(right=np.minimum(self.right, next_fatal + 1))
        chances = alive[cut.left] - alive[cut.right] * free
        shares = np.where(fatal, 1, -np.expm1(-jumps))
        return alive[:-1] * shares * cut.covering(self.counts / chances), shares

    def likeliest(self) -> Floats:
        """EM steps, each followed by one of the iterative convex minorant, which speeds it."""
        reach = self.passing + self.covering(self.counts) + (self.passing == 0)
        jumps = self.covering(self.counts / (self.right - self.left)).clip(0) / reach
        height = -np.inf
        for _ in range(_MOST_ITERATIONS if self.counts.size else 0):
            jumps *= self.covering(self.counts / -np.expm1(-self.hazards(jumps))).clip(0) / reach
            jumps = self._convex_minorant(jumps)
            before, height = height, self.log_likelihood(jumps)
            if height - before < 1e-13 * self.counts.sum():
                break
        return np.asarray(jumps)

    @np.errstate(over="ignore")
    def _convex_minorant(self, jumps: Floats) -> Floats:
        """Newton's step for the cumulative hazard, on the diagonal alone and kept rising."""
        odds = 1 / np.expm1(self.hazards(jumps))
        slope = -np.diff(self.covering(self.counts * odds) - self.passing, append=0)
        bends = np.tile(self.counts * odds * (1 + odds), 2)
        curvature = np.bincount(np.r_[self.left, self.right], bends, jumps.size + 1)[1:] + 1e-6
        target = jumps.cumsum() + slope / curvature
        rising = scipy.optimize.isotonic_regression(target, weights=curvature).x.clip(0)
        move, height = np.diff(rising, prepend=0) - jumps, self.log_likelihood(jumps)
        for share in 0.5 ** np.arange(12):
            if self.log_likelihood(moved := jumps + share * move) > height:
                return np.asarray(moved)
        return jumps

    @np.errstate(divide="ignore", invalid="ignore")
    def log_likelihood(self, jumps: Floats) -> float:
        chances = -np.expm1(-self.hazards(jumps))
        return float((self.counts * np.log(chances)).sum() - (self.passing * jumps).sum())

    def hazards(self, jumps: Floats) -> Floats:
        """The cumulative hazard over each interval."""
        cumulative = np.r_[0, jumps.cumsum()]
        return np.asarray(cumulative[self.right] - cumulative[self.left])

    def covering(self, values: Floats) -> Floats:
        """For each step, the sum of the values of the intervals that hold it."""
        size = self.passing.size + 1
        changes = np.bincount(self.left, values, size) - np.bincount(self.right, values, size)
        return np.cumsum(changes[:-1], dtype=np.float64)
