"""The estimators that a variable can declare: each turns sums of the tally into an estimate.

An estimator names its sums by their place in the tally, as ``table`` or ``table.field``. A table
of parts is followed by ``by component``, ``by mode`` or ``by block``, and one of causes by
``by cause``.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from simcore.model.crews import time_on_shift
from simcore.model.demand import Demand
from simcore.model.features import has_shutdown_costs
from simcore.model.graph import recurring_shocks
from simcore.model.never_failing import may_never_fail
from simcore.model.phases import Phase, sums_by_phase, time_in_phases
from simcore.model.system import System, crews_of, graph_of
from simcore.model.tail_index import tail_index
from simcore.results.intervals import Estimate, Floats, Moments, certain, complement
from simcore.results.sample import Sample, demand_in

_KINDS_OF_JOB = ("repair", "preventive", "inspection")
QUANTILES: tuple[float, ...] = (0.05, 0.1, 0.5, 0.9, 0.95, 0.99)
EXCEEDANCES: tuple[float, ...] = (0.01, 0.02, *(step / 20 for step in range(1, 20)), 0.98, 0.99)


def kinds_of_cost(system: System) -> tuple[str, ...]:
    optional = {
        "shortfall": system.shortfall_cost is not None,
        "shutdown": has_shutdown_costs(system),
    }
    return (*_KINDS_OF_JOB, "downtime", *(kind for kind, is_used in optional.items() if is_used))


@dataclass(frozen=True)
class Estimator(ABC):
    sums: str
    """Where that table is empty, the model does not have the variable."""

    @abstractmethod
    def estimate(self, sample: Sample) -> Estimate: ...

    def ratio(self, sample: Sample) -> tuple[float, float]:
        """A numerator and a denominator that add up over batches, for paired differences.

        Their ratio is the variable at the mission's end, up to a constant. It is asked only of
        variables of the whole system, and of a sample of one design.
        """
        return sample[self.sums]["total"].item(), sample.histories


@dataclass(frozen=True)
class Proportion(Estimator):
    """The share of the histories that are counted at each time, or that are not."""

    is_complement: bool = False

    def estimate(self, sample: Sample) -> Estimate:
        return sample.proportions(self.sums)[self.is_complement]

    def ratio(self, sample: Sample) -> tuple[float, float]:
        counted, histories = sample[self.sums][:-1].sum(), sample.histories
        return histories - counted if self.is_complement else counted, histories


@dataclass(frozen=True)
class ShareOfMission(Estimator):
    def estimate(self, sample: Sample) -> Estimate:
        return sample.intervals.share(sample[self.sums], of=sample.mission)

    def ratio(self, sample: Sample) -> tuple[float, float]:
        return sample[self.sums]["total"].item(), sample.histories * sample.mission


@dataclass(frozen=True)
class SplitOfMission(ShareOfMission):
    """One of two shares that make up the mission: that of ``sums``, or that of the ``rest``.

    The smaller has the digits and the skew, so the larger is taken as its complement.
    """

    rest: str
    is_complement: bool = False

    def estimate(self, sample: Sample) -> Estimate:
        sums, rest = sample[self.sums].copy(), sample[self.rest]
        is_rest_smaller = rest["total"] < sums["total"]
        sums[is_rest_smaller] = rest[is_rest_smaller]
        smaller = sample.intervals.share(sums, of=sample.mission)
        is_asked_for = is_rest_smaller == self.is_complement
        return np.where(is_asked_for[:, None], smaller, complement(smaller))

    def ratio(self, sample: Sample) -> tuple[float, float]:
        time, whole = super().ratio(sample)
        return -time if self.is_complement else time, whole


class OutputBands(ShareOfMission):
    """The last band is the time up, which is estimated from the shorter of it and the time down."""

    def estimate(self, sample: Sample) -> Estimate:
        met = SplitOfMission("system.down", "system.up", is_complement=True).estimate(sample)
        return np.concatenate([super().estimate(sample), met[None]])


class Utilisation(ShareOfMission):
    """The share of its time on shift for which a member of each crew is busy."""

    def estimate(self, sample: Sample) -> Estimate:
        def hours(system: System) -> list[float]:
            crews = crews_of(system).values()
            return [crew.size * time_on_shift(crew, sample.mission) for crew in crews]

        return _share_of_any(sample, sample[self.sums], sample.each(hours))


@dataclass(frozen=True)
class ComponentDownTime(ShareOfMission):
    """A common cause that is over at once has the system's down time that it ``caused``."""

    caused: str

    def estimate(self, sample: Sample) -> Estimate:
        sums, rows = sample[self.sums].copy(), sample.rows("component")
        for design, system in enumerate(sample.systems):
            if recurring := recurring_shocks(graph_of(system)):
                shocks = np.isin(rows, recurring)
                sums[shocks, design] = sample[self.caused][shocks, design]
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
        return complement(sample.intervals.share(sample[self.sums], of=lengths[:, None]))


class TimeUpInPhase(Estimator):
    def estimate(self, sample: Sample) -> Estimate:
        lengths = sample.each(lambda system: time_in_phases(_phases(system), sample.mission))
        return complement(_share_of_any(sample, sample[self.sums], lengths))


def _phases(system: System) -> Iterable[Phase]:
    return (system.phases or {}).values()


class Delivered(Estimator):
    """The share of the amount demanded that is left when this loss is taken out."""

    def estimate(self, sample: Sample) -> Estimate:
        return _delivered(sample, sample[self.sums], sample.demanded)

    def ratio(self, sample: Sample) -> tuple[float, float]:
        return -sample[self.sums]["total"].item(), sample.histories * sample.demanded.item()


class DeliveredInPeriod(Estimator):
    def estimate(self, sample: Sample) -> Estimate:
        def demanded(system: System) -> Floats:
            return np.diff([0.0, *map(demand_in(system).amount_until, sample.period_ends)])

        return _delivered(sample, sample[self.sums], sample.each(demanded))


class DeliveredInPhase(Estimator):
    def estimate(self, sample: Sample) -> Estimate:
        def demanded(system: System) -> list[float]:
            # Only the model's own steps can be out of time with the phases.
            repeats, until = not isinstance(system.demand, Demand), demand_in(system).amount_until
            return sums_by_phase(_phases(system), sample.mission, until, repeats=repeats)

        return _delivered(sample, sample[self.sums], sample.each(demanded))


def _delivered(sample: Sample, lost: Moments, demanded: Floats) -> Estimate:
    # A stretch with no demand can seem to have some, by the rounding of its ends.
    demanded = np.where(demanded > 1e-12 * sample.demanded, demanded, 0.0)
    return complement(_share_of_any(sample, lost, demanded))


def _share_of_any(sample: Sample, sums: Moments, whole: Floats) -> Estimate:
    """It is unknown where the whole is nothing."""
    estimate = sample.intervals.share(sums, of=whole)
    return np.where(whole[..., None] > 0, estimate, np.nan)


class MeanLoss(Estimator):
    """The mean of an amount that is at most that demanded in any history."""

    def estimate(self, sample: Sample) -> Estimate:
        most = sample.demanded
        share = sample.intervals.share(sample[self.sums], of=np.where(most > 0, most, 1.0))
        return most[:, None] * share


class Output(Estimator):
    """The demand at each time, less the mean shortfall."""

    def estimate(self, sample: Sample) -> Estimate:
        return _left_of(sample, sample[self.sums], self._demands(sample))

    def ratio(self, sample: Sample) -> tuple[float, float]:
        histories, shortfall = sample.histories, sample[self.sums]["total"].item(-1)
        return histories * self._demands(sample).item(-1) - shortfall, histories

    def _demands(self, sample: Sample) -> Floats:
        return sample.each(lambda system: demand_in(system).at(sample.times, sample.mission))


class TankLevel(Estimator):
    """Each tank's volume, less the mean room in it at each time."""

    def estimate(self, sample: Sample) -> Estimate:
        volumes = sample.each(lambda system: [one.tank.volume for one in graph_of(system).tanks])
        ullages = sample[self.sums].reshape(len(volumes), -1, len(sample.systems))
        return _left_of(sample, ullages, volumes[:, None])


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
        estimate = sample.intervals.mean(lives)
        estimate[[totals.lives_unknown > 0 for totals in sample.totals]] = certain(np.nan)
        estimate[np.isinf(lives["total"]) | sample.each(_has_no_mean_life)] = certain(np.inf)
        return estimate

    def ratio(self, sample: Sample) -> tuple[float, float]:
        total, histories = super().ratio(sample)
        if tail_index(graph_of(sample.systems[0])) <= 1:
            return np.inf, histories
        return np.nan if sample.totals[0].lives_unknown else total, histories


def _has_no_mean_life(system: System) -> bool:
    return may_never_fail(graph := graph_of(system)) or tail_index(graph) <= 1


@dataclass(frozen=True)
class _PerEvent(Estimator):
    events: str

    def ratio(self, sample: Sample) -> tuple[float, float]:
        return sample[self.sums]["total"].item(), sample[self.events]["total"].item()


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
        return sample.intervals.quantiles(sample.bins(self.sums), np.array(QUANTILES), most=most)


@dataclass(frozen=True)
class DeliveredQuantiles(Estimator):
    """The quantiles of production availability, which are those of the loss turned round."""

    exceeded: tuple[float, ...] = tuple(1 - level for level in QUANTILES)

    def estimate(self, sample: Sample) -> Estimate:
        levels, most = np.array(self.exceeded), sample.demanded
        lost = sample.intervals.quantiles(sample.bins(self.sums), levels, most=most)
        return complement(np.minimum(lost / most[:, None], 1.0))


@dataclass(frozen=True)
class MeanCost(Estimator):
    """Where no history had a cost, the interval allows for one event at its highest price."""

    by: str | None = None

    def estimate(self, sample: Sample) -> Estimate:
        estimate = sample.intervals.mean(self._sums(sample))
        if not (is_seen := estimate[..., 0] > 0).all():
            unseen_cost = sample.each(partial(self._highest_price, sample))
            estimate[..., 3] *= np.where(is_seen, 1.0, unseen_cost)
        return estimate

    def _sums(self, sample: Sample) -> Moments:
        sums = sample[self.sums]
        if self.by != "kind":
            return sums if self.by else sums[0]
        kinds = kinds_of_cost(sample.systems[0])
        return np.concatenate(
            [sample["shutdown_costs"] if kind == "shutdown" else sums[kind] for kind in kinds]
        )

    def _highest_price(self, sample: Sample, system: System) -> ArrayLike:
        graph = graph_of(system)
        costs = [part.component.costs for part in graph.parts]
        prices = np.array([[getattr(own, kind, 0.0) for kind in _KINDS_OF_JOB] for own in costs])
        if self.by == "component":
            of_parts = prices.max(axis=1)
            of_wholes = [of_parts[list(whole.parts)].max() for whole in graph.with_modes]
            return np.append(of_parts, of_wholes)[sample.rows("component")]
        highest = [*prices.max(axis=0), (system.downtime_cost or 0.0) * sample.mission]
        if system.shortfall_cost is not None:
            highest.append(system.shortfall_cost * demand_in(system).amount_until(sample.mission))
        if has_shutdown_costs(system):
            highest.append(max(one.cost for one in system.shutdowns.values()))
        return highest if self.by == "kind" else float(np.sum(highest))
