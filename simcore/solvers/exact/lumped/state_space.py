"""The reachable states of a lumped chain, and the transitions between them."""

import math
from array import array
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product
from random import Random

import numpy as np
from numpy.typing import NDArray

from analytic.arguments import Floats
from analytic.effort import check_time
from analytic.markov import Chain
from simcore.solvers.exact.chains import MAX_STATES, MAX_TRANSITIONS, check_size, state_limit
from simcore.solvers.exact.lumped.lumping import LumpedGraph, State, UnitCounts
from simcore.solvers.exact.lumped.standby import initial_standby
from simcore.solvers.exact.lumped.transitions import Event, EventKind, Rules
from simcore.solvers.exact.translation import INSTANT

Integers = NDArray[np.int32]

_FAILED = State((), (), (), (), (), up=False)
"""The absorbing state of a chain that ends at the first failure. It is state 0."""
_ESTIMATE_AT = 300
"""At this many states, the size of the whole chain is estimated."""
_ESTIMATE_MARGIN = 30
"""How far past the limit that estimate must be for the chain to be refused."""
_PATHS, _DEPTH, _SAMPLE = 3, 40, 8


@dataclass(frozen=True)
class StateSpace:
    """The arrays after ``initial`` have an entry for each transition: one outcome of an event."""

    rules: Rules
    states: list[State]
    initial: Floats
    rates: Floats
    sources: Integers
    targets: Integers
    kinds: Integers
    subjects: Integers
    outages: Integers
    is_direct: Integers

    @cached_property
    def chain(self) -> Chain:
        return Chain.from_transitions(self.sources, self.targets, self.rates, self.initial)

    def failures_of(self, lumps: list[int]) -> Integers:
        """How many components of these lumps each transition fails, common causes included."""
        lumped, is_failure = self.rules.lumped, self.kinds == EventKind.FAILURE
        counts: Integers = (is_failure & np.isin(self.subjects, lumps)).astype(np.int32)
        for lump in lumped.cause_members.intersection(lumps):
            causes = [cause for cause, members in lumped.common_causes.items() if lump in members]
            working = lumped.sizes[lump] - np.array([state.failed[lump] for state in self.states])
            counts += (is_failure & np.isin(self.subjects, causes)) * working[self.sources]
        return counts

    def queue_lengths(self, crew: int) -> Integers:
        return np.array([len(state.queues[crew]) for state in self.states], np.int32)

    def flow(self, counts: Integers) -> Floats:
        """For each state, the rate of an event that each transition holds ``counts`` of."""
        return np.bincount(self.sources, self.rates * counts, len(self.states)).astype(float)


def explore(rules: Rules, *, until_failure: bool = False, limit: int = MAX_STATES) -> StateSpace:
    allowed = state_limit(len(rules.lumped.sizes))
    limit, transition_limit = min(limit, allowed), allowed * MAX_TRANSITIONS // MAX_STATES
    states, numbers = ([_FAILED], {_FAILED: 0}) if until_failure else ([], {})
    first_live = len(states)

    def number_of(state: State, has_failed: bool) -> int:
        number = numbers.setdefault(_FAILED if has_failed and until_failure else state, len(states))
        if number == len(states):
            states.append(state)
            check_size(len(states), limit)
            if len(states) == _ESTIMATE_AT:
                _check_estimated_size(rules, states[first_live], until_failure=until_failure)
        return number

    starts: dict[int, float] = defaultdict(float)
    for probability, state in _initial_states(rules):
        starts[number_of(state, not state.up)] += probability
    rates, rows = array("d"), array("i")
    # The list grows as it is walked.
    for source, state in enumerate(islice(states, first_live, None), first_live):
        check_size(len(rates), transition_limit, "transitions")
        for event in rules.events(state):
            check_time()
            for probability, after, outages, is_direct in rules.outcomes(state, event):
                target = number_of(after, outages > 0)
                rates.append(event.rate * probability)
                rows.extend((source, target, event.kind, event.subject, outages, is_direct))
    initial = np.zeros(len(states))
    initial[list(starts)] = list(starts.values())
    columns = np.array(rows, np.int32).reshape(-1, 6).T
    return StateSpace(rules, states, initial / initial.sum(), np.array(rates), *columns)


def _initial_states(rules: Rules) -> Iterator[tuple[float, State]]:
    """The states at time zero, each with its probability. A state may come more than once."""
    lumped = rules.lumped
    standbys = tuple(initial_standby(group, lumped.sizes) for group in lumped.groups.values())
    pooled = {
        unit: counts
        for group, standby in zip(lumped.groups.values(), standbys, strict=True)
        for unit, counts in zip(group.inputs, standby, strict=True)
        if unit in lumped.pooled_units
    }
    draws = [
        _draws(pooled.get(node, UnitCounts(running=len(lump.names))), *lump.at_start)
        for node, lump in enumerate(lumped.lumps)
    ]
    check_size(math.prod(map(len, draws)), state_limit(len(lumped.sizes)))
    idle = (0,) * len(lumped.lumps)
    new = State(idle, idle, idle, ((),) * len(lumped.crews), standbys, up=True)
    for draw in product(*draws):
        check_time()
        probability = math.prod(share for share, _ in draw)
        state = new._replace(failed=tuple(sum(lost) for _, lost in draw))
        for outcome in rules.settle(state, tuple((unit, draw[unit][1]) for unit in pooled)):
            if share := probability * outcome.probability:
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
    def mass(count: int) -> float:
        ways = math.lgamma(size + 1) - math.lgamma(count + 1) - math.lgamma(size - count + 1)
        return math.exp(ways + count * math.log(failed) + (size - count) * math.log(working))

    return [(count, share) for count in range(size + 1) if (share := mass(count))]


def _check_estimated_size(rules: Rules, start: State, *, until_failure: bool) -> None:
    """Knuth's estimate of a search tree's size, on random paths of failures.

    The width at each depth is divided by the number of ways to reach one state.
    """
    random = Random(0)
    for _ in range(_PATHS):
        state, width = start, 1.0
        for _ in range(_DEPTH):
            check_time()
            failures = _failures(rules, state)
            tried = random.sample(failures, min(_SAMPLE, len(failures)))
            reached = [rules.outcomes(state, event)[0].state for event in tried]
            if until_failure or not rules.lumped.ages_while_down:
                reached = [after for after in reached if after.up]
            if not reached:
                break
            state = reached[0]
            width *= len(failures) * len(reached) / len(tried) / _ways_in(rules.lumped, state)
            check_size(width / _ESTIMATE_MARGIN, state_limit(len(rules.lumped.sizes)))


def _failures(rules: Rules, state: State) -> list[Event]:
    """One for each lump that would stay failed."""
    events = {e.subject: e for e in rules.events(state) if e.kind is EventKind.FAILURE}
    return [e for lump, e in events.items() if rules.lumped.lumps[lump].repair_rate != INSTANT]


def _ways_in(lumped: LumpedGraph, state: State) -> int:
    """How many failures could have been the last. In a queue, it is the last of its priority."""
    last: set[int | tuple[int, int]] = set()
    for number, lump in enumerate(lumped.lumps):
        if lump.crew is not None and state.queues[lump.crew] and not state.delayed[number]:
            if number in state.queues[lump.crew]:
                last.add((lump.crew, lump.priority))
        elif state.failed[number]:
            last.add(number)
    return max(len(last), 1)
