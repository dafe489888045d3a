"""What a fitted shape suggests, and what in the log speaks against one law for its lives."""

import numpy as np

from analytic.fitting import LawFit, trend
from analytic.fitting.rounding import grid_step
from simcore.formats.logs import Log

IF_SORTED = "If the list was sorted, this means nothing."

_CAUSES = {"fatigue": (1.5, 2.5), "wear or corrosion": (3.0, 4.0)}
_NEAR_ONE = (2 / 3, 1.5)


def suggestion(fit: LawFit) -> str | None:
    """Only what holds over the whole interval of a Weibull shape."""
    if fit.name not in ("weibull", "weibull3", "power") or "shape" not in fit.intervals:
        return None
    low, high = fit.intervals["shape"]
    if fit.name == "power":
        if low <= 1 <= high:
            return "The shape's interval holds 1: a constant rate of failures cannot be ruled out."
        if high < 1:
            return "The shape is below 1: failures come slower with age, so reliability grows."
        return "The shape is above 1: failures come faster with age, in spite of the repairs."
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


def tie_warnings(log: Log) -> tuple[str, ...]:
    if (step := grid_step(log.low, log.high, log.count)) is None:
        return ()
    return (
        f"The failures are heavily tied, on a grid of step {step:.6g}, and rounded times bias a "
        "fit. If each failure was dated at the next check, pass --rounded up to fit them as "
        "intervals. --rounded nearest and --rounded down are for other rounding.",
    )


def trend_warnings(log: Log) -> tuple[str, ...]:
    failed = np.isfinite(log.high)
    if not log.in_order or failed.sum() < 3 or np.any(log.count != 1) or not log.low.any():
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
        f"as time goes on (Lewis-Robinson test, p = {found.p_value:.2g}), so one law may not "
        "describe them all. For the history of a repaired machine, --law power fits the trend."
        + f" {IF_SORTED}"
        * bool(is_sorted),
    )
