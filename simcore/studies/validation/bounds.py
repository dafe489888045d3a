"""Bounds on the true value of each variable, wide enough for validation.

A result's own intervals rest on the histories that were seen. At validation's high confidence,
a kind of history too rare to have been seen matters more, so the intervals are widened for it.
"""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy import special

from simcore.model.maintenance import takes_time
from simcore.model.phases import starts_of
from simcore.model.production import Steps
from simcore.model.system import System, demand_of, graph_of
from simcore.results import estimators as by
from simcore.results.intervals import Floats
from simcore.results.outage_laws import OutageLaws
from simcore.results.variables import VARIABLES


@dataclass(frozen=True)
class Bounds:
    value: Floats
    se: Floats
    low: Floats
    high: Floats

    def at(self, points: np.ndarray) -> "Bounds":
        return Bounds(self.value[points], self.se[points], self.low[points], self.high[points])


@dataclass(frozen=True)
class ValidationRun:
    """A result whose intervals are at the level of one comparison."""

    system: System
    result: xr.Dataset

    def bounds(self, name: str) -> Bounds | None:
        """None where the run says nothing of the variable."""
        if name not in self.result:
            return None
        with np.errstate(all="ignore"):
            return self._bounds(name, self._observed(name))

    def _bounds(self, name: str, observed: Bounds) -> Bounds | None:
        """The rule follows from the variable's estimator, and for a ratio also from its parts."""
        variable = VARIABLES[name]
        match variable.estimator:
            case by.Proportion() | by.Quantiles() | by.DeliveredQuantiles():
                return observed  # binomial, or order statistics, and so exact
            case by.ShareOfMission():
                return self._mean(observed, most=1.0, ceiling=variable.quantity.most)
            case by.TimeUp() | by.TimeUpInPeriod() | by.Delivered() | by.DeliveredInPeriod():
                return self._mean(observed, most=1.0, ceiling=1.0)
            case by.TimeUpInPhase() | by.DeliveredInPhase():
                return self._mean(observed, most=1.0, ceiling=1.0)
            case by.MeanLoss():
                return self._mean(observed, most=self._demanded, ceiling=self._demanded)
            case by.Output():
                return self._mean(observed, most=self._demand.peak, ceiling=self._demand.peak)
            case by.TankLevel():
                volumes = [store.tank.volume for store in graph_of(self.system).tanks]
                most = np.repeat(volumes, self.result.sizes["time"])
                return self._mean(observed, most=most, ceiling=most)
            case by.MeanTime():
                return self._mean(observed, most=self._mission)
            case by.MeanCost():
                return self._mean(observed, most=self._most_cost)
            case by.MeanLife():
                return self._life(observed)
            case by.MeanCount("system.failures" | "periods.failures" | "phases.failures"):
                return self._mean(observed, most=self._most_failures)
            case by.MeanCount():
                return self._mean(observed, most=1 + 2 * observed.value.max())
            case by.ShareOfEvents(events="system.failures"):
                weight = self._most_failures / self._observed("failures").value / self._histories
                return self._widened(observed, weight, weight, variable.quantity.most)
            case by.TimeBetween("system.up", "system.failures"):
                return self._per_failure(observed, "mean_availability")
            case by.MeanDuration("system.failed", "system.failures"):
                return self._per_failure(observed, "mean_unavailability", self._planned_share)
            case by.MeanDuration(events="crews.jobs"):
                return self._wait(observed)
        raise NotImplementedError(f"validation has no bounds for the estimator of {name}")

    @property
    def _histories(self) -> int:
        return int(self.result.attrs["histories"])

    @property
    def _mission(self) -> float:
        return float(self.result.attrs["mission"])

    @property
    def _demand(self) -> Steps:
        demand = demand_of(self.system)
        assert demand is not None
        return demand

    @property
    def _demanded(self) -> float:
        return self._demand.amount_until(self._mission or 1.0)

    @property
    def _most_cost(self) -> float:
        """What a history unlike any seen might cost: a very bad one, and each job once more."""
        components = self.system.components.values()
        costs = [one.costs for one in components]
        costs += [mode.costs for one in components for mode in (one.modes or {}).values()]
        jobs = sum(price for each in costs for _, price in each or ())
        jobs += sum(shutdown.cost for shutdown in self.system.shutdowns.values())
        lost = (self.system.downtime_cost or 0.0) * self._mission
        if self.system.shortfall_cost:
            lost += self.system.shortfall_cost * self._demanded
        return float(2 * self._observed("cost_quantile").value.max() + jobs + lost)

    @property
    def _most_failures(self) -> float:
        """A history that has lost its redundancy may fail whenever a component does."""
        most = 1 + float(self._observed("component_failures").value.sum())
        if (demand := demand_of(self.system)) and not demand.is_constant:
            # Each peak of demand may then begin a shortfall too, as in a very bad history.
            most += 2 * float(self._observed("failures_quantile").value.max())
        if self.system.phases:
            # One long outage of a component can fail the system anew in each pass.
            laws, parts = OutageLaws(self.system, self._mission), graph_of(self.system).parts
            longest = min(2 * max(map(laws.mean_outage, range(len(parts)))), 1.0)
            most += longest * self._mission / starts_of(self.system.phases.values())[-1]
        return most

    @property
    def _planned_share(self) -> float:
        """Of the mission, the down time that follows no system failure."""
        components = self.system.components.values()
        works = [work for one in components for work in (one.preventive, one.inspection)]
        if not (self.system.shutdowns or any(map(takes_time, works))):
            return 0.0
        failed = np.nan_to_num(self._observed("mdt").value * self._observed("failures").value)
        return float((self._observed("mean_unavailability").value - failed / self._mission)[0])

    def _observed(self, name: str) -> Bounds:
        """With two dimensions, the points are in one row, tank by tank."""
        return Bounds(*self.result[name].to_numpy().reshape(-1, self.result.sizes["stat"]).T)

    def _per_failure(self, observed: Bounds, share: str, left_out: float = 0.0) -> Bounds:
        time = self._mean(self._observed(share), most=1.0, ceiling=1.0)
        failures = self._mean(self._observed("failures"), most=self._most_failures)
        low = np.fmax(time.low - left_out, 0.0) / failures.high
        high = (time.high - left_out) / failures.low
        return Bounds(observed.value, observed.se, self._mission * low, self._mission * high)

    def _life(self, observed: Bounds) -> Bounds | None:
        """Lives have no ceiling. The longest is taken from a lognormal law of the same spread."""
        if not np.isfinite(observed.value).all():
            return observed if np.isinf(observed.value).all() else None
        spread = np.nan_to_num(observed.se / observed.value) ** 2 * self._histories
        sigma, rarity = np.sqrt(np.log1p(spread)), -special.ndtri(0.1 / self._histories)
        most = observed.value * np.exp(sigma * rarity - sigma**2 / 2)
        return self._mean(observed, most=np.maximum(most, observed.value or self._mission))

    def _wait(self, observed: Bounds) -> Bounds:
        """In one history, each component can wait for a whole mission at most."""
        parts = graph_of(self.system).parts
        crews = np.array([part.component.crew for part in parts], object)
        served = np.array([crews == crew for crew in self.system.crews], float)
        failures: dict[str, float] = {}
        for name, dimension in (("component_failures", "component"), ("mode_failures", "mode")):
            if name in self.result:
                labels = self.result[dimension].to_numpy()
                failures |= dict(zip(labels, self._observed(name).value, strict=True))
        jobs = served @ [0.0 if part.renews else failures[part.name] for part in parts]
        jobs *= self._histories
        weight = served.sum(axis=1) * self._mission / jobs
        return self._widened(observed, weight, weight, ceiling=self._mission)

    def _mean(
        self, observed: Bounds, *, most: ArrayLike, ceiling: float | Floats = np.inf
    ) -> Bounds:
        """The mean of a quantity that one history puts between zero and about ``most``."""
        room = np.minimum(most, ceiling - observed.value)
        return self._widened(
            observed, observed.value / self._histories, room / self._histories, ceiling
        )

    def _widened(
        self, observed: Bounds, fall: Floats, rise: Floats, ceiling: float | Floats
    ) -> Bounds:
        """``fall`` and ``rise`` are the most that one history can move the estimate."""
        level = (1 + self.result.attrs["confidence"]) / 2
        se = np.nan_to_num(observed.se)
        low = observed.low - _skew_allowance(se, fall, level)
        high = observed.high + _skew_allowance(se, rise, level)
        return Bounds(observed.value, observed.se, np.fmax(low, 0.0), np.fmin(high, ceiling))


def _skew_allowance(se: Floats, step: Floats, level: float) -> Floats:
    """How far Poisson's bound passes the normal one, if all the variance is from steps this big."""
    # Past a million steps the allowance is at its limit, and the subtraction loses digits.
    steps = np.minimum((se / step) ** 2, 1e6)
    poisson = special.gammaincinv(steps + 1, level) - steps
    return np.where(step == 0, 0.0, step * (poisson - special.ndtri(level) * np.sqrt(steps)))
