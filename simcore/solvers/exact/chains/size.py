"""The limits on a chain, and a quick look at whether one is far beyond them."""

from random import Random

from analytic.effort import OutOfReach, check_time
from simcore.solvers.exact.chains.layout import Layout
from simcore.solvers.exact.chains.rates import INSTANT
from simcore.solvers.exact.chains.state import State
from simcore.solvers.exact.chains.steps import Cause, Event, Rules

MOST_STATES = 200_000
MOST_MOVES = 3_000_000
WIDE = 100
"""States of more nodes than this take more time and memory, and so fewer are allowed."""
HOPELESS = 30
"""How far past the limit an estimate must be to be believed."""
DIVES, DEPTH, SAMPLE = 3, 40, 8


def most_states(layout: Layout) -> int:
    return MOST_STATES * WIDE // max(WIDE, len(layout.sizes))


def check_states(count: float, layout: Layout) -> None:
    if count > (most := most_states(layout)):
        raise OutOfReach(f"its Markov chain has more than {most:,} states")


def check_moves(count: int, layout: Layout) -> None:
    if count > (most := most_states(layout) * MOST_MOVES // MOST_STATES):
        raise OutOfReach(f"its Markov chain has more than {most:,} transitions")


def refuse_if_hopeless(rules: Rules, start: State, *, until_failure: bool) -> None:
    """Knuth's estimate of a tree's size, on runs of failures, less the ways to one state."""
    random = Random(0)
    for _ in range(DIVES):
        state, width = start, 1.0
        for _ in range(DEPTH):
            check_time()
            failures = _failures(rules, state)
            tried = random.sample(failures, min(SAMPLE, len(failures)))
            reached = [rules.outcomes(state, event)[0].state for event in tried]
            if until_failure or not rules.layout.ages_while_down:
                reached = [after for after in reached if after.up]
            if not reached:
                break
            state = reached[0]
            width *= len(failures) * len(reached) / len(tried) / _ways_in(rules.layout, state)
            check_states(width / HOPELESS, rules.layout)


def _failures(rules: Rules, state: State) -> list[Event]:
    """One for each bank that would stay failed."""
    events = {e.subject: e for e in rules.events(state) if e.cause is Cause.FAILURE}
    return [e for bank, e in events.items() if rules.layout.banks[bank].kind.repair_rate != INSTANT]


def _ways_in(layout: Layout, state: State) -> int:
    """How many failures could have been the last. In a queue, it is the last of its priority."""
    last: set[int | tuple[int, int]] = set()
    for number, (kind, _) in enumerate(layout.banks):
        if kind.crew is not None and state.queues[kind.crew] and not state.delayed[number]:
            if number in state.queues[kind.crew]:
                last.add((kind.crew, kind.priority))
        elif state.failed[number]:
            last.add(number)
    return max(len(last), 1)
