"""The estimators that a variable can declare: each turns sums of the tally into an estimate.

An estimator names its sums by their place in the tally, as ``table`` or ``table.field``. A table
of parts is followed by ``by component``, ``by mode`` or ``by block``, and one of causes by
``by cause``.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from simcore.model.crews import time_on_shift
from simcore.model.demand import Demand
from simcore.model.features import has_shutdown_costs
from simcore.model.graph import recurring_shocks
from simcore.model.never_failing import may_never_fail
from simcore.model.outage_causes import causes_in
from simcore.model.phases import Phase, sums_by_phase, time_in_phases
from simcore.model.production import Steps
from simcore.model.system import System, crews_of, demand_of, graph_of
from simcore.model.tail_index import tail_index
from simcore.results.intervals import Estimate, Floats, Intervals, Moments, certain, complement
from simcore.results.rows import rows_by_dimension

if TYPE_CHECKING:  # Exact results use the declarations too, and must not load Numba.
    from simcore.solvers.totals import Totals

_KINDS_OF_JOB = ("repair", "preventive", "inspection")
QUANTILES: tuple[float, ...] = (0.05, 0.1, 0.5, 0.9, 0.95, 0.99)


def kinds_of_cost(system: System) -> tuple[str, ...]:
    optional = {
        "shortfall": system.shortfall_cost is not None,
        "shutdown": has_shutdown_costs(system),
    }
    return (*_KINDS_OF_JOB, "downtime", *(kind for kind, is_used in optional.items() if is_used))


@dataclass(frozen=True)
class Sample:
    """The totals of some histories, and what is needed to read them."""

    system: System
    totals: "Totals"
    mission: float
    intervals: Intervals
    times: Sequence[float]
    """The last points of the grid, or all of them."""
    period_ends: Sequence[float] = ()
    _proportions: dict[str, tuple[Estimate, Estimate]] = field(default_factory=dict)

    def __getitem__(self, place: str) -> Moments:
        place, _, dimension = place.partition(" by ")
        table, _, column = place.partition(".")
        rows = getattr(self.totals.tally, table).array
        rows = rows[0] if table in ("system", "lost") and len(rows) else rows
        rows = rows[column] if column else rows
        if not (dimension and len(rows)):
            return rows
        if table == "components" and len(assemblies := self.totals.tally.assemblies.array):
            rows = np.concatenate([rows, assemblies[column]])
        return rows[self.rows(dimension)]

    def rows(self, dimension: str) -> list[int]:
        if dimension == "cause":
            return list(causes_in(self.system).values())
        return list(rows_by_dimension(graph_of(self.system))[dimension].values())

    @property
    def demand(self) -> Steps:
        demand = demand_of(self.system)
        assert demand is not None
        return demand

    @property
    def demanded(self) -> float:
        return self.demand.amount_until(self.mission)

    def proportions(self, place: str) -> tuple[Estimate, Estimate]:
        """A curve and its complement. Their intervals are slow, so they are found once."""
        if place not in self._proportions:
            self._proportions[place] = self.intervals.proportions(np.cumsum(self[place][:-1]))
        return self._proportions[place]


@dataclass(frozen=True)
class Estimator(ABC):
    sums: str
    """Where that table is empty, the model does not have the variable."""

    @abstractmethod
    def estimate(self, sample: Sample) -> Estimate: ...

    def ratio(self, sample: Sample) -> tuple[float, float]:
        """A numerator and a denominator that add up over batches, for paired differences.

        Their ratio is the variable at the mission's end, up to a constant. It is asked only of
        variables of the whole system.
        """
        return sample[self.sums]["total"].sum(), sample.totals.histories


@dataclass(frozen=True)
class Proportion(Estimator):
    """The share of the histories that are counted at each time, or that are not."""

    is_complement: bool = False

    def estimate(self, sample: Sample) -> Estimate:
        return sample.proportions(self.sums)[self.is_complement]

    def ratio(self, sample: Sample) -> tuple[float, float]:
        counted, histories = sample[self.sums][:-1].sum(), sample.totals.histories
        return histories - counted if self.is_complement else counted, histories


@dataclass(frozen=True)
class ShareOfMission(Estimator):
    def estimate(self, sample: Sample) -> Estimate:
        return sample.intervals.share(sample[self.sums], of=sample.mission)

    def ratio(self, sample: Sample) -> tuple[float, float]:
        return sample[self.sums]["total"], sample.totals.histories * sample.mission


@dataclass(frozen=True)
class SplitOfMission(ShareOfMission):
    """One of two shares that make up the mission: that of ``sums``, or that of the ``rest``.

    The smaller has the digits and the skew, so the larger is taken as its complement.
    """

    rest: str
    is_complement: bool = False

    def estimate(self, sample: Sample) -> Estimate:
        is_rest_smaller = sample[self.rest]["total"] < sample[self.sums]["total"]
        smaller = ShareOfMission(self.rest if is_rest_smaller else self.sums).estimate(sample)
        return smaller if is_rest_smaller == self.is_complement else complement(smaller)

    def ratio(self, sample: Sample) -> tuple[float, float]:
        time, whole = super().ratio(sample)
        return -time if self.is_complement else time, whole


class OutputBands(ShareOfMission):
    """The last band is the time up, which is estimated from the shorter of it and the time down."""

    def estimate(self, sample: Sample) -> Estimate:
        met = SplitOfMission("system.down", "system.up", is_complement=True).estimate(sample)
        return np.vstack([super().estimate(sample), met])


class Utilisation(ShareOfMission):
    """The share of its time on shift for which a member of each crew is busy."""

    def estimate(self, sample: Sample) -> Estimate:
        crews = crews_of(sample.system).values()
        hours = np.array([crew.size * time_on_shift(crew, sample.mission) for crew in crews])
        return _share_of_any(sample, sample[self.sums], hours)


@dataclass(frozen=True)
class ComponentDownTime(ShareOfMission):
    """A common cause that is over at once has the system's down time that it ``caused``."""

    caused: str

    def estimate(self, sample: Sample) -> Estimate:
        sums = sample[self.sums].copy()
        shocks = np.isin(sample.rows("component"), recurring_shocks(graph_of(sample.system)))
        sums[shocks] = sample[self.caused][shocks]
        return sample.intervals.share(sums, of=sample.mission)


class MeanTime(Estimator):
    """The mean of a time that is at most the mission in any history."""

    def estimate(self, sample: Sample) -> Estimate:
        return sample.mission * ShareOfMission(self.sums).estimate(sample)


class TimeUp(Estimator):
    """The share of the mission that is left when this down time is taken out."""

    def estimate(self, sample: Sample) -> Estimate:
        return complement(ShareOfMission(self.sums).estimate(sample))


class TimeUpInPeriod(Estimator):
    def estimate(self, sample: Sample) -> Estimate:
        lengths = np.diff(sample.period_ends, prepend=0.0)
        return complement(sample.intervals.share(sample[self.sums], of=lengths))


class TimeUpInPhase(Estimator):
    def estimate(self, sample: Sample) -> Estimate:
        lengths = time_in_phases(_phases(sample), sample.mission)
        return complement(_share_of_any(sample, sample[self.sums], np.array(lengths)))


def _phases(sample: Sample) -> Iterable[Phase]:
    return (sample.system.phases or {}).values()


class Delivered(Estimator):
    """The share of the amount demanded that is left when this loss is taken out."""

    def estimate(self, sample: Sample) -> Estimate:
        return _delivered(sample, sample[self.sums], np.float64(sample.demanded))

    def ratio(self, sample: Sample) -> tuple[float, float]:
        return -sample[self.sums]["total"], sample.totals.histories * sample.demanded


class DeliveredInPeriod(Estimator):
    def estimate(self, sample: Sample) -> Estimate:
        demanded = np.diff([0.0, *map(sample.demand.amount_until, sample.period_ends)])
        return _delivered(sample, sample[self.sums], demanded)


class DeliveredInPhase(Estimator):
    def estimate(self, sample: Sample) -> Estimate:
        # Only the model's own steps can be out of time with the phases.
        repeats, until = not isinstance(sample.system.demand, Demand), sample.demand.amount_until
        demanded = sums_by_phase(_phases(sample), sample.mission, until, repeats=repeats)
        return _delivered(sample, sample[self.sums], np.array(demanded))


def _delivered(sample: Sample, lost: Moments, demanded: Floats | np.float64) -> Estimate:
    # A stretch with no demand can seem to have some, by the rounding of its ends.
    demanded = np.where(demanded > 1e-12 * sample.demanded, demanded, 0.0)
    return complement(_share_of_any(sample, lost, demanded))


def _share_of_any(sample: Sample, sums: Moments, whole: Floats | np.float64) -> Estimate:
    """It is unknown where the whole is nothing."""
    estimate = sample.intervals.share(sums, of=whole)
    return np.where(np.asarray(whole)[..., None] > 0, estimate, np.nan)


class MeanLoss(Estimator):
    """The mean of an amount that is at most that demanded in any history."""

    def estimate(self, sample: Sample) -> Estimate:
        most = sample.demanded
        return most * sample.intervals.share(sample[self.sums], of=most or 1.0)


class Output(Estimator):
    """The demand at each time, less the mean shortfall."""

    def estimate(self, sample: Sample) -> Estimate:
        return _left_of(sample, sample[self.sums], self._demands(sample))

    def ratio(self, sample: Sample) -> tuple[float, float]:
        histories, shortfall = sample.totals.histories, sample[self.sums]["total"][-1]
        return histories * self._demands(sample)[-1] - shortfall, histories

    def _demands(self, sample: Sample) -> Floats:
        return np.array(sample.demand.at(sample.times, sample.mission))


class TankLevel(Estimator):
    """Each tank's volume, less the mean room in it at each time."""

    def estimate(self, sample: Sample) -> Estimate:
        volumes = np.array([[store.tank.volume] for store in graph_of(sample.system).tanks])
        return _left_of(sample, sample[self.sums].reshape(len(volumes), -1), volumes)


def _left_of(sample: Sample, missing: Moments, whole: Floats) -> Estimate:
    share = sample.intervals.share(missing, of=np.where(whole > 0, whole, 1.0))
    return whole[..., None] * complement(share)


class MeanCount(Estimator):
    def estimate(self, sample: Sample) -> Estimate:
        return sample.intervals.mean(sample[self.sums], is_count=True)


class MeanLife(Estimator):
    """It is unknown unless every history has reached its first failure."""

    def estimate(self, sample: Sample) -> Estimate:
        lives = sample[self.sums]
        graph = graph_of(sample.system)
        if np.isinf(lives["total"]) or may_never_fail(graph) or tail_index(graph) <= 1:
            return certain(np.inf)
        return certain(np.nan) if sample.totals.lives_unknown else sample.intervals.mean(lives)

    def ratio(self, sample: Sample) -> tuple[float, float]:
        total, histories = super().ratio(sample)
        if tail_index(graph_of(sample.system)) <= 1:
            return np.inf, histories
        return np.nan if sample.totals.lives_unknown else total, histories


@dataclass(frozen=True)
class _PerEvent(Estimator):
    events: str

    def ratio(self, sample: Sample) -> tuple[float, float]:
        return sample[self.sums]["total"], sample[self.events]["total"]


class TimeBetween(_PerEvent):
    def estimate(self, sample: Sample) -> Estimate:
        return sample.intervals.time_between(sample[self.sums], sample[self.events])


class MeanDuration(_PerEvent):
    def estimate(self, sample: Sample) -> Estimate:
        times, events = sample[self.sums], sample[self.events]
        return sample.intervals.mean_duration(times, events, most=sample.mission)


class ShareOfEvents(_PerEvent):
    def estimate(self, sample: Sample) -> Estimate:
        return sample.intervals.share_of_count(sample[self.sums], sample[self.events])


@dataclass(frozen=True)
class Quantiles(Estimator):
    is_within_mission: bool = False

    def estimate(self, sample: Sample) -> Estimate:
        most = sample.mission if self.is_within_mission else np.inf
        return sample.intervals.quantiles(sample[self.sums], np.array(QUANTILES), most=most)


class DeliveredQuantiles(Estimator):
    """The quantiles of production availability, which are those of the loss turned round."""

    def estimate(self, sample: Sample) -> Estimate:
        levels, most = 1 - np.array(QUANTILES), np.float64(sample.demanded)
        lost = sample.intervals.quantiles(sample[self.sums], levels, most=most)
        return complement(np.minimum(lost / most, 1.0))


@dataclass(frozen=True)
class MeanCost(Estimator):
    """Where no history had a cost, the interval allows for one event at its highest price."""

    by: str | None = None

    def estimate(self, sample: Sample) -> Estimate:
        sums, unseen_cost = self._sums_and_price(sample)
        estimate = sample.intervals.mean(sums)
        estimate[..., 3] *= np.where(estimate[..., 0] > 0, 1.0, unseen_cost)
        return estimate

    def _sums_and_price(self, sample: Sample) -> tuple[Moments, Floats]:
        sums, system = sample[self.sums], sample.system
        graph = graph_of(system)
        costs = [part.component.costs for part in graph.parts]
        prices = np.array([[getattr(own, kind, 0.0) for kind in _KINDS_OF_JOB] for own in costs])
        if self.by == "component":
            of_parts = prices.max(axis=1)
            of_wholes = [of_parts[list(whole.parts)].max() for whole in graph.with_modes]
            return sums, np.append(of_parts, of_wholes)[sample.rows("component")]
        highest = np.append(prices.max(axis=0), (system.downtime_cost or 0.0) * sample.mission)
        if system.shortfall_cost is not None:
            highest = np.append(highest, system.shortfall_cost * sample.demanded)
        if has_shutdown_costs(system):
            highest = np.append(highest, max(one.cost for one in system.shutdowns.values()))
        if self.by == "kind":
            kinds = [sums[0][kind] for kind in kinds_of_cost(system) if kind != "shutdown"]
            return np.array([*kinds, *sample["shutdown_costs"]]), highest
        return sums if self.by == "period" else sums[0], highest.sum()
