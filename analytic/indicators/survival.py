"""The life table and the Kaplan-Meier estimate.

Each life ended between ``low`` and ``high``, ``count`` times over. A suspension has an infinite
``high``.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from analytic.arguments import Floats

_MOST_CLASSES = 10_000


@dataclass(frozen=True)
class LifeTable:
    """One entry for each class. A class holds its end and not its start."""

    edges: Floats
    failures: Floats
    at_risk: Floats
    in_service: Floats
    """As ``at_risk``, had each failed unit been replaced."""

    @property
    def conditional_failure(self) -> Floats:
        """Z: the share of the units at risk that fail in the class."""
        return _share(self.failures, self.at_risk)

    @property
    def reliability(self) -> Floats:
        """R at the end of the class."""
        return np.cumprod(1 - self.conditional_failure, dtype=np.float64)

    @property
    def failure_share(self) -> Floats:
        """f: the fall of R over the class."""
        return np.asarray(np.append(1, self.reliability[:-1]) * self.conditional_failure)

    @property
    def hazard(self) -> Floats:
        rates = self.conditional_failure / np.diff(self.edges)
        return np.where(self.at_risk > 0, rates, np.nan)

    @property
    def hazard_with_replacement(self) -> Floats:
        return _share(self.failures, self.in_service * np.diff(self.edges))


def even_classes(longest: float, failures: float, classes: str | int) -> Floats:
    """The edges of classes of one width from zero, counted by a rule or given as a number."""
    sample = max(failures, 1)
    by_rule = {"sqrt": math.sqrt(sample), "sturges": 1 + math.log2(sample)}
    if isinstance(classes, str) and classes in by_rule:
        classes = math.ceil(by_rule[classes])
    elif type(classes) is not int or not 1 <= classes <= _MOST_CLASSES:
        raise ValueError(
            f"classes must be sqrt, sturges or a whole number from 1 to {_MOST_CLASSES}, "
            f"got {classes!r:.60}"
        )
    return np.linspace(0, longest, classes + 1)


def life_table(low: Floats, high: Floats, count: Floats, edges: Floats) -> LifeTable:
    """A suspended unit is at risk for the part of its last class that it was seen through."""
    failed = np.isfinite(high)
    ends = np.where(failed, high, low)
    size = len(edges) - 1
    # A time on an edge stays in the class that it ends, however the edge was rounded.
    place = np.clip(np.searchsorted(edges * (1 + 1e-14), ends) - 1, 0, size - 1)
    unseen = np.clip((edges[place + 1] - ends) / np.diff(edges)[place], 0, 1)
    failures, leaving, missed = (
        np.bincount(place, weights, size).astype(float)
        for weights in (count * failed, count, count * ~failed * unseen)
    )
    at_risk = _from_here_on(leaving) - missed
    return LifeTable(edges, failures, at_risk, at_risk + np.cumsum(failures) - failures)


def kaplan_meier(
    low: Floats, high: Floats, count: Floats, confidence: float
) -> tuple[Floats, Floats]:
    """The times of failure, and rows of R, Greenwood's error and the ends of a log-log interval."""
    times, place = np.unique(low, return_inverse=True)
    failures = np.bincount(place, count * np.isfinite(high))
    at_risk = _from_here_on(np.bincount(place, count).astype(float))
    steps = failures > 0
    failures, at_risk = failures[steps], at_risk[steps]
    reliability = np.cumprod(1 - failures / at_risk)
    with np.errstate(divide="ignore", invalid="ignore"):  # no error is known once R is zero
        spread = np.sqrt(np.cumsum(failures / (at_risk * (at_risk - failures))))
        power = np.exp(-ndtri((1 + confidence) / 2) * spread / np.log(reliability))
        rows = [reliability, reliability * spread, reliability**power, reliability ** (1 / power)]
    return times[steps], np.array(rows)


def _from_here_on(counts: Floats) -> Floats:
    return np.cumsum(counts[::-1])[::-1]


def _share(part: Floats, whole: Floats) -> Floats:
    return np.asarray(np.divide(part, whole, out=np.zeros_like(part), where=whole > 0))
