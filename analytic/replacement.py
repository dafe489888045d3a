"""Replacement at a set age or at failure, whichever comes first."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar
from scipy.special import expit

from analytic.arguments import Floats, plain, positive, single
from analytic.laws import Law
from analytic.quadrature import gauss_panels

_LOG_ODDS = np.linspace(-36, 28, 1025)
_SMALLEST_SAVING = 1e-9  # anything less may be an error of integration
_MINIMA_REFINED = 5


@dataclass(frozen=True)
class Replacement:
    """The best age, infinite for "run to failure", and long-run costs per unit of time."""

    age: float
    cost_rate: float
    run_to_failure_cost_rate: float

    @property
    def saving(self) -> float:
        """The share of the cost of running to failure that is saved."""
        return 1 - self.cost_rate / self.run_to_failure_cost_rate

    def __str__(self) -> str:
        unplanned = f"{self.run_to_failure_cost_rate:.6g}"
        if math.isinf(self.age):
            return f"Run to failure: no planned age costs less than {unplanned} per unit of time."
        return (
            f"Replace at age {self.age:.6g}, or at failure if that comes first.\n"
            f"Cost per unit of time: {self.cost_rate:.6g}, against {unplanned} when run to failure."
            f"\nSaving: {100 * self.saving:.3g}%"
        )


class _Costs:
    """The mean cost of a cycle over its mean length, on a grid that shows each local minimum."""

    def __init__(self, law: Law, planned_cost: float, failure_cost: float) -> None:
        self._law = law
        self._planned = single(positive, "planned_cost", planned_cost)
        self._failure = single(positive, "failure_cost", failure_cost)
        mean = law.mean()
        if not 0 < mean < math.inf:
            raise ValueError(f"the mean life must be finite and above 0, got {mean:g}")
        self.run_to_failure = self._failure / mean
        # Before this age, planned replacements alone cost more than running to failure.
        earliest = mean * min(self._planned / self._failure, 0.5)
        if not (earliest > 0 and 0 < self.run_to_failure < math.inf):
            raise ValueError("the costs and the mean life are too far apart to compute with")
        marks = np.concatenate([[0, mean], law.quantile(expit(_LOG_ODDS)), law.breakpoints()])
        marks = marks[np.isfinite(marks)]
        self.ages = np.union1d(marks, np.geomspace(earliest, marks.max(), 512))
        self._served = np.append(0, np.cumsum(self._area(self.ages[:-1], self.ages[1:])))

    def at(self, ages: Floats) -> Floats:
        # A replacement that is due at the very age of a failure comes first.
        failed = self._law.unreliability(np.nextafter(ages, 0))
        before = np.searchsorted(self.ages, ages, side="right") - 1
        served = self._served[before] + self._area(self.ages[before], ages)
        with np.errstate(divide="ignore", over="ignore"):
            return np.asarray((self._planned * (1 - failed) + self._failure * failed) / served)

    def lowest_between(self, start: float, end: float) -> float:
        def cost(share: float) -> float:
            return float(self.at(np.array(start + share * (end - start))))

        found = minimize_scalar(cost, bounds=(0, 1), method="bounded", options={"xatol": 1e-8})
        return float(start + found.x * (end - start))

    def _area(self, starts: Floats, ends: Floats) -> Floats:
        return gauss_panels(self._law.reliability, starts, ends, points=10)


def cost_rate(
    law: Law, age: ArrayLike, *, planned_cost: float, failure_cost: float
) -> float | Floats:
    """The long-run cost per unit of time of replacing at this age."""
    return plain(_Costs(law, planned_cost, failure_cost).at(positive("age", age)))


def best_replacement(law: Law, *, planned_cost: float, failure_cost: float) -> Replacement:
    """The age of least cost. ``failure_cost`` is the whole cost of replacing a failed unit."""
    costs = _Costs(law, planned_cost, failure_cost)
    ages, unplanned = costs.ages, costs.run_to_failure
    rates = costs.at(ages)
    minima = np.flatnonzero((rates <= np.roll(rates, 1)) & (rates <= np.roll(rates, -1)))
    candidates = []
    for index in minima[np.argsort(rates[minima])[:_MINIMA_REFINED]]:
        # Each side on its own, since the cost may have a corner or a jump at the grid's point.
        sides = (ages[index - 1 : index + 1], ages[index : index + 2])
        candidates += [ages[index], *(costs.lowest_between(*s) for s in sides if len(s) == 2)]
    rates = costs.at(np.array(candidates))
    if rates.min() >= unplanned * (1 - _SMALLEST_SAVING):
        return Replacement(math.inf, unplanned, unplanned)
    return Replacement(float(candidates[rates.argmin()]), float(rates.min()), unplanned)
