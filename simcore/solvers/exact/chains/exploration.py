"""Every state that a piece can reach, and the moves between them."""

from array import array
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from analytic.effort import OutOfReach, check_time
from analytic.markov import Chain
from simcore.solvers.exact.behaviour import Floats
from simcore.solvers.exact.chains import size
from simcore.solvers.exact.chains.start import first_states
from simcore.solvers.exact.chains.state import State
from simcore.solvers.exact.chains.steps import Cause, Rules

Integers = NDArray[np.int32]

FAILED = State((), (), (), (), (), up=False)
"""Where a piece stays after its first failure, if only that is asked about. It is state 0."""
QUICK_LOOK_AT = 300


@dataclass(frozen=True)
class Space:
    """The arrays after ``initial`` have an entry for each move: one outcome of one event."""

    rules: Rules
    states: list[State]
    initial: Floats
    rates: Floats
    sources: Integers
    targets: Integers
    causes: Integers
    subjects: Integers
    falls: Integers
    fell_at_once: Integers

    @cached_property
    def chain(self) -> Chain:
        return Chain.from_moves(self.sources, self.targets, self.rates, self.initial)

    def failures_of(self, banks: list[int]) -> Integers:
        """How many components of these banks each move fails, by their own lives or a cause."""
        layout, is_failure = self.rules.layout, self.causes == Cause.FAILURE
        counts: Integers = (is_failure & np.isin(self.subjects, banks)).astype(np.int32)
        for bank in layout.struck.intersection(banks):
            causes = [cause for cause, struck in layout.strikes.items() if bank in struck]
            working = layout.sizes[bank] - np.array([state.failed[bank] for state in self.states])
            counts += (is_failure & np.isin(self.subjects, causes)) * working[self.sources]
        return counts

    def flow(self, counts: Integers) -> Floats:
        """For each state, the rate of something that each move does so many times."""
        return np.bincount(self.sources, self.rates * counts, len(self.states)).astype(float)


class _Search:
    def __init__(self, rules: Rules, until_failure: bool, most: int | None) -> None:
        self.rules, self.until_failure, self.most = rules, until_failure, most
        self.states = [FAILED] if until_failure else []
        self.numbers = {state: number for number, state in enumerate(self.states)}
        self.rates, self.facts = array("d"), array("i")

    def number(self, state: State) -> int:
        number = self.numbers.setdefault(state, len(self.states))
        if number == len(self.states):
            self.states.append(state)
            self._check_size()
        return number

    def expand(self, source: int, state: State) -> None:
        size.check_moves(len(self.rates), self.rules.layout)
        for event in self.rules.events(state):
            check_time()
            for chance, after, falls, fell_at_once in self.rules.outcomes(state, event):
                target = self.number(FAILED if falls and self.until_failure else after)
                self.rates.append(event.rate * chance)
                self.facts.extend((source, target, event.cause, event.subject, falls, fell_at_once))

    def _check_size(self) -> None:
        if self.most is not None and len(self.states) > self.most:
            raise OutOfReach(f"its Markov chain has more than {self.most:,} states")
        size.check_states(len(self.states), self.rules.layout)
        if len(self.states) == QUICK_LOOK_AT:
            start = self.states[1 if self.until_failure else 0]
            size.refuse_if_hopeless(self.rules, start, until_failure=self.until_failure)


def explore(rules: Rules, *, until_failure: bool = False, most: int | None = None) -> Space:
    search = _Search(rules, until_failure, most)
    chances: dict[int, float] = defaultdict(float)
    for chance, state in first_states(rules):
        chances[search.number(FAILED if until_failure and not state.up else state)] += chance
    # The list grows as it is walked.
    for source, state in enumerate(search.states):
        if state is not FAILED:
            search.expand(source, state)
    initial = np.zeros(len(search.states))
    initial[list(chances)] = list(chances.values())
    facts = np.array(search.facts, np.int32).reshape(-1, 6).T
    return Space(rules, search.states, initial / initial.sum(), np.array(search.rates), *facts)
