"""Maintainability and availability of one repairable unit."""

import numpy as np
from numpy.typing import ArrayLike

from analytic.arguments import Floats, duration, non_negative, plain, positive


def maintainability(t: ArrayLike, repair_rate: ArrayLike) -> float | Floats:
    """M(t) = 1 - exp(-μt): the probability that a repair is over within t."""
    return plain(_exponential_cdf(duration("t", t), non_negative("repair_rate", repair_rate)))


def availability(
    t: ArrayLike, rate: ArrayLike, repair_rate: ArrayLike, *, unavailability: bool = False
) -> float | Floats:
    """D(t) = μ/(λ+μ) + λ/(λ+μ) exp(-(λ+μ)t), for a unit that works at time zero.

    Args:
        t: The time, or an array of times.
        rate: The failure rate λ.
        repair_rate: The repair rate μ.
        unavailability: Give 1 - D(t), so that a small one stays accurate.

    Returns:
        The probability that the unit is up at each time.

    Example:
        >>> analytic.availability([0, 1e6], rate=0.01, repair_rate=0.09).round(6).tolist()
        [1.0, 0.9]
    """
    times = duration("t", t)
    failing, repairing = non_negative("rate", rate), non_negative("repair_rate", repair_rate)
    # A unit that never fails is up whatever its repair rate, so any will do in place of 0/0.
    repairing = np.where(failing > 0, repairing, 1.0)
    total = failing + repairing
    if unavailability:
        return plain(failing / total * _exponential_cdf(times, total))
    return plain((repairing + failing * np.exp(-total * times)) / total)


def inherent_availability(
    mtbf: ArrayLike, mttr: ArrayLike, *, unavailability: bool = False
) -> float | Floats:
    """MTBF / (MTBF + MTTR): the long-run availability, for any laws. MTBF is the mean up time.

    Example:
        >>> analytic.inherent_availability(mtbf=990, mttr=10)
        0.99
    """
    return _share(positive("mtbf", mtbf), non_negative("mttr", mttr), unavailability)


def intrinsic_availability(
    up: ArrayLike, maintenance: ArrayLike, changeovers: ArrayLike, *, unavailability: bool = False
) -> float | Floats:
    """Di = up / (up + maintenance + changeovers), from the times of the designer's ideal period."""
    down = non_negative("maintenance", maintenance) + non_negative("changeovers", changeovers)
    return _share(non_negative("up", up), down, unavailability)


def operational_availability(
    up: ArrayLike, maintenance: ArrayLike, stops: ArrayLike, *, unavailability: bool = False
) -> float | Floats:
    """Do = up / (up + maintenance + logistic and operating stops), from a real period's times."""
    down = non_negative("maintenance", maintenance) + non_negative("stops", stops)
    return _share(non_negative("up", up), down, unavailability)


def _exponential_cdf(t: Floats, rate: Floats) -> Floats:
    """1 - exp(-rate × t), which stays 0 for ever at a rate of 0."""
    return -np.expm1(-rate * np.where(rate > 0, t, 0.0))


def _share(up: Floats, down: Floats, unavailability: bool) -> float | Floats:
    if np.any(up + down == 0):
        raise ValueError("the period has no length: all its times are 0")
    return plain((down if unavailability else up) / (up + down))
