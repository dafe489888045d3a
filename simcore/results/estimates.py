"""Each variable of a plain simulation from the totals of its histories, and notes on the run."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from simcore.model import limits
from simcore.model.features import is_random
from simcore.model.graph import may_never_fail
from simcore.model.system import System, graph_of
from simcore.results.intervals import Estimator, certain, complement
from simcore.results.variables import KINDS_OF_COST, QUANTILES, Estimate
from simcore.solvers.rare.support import obstacle_to_forcing
from simcore.solvers.totals import Totals

_NEED_A_MISSION = ("mtbf", "mdt", "downtime_quantile", "downtime_by_cause", "component_outage_time")

_FEW_FAILURES = 30
_RARE = 0.01


def estimate_all(
    system: System, totals: Totals, mission: float | None, confidence: float
) -> dict[str, Estimate]:
    """``mission`` is None for a model of fixed probabilities, which ran for one unit of time."""
    estimator, length = Estimator(totals.histories, confidence, is_random(system)), mission or 1.0
    with np.errstate(all="ignore"):
        found = {
            **_curves(totals, estimator),
            **_system(totals, estimator, length),
            **_components(totals, estimator, length),
            **_crews(system, totals, estimator, length),
            **_pools(totals, estimator, length),
            **_costs(system, totals, estimator, length),
            "mttf": _mttf(system, totals, estimator),
        }
    if mission is None:
        found["mean_availability"] = found["availability"][0]
        found["mean_unavailability"] = found["failures"] = found["unavailability"][0]
        return {name: found[name] for name in found if name not in _NEED_A_MISSION}
    return found


def _curves(totals: Totals, estimator: Estimator) -> dict[str, Estimate]:
    curve = totals.tally.curve.array[:-1]
    failed, unfailed = estimator.proportions(np.cumsum(curve["first_failures"]))
    down, up = estimator.proportions(np.cumsum(curve["went_down"]))
    return {
        "reliability": unfailed,
        "unreliability": failed,
        "availability": up,
        "unavailability": down,
    }


def _system(totals: Totals, estimator: Estimator, mission: float) -> dict[str, Estimate]:
    tally = totals.tally
    sums, levels = tally.system.array[0], np.array(QUANTILES)
    # The smaller share has the digits and the skew, and the larger follows from it.
    if sums["down"]["total"] <= sums["up"]["total"]:
        down = estimator.share(sums["down"], of=mission)
        up = complement(down)
    else:
        up = estimator.share(sums["up"], of=mission)
        down = complement(up)
    return {
        "mean_availability": up,
        "mean_unavailability": down,
        "failures": estimator.mean(sums["failures"], is_count=True),
        "mtbf": estimator.time_between(sums["up"], sums["failures"]),
        "mdt": estimator.time_each(sums["failed"], sums["failures"], most=mission),
        "downtime_by_cause": mission * estimator.share(tally.causes.array, of=mission),
        "downtime_quantile": estimator.quantiles(tally.downtime_spread.array, levels, most=mission),
        "failures_quantile": estimator.quantiles(tally.failures_spread.array, levels, most=np.inf),
    }


def _mttf(system: System, totals: Totals, estimator: Estimator) -> Estimate:
    lives = totals.tally.system.array[0]["life"]
    if np.isinf(lives["total"]) or may_never_fail(graph_of(system)):
        return certain(np.inf)
    return certain(np.nan) if totals.lives_unknown else estimator.mean(lives)


def _components(totals: Totals, estimator: Estimator, mission: float) -> dict[str, Estimate]:
    sums, failures = totals.tally.components.array, totals.tally.system.array[0]["failures"]
    return {
        "component_failures": estimator.mean(sums["failures"], is_count=True),
        "component_unavailability": estimator.share(sums["down"], of=mission),
        "component_criticality": estimator.share_of_count(sums["outages"], failures),
        "component_outage_time": mission * estimator.share(sums["outage_time"], of=mission),
    }


def _crews(
    system: System, totals: Totals, estimator: Estimator, mission: float
) -> dict[str, Estimate]:
    if not system.crews:
        return {}
    sums, sizes = totals.tally.crews.array, np.array([*system.crews.values()], float)
    return {
        "crew_utilisation": estimator.share(sums["busy"], of=sizes * mission),
        "crew_wait": estimator.time_each(sums["wait"], sums["jobs"], most=mission),
    }


def _pools(totals: Totals, estimator: Estimator, mission: float) -> dict[str, Estimate]:
    if not len(sums := totals.tally.pools.array):
        return {}
    return {
        "spare_use": estimator.mean(sums["taken"], is_count=True),
        "spare_stockouts": estimator.mean(sums["stockouts"], is_count=True),
        "spare_wait": estimator.time_each(sums["wait"], sums["taken"], most=mission),
    }


def _costs(
    system: System, totals: Totals, estimator: Estimator, mission: float
) -> dict[str, Estimate]:
    tally = totals.tally
    if not len(tally.costs):
        return {}
    # What one event that no history has shown could cost.
    prices = np.array(
        [
            [getattr(part.component.costs, kind, 0.0) for kind in KINDS_OF_COST]
            for part in graph_of(system).parts
        ]
    )
    dearest = prices.max(axis=0)
    dearest[-1] = (system.downtime_cost or 0.0) * mission

    def mean_cost(sums: Any, unseen_cost: Any) -> Estimate:
        estimate = estimator.mean(sums)
        estimate[..., 3] *= np.where(estimate[..., 0] > 0, 1.0, unseen_cost)
        return estimate

    sums = tally.costs.array[0]
    return {
        "cost": mean_cost(sums["whole"], dearest.sum()),
        "cost_by_kind": mean_cost(np.array([sums[kind] for kind in KINDS_OF_COST]), dearest),
        "component_cost": mean_cost(tally.component_costs.array, prices.max(axis=1)),
        "cost_quantile": estimator.quantiles(
            tally.cost_spread.array, np.array(QUANTILES), most=np.inf
        ),
    }


def notes_on_run(
    system: System, totals: Totals, estimates: Mapping[str, Estimate], *, carried_on: bool
) -> Iterator[str]:
    failed = int(totals.tally.curve.array["first_failures"].sum())
    if not failed:
        yield (
            f"No system failure was seen in {totals.histories:,} histories. The intervals show "
            "what so many cannot rule out, and ratios over failures are unknown."
        )
    elif failed < min(_FEW_FAILURES, totals.histories):
        yield f"Only {failed} of the histories saw a system failure, so the errors are rough."
    is_rare = failed < min(_FEW_FAILURES, totals.histories * _RARE)
    if is_rare and is_random(system) and obstacle_to_forcing(system) is None:
        yield 'For failures this rare, pass method="rare" (--method rare).'
    mttf = estimates["mttf"][0]
    if np.isinf(mttf):
        yield "mttf is infinite: the system may never fail."
    elif np.isnan(mttf) and carried_on:
        yield (
            f"mttf is unknown: a history ran {limits.EVENTS_IN_A_HISTORY:,} events past the "
            "mission with no system failure. The system may never fail."
        )
    elif np.isnan(mttf):
        yield (
            "mttf is unknown: some histories had not failed by the end of the mission. Pass "
            "until_failure=True (--until-failure) to carry them on."
        )
