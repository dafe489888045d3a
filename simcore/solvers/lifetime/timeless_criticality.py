"""Which fixed probability is credited with the system's failure, as in ``event/criticality.py``.

The steps are taken again, for the failed histories alone. A row now holds, for a failed node, the
rank and the number of the component that completes its failure. Under a negation that can be none,
and then the order of the file decides.
"""

from simcore.compiler.instructions import larger_int, lowest_bit
from simcore.compiler.jit import inlined, kernel, vectorised
from simcore.compiler.record_types import section
from simcore.compiler.records import NONE, Rows
from simcore.solvers.event_queue import NEVER
from simcore.solvers.lifetime import actions
from simcore.solvers.lifetime.row_steps import fill, pick
from simcore.solvers.lifetime.state import BLOCK, WORD, Life, LifetimeState, row_of
from simcore.solvers.lifetime.word_steps import draw_outcomes, outcomes_of, take_step, words_of
from simcore.solvers.sampling.streams import mix
from simcore.solvers.tally import Tally, add_outages
from simcore.solvers.ties import tie_rank


@kernel
def credit_outages(state: LifetimeState, tally: Tally, start: int, size: int) -> None:
    """For the failed histories whose keys begin at ``start``."""
    ranks, credited = _rank_failures(state, start, size), section(state.segments, 0, size)
    needs_order = state.is_failed_when_new
    for at in range(size):
        credited[at] = ranks[at] & state.component_mask if ranks[at] else NONE
        needs_order |= not ranks[at]
    if needs_order:
        _follow_order_of_file(state, start, credited)
    for at in range(size):
        if credited[at] != NONE:
            add_outages(tally.components[credited[at]], 1, state.mission, 1.0)


@inlined
def _rank_failures(state: LifetimeState, start: int, size: int) -> Rows[int]:
    # Whole vectors leave no slow remainder of a loop.
    padded = (size + 31) & -32
    for index in range(len(state.steps) - 1):
        step = state.steps[index]
        a, b = row_of(state, step.a, padded), row_of(state, step.b, padded)
        target = row_of(state, step.target, padded)
        if step.action == actions.DRAW:
            _draw_ranks(state, state.lives[step.subject], start, target)
        elif step.action == actions.XOR:
            _toggle(a, b, target)
        elif step.action == actions.CONSTANT:
            fill(step.subject, target)
        elif step.action != actions.TALLY_ASSEMBLY:
            pick(step.action == actions.EARLIER, a, b, target)
    return row_of(state, state.steps[len(state.steps) - 1].a, size)


@vectorised
def _draw_ranks(state: LifetimeState, life: Life, start: int, ranks: Rows[int]) -> None:
    histories = section(state.history_keys, start, len(ranks))
    key, safe_above, tag, width = life.stream.key, life.safe_above, life.tag, state.tag_mask + 1
    for at in range(len(ranks)):
        rank = (tie_rank(histories[at], key) + 1) * width + tag
        ranks[at] = rank if mix(histories[at] + key) <= safe_above else NEVER


@vectorised
def _toggle(before: Rows[int], inputs: Rows[int], after: Rows[int]) -> None:
    """The highest rank so far is kept below the bits of ``NEVER``, while the gate works too."""
    for at in range(len(after)):
        so_far, rank = before[at], inputs[at]
        toggled = larger_int(so_far & ~NEVER, rank) | ~so_far & NEVER
        after[at] = toggled if rank < NEVER else so_far


@kernel
def _follow_order_of_file(state: LifetimeState, start: int, credited: Rows[int]) -> None:
    """Take back each history's failures, last first, until the system is up.

    The last one taken is the initiator. If the system never comes up, none is credited.
    """
    words = (len(credited) + WORD - 1) // WORD
    still_down, taken = section(state.scratch, 0, words), section(state.scratch, words, words)
    latest = section(state.scratch, BLOCK, len(credited))
    for component in range(len(state.lives)):
        draw_outcomes(state, component, start, len(credited))
    for word in range(words):
        still_down[word] = 0
    unsettled = 0
    for at in range(len(credited)):
        is_open = state.is_failed_when_new or credited[at] == NONE
        still_down[at // WORD] |= is_open << at % WORD
        unsettled |= is_open
    while unsettled:
        _take_back_latest(state, still_down, taken, latest)
        for index in range(len(state.steps) - 1):
            take_step(state, state.steps[index])
        top, unsettled = words_of(state, state.steps[len(state.steps) - 1].a, words), 0
        for word in range(words):
            settled = still_down[word] & ~(taken[word] & top[word])
            still_down[word] ^= settled
            unsettled |= still_down[word]
            while settled:
                at = word * WORD + lowest_bit(settled)
                if not taken[word] & settled & -settled:
                    credited[at] = NONE
                elif credited[at] == NONE:
                    credited[at] = latest[at]
                settled &= settled - 1


@inlined
def _take_back_latest(
    state: LifetimeState, histories: Rows[int], taken: Rows[int], latest: Rows[int]
) -> None:
    """``taken`` marks those of the histories that had a failure left, and ``latest`` names it."""
    for word in range(len(taken)):
        taken[word] = 0
        for component in range(len(state.lives) - 1, -1, -1):
            outcomes = outcomes_of(state, component, len(taken))
            found = outcomes[word] & histories[word] & ~taken[word]
            outcomes[word] ^= found
            taken[word] |= found
            while found:
                latest[word * WORD + lowest_bit(found)] = component
                found &= found - 1
