"""The system's outages, entered in the periods that they touch. Other periods cost nothing."""

from simcore.compiler.instructions import larger, smaller
from simcore.compiler.jit import inlined
from simcore.solvers.cycle.state import CycleState
from simcore.solvers.event_queue import key_at
from simcore.solvers.tally import Moments, Tally, point_at


@inlined
def count_in_periods(plant: CycleState, tally: Tally, up_at: float) -> None:
    """The latest outage, which ends at ``up_at``, or is cut short there by the mission's end."""
    since, ends = plant.down_since, plant.periods.times
    period = point_at(plant.periods, since, key_at(since, 0, plant.tag_mask))
    is_same = period == plant.period
    failures = _raise(tally.periods[period].failures, plant.period_failures * is_same, 1.0)
    downtime = plant.period_downtime * is_same
    while True:
        elapsed = larger(smaller(up_at, ends[period]) - since, 0.0)
        downtime = _raise(tally.periods[period].down, downtime, elapsed)
        if up_at <= ends[period] or period + 1 == len(ends):
            break
        since, period, failures, downtime = ends[period], period + 1, 0.0, 0.0
    plant.period, plant.period_failures, plant.period_downtime = period, failures, downtime


@inlined
def _raise(moments: Moments, value: float, more: float) -> float:
    """Add to a history's value that is already in the sums. Returns the new value."""
    moments.total += more
    moments.squares += more * (2 * value + more)
    return value + more
