"""The expected number of shortfalls: the frequency of loss of load, over each period."""

import numpy as np

from analytic.arguments import Floats
from analytic.convolution.curve import distinct
from analytic.effort import OutOfReach, batches
from analytic.quadrature import integrals_by_period
from simcore.solvers.exact.failure_frequency import COINCIDENCE, JUST_BEFORE, sums_by_period
from simcore.solvers.exact.production.output import Output, jumps_at
from simcore.solvers.exact.production.stepped_demand import TIMES_AT_ONCE, SteppedDemand

_NOTICEABLE = 1e-7


def shortfalls_by_period(
    output: Output, demand: SteppedDemand, ends: Floats, tolerance: float
) -> Floats:
    """A shortfall at time zero counts in the first period, by rule 8."""
    mission = ends[-1]
    jumps = distinct(np.concatenate([flow.jumps[0] for flow in output.flows]))
    jumps = jumps[(jumps > 0) & (jumps * JUST_BEFORE <= mission)]
    _check_one_at_a_time(output, demand, jumps)

    def rule(starts: Floats, stops: Floats) -> Floats:
        # A frequency of zero is all rounding noise, to which no integral converges. The mean
        # unavailability is at most the whole count, so it serves as a floor.
        begun, down = demand.shortfalls(output.with_drift, starts, stops)
        return np.array([begun + down / mission, down / mission])

    with_floor, floor = integrals_by_period(rule, output.marks(mission), ends, tolerance)
    counts = with_floor - floor
    counts[0] += np.asarray(output.at(np.zeros(1)).loss_of_load(demand.values[0]))[0]
    for some in batches(len(jumps), 1, TIMES_AT_ONCE):
        times = np.minimum(jumps[some], mission)
        demands = demand.values[np.searchsorted(demand.starts, times) - 1]
        counts += sums_by_period(times, np.diag(output.with_jumps(times).frequency(demands)), ends)
    return np.asarray(counts)


def _check_one_at_a_time(output: Output, demand: SteppedDemand, jumps: Floats) -> None:
    """Refuse where the count depends on the order of events within an instant."""

    def is_step(times: Floats) -> np.ndarray:
        first, last = np.searchsorted(demand.starts[1:], [times * JUST_BEFORE, times / JUST_BEFORE])
        return np.asarray(last > first)

    if not (times := np.append(jumps, output.breakpoints[is_step(output.breakpoints)])).size:
        return
    events = is_step(times).astype(int)
    for flow in output.flows:
        change = flow.probabilities(times) - flow.probabilities(times * JUST_BEFORE)
        events += ((np.abs(change) > _NOTICEABLE) | (jumps_at(flow, times) != 0)).any(axis=0)
    if events.max() > 1:
        raise OutOfReach(f"{COINCIDENCE}, or with a step of demand")
