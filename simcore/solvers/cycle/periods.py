"""The system's outages, entered in the periods that they touch. Other periods cost nothing."""

from simcore.compiler.instructions import larger, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.solvers.cycle.state import CycleState, History
from simcore.solvers.event_queue import key_at
from simcore.solvers.tally import Moments, Tally, point_at


@kernel
def count_failure(plant: CycleState, history: History, tally: Tally, now: float) -> None:
    period = _period_at(plant, now)
    earlier = history.period_failures if period == history.failure_period else 0.0
    history.period_failures = _raise(tally.periods[period].failures, earlier, 1.0)
    history.failure_period = period


@kernel
def count_downtime(
    plant: CycleState, history: History, tally: Tally, since: float, end: float
) -> None:
    period, ends = _period_at(plant, since), plant.periods.times
    downtime = history.period_downtime if period == history.down_period else 0.0
    while True:
        elapsed = larger(smaller(end, ends[period]) - since, 0.0)
        downtime = _raise(tally.periods[period].down, downtime, elapsed)
        if end <= ends[period] or period + 1 == len(ends):
            break
        since, period, downtime = ends[period], period + 1, 0.0
    history.down_period, history.period_downtime = period, downtime


@inlined
def _period_at(plant: CycleState, time: float) -> int:
    return point_at(plant.periods, time, key_at(time, 0, plant.tag_mask))


@inlined
def _raise(moments: Moments, value: float, more: float) -> float:
    """Add to a history's value that is already in the sums. Returns the new value."""
    moments.total += more
    moments.squares += more * (2 * value + more)
    return value + more
