"""Estimates with their standard errors and intervals, from sums over histories."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

Floats = NDArray[np.float64]
Estimate = NDArray[np.float64]
"""An array whose last axis is ``STATS``."""
Moments = Any
"""A NumPy record, or an array of them, with the fields of the kernels' ``Moments``."""

STATS = ("value", "se", "low", "high")

# A variance this small beside the mean square is the rounding of the sums.
_ROUNDING = 1e-11
_FEW = 30
_WORTH_SORTING = 100


def stack(value: ArrayLike, se: ArrayLike, low: ArrayLike, high: ArrayLike) -> Estimate:
    value = np.asarray(value, float)
    low, high = np.where(low > value, value, low), np.where(high < value, value, high)
    estimate = np.empty((*np.broadcast(value, se, low, high).shape, 4))
    estimate[..., 0], estimate[..., 1], estimate[..., 2], estimate[..., 3] = value, se, low, high
    return estimate


def certain(value: ArrayLike) -> Estimate:
    return stack(value, np.where(np.isnan(value), np.nan, 0.0), value, value)


def complement(estimate: Estimate) -> Estimate:
    value, se, low, high = (estimate[..., stat] for stat in range(len(STATS)))
    return stack(1 - value, se, 1 - high, 1 - low)


def at_the_end(estimate: Estimate) -> list[float]:
    """The four stats, at the last time if it is a curve."""
    return [float(stat) for stat in estimate.reshape(-1, estimate.shape[-1])[-1]]


def unseen_probability(histories: int, confidence: float) -> float:
    """The upper bound on the probability of an event that no history has shown."""
    return float(-np.expm1(np.log((1 - confidence) / 2) / histories))


@dataclass(frozen=True)
class Intervals:
    """Call its methods under ``np.errstate(all="ignore")``: they sort out 0/0 afterwards."""

    histories: int
    confidence: float
    is_random: bool
    """False for a model of fixed times, whose histories are all the same."""

    @property
    def _tail(self) -> float:
        return (1 - self.confidence) / 2

    @property
    def _unseen(self) -> float:
        return unseen_probability(self.histories, self.confidence)

    def proportions(self, count: Floats) -> tuple[Estimate, Estimate]:
        """The shares of the histories that are counted and that are not.

        The interval is the exact binomial one of Clopper and Pearson. It is slow, so it is found
        once for each count, and only for the smaller share, which has the digits.
        """
        rest = self.histories - count
        se = np.sqrt(count * rest / self.histories) / self.histories
        fewer, places = np.unique(np.minimum(count, rest), return_inverse=True)
        ends = np.array(self._binomial_ends(fewer, self.histories))[:, places.reshape(count.shape)]
        mirrored, is_fewer = 1 - ends[::-1], count <= rest
        return (
            stack(count / self.histories, se, *np.where(is_fewer, ends, mirrored)),
            stack(rest / self.histories, se, *np.where(is_fewer, mirrored, ends)),
        )

    def _binomial_ends(self, count: Floats, trials: Floats | int) -> tuple[Floats, Floats]:
        rest = trials - count
        low = np.where(count > 0, special.betaincinv(count, rest + 1, self._tail), 0.0)
        return low, np.where(rest > 0, special.betaincinv(count + 1, rest, 1 - self._tail), 1.0)

    def mean(
        self,
        sums: Moments,
        *,
        per: Floats | float = 1.0,
        most: float = np.inf,
        is_count: bool = False,
    ) -> Estimate:
        """The mean of a quantity that is never negative, divided by ``per``.

        The interval is Fay and Feuer's, from gamma laws. It is the exact Poisson interval for
        rare counts, leans the same way for rare down times, and tends to the normal one.
        """
        mean = sums["total"] / self.histories
        variance = self._variance(sums["squares"], sums["total"] * mean)
        one_more = variance / mean
        if not is_count:
            # A few durations may all be short ones, so allow for a longer next one.
            level = 1 - self._tail
            one_more *= _once_each(
                lambda count: special.stdtrit(count, level), mean / one_more
            ) / special.ndtri(level)
        low = _gamma_quantile(mean, variance, self._tail)
        high = _gamma_quantile(mean + one_more, variance + one_more**2, 1 - self._tail)
        low, high = np.where(variance > 0, low, mean), np.where(variance > 0, high, mean)
        if self.is_random:
            # Where nearly all histories give one value, the few others decide the error.
            unit = np.maximum(mean, 1.0) if is_count else mean
            margin = np.where(
                variance * self.histories**2 < _FEW * unit**2, self._unseen * unit, 0.0
            )
            is_concentrated = variance * self.histories < (mean / 2) ** 2
            low, high = (
                np.maximum(low - margin * is_concentrated, 0.0),
                high + margin * is_concentrated,
            )
        if self.histories == 1:
            low, high = np.zeros_like(mean), np.full_like(mean, np.inf)
        high = np.where(mean > 0, high / per, self._unseen)
        value = np.minimum(mean / per, most)
        return stack(value, np.sqrt(variance) / per, low / per, np.minimum(high, most))

    def share(self, sums: Moments, *, of: Floats | float) -> Estimate:
        """The mean of a quantity between zero and ``of``, as a share of that."""
        estimate = self.mean(sums, per=of, most=1.0)
        estimate[..., 2] = np.where(estimate[..., 0] < 1, estimate[..., 2], 1 - self._unseen)
        return estimate

    def _variance(self, squares: Floats, centre: Floats) -> Floats:
        """The variance of a mean, from the sum of squares and the part that the mean explains."""
        scatter = np.where(squares - centre > _ROUNDING * squares, squares - centre, 0.0)
        scatter = np.where(np.isinf(squares), np.inf, scatter)
        if self.histories == 1:
            return np.full_like(scatter, np.nan)
        return scatter / (self.histories * (self.histories - 1.0))

    def _ratio(self, sums: Moments, counts: Moments) -> tuple[Floats, Floats]:
        """A ratio of sums, and its standard error by the delta method."""
        ratio = sums["total"] / counts["total"]
        squares = sums["squares"] + ratio**2 * counts["squares"]
        variance = self._variance(squares, 2 * ratio * sums["cross"])
        return ratio, np.sqrt(variance) * self.histories / counts["total"]

    def time_between(self, times: Moments, counts: Moments) -> Estimate:
        """Time over a count, where the count is what varies most."""
        ratio, se = self._ratio(times, counts)
        events = (ratio / se) ** 2
        low = np.where(
            se > 0, ratio * events / special.gammaincinv(events + 1, 1 - self._tail), ratio
        )
        high = np.where(se > 0, ratio * events / special.gammaincinv(events, self._tail), ratio)
        seen = (
            stack(ratio, se, low, high) if self.histories > 1 else stack(ratio, np.nan, 0, np.inf)
        )
        unseen = stack(np.nan, np.nan, times["total"] / -np.log(self._tail), np.inf)
        return np.where(counts["total"][..., None] > 0, seen, unseen)

    def mean_duration(self, times: Moments, counts: Moments, *, most: float) -> Estimate:
        """The mean length of the things counted, with Student's interval on its logarithm."""
        ratio, se = self._ratio(times, counts)
        # Few lengths that are not zero say little about their spread, however many zeros there are.
        lengths = np.fmin(
            counts["total"] ** 2 / counts["squares"], times["total"] ** 2 / times["squares"]
        )
        factor = np.exp(special.stdtrit(lengths - 1, 1 - self._tail) * se / ratio)
        factor = np.where(lengths > 1, np.where(se > 0, factor, 1.0), np.inf)
        unseen = most * np.minimum(self._unseen * self.histories / counts["total"], 1.0)
        high = np.where(ratio > 0, np.minimum(ratio * factor, most), unseen)
        known = counts["total"] > 0
        return stack(ratio, np.where(known, se, np.nan), np.where(known, ratio / factor, 0.0), high)

    def share_of_count(self, parts: Moments, counts: Moments) -> Estimate:
        """A share of the things counted: binomial, at the sample size that the error implies."""
        share, se = self._ratio(parts, counts)
        trials = np.where(se > 0, share * (1 - share) / se**2, counts["total"])
        low, high = self._binomial_ends(share * trials, trials)
        return stack(share, np.where(counts["total"] > 0, se, np.nan), low, high)

    def quantiles(self, bins: NDArray[Any], levels: Floats, *, most: Floats | float) -> Estimate:
        """Quantiles of histograms, whose bins in use follow one another.

        The interval is that of order statistics, out to whole bins.
        """
        counted, levels = np.cumsum(bins["count"]), levels[:, None]
        earlier = np.arange(0, counted[-1], self.histories)

        def holding(rank: Floats) -> NDArray[np.intp]:
            return np.searchsorted(counted, earlier + np.clip(rank, 1, self.histories))

        def value_at(rank: Floats) -> Floats:
            found = bins[holding(rank)]
            below_last = np.clip(counted[holding(rank)] - earlier - rank, 0, found["count"] - 1)
            step = (found["most"] - found["least"]) / np.maximum(found["count"] - 1, 1)
            return np.asarray(found["most"] - below_last * step)

        z = special.ndtri(1 - self._tail)
        rank = np.ceil(levels * self.histories - 1e-9)
        margin = np.ceil(z * np.sqrt(self.histories * levels * (1 - levels)) + 0.5)
        se = (value_at(rank + margin) - value_at(rank - margin)) / (2 * z)
        low = np.where(rank - margin >= 1, bins[holding(rank - margin)]["least"], 0.0)
        high = np.where(rank + margin <= self.histories, bins[holding(rank + margin)]["most"], most)
        return stack(value_at(rank), se, low, high)


def _gamma_quantile(mean: Floats, variance: Floats, level: float) -> Floats:
    standard = _once_each(lambda shape: special.gammaincinv(shape, level), mean**2 / variance)
    return np.asarray(standard * variance / mean)


def _once_each(slow: Callable[[Floats], Any], values: Floats) -> Any:
    """Under common random numbers, many designs have the same sums for most components."""
    if np.size(values) < _WORTH_SORTING:
        return slow(values)
    distinct, places = np.unique(values, return_inverse=True)
    return slow(distinct)[places.reshape(values.shape)]
