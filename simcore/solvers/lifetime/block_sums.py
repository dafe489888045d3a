"""Adding a block of histories to the tally."""

from simcore.compiler.instructions import larger
from simcore.compiler.jit import inlined, kernel, summing
from simcore.compiler.records import Rows
from simcore.solvers.event_queue import key_at, time_of
from simcore.solvers.lifetime.state import DRAWN_ROW, SPARE_ROW, Program, row_of
from simcore.solvers.tally import (
    MOST_FAILURES,
    REPAIR,
    ComponentSums,
    Moments,
    Tally,
    add_outages,
    point_after,
    spread,
)


@summing
def sum_component(program: Program, sums: ComponentSums, tag: int, times: Rows[float]) -> None:
    """Tally a component's own failures, and leave their keys in the drawn row."""
    keys, tag_mask = row_of(program, DRAWN_ROW, len(times)), program.tag_mask
    mission, last_key = program.mission, program.last_key
    failures, total, squares = 0, 0.0, 0.0
    for at in range(len(times)):
        down = larger(mission - times[at], 0.0)
        key = keys[at] = key_at(times[at], tag, tag_mask)
        failures += key <= last_key
        total += down
        squares += down * down
    _add_sums(sums.failures, failures, failures, 0.0)
    _add_sums(sums.down, total, squares, 0.0)


@summing
def sum_system(program: Program, tally: Tally, keys: Rows[int]) -> None:
    sums = tally.system[0]
    tag_mask, last_key, mission = program.tag_mask, program.last_key, program.mission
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
    _add_sums(sums.failures, failures, failures, 0.0)
    _add_sums(sums.life, lives, life_squares, 0.0)
    _add_sums(sums.up, up + survivors * mission, up_squares + survivors * mission * mission, up)
    _add_sums(sums.down, down, down_squares, 0.0)
    _add_sums(tally.causes[REPAIR], down, down_squares, 0.0)
    _add_sums(sums.failed, down, down_squares, down)


@kernel
def place_failures(program: Program, tally: Tally, keys: Rows[int]) -> None:
    """Enter each failure of the mission in the curves, the histograms and its culprit's sums."""
    tag_mask, last_key = program.tag_mask, program.last_key
    failed, failures = row_of(program, SPARE_ROW, len(keys)), 0
    # Gathering them first needs no branch, and this one could not be predicted.
    for at in range(len(keys)):
        failed[failures] = keys[at]
        failures += keys[at] <= last_key
    end = time_of(last_key, tag_mask)
    for at in range(failures):
        key = failed[at]
        life = time_of(key, tag_mask)
        point = point_after(tally, program.grid, life, key)
        point.first_failures += 1
        point.went_down += 1
        add_outages(tally.components[key & program.component_mask], 1, end - life, 1.0)
        spread(tally.downtime_spread, end - life, program.mission, 1.0)
    if failures:
        spread(tally.failures_spread, 1.0, MOST_FAILURES, failures)
    survivors = len(keys) - failures
    if survivors:
        spread(tally.failures_spread, 0.0, MOST_FAILURES, survivors)
        spread(tally.downtime_spread, 0.0, program.mission, survivors)


@inlined
def _add_sums(moments: Moments, total: float, squares: float, cross: float) -> None:
    moments.total += total
    moments.squares += squares
    moments.cross += cross
