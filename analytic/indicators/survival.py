"""The life table and the Kaplan-Meier estimate.

Each life ended between ``low`` and ``high``, ``count`` times over. A suspension has an infinite
``high``. A life with an ``entry`` was under observation only from that age on.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from analytic.arguments import Floats
from analytic.indicators.turnbull import (
    Indices,
    Steps,
    from_here_on,
    product_limit,
    tally,
    turnbull,
    with_entry,
)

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


def life_table(
    low: Floats, high: Floats, count: Floats, edges: Floats, entry: Floats | None = None
) -> LifeTable:
    """A suspended unit is at risk for the part of its last class that it was seen through.

    With late entry, or intervals that span classes, R is Turnbull's estimate. The units at risk
    are then as many as give that R.
    """
    failed = np.isfinite(high)
    spanning = failed & (low < high) & (low < edges[_class_of(high, edges)] * (1 - 1e-14))
    if not spanning.any() and (entry is None or not entry.any()):
        failures = np.bincount(_class_of(high, edges), count * failed, edges.size - 1).astype(float)
        at_risk = from_here_on(failures) + _seen(low[~failed], count[~failed], edges)
    else:
        steps = _steps(low, high, count, entry)
        place = _class_of(steps.ends, edges)
        failures, passing = np.zeros(edges.size - 1), np.ones(edges.size - 1)
        np.add.at(failures, place, steps.failures)
        np.multiply.at(passing, place, 1 - steps.failures / steps.at_risk)
        seen = from_here_on(failures) + _seen(low[~failed], count[~failed], edges)
        if entry is not None:
            seen -= _seen(entry, count, edges)
        at_risk = np.where(failures > 0, _share(failures, 1 - passing), seen.round(6).clip(0))
    return LifeTable(edges, failures, at_risk, at_risk + np.cumsum(failures) - failures)


def kaplan_meier(
    low: Floats, high: Floats, count: Floats, confidence: float, entry: Floats | None = None
) -> tuple[Floats, Floats]:
    """The times of failure, and rows of R, Greenwood's error and the ends of a log-log interval.

    Failures in intervals give Turnbull's estimate, which has no error where they overlap.
    """
    steps = _steps(low, high, count, entry)
    rows = np.empty((4, steps.ends.size))  # filled in place, since there may be millions of steps
    reliability, error, lower, upper = rows
    reliability[:] = steps.reliability
    with np.errstate(divide="ignore", invalid="ignore"):  # no error is known once R is zero
        np.cumsum(steps.failures / (steps.at_risk * (steps.at_risk - steps.failures)), out=error)
        spread = np.sqrt(error if steps.counted else np.nan, out=error)
        power = np.exp(-ndtri((1 + confidence) / 2) / np.log(reliability) * spread, out=upper)
        np.power(reliability, power, out=lower)
        np.power(reliability, 1 / power, out=upper)
        error *= reliability
    return steps.ends, rows


def _steps(low: Floats, high: Floats, count: Floats, entry: Floats | None) -> Steps:
    low, entry = with_entry(low, high, np.broadcast_to(0.0, low.size) if entry is None else entry)
    exact, suspended = low == high, np.isinf(high)
    if not np.all(exact | suspended):
        return turnbull(low, high, count, entry, count)
    groups = ((low, exact & (count > 0)), (low, suspended), (entry, entry > 0))
    return product_limit(*(tally(ages[rows], count[rows]) for ages, rows in groups))


def _class_of(ages: Floats, edges: Floats) -> Indices:
    """An age on an edge stays in the class that it ends, however the edge was rounded."""
    return np.clip(np.searchsorted(edges * (1 + 1e-14), ages) - 1, 0, edges.size - 2)


def _seen(ages: Floats, count: Floats, edges: Floats) -> Floats:
    """The units in each class, of those that run to these ages. Part of a class counts as part."""
    place = _class_of(ages, edges)
    unseen = np.clip((edges[place + 1] - ages) / np.diff(edges)[place], 0, 1)
    leaving, missed = (np.bincount(place, x, edges.size - 1) for x in (count, count * unseen))
    return from_here_on(leaving.astype(float)) - missed


def _share(part: Floats, whole: Floats) -> Floats:
    return np.asarray(np.divide(part, whole, out=np.zeros_like(part), where=whole > 0))
