"""The lifetime kernel's entry point: it takes each step for a block of histories at a time."""

from simcore.compiler.instructions import larger_int, smaller_int
from simcore.compiler.jit import entry, inlined, vectorised
from simcore.compiler.record_types import section
from simcore.compiler.records import Rows
from simcore.solvers import control
from simcore.solvers.control import chunk_at
from simcore.solvers.event_queue import NEVER
from simcore.solvers.lifetime import assemblies
from simcore.solvers.lifetime import state as records
from simcore.solvers.lifetime.block_sums import sum_component, sum_system, tally_failures
from simcore.solvers.lifetime.life_draws import compete, draw_first_failure, draw_lives
from simcore.solvers.lifetime.periods import add_whole_periods
from simcore.solvers.lifetime.state import BLOCK, SCRATCH_ROW, Life, LifetimeState, Step, row_of
from simcore.solvers.sampling.streams import history_key
from simcore.solvers.tally import Tally, tally_at
from simcore.solvers.ties import tie_rank


@entry
def run_blocks(state_address: int, tally_address: int, chunk_address: int) -> None:
    state, tally = records.lifetime_state_at(state_address), tally_at(tally_address)
    chunk = chunk_at(chunk_address)
    # A chunk that was stopped may have left counts behind.
    for at in range(len(state.failed_modes)):
        state.failed_modes[at] = 0.0
    for first in range(chunk.first, chunk.first + chunk.count, BLOCK):
        size = smaller_int(BLOCK, chunk.first + chunk.count - first)
        histories, seed_key = state.history_keys, chunk.seed_key
        for at in range(size):
            histories[at] = history_key(seed_key, first + at)
        for index in range(len(state.steps)):
            if chunk.signals[control.STOP]:
                chunk.status = control.STOPPED
                return
            _take_step(state, tally, state.steps[index], size)
        failures = row_of(state, state.top_row, size)
        if state.has_ties:
            _remove_tie_ranks(state, failures)
        sum_system(state, tally, failures)
        tally_failures(state, tally, failures)
    assemblies.add_up_parts(state, tally)
    add_whole_periods(state, tally)


@inlined
def _take_step(state: LifetimeState, tally: Tally, step: Step, size: int) -> None:
    if step.action == records.RANK:
        _rank(state, step, size)
    elif step.action == records.COMPETE:
        compete(state, state.lives[step.component], tally.components[step.component], size)
    elif step.action == records.DRAW_FIRST:
        draw_first_failure(state, state.lives[step.component], size)
    elif step.action < records.COUNT_MODE:
        _fail_component(state, tally, step, size)
    elif step.action == records.COUNT_MODE:
        assemblies.count_failed_mode(state, _unranked(state, records.DRAWN_ROW, size))
    else:
        sums = tally.assemblies[step.assembly]
        assemblies.sum_downtime(state, sums.down, _unranked(state, step.source, size))
        if state.assemblies[step.assembly].has_modes:
            assemblies.sum_failed_modes(state, sums.failures, size)


@vectorised
def _unranked(state: LifetimeState, row: int, size: int) -> Rows[int]:
    """A row's true keys. The row itself keeps its tie ranks, for the gates above."""
    keys, copy = row_of(state, row, size), row_of(state, SCRATCH_ROW, size)
    if not state.has_ties:
        return keys
    for at in range(size):
        copy[at] = keys[at]
    _remove_tie_ranks(state, copy)
    return copy


@vectorised
def _fail_component(state: LifetimeState, tally: Tally, step: Step, size: int) -> None:
    life, times = state.lives[step.component], section(state.failure_times, 0, size)
    lives = section(state.durations, 0, size) if step.action == records.FOLLOW else times
    draw_lives(state, life, lives)
    if step.action == records.FOLLOW:
        for at in range(size):
            times[at] += lives[at]
    sum_component(state, tally.components[step.component], life.tag, times)
    if life.can_tie:
        _add_tie_ranks(state, life, row_of(state, records.DRAWN_ROW, size))


@vectorised
def _add_tie_ranks(state: LifetimeState, life: Life, keys: Rows[int]) -> None:
    """Delay each failure by as many instants as its rank, so that gates see ties in order."""
    histories, key, instant = state.history_keys, life.stream.key, state.tag_mask + 1
    for at in range(len(keys)):
        keys[at] += tie_rank(histories[at], key) * instant


@vectorised
def _remove_tie_ranks(state: LifetimeState, keys: Rows[int]) -> None:
    tag_mask = state.tag_mask
    if state.is_timeless:  # Every time is zero or infinite, so no rank need be looked up.
        for at in range(len(keys)):
            keys[at] &= NEVER | tag_mask
        return
    for at in range(len(keys)):
        life = state.lives[keys[at] & state.component_mask]
        rank = tie_rank(state.history_keys[at], life.stream.key)
        keys[at] -= life.can_tie * rank * (tag_mask + 1)


@vectorised
def _rank(state: LifetimeState, step: Step, size: int) -> None:
    """Insert a row into a gate's sorted rows. What drops out of one row goes on to the next."""
    incoming, scratch = row_of(state, step.source, size), row_of(state, SCRATCH_ROW, size)
    for place in range(step.filled):
        held = row_of(state, step.first_row + place, size)
        if place + 1 < step.kept:
            _pick(held, incoming, scratch, not step.keeps_latest)
        _keep(held, incoming, step.keeps_latest)
        incoming, scratch = scratch, row_of(state, SCRATCH_ROW + (place + 1) % 2, size)
    if step.filled < step.kept:
        held = row_of(state, step.first_row + step.filled, size)
        for at in range(size):
            held[at] = incoming[at]


@vectorised
def _pick(first: Rows[int], second: Rows[int], picked: Rows[int], latest: bool) -> None:
    for at in range(len(picked)):
        picked[at] = (
            larger_int(first[at], second[at]) if latest else smaller_int(first[at], second[at])
        )


@vectorised
def _keep(held: Rows[int], incoming: Rows[int], latest: bool) -> None:
    """``_pick`` in place. Given one row twice, its check for overlap would pick the slow loop."""
    for at in range(len(held)):
        held[at] = (
            larger_int(held[at], incoming[at]) if latest else smaller_int(held[at], incoming[at])
        )
