"""Adding a block of histories to the tally."""

from simcore.compiler.instructions import larger
from simcore.compiler.jit import kernel, summing
from simcore.compiler.record_types import section
from simcore.compiler.records import Rows
from simcore.model import outage_causes
from simcore.solvers import tally as tallies
from simcore.solvers.event_queue import key_at, time_of
from simcore.solvers.lifetime.periods import count_in_periods
from simcore.solvers.lifetime.state import DRAWN_ROW, SCRATCH_ROW, LifetimeState, row_of
from simcore.solvers.tally import ComponentSums, Tally, add_sums, add_to_histogram


@summing
def sum_component(state: LifetimeState, sums: ComponentSums, tag: int, times: Rows[float]) -> None:
    """Tally a component's own failures, and leave their keys in the drawn row."""
    keys, tag_mask = row_of(state, DRAWN_ROW, len(times)), state.tag_mask
    mission, last_key = state.mission, state.last_key
    failures, total, squares = 0, 0.0, 0.0
    for at in range(len(times)):
        down = larger(mission - times[at], 0.0)
        key = keys[at] = key_at(times[at], tag, tag_mask)
        failures += key <= last_key
        total += down
        squares += down * down
    add_sums(sums.failures, failures, failures, 0.0)
    add_sums(sums.down, total, squares, 0.0)


@summing
def sum_system(state: LifetimeState, tally: Tally, keys: Rows[int]) -> None:
    sums = tally.system[0]
    tag_mask, last_key, mission = state.tag_mask, state.last_key, state.mission
    end = time_of(last_key, tag_mask)
    failures, lives, life_squares = 0, 0.0, 0.0
    up, up_squares, down, down_squares = 0.0, 0.0, 0.0, 0.0
    for at in range(len(keys)):
        life, failed = time_of(keys[at], tag_mask), keys[at] <= last_key
        lived, lost = life if failed else 0.0, larger(end - life, 0.0)
        failures += failed
        lives += life
        life_squares += life * life
        up += lived
        up_squares += lived * lived
        down += lost
        down_squares += lost * lost
    survivors = len(keys) - failures
    add_sums(sums.failures, failures, failures, 0.0)
    add_sums(sums.life, lives, life_squares, 0.0)
    add_sums(sums.up, up + survivors * mission, up_squares + survivors * mission * mission, up)
    add_sums(sums.down, down, down_squares, 0.0)
    add_sums(tally.causes[outage_causes.REPAIR], down, down_squares, 0.0)
    add_sums(sums.failed, down, down_squares, down)


@kernel
def tally_failures(state: LifetimeState, tally: Tally, keys: Rows[int]) -> None:
    """Enter each failure of the mission in the curves, the histograms and its initiator's sums."""
    tag_mask, last_key = state.tag_mask, state.last_key
    failed, failures = row_of(state, SCRATCH_ROW, len(keys)), 0
    # Gathering them first needs no branch, and this one could not be predicted.
    for at in range(len(keys)):
        failed[failures] = keys[at]
        failures += keys[at] <= last_key
    end = time_of(last_key, tag_mask)
    for at in range(failures):
        key = failed[at]
        life = time_of(key, tag_mask)
        point = tallies.point_after(tally, state.grid, life, key)
        point.first_failures += 1
        point.went_down += 1
        tallies.add_outages(tally.components[key & state.component_mask], 1, end - life, 1.0)
        add_to_histogram(tally.downtime_spread, end - life, state.mission, 1.0)
    if len(tally.periods):
        count_in_periods(state, tally, section(failed, 0, failures))
    if failures:
        add_to_histogram(tally.failures_spread, 1.0, tallies.MAX_FAILURES, failures)
    survivors = len(keys) - failures
    if survivors:
        add_to_histogram(tally.failures_spread, 0.0, tallies.MAX_FAILURES, survivors)
        add_to_histogram(tally.downtime_spread, 0.0, state.mission, survivors)
