"""The figures of each period. A history that fails in one is down for all those after it."""

from simcore.compiler.instructions import larger
from simcore.compiler.jit import kernel
from simcore.compiler.records import Rows
from simcore.solvers.event_queue import time_of
from simcore.solvers.lifetime.state import LifetimeState
from simcore.solvers.tally import Tally, add, add_sums, point_at


@kernel
def count_in_periods(state: LifetimeState, tally: Tally, failures: Rows[int]) -> None:
    """Enter each of the mission's failures in its own period."""
    grid, tag_mask = state.periods, state.tag_mask
    for at in range(len(failures)):
        life = time_of(failures[at], tag_mask)
        period = point_at(grid, life, failures[at])
        sums = tally.periods[period]
        add(sums.failures, 1.0)
        add(sums.down, larger(time_of(grid.ends[period], tag_mask) - life, 0.0))


@kernel
def add_whole_periods(state: LifetimeState, tally: Tally) -> None:
    """Once for a chunk: the down time of the histories that had failed before each period."""
    ends, failed = state.periods.times, 0.0
    for period in range(1, len(ends)):
        failed += tally.periods[period - 1].failures.total
        length = ends[period] - ends[period - 1]
        add_sums(tally.periods[period].down, failed * length, failed * length * length, 0.0)
