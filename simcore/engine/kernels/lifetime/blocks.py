"""A chunk of histories through the program, a block at a time."""

from simcore.engine.compiler.instructions import earlier, larger, later
from simcore.engine.compiler.jit import entry, inlined, kernel, summing
from simcore.engine.compiler.record_types import section
from simcore.engine.compiler.records import NONE, Rows
from simcore.engine.kernels import control
from simcore.engine.kernels.control import chunk_at
from simcore.engine.kernels.instants import key_at, time_of
from simcore.engine.kernels.lifetime.drawing import draw_lives
from simcore.engine.kernels.lifetime.program import (
    BLOCK,
    DRAWN_ROW,
    SPARE_ROW,
    Program,
    Step,
    program_at,
)
from simcore.engine.kernels.streams import history_key
from simcore.engine.kernels.tally import (
    MOST_FAILURES,
    ComponentSums,
    Moments,
    SystemSums,
    Tally,
    point_after,
    spread,
    tally_at,
)


@entry
def run_blocks(program_address: int, tally_address: int, chunk_address: int) -> None:
    program, tally = program_at(program_address), tally_at(tally_address)
    chunk = chunk_at(chunk_address)
    for first in range(chunk.first, chunk.first + chunk.count, BLOCK):
        size = earlier(BLOCK, chunk.first + chunk.count - first)
        histories, seed_key = program.history_keys, chunk.seed_key
        for at in range(size):
            histories[at] = history_key(seed_key, first + at)
        for index in range(len(program.steps)):
            if chunk.signals[control.STOP]:
                chunk.status = control.STOPPED
                return
            step = program.steps[index]
            if step.component == NONE:
                _rank(program, step, size)
            else:
                _fail_component(program, tally, step, size)
        failures = _row(program, program.top_row, size)
        _sum_system(program, tally.system[0], failures)
        _place_failures(program, tally, failures)


@inlined
def _row(program: Program, row: int, size: int) -> Rows[int]:
    return section(program.rows, row * BLOCK, size)


@inlined
def _last_key(program: Program) -> int:
    return key_at(program.mission, program.tag_mask, program.tag_mask)


@inlined
def _fail_component(program: Program, tally: Tally, step: Step, size: int) -> None:
    times = section(program.failure_times, 0, size)
    lives = section(program.durations, 0, size) if step.follows else times
    draw_lives(program.laws, program.lives[step.component], program.history_keys, lives)
    if step.follows:
        for at in range(size):
            times[at] += lives[at]
    _sum_component(program, tally.components[step.component], step.component, times)


@summing
def _sum_component(program: Program, sums: ComponentSums, tag: int, times: Rows[float]) -> None:
    """Tally a component's own failures, and leave their keys in the drawn row."""
    keys, tag_mask = _row(program, DRAWN_ROW, len(times)), program.tag_mask
    mission, last_key = program.mission, _last_key(program)
    failures, total, squares = 0, 0.0, 0.0
    for at in range(len(times)):
        down = larger(mission - times[at], 0.0)
        key = keys[at] = key_at(times[at], tag, tag_mask)
        failures += key <= last_key
        total += down
        squares += down * down
    _add_sums(sums.failures, failures, failures, 0.0)
    _add_sums(sums.down, total, squares, 0.0)


@kernel
def _rank(program: Program, step: Step, size: int) -> None:
    """Insert a row into a gate's sorted rows. What drops out of one row goes on to the next."""
    incoming, spare = _row(program, step.source, size), _row(program, SPARE_ROW, size)
    keeps_latest = step.keeps_latest
    for place in range(step.filled):
        held = _row(program, step.first_row + place, size)
        for at in range(size):
            first, second = earlier(held[at], incoming[at]), later(held[at], incoming[at])
            held[at] = second if keeps_latest else first
            spare[at] = first if keeps_latest else second
        incoming, spare = spare, _row(program, SPARE_ROW + (place + 1) % 2, size)
    if step.filled < step.kept:
        held = _row(program, step.first_row + step.filled, size)
        for at in range(size):
            held[at] = incoming[at]


@summing
def _sum_system(program: Program, sums: SystemSums, keys: Rows[int]) -> None:
    tag_mask, last_key, mission = program.tag_mask, _last_key(program), program.mission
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
    _add_sums(sums.down, down, down_squares, down)


@kernel
def _place_failures(program: Program, tally: Tally, keys: Rows[int]) -> None:
    """Enter each failure of the mission in the curves, the histograms and its culprit's sums."""
    tag_mask, last_key = program.tag_mask, _last_key(program)
    failed, failures = _row(program, SPARE_ROW, len(keys)), 0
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
        _add_sums(tally.components[key & tag_mask].outages, 1.0, 1.0, 1.0)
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
