"""A chunk of histories through the program, a block at a time."""

from simcore.compiler.instructions import earlier, later
from simcore.compiler.jit import entry, inlined, vectorised
from simcore.compiler.record_types import section
from simcore.compiler.records import Rows
from simcore.solvers import control
from simcore.solvers.control import chunk_at
from simcore.solvers.lifetime.block_sums import place_failures, sum_component, sum_system
from simcore.solvers.lifetime.lives import draw_lives, enter, finish_race
from simcore.solvers.lifetime.state import (
    BLOCK,
    ENTER,
    FINISH_RACE,
    FOLLOW,
    RANK,
    SPARE_ROW,
    Program,
    Step,
    program_at,
    row_of,
)
from simcore.solvers.sampling.streams import history_key
from simcore.solvers.tally import Tally, tally_at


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
            _take_step(program, tally, program.steps[index], size)
        failures = row_of(program, program.top_row, size)
        sum_system(program, tally, failures)
        place_failures(program, tally, failures)


@inlined
def _take_step(program: Program, tally: Tally, step: Step, size: int) -> None:
    if step.action == RANK:
        rank(program, step, size)
    elif step.action == ENTER:
        enter(program, program.lives[step.component], tally.components[step.component], size)
    elif step.action == FINISH_RACE:
        finish_race(program, program.lives[step.component], size)
    else:
        _fail_component(program, tally, step, size)


@vectorised
def _fail_component(program: Program, tally: Tally, step: Step, size: int) -> None:
    life, times = program.lives[step.component], section(program.failure_times, 0, size)
    lives = section(program.durations, 0, size) if step.action == FOLLOW else times
    draw_lives(program, life, lives)
    if step.action == FOLLOW:
        for at in range(size):
            times[at] += lives[at]
    sum_component(program, tally.components[step.component], life.tag, times)


@vectorised
def rank(program: Program, step: Step, size: int) -> None:
    """Insert a row into a gate's sorted rows. What drops out of one row goes on to the next."""
    incoming, spare = row_of(program, step.source, size), row_of(program, SPARE_ROW, size)
    for place in range(step.filled):
        held = row_of(program, step.first_row + place, size)
        if place + 1 < step.kept:
            _pick(held, incoming, spare, not step.keeps_latest)
        _keep(held, incoming, step.keeps_latest)
        incoming, spare = spare, row_of(program, SPARE_ROW + (place + 1) % 2, size)
    if step.filled < step.kept:
        held = row_of(program, step.first_row + step.filled, size)
        for at in range(size):
            held[at] = incoming[at]


@vectorised
def _pick(first: Rows[int], second: Rows[int], picked: Rows[int], latest: bool) -> None:
    for at in range(len(picked)):
        picked[at] = later(first[at], second[at]) if latest else earlier(first[at], second[at])


@vectorised
def _keep(held: Rows[int], incoming: Rows[int], latest: bool) -> None:
    """``_pick`` in place. Given one row twice, its check for overlap would pick the slow loop."""
    for at in range(len(held)):
        held[at] = later(held[at], incoming[at]) if latest else earlier(held[at], incoming[at])
