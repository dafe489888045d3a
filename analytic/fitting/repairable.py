"""Laplace's test for a trend in successive times between failures."""

import math
from typing import NamedTuple

from numpy.typing import ArrayLike

from analytic.arguments import non_negative


class Trend(NamedTuple):
    """A statistic above zero means that failures come faster and faster."""

    statistic: float
    p_value: float


def trend(times: ArrayLike, *, ends_on_failure: bool = True) -> Trend:
    """Unless it ends on a failure, the last time is the run to the end of observation."""
    gaps = non_negative("times", times).ravel()
    if gaps.size < 3 or not gaps.any():
        raise ValueError("a trend test needs at least 3 successive times, not all zero")
    # Either way the last time closes the window, and the failures before it are uniform in it.
    dates = gaps.cumsum()
    statistic = (dates[:-1].mean() / dates[-1] - 0.5) * math.sqrt(12 * (gaps.size - 1))
    # Lives that vary more than exponential ones would raise false alarms (Lewis and Robinson).
    lives = gaps if ends_on_failure else gaps[:-1]
    if lives.any():
        statistic /= max(1.0, lives.std(ddof=1) / lives.mean())
    return Trend(float(statistic), math.erfc(abs(statistic) / math.sqrt(2)))
