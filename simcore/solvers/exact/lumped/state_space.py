"""Every state that a module can reach, and the moves between them."""

import math
from array import array
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from random import Random

import numpy as np
from numpy.typing import NDArray

from analytic.effort import OutOfReach, check_time
from analytic.markov import Chain
from simcore.solvers.exact.behaviour import Floats
from simcore.solvers.exact.lumped.lumping import LumpedGraph, State, UnitCounts
from simcore.solvers.exact.lumped.transitions import Cause, Event, Rules, initial_standby
from simcore.solvers.exact.translation import INSTANT

Integers = NDArray[np.int32]

FAILED = State((), (), (), (), (), up=False)
"""Where a module stays after its first failure, if only that is asked about. It is state 0."""
QUICK_LOOK_AT = 300


@dataclass(frozen=True)
class StateSpace:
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

    def failures_of(self, lumps: list[int]) -> Integers:
        """How many components of these lumps each move fails, by their own lives or a cause."""
        lumped, is_failure = self.rules.lumped, self.causes == Cause.FAILURE
        counts: Integers = (is_failure & np.isin(self.subjects, lumps)).astype(np.int32)
        for lump in lumped.struck.intersection(lumps):
            causes = [cause for cause, struck in lumped.strikes.items() if lump in struck]
            working = lumped.sizes[lump] - np.array([state.failed[lump] for state in self.states])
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
        check_moves(len(self.rates), self.rules.lumped)
        for event in self.rules.events(state):
            check_time()
            for chance, after, falls, fell_at_once in self.rules.outcomes(state, event):
                target = self.number(FAILED if falls and self.until_failure else after)
                self.rates.append(event.rate * chance)
                self.facts.extend((source, target, event.cause, event.subject, falls, fell_at_once))

    def _check_size(self) -> None:
        if self.most is not None and len(self.states) > self.most:
            raise OutOfReach(f"its Markov chain has more than {self.most:,} states")
        check_states(len(self.states), self.rules.lumped)
        if len(self.states) == QUICK_LOOK_AT:
            start = self.states[1 if self.until_failure else 0]
            refuse_if_hopeless(self.rules, start, until_failure=self.until_failure)


def explore(rules: Rules, *, until_failure: bool = False, most: int | None = None) -> StateSpace:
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
    return StateSpace(rules, search.states, initial / initial.sum(), np.array(search.rates), *facts)


def first_states(rules: Rules) -> Iterator[tuple[float, State]]:
    """Each with its probability. A state may come more than once."""
    lumped = rules.lumped
    standbys = tuple(initial_standby(group, lumped.sizes) for group in lumped.groups.values())
    seated = {
        unit: units
        for group, standby in zip(lumped.groups.values(), standbys, strict=True)
        for unit, units in zip(group.inputs, standby, strict=True)
        if unit in lumped.pooled_units
    }
    draws = [
        _draws(seated.get(node, UnitCounts(running=len(lump.names))), *lump.parameters.at_start)
        for node, lump in enumerate(lumped.lumps)
    ]
    check_states(math.prod(map(len, draws)), lumped)
    idle = (0,) * len(lumped.lumps)
    new = State(idle, idle, idle, ((),) * len(lumped.crews), standbys, up=True)
    for draw in product(*draws):
        check_time()
        chance = math.prod(chance for chance, _ in draw)
        state = new._replace(failed=tuple(sum(lost) for _, lost in draw))
        for outcome in rules.settle(state, tuple((unit, draw[unit][1]) for unit in seated)):
            if share := chance * outcome.chance:
                yield share, outcome.state


def _draws(units: UnitCounts, failed: float, working: float) -> list[tuple[float, UnitCounts]]:
    """The ways in which a lump can have lost members from the start."""
    if not failed:
        return [(1.0, UnitCounts())]
    if not working:
        return [(1.0, units)]
    running, waiting = (_binomial(n, failed, working) for n in (units.running, units.waiting))
    return [(a * b, UnitCounts(i, 0, j)) for (i, a), (j, b) in product(running, waiting)]


def _binomial(size: int, failed: float, working: float) -> list[tuple[int, float]]:
    def chance(count: int) -> float:
        ways = math.lgamma(size + 1) - math.lgamma(count + 1) - math.lgamma(size - count + 1)
        return math.exp(ways + count * math.log(failed) + (size - count) * math.log(working))

    return [(count, share) for count in range(size + 1) if (share := chance(count))]


MOST_STATES = 200_000
MOST_MOVES = 3_000_000
WIDE = 100
"""States of more nodes than this take more time and memory, and so fewer are allowed."""
HOPELESS = 30
"""How far past the limit an estimate must be to be believed."""
DIVES, DEPTH, SAMPLE = 3, 40, 8


def most_states(lumped: LumpedGraph) -> int:
    return MOST_STATES * WIDE // max(WIDE, len(lumped.sizes))


def check_states(count: float, lumped: LumpedGraph) -> None:
    if count > (most := most_states(lumped)):
        raise OutOfReach(f"its Markov chain has more than {most:,} states")


def check_moves(count: int, lumped: LumpedGraph) -> None:
    if count > (most := most_states(lumped) * MOST_MOVES // MOST_STATES):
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
            if until_failure or not rules.lumped.ages_while_down:
                reached = [after for after in reached if after.up]
            if not reached:
                break
            state = reached[0]
            width *= len(failures) * len(reached) / len(tried) / _ways_in(rules.lumped, state)
            check_states(width / HOPELESS, rules.lumped)


def _failures(rules: Rules, state: State) -> list[Event]:
    """One for each lump that would stay failed."""
    events = {e.subject: e for e in rules.events(state) if e.cause is Cause.FAILURE}
    return [
        e
        for lump, e in events.items()
        if rules.lumped.lumps[lump].parameters.repair_rate != INSTANT
    ]


def _ways_in(lumped: LumpedGraph, state: State) -> int:
    """How many failures could have been the last. In a queue, it is the last of its priority."""
    last: set[int | tuple[int, int]] = set()
    for number, (parameters, _) in enumerate(lumped.lumps):
        if (
            parameters.crew is not None
            and state.queues[parameters.crew]
            and not state.delayed[number]
        ):
            if number in state.queues[parameters.crew]:
                last.add((parameters.crew, parameters.priority))
        elif state.failed[number]:
            last.add(number)
    return max(len(last), 1)
