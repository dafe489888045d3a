"""The checks for a mean that rests on a few histories, whose standard error is then unreliable.

Such a sample has usually missed still larger values, so its interval is too low and too narrow.
"""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.model.features import features_of
from simcore.model.graph import Graph
from simcore.model.system import System, graph_of
from simcore.model.tail_index import tail_index
from simcore.results.harm import harms_of, least_seen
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
_ROUNDING = 1e-9
_ENOUGH_ABOVE_A_PLAN = 30


class _Sample(NamedTuple):
    variable: str
    histogram: NDArray[Any]
    sums: Moments
    by_part: Moments
    unit: float
    """What a history has if it fails once, or for the whole mission."""
    longest: float
    """The most down time or loss in one history, as a share of the mission's."""
    floor: float = 0.0
    is_planned: bool = False
    """Whether the floor is that of shutdowns or checks."""


def check_few_histories(system: System, mission: float, totals: Totals) -> Iterator[FailedCheck]:
    for sample in _samples(system, mission, totals):
        bins = sample.histogram[sample.histogram["most"] > sample.floor * (1 + _ROUNDING)]
        if not len(bins) or (not sample.is_planned and _is_count(bins, sample.unit)):
            continue
        if not (carried := _carried_by_few(bins, sample.sums, totals.histories)):
            continue
        if not _looks_sound(bins, sample) or _can_be_far_longer(system, mission, sample):
            count, share = carried
            few = "1 history carries" if count == 1 else f"{count} histories carry"
            source = _source(graph_of(system), sample.sums, sample.by_part, totals.histories)
            yield FailedCheck(
                f"{few} {share:.0%} of the variance of {sample.variable}{source}, so its interval "
                "may be too narrow. Run more histories."
            )
            return


def _samples(system: System, mission: float, totals: Totals) -> Iterator[_Sample]:
    tally = totals.tally
    sums, parts = tally.system.array[0], tally.components.array
    down, *losses = harms_of(system, mission, totals)
    tables = tally.downtime_spread.array, sums["down"], parts["outage_time"]
    is_planned = bool(system.shutdowns and down.floor)
    longest = down.most_seen + is_planned * down.floor / mission
    yield _Sample(down.variable, *tables, mission, longest, down.floor, is_planned)
    for lost in losses:
        tables = tally.lost_spread.array, tally.lost.array[0], tally.losses.array[: len(parts)]
        is_planned = bool(system.shutdowns and lost.floor)
        most = lost.most_seen + is_planned * lost.floor / lost.unit
        yield _Sample(lost.variable, *tables, lost.unit, most, lost.floor, is_planned)
    tables = tally.failures_spread.array, sums["failures"], parts["outages"]
    yield _Sample("failures", *tables, 1.0, longest)
    for costs in tally.costs.array:
        tables = tally.cost_spread.array, costs["whole"], tally.component_costs.array[: len(parts)]
        has_plan = system.shutdowns or "condition" in features_of(system)
        floor = least_seen(tally.cost_spread.array) if has_plan else 0.0
        yield _Sample("cost", *tables, mission, longest, floor, is_planned=floor > 0)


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
    lives, count = totals.tally.system.array[0]["life"], totals.histories
    # After a warm-up many histories can start down, and their lives of zero are no long tail.
    above_zero = count - int(totals.tally.curve[0].first_failures)
    count = above_zero if system.warm_up and above_zero >= _ENOUGH_TO_SHOW_A_TAIL else count
    spread = lives["squares"] / lives["total"] * count / lives["total"]
    if spread > _LEAST_SPREAD_OF_LIVES and 10 * spread**2 > count:
        yield FailedCheck(
            "a few very long lives carry most of the variance of mttf, so its interval may be too "
            "narrow. Run more histories."
        )


def _is_count(bins: NDArray[Any], unit: float) -> bool:
    """Whether the values above zero are all the same. Their interval then holds for any number."""
    least = unit if bins["count"].sum() == 1 else bins["least"][0]
    return math.isclose(bins["most"][-1], least)


def _looks_sound(bins: NDArray[Any], sample: _Sample) -> bool:
    """Over a floor an interval leans less, but allows for a few more values the size of that."""
    if sample.is_planned and bins["most"][-1] <= 2 * sample.floor:
        return True
    is_enough = not sample.is_planned or bins["count"].sum() >= _ENOUGH_ABOVE_A_PLAN
    return is_enough and _has_short_tail(bins, sample.floor)


def _has_short_tail(bins: NDArray[Any], floor: float) -> bool:
    """A few dozen exponential times also have most of their variance in five, and are sound."""
    counted = np.cumsum(bins["count"])
    median, largest = bins["most"][[np.searchsorted(counted, counted[-1] / 2), -1]] - floor
    return bool(counted[-1] >= _ENOUGH_TO_SHOW_A_TAIL and largest < _FAR * median)


def _can_be_far_longer(system: System, mission: float, sample: _Sample) -> bool:
    """A sample that has missed the long tail of a law looks like one that has none."""
    return OutageLaws(system, mission).can_exceed(_FAR * sample.longest, _SELDOM)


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
