"""What a fit suggests, and what speaks against it."""

import numpy as np

from analytic.fitting import LawFit, trend
from simcore.formats.logs import Log

_CAUSES = {"fatigue": (1.5, 2.5), "wear or corrosion": (3.0, 4.0)}
_NEAR_ONE = (2 / 3, 1.5)


def shape_suggestion(fit: LawFit) -> str | None:
    """Only what holds over the whole interval of a Weibull shape."""
    if not fit.name.startswith("weibull") or "shape" not in fit.intervals:
        return None
    low, high = fit.intervals["shape"]
    if high < 1:
        return "The shape is below 1, which suggests early failures."
    if low <= 1:
        if _NEAR_ONE[0] < low and high < _NEAR_ONE[1]:
            return "The shape is near 1, which suggests random failures."
        return "The shape's interval holds 1: random failures cannot be ruled out."
    for cause, (least, most) in _CAUSES.items():
        if least <= low and high <= most:
            return f"The shape is between {least:g} and {most:g}, which suggests {cause}."
    return "The shape is above 1: failures grow likelier with age. Its interval points to no cause."


def trend_warnings(log: Log) -> tuple[str, ...]:
    failed = np.isfinite(log.high)
    if not log.in_order or failed.sum() < 3 or np.any(log.count != 1):
        return ()
    clock = log.low.cumsum()
    gaps = np.diff(clock[failed] if failed[-1] else np.r_[clock[failed], clock[-1]], prepend=0)
    found = trend(gaps, ends_on_failure=bool(failed[-1]))
    if found.p_value >= 0.05:
        return ()
    steps = np.diff(log.low)
    is_sorted = log.shape != "dates" and (np.all(steps >= 0) or np.all(steps <= 0))
    return (
        f"The times show a trend: failures come {'faster' if found.statistic > 0 else 'slower'} "
        f"as time goes on (Laplace test, p = {found.p_value:.2g}), so one law may not describe "
        f"them all.{' If the list was sorted, this means nothing.' if is_sorted else ''}",
    )
