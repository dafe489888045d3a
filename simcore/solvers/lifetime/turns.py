"""Negated trees with lives: each gate's word has a bit for each turn at which an input fails."""

from simcore.compiler.instructions import lowest_bit
from simcore.compiler.jit import kernel, vectorised
from simcore.compiler.record_types import section
from simcore.compiler.records import NONE, Rows
from simcore.solvers.event_queue import NEVER
from simcore.solvers.lifetime.block_sums import sum_lives
from simcore.solvers.lifetime.outages import tally_outages
from simcore.solvers.lifetime.state import BLOCK, LifetimeState
from simcore.solvers.tally import Tally


@vectorised
def count_earlier(
    state: LifetimeState, before: Rows[int], others: Rows[int], keys: Rows[int], counts: Rows[int]
) -> None:
    tag_mask = state.tag_mask
    for at in range(len(counts)):
        counts[at] = before[at] + (others[at] | tag_mask < keys[at])


@kernel
def take_turn(state: LifetimeState, keys: Rows[int], earlier: Rows[int], words: Rows[int]) -> None:
    """Inputs that fail in one event share a turn. Turn 0 is the start, and its keys stay zero."""
    for at in range(len(words)):
        turn = earlier[at] + 1
        state.turns[turn * BLOCK + at] = keys[at]
        words[at] = -1 << turn


@kernel
def tally_turns(state: LifetimeState, tally: Tally, words: Rows[int], firsts: Rows[int]) -> None:
    """``firsts`` is left with the first failures, whether in the mission or after it."""
    for at in range(len(words)):
        changes, count = words[at] ^ words[at] << 1, 0
        firsts[at] = state.turns[lowest_bit(changes) * BLOCK + at] if changes else NEVER
        while changes:
            turn = lowest_bit(changes)
            start = state.turns[turn * BLOCK + at]
            if start > state.last_key:
                break
            changes &= changes - 1
            outage, count = state.outages[count], count + 1
            outage.start, outage.initiator = start, start & state.component_mask if turn else NONE
            outage.end = state.turns[lowest_bit(changes) * BLOCK + at] if changes else NEVER
            changes &= changes - 1
        if count:
            tally_outages(state, tally, section(state.outages, 0, count))
    sum_lives(state, tally, firsts)
