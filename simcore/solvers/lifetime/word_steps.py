"""The steps on rows of words, whose bits are set in the histories in which a node is failed."""

from simcore.compiler.jit import inlined, kernel, vectorised
from simcore.compiler.lanes import LANES, lanes_at
from simcore.compiler.masks import mask_at_most
from simcore.compiler.record_types import section
from simcore.compiler.records import Rows
from simcore.solvers.lifetime import actions
from simcore.solvers.lifetime.state import WORD, WORDS, LifetimeState, Step
from simcore.solvers.sampling.lane_draws import mix_lanes


@inlined
def words_of(state: LifetimeState, row: int, words: int) -> Rows[int]:
    return section(state.rows, row * WORDS, words)


@inlined
def outcomes_of(state: LifetimeState, component: int, words: int) -> Rows[int]:
    return section(state.outcomes, component * WORDS, words)


@kernel
def draw_outcomes(state: LifetimeState, component: int, start: int, size: int) -> None:
    """For the histories whose keys begin at ``start``."""
    life, outcomes = (
        state.lives[component],
        outcomes_of(state, component, (size + WORD - 1) // WORD),
    )
    histories, key, safe_above = state.history_keys, life.stream.key, life.safe_above
    for word in range(len(outcomes)):
        failed = 0
        for batch in range(WORD // LANES):
            bits = mix_lanes(lanes_at(histories, start + word * WORD + batch * LANES) + key)
            failed |= mask_at_most(bits, safe_above) << batch * LANES
        outcomes[word] = failed


@vectorised
def take_step(state: LifetimeState, step: Step) -> None:
    action, target = step.action, words_of(state, step.target, WORDS)
    a, b = words_of(state, step.a, WORDS), words_of(state, step.b, WORDS)
    if action == actions.EARLIER:
        for at in range(WORDS):
            target[at] = a[at] | b[at]
    elif action == actions.LATER:
        for at in range(WORDS):
            target[at] = a[at] & b[at]
    elif action == actions.XOR:
        for at in range(WORDS):
            target[at] = a[at] ^ b[at]
    elif action == actions.DRAW:
        outcomes = outcomes_of(state, step.subject, WORDS)
        for at in range(WORDS):
            target[at] = outcomes[at]
    else:  # A constant time: zero, or never.
        for at in range(WORDS):
            target[at] = 0 if step.subject else -1
