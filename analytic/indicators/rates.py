"""Mean times and availability, with the bounds that hold when rates are constant."""

import math
from typing import NamedTuple

from scipy.special import fdtri, gammainccinv, gammaincinv


class Estimate(NamedTuple):
    value: float
    se: float = math.nan
    low: float = math.nan
    high: float = math.nan


def lower_bound(total: float, events: int, confidence: float, *, ends_on_event: bool) -> float:
    """The one-sided chi-square bound on a mean time: 2 total / χ²(2 n), or 2 n + 2 on a clock."""
    return total / float(gammainccinv(_most_events(events, ends_on_event), 1 - confidence))


def mean_time(total: float, events: int, confidence: float, *, ends_on_event: bool) -> Estimate:
    """Total time over events, with its two-sided interval. With no event, only a bound is known."""
    tail = (1 - confidence) / 2
    low = lower_bound(total, events, 1 - tail, ends_on_event=ends_on_event)
    if not events:
        return Estimate(math.nan, math.nan, low, math.inf)
    mean = total / events
    return Estimate(mean, mean / math.sqrt(events), low, total / float(gammaincinv(events, tail)))


def rate(mean: Estimate) -> Estimate:
    """The inverse of a mean time: zero where no event was seen."""
    if mean.low == 0:
        return Estimate(math.inf)
    if math.isnan(mean.value):
        return Estimate(0.0, math.nan, 0.0, 1 / mean.low)
    return Estimate(1 / mean.value, mean.se / mean.value / mean.value, 1 / mean.high, 1 / mean.low)


def availability(
    mtbf: float, mdt: float, failures: int, repairs: int, confidence: float, *, ends_on_event: bool
) -> Estimate:
    """MTBF / (MTBF + MDT). The ratio of the two means has Fisher's law."""
    ratio, tail = mdt / mtbf, (1 - confidence) / 2
    most = _most_events(failures, ends_on_event)
    worst = ratio * most / failures * float(fdtri(2 * most, 2 * repairs, 1 - tail))
    best = ratio * float(fdtri(2 * failures, 2 * repairs, tail))
    share = 1 / (1 + ratio)
    se = share * (1 - share) * math.sqrt(1 / failures + 1 / repairs)
    return Estimate(share, se, 1 / (1 + worst), 1 / (1 + best))


def _most_events(events: int, ends_on_event: bool) -> int:
    """Where the clock ended the observation, one more event may have been about to come."""
    return events if events and ends_on_event else events + 1
