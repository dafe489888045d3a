"""The lifetime kernel's entry point: it takes each step for a block of histories at a time."""

from simcore.compiler.instructions import smaller_int
from simcore.compiler.jit import entry, inlined
from simcore.compiler.masks import as_floats
from simcore.solvers.control import Chunk, chunk_at, has_ended
from simcore.solvers.lifetime import (
    actions,
    assemblies,
    block_sums,
    life_draws,
    phases,
    row_steps,
    turns,
)
from simcore.solvers.lifetime.state import BLOCK, LifetimeState, Step, lifetime_state_at, row_of
from simcore.solvers.tally import Tally, tally_at


@entry
def run_blocks(state_address: int, tally_address: int, chunk_address: int) -> None:
    _run_chunk(lifetime_state_at(state_address), tally_at(tally_address), chunk_at(chunk_address))


@inlined
def _run_chunk(state: LifetimeState, tally: Tally, chunk: Chunk) -> None:
    for first in range(chunk.first, chunk.first + chunk.count, BLOCK):
        size = smaller_int(BLOCK, chunk.first + chunk.count - first)
        life_draws.key_histories(state, chunk.seed_key, first, size)
        for index in range(len(state.steps)):
            if has_ended(chunk):
                return
            step = state.steps[index]
            if step.action < actions.FIRST_EFFECT:
                _compute(state, step, size)
            else:
                _add_to_tally(state, tally, step, size)
    block_sums.close_chunk(state, tally, chunk.count)


@inlined
def _compute(state: LifetimeState, step: Step, size: int) -> None:
    action, target = step.action, row_of(state, step.target, size)
    a, b = row_of(state, step.a, size), row_of(state, step.b, size)
    c, d = row_of(state, step.c, size), row_of(state, step.d, size)
    if action == actions.CONSTANT:
        row_steps.fill(step.subject, target)
    elif action <= actions.LATER:
        row_steps.pick(action == actions.EARLIER, a, b, target)
    elif action <= actions.XOR:
        row_steps.join(action, a, b, target)
    elif action == actions.CHOOSE:
        row_steps.choose(a, b, c, d, target)
    elif action == actions.TO_TIMES:
        row_steps.to_times(state, a, target)
    elif action == actions.FOLLOW:
        row_steps.follow(state, step.subject, a, target)
    elif action == actions.UNRANK:
        row_steps.unrank(state, a, target)
    elif action == actions.COUNT_EARLIER:
        turns.count_earlier(state, a, b, c, target)
    elif action == actions.TAKE_TURN:
        turns.take_turn(state, a, b, target)
    elif action == actions.AWAIT_PHASE:
        phases.await_phase(state, step.subject, a, as_floats(target))
    elif action == actions.COUNT_MODE:
        assemblies.count_failed_mode(state, a, b, target)
    elif action == actions.DRAW:
        life_draws.draw_lives(state, state.lives[step.subject], as_floats(target))
    elif action == actions.DELAY:
        row_steps.delay(state.lives[step.subject], as_floats(a), as_floats(b), as_floats(target))
    elif action == actions.RELEASE:
        row_steps.release(
            state, state.lives[step.subject], a, as_floats(b), as_floats(c), d, target
        )
    elif action == actions.STRESS:
        phases.stress(state, step.subject, as_floats(a), as_floats(target))
    elif action == actions.TO_KEYS:
        row_steps.to_keys(state, state.lives[step.subject], as_floats(a), target)
    else:
        row_steps.rank(state, state.lives[step.subject], a, target)


@inlined
def _add_to_tally(state: LifetimeState, tally: Tally, step: Step, size: int) -> None:
    action, subject = step.action, step.subject
    target, a = row_of(state, step.target, size), row_of(state, step.a, size)
    if action == actions.FAIL:
        life_draws.fail(state, tally, subject, target)
    elif action == actions.COMPETE:
        life_draws.compete(state, tally, subject, target)
    elif action == actions.TALLY_COMPONENT:
        block_sums.sum_component(state, tally.components[subject], a)
    elif action == actions.TALLY_MODES:
        assemblies.sum_failed_modes(tally.assemblies[subject].failures, a)
    elif action == actions.TALLY_ASSEMBLY:
        block_sums.sum_downtime(state, tally.assemblies[subject].down, a)
    elif action == actions.TALLY_SYSTEM:
        block_sums.sum_system(state, tally, a)
    elif action == actions.TALLY_TURNS:
        turns.tally_turns(state, tally, a, target)
    elif action == actions.FILE_STRETCH:
        phases.file_stretch(state, subject, a)
    else:
        phases.tally_stretches(state, tally, a)
