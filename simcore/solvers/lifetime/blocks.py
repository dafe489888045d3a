"""A chunk of histories through the program, a block at a time."""

from simcore.compiler.instructions import earlier
from simcore.compiler.jit import entry, inlined, vectorised
from simcore.compiler.record_types import section
from simcore.solvers import control
from simcore.solvers.control import chunk_at
from simcore.solvers.lifetime.drawing import draw_lives
from simcore.solvers.lifetime.program import (
    BLOCK,
    ENTER,
    FINISH_RACE,
    FOLLOW,
    RANK,
    Program,
    Step,
    program_at,
    row_of,
)
from simcore.solvers.lifetime.racing import enter, finish_race
from simcore.solvers.lifetime.ranking import rank
from simcore.solvers.lifetime.summing import place_failures, sum_component, sum_system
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
