"""The checks for a mean that rests on a few histories, whose standard error is then unreliable.

Such a sample has usually missed still larger values, so its interval is too low and too narrow.
"""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.model.graph import Graph
from simcore.model.system import System, graph_of
from simcore.model.tail_index import tail_index
from simcore.results.harm import Harm, harms_of
from simcore.results.intervals import Estimate, Moments
from simcore.results.outage_laws import OutageLaws
from simcore.results.trust import FailedCheck
from simcore.solvers.totals import Totals

_FEW = 5
_MOST_OF_THE_VARIANCE = 0.5
# The largest of a hundred exponential times is about 7 times their median.
_FAR = 10
_SELDOM = 1e-4
_ENOUGH_TO_SHOW_A_TAIL = 10
_LEAST_SPREAD_OF_LIVES = 5
_ABOVE = 1 + 1e-9


def check_few_histories(system: System, mission: float, totals: Totals) -> Iterator[FailedCheck]:
    tally = totals.tally
    sums, parts = tally.system.array[0], tally.components.array
    down, *lost = harms_of(system, mission, totals)
    samples = [
        ("mean_unavailability", tally.downtime_spread, sums["down"], parts["outage_time"]),
        *(
            (one.variable, tally.lost_spread, tally.lost.array[0], tally.losses.array)
            for one in lost
        ),
        ("failures", tally.failures_spread, sums["failures"], parts["outages"]),
    ]
    if len(costs := tally.costs.array):
        samples.append(("cost", tally.cost_spread, costs[0]["whole"], tally.component_costs.array))
    harms = {harm.variable: harm for harm in (down, *lost)}
    for name, histogram, whole, by_part in samples:
        harm = harms.get(name, down)
        floor = harm.floor if name in harms else 0.0
        bins = histogram.array[np.flatnonzero(histogram.array["most"] > floor * _ABOVE)]
        if _is_count(bins, 1.0 if name == "failures" else harm.whole):
            continue
        carried = _carried_by_few(bins, whole, totals.histories)
        if carried and (
            not _has_short_tail(bins, floor) or _can_be_far_longer(system, mission, harm)
        ):
            count, share = carried
            few = "1 history carries" if count == 1 else f"{count} histories carry"
            source = _source(graph_of(system), whole, by_part[: len(parts)], totals.histories)
            yield FailedCheck(
                f"{few} {share:.0%} of the variance of {name}{source}, so its interval may be too "
                "narrow. Run more histories."
            )
            return


def check_lives(
    system: System, totals: Totals, estimates: Mapping[str, Estimate]
) -> Iterator[FailedCheck]:
    if not 0 < estimates["mttf"][0] < np.inf:
        return
    if tail_index(graph_of(system)) <= 2:
        yield FailedCheck(
            "the time to the first failure has an infinite variance, so the interval of mttf is "
            "too narrow, and the estimate is usually too low.",
            is_permanent=True,
        )
        return
    # Lives have no histogram. A lognormal law's skewness grows as a power of this ratio, and the
    # histories that a normal interval needs grow with the skewness.
    lives = totals.tally.system.array[0]["life"]
    spread = lives["squares"] / lives["total"] * totals.histories / lives["total"]
    if spread > _LEAST_SPREAD_OF_LIVES and 10 * spread**2 > totals.histories:
        yield FailedCheck(
            "a few very long lives carry most of the variance of mttf, so its interval may be too "
            "narrow. Run more histories."
        )


def _is_count(bins: NDArray[Any], unit: float) -> bool:
    """Whether the values above zero are all the same. Their interval then holds for any number."""
    if not len(bins):
        return True
    least = unit if bins["count"].sum() == 1 else bins["least"][0]
    return math.isclose(bins["most"][-1], least)


def _has_short_tail(bins: NDArray[Any], floor: float) -> bool:
    """A few dozen exponential times also have most of their variance in five, and are sound."""
    counted = np.cumsum(bins["count"])
    median, largest = bins["most"][[np.searchsorted(counted, counted[-1] / 2), -1]] - floor
    return bool(counted[-1] >= _ENOUGH_TO_SHOW_A_TAIL and largest < _FAR * median)


def _can_be_far_longer(system: System, mission: float, harm: Harm) -> bool:
    """A sample that has missed the long tail of a law looks like one that has none."""
    return OutageLaws(system, mission).can_exceed(_FAR * harm.most_seen, _SELDOM)


def _carried_by_few(bins: NDArray[Any], sums: Moments, histories: int) -> tuple[int, float] | None:
    """The number of the largest values that carry most of the variance, if few, and their share."""
    if (scatter := _scatter(sums, histories)) <= 0:
        return None
    counted = np.cumsum(bins["count"])
    ranks = counted[-1] - np.arange(min(_FEW, counted[-1]))
    excess = bins["most"][np.searchsorted(counted, ranks)] - sums["total"] / histories
    shares = np.minimum(np.cumsum(np.maximum(excess, 0) ** 2) / scatter, 1)
    if shares[-1] <= _MOST_OF_THE_VARIANCE:
        return None
    last = int(np.argmax(shares > _MOST_OF_THE_VARIANCE))
    return last + 1, float(shares[last])


def _source(graph: Graph, whole: Moments, by_part: Moments, histories: int) -> str:
    """The component that has the largest part in the variance, unless that part is small."""
    scatters = _scatter(by_part, histories)
    if scatters.max() < _scatter(whole, histories) / 4:
        return ""
    return f", through failures of {graph.names[scatters.argmax()]}"


def _scatter(sums: Moments, histories: int) -> Any:
    return sums["squares"] - sums["total"] ** 2 / histories
