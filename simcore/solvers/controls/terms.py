"""The terms that a kernel adds to the controls, at the draws of a history.

No argument but the draw in question may depend on that draw, or on anything after it.
"""

import math

from simcore.compiler.instructions import bits_of, either, float_from, larger, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import Rows
from simcore.solvers.controls import state
from simcore.solvers.controls.state import Controls, Dates, Hazard, Partner, WeightedPart
from simcore.solvers.sampling.draws import COEFFICIENTS, IN_SEGMENT, polynomial


@inlined
def add_life(controls: Controls, part: WeightedPart, now: float, age: float, life: float) -> None:
    """A run starts at this age. Its term is its failure, if any, less the hazard that it meets."""
    tables, hazard = controls.tables, part.hazard
    run = smaller(tables.end - now, part.renewal_age - either(now > 0, 0.0, age))
    if part.renewals.first < math.inf:
        run = smaller(run, time_until(part.renewals, now))
    first = larger(age + larger(tables.start - now, 0.0), hazard.youngest)
    last = smaller(age + run, hazard.oldest)
    reached = smaller(age + life, last)
    if reached <= first:
        return
    term = either(reached < last, 1.0, 0.0) - _cumulative_hazard(tables.numbers, hazard, reached)
    if first > hazard.youngest:
        term += _cumulative_hazard(tables.numbers, hazard, first)
    sums = controls.regressors
    sums[state.FAILURES] += term * part.downtime
    sums[state.FAILURES_BY_DOWNTIME] += term * part.outage * part.downtime
    sums[state.FAILURES_BY_LOSS] += term * part.outage * part.loss
    sums[state.FAILURES_BY_PRICE] += term * part.price


@inlined
def add_repair(controls: Controls, part: WeightedPart, repair: float) -> None:
    """A failure in the mission will take this long to repair."""
    sums, repair = controls.regressors, smaller(repair, part.longest_repair)
    sums[state.REPAIRS_BY_DOWNTIME] += (repair - part.mean_repair) * part.downtime
    sums[state.REPAIRS_BY_LOSS] += (repair - part.mean_repair) * part.loss
    exposure = _area_under_ramp(repair, part.longest_overlap)
    sums[state.EXPOSURE] += (exposure - part.mean_exposure) * part.partners_rate


@inlined
def add_overlap(
    controls: Controls, partner: Partner, length: float, age: float, life: float
) -> float:
    """An outage of this length starts while a partner has this age, and will fail at ``life``.

    A partner that is not yet back has a negative age. The term is the overlap that its failure
    would start, less the integral of that overlap times its hazard rate. A rate that is guessed
    makes the integral a formula, and the failure is weighted by the guess over the true rate. So
    the mean is still zero, and the true rate is needed only when the partner does fail.

    Returns the weight of that failure, or zero if there is none.
    """
    numbers, hazard, sums = controls.tables.numbers, partner.hazard, controls.regressors
    end, outage = age + length, partner.outage
    first, last = larger(age, hazard.youngest), smaller(end, hazard.oldest)
    reached = smaller(life, last)
    if not reached > first:
        return 0.0
    rate = partner.weight * numbers[_segment_at(hazard, (first + last) / 2) + 1]
    area = _area_under_ramp(end - first, outage) - _area_under_ramp(end - reached, outage)
    weight = rate / _hazard_rate(numbers, hazard, life) if reached < last else 0.0
    sums[state.OVERLAPS] += weight - rate * (reached - first)
    sums[state.OVERLAP_TIME] += weight * smaller(end - reached, outage) - rate * area
    return weight


@inlined
def add_second_repair(
    controls: Controls, partner: Partner, weight: float, left: float, repair: float
) -> None:
    """The partner's failure has this weight, and comes with so much of the outage left."""
    tables = controls.tables
    if left - partner.wait > state.SHORTEST_CUT * tables.end:
        segment = bits_of(left - partner.wait) >> IN_SEGMENT
        mean = tables.numbers[partner.repair_means + segment]
        term = smaller(repair, float_from(segment << IN_SEGMENT)) - mean
        controls.regressors[state.SECOND_REPAIRS] += weight * term


@inlined
def add_switch(controls: Controls, has_failed: bool, probability: float, outage: float) -> None:
    """A switch-over was drawn to fail with this probability, for a unit that is out so long."""
    term = either(has_failed, 1.0, 0.0) - probability
    controls.regressors[state.FAILED_SWITCHES] += either(outage > 0, term, 0.0)
    controls.regressors[state.FAILED_SWITCH_TIME] += term * outage


@inlined
def time_until(dates: Dates, now: float) -> float:
    """The time to the next of these dates. They run backwards through a warm-up."""
    intervals = (now - dates.first) / dates.every + 1e-9
    return dates.first + (math.floor(intervals) + 1) * dates.every - now


@inlined
def _area_under_ramp(end: float, height: float) -> float:
    """The integral of min(t, height) from zero to ``end``."""
    reached = smaller(end, height)
    return reached * (end - reached / 2)


@inlined
def _segment_at(hazard: Hazard, age: float) -> int:
    """As in a table of quantiles, the leading bits number it."""
    return hazard.origin + (bits_of(age) >> IN_SEGMENT) * COEFFICIENTS


@inlined
def _cumulative_hazard(numbers: Rows[float], hazard: Hazard, age: float) -> float:
    return polynomial(numbers, _segment_at(hazard, age), age, IN_SEGMENT)


@kernel
def _hazard_rate(numbers: Rows[float], hazard: Hazard, age: float) -> float:
    start, slope = _segment_at(hazard, age), 0.0
    within = age - float_from(bits_of(age) >> IN_SEGMENT << IN_SEGMENT)
    for power in range(COEFFICIENTS - 1, 0, -1):
        slope = slope * within + power * numbers[start + power]
    return slope
