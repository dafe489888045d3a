"""The entry point for fixed probabilities alone: a history is one bit, and a gate joins words.

Only the histories in which the system is failed go on to ``timeless_criticality.py``.
"""

import math

from simcore.compiler.instructions import smaller_int
from simcore.compiler.jit import entry, inlined, kernel, vectorised
from simcore.compiler.lanes import LANES, lanes_at, put_lanes
from simcore.compiler.masks import compress, count_bits
from simcore.compiler.records import Rows
from simcore.solvers.control import Chunk, chunk_at, has_ended
from simcore.solvers.lifetime import block_sums
from simcore.solvers.lifetime.actions import TALLY_ASSEMBLY
from simcore.solvers.lifetime.life_draws import key_histories
from simcore.solvers.lifetime.state import (
    BLOCK,
    WORD,
    WORDS,
    LifetimeState,
    lifetime_state_at,
)
from simcore.solvers.lifetime.timeless_criticality import credit_outages
from simcore.solvers.lifetime.word_steps import draw_outcomes, outcomes_of, take_step, words_of
from simcore.solvers.tally import Moments, Tally, add_sums, tally_at


@entry
def run_words(state_address: int, tally_address: int, chunk_address: int) -> None:
    _run_chunk(lifetime_state_at(state_address), tally_at(tally_address), chunk_at(chunk_address))


@inlined
def _run_chunk(state: LifetimeState, tally: Tally, chunk: Chunk) -> None:
    failures = 0
    for first in range(chunk.first, chunk.first + chunk.count, WORD * WORDS):
        size = smaller_int(WORD * WORDS, chunk.first + chunk.count - first)
        key_histories(state, chunk.seed_key, first, size)
        failed = _keep_failed(state, _evaluate(state, tally, size))
        for start in range(0, failed, BLOCK):
            credit_outages(state, tally, start, smaller_int(BLOCK, failed - start))
        failures += failed
        if has_ended(chunk):
            return
    block_sums.tally_failures_at_start(state, tally, failures)
    if failures < chunk.count:
        add_sums(tally.system[0].life, math.inf, math.inf, 0.0)
    block_sums.close_chunk(state, tally, chunk.count)


@kernel
def _evaluate(state: LifetimeState, tally: Tally, size: int) -> Rows[int]:
    """Tally the components and the blocks. Returns the system's words."""
    words = (size + WORD - 1) // WORD
    for component in range(len(state.lives)):
        draw_outcomes(state, component, 0, size)
        sums = tally.components[component]
        failed = _sum_downtime(state, sums.down, outcomes_of(state, component, words), size)
        add_sums(sums.failures, failed, failed, 0.0)
    for index in range(len(state.steps) - 1):
        step = state.steps[index]
        if step.action == TALLY_ASSEMBLY:
            down = tally.assemblies[step.subject].down
            _sum_downtime(state, down, words_of(state, step.a, words), size)
        else:
            take_step(state, step)
    top = words_of(state, state.steps[len(state.steps) - 1].a, words)
    _trim(top, size)
    return top


@inlined
def _trim(words: Rows[int], size: int) -> None:
    """Clear the bits past the last history."""
    if size % WORD:
        words[len(words) - 1] &= (1 << size % WORD) - 1


@vectorised
def _sum_downtime(state: LifetimeState, down: Moments, words: Rows[int], size: int) -> int:
    _trim(words, size)
    failed = 0
    for at in range(len(words)):
        failed += count_bits(words[at])
    add_sums(down, failed * state.mission, failed * state.mission * state.mission, 0.0)
    return failed


@kernel
def _keep_failed(state: LifetimeState, top: Rows[int]) -> int:
    """Move the keys of the histories whose bit is set to the front. Returns how many they are."""
    histories, count = state.history_keys, 0
    for word in range(len(top)):
        masks = top[word]
        for batch in range(WORD // LANES if masks else 0):
            mask = masks >> batch * LANES & (1 << LANES) - 1
            put_lanes(
                histories, count, compress(lanes_at(histories, word * WORD + batch * LANES), mask)
            )
            count += count_bits(mask)
    return count
