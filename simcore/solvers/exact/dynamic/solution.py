"""From the states of a dynamic tree to its behaviour over time."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache

import numpy as np
from scipy.special import gammainccinv

from analytic.effort import OutOfReach, check_time
from analytic.markov import Chain, mean_time_to
from simcore.solvers.exact.behaviour import EXACT, Behaviour, FirstFailure, Floats
from simcore.solvers.exact.chains.size import MOST_MOVES, MOST_STATES, WIDE
from simcore.solvers.exact.dynamic.layout import Layout, may_be_doomed, obstacle
from simcore.solvers.exact.dynamic.pruning import Pruning
from simcore.solvers.exact.dynamic.steps import Rules
from simcore.solvers.exact.pieces import Piece
from simcore.solvers.exact.readings import Key, Readings, long_run_shares, method_of

NEGLIGIBLE = 1e-60
MOST_UNPRUNED = 2_000
"""Up to this many states, a second chain that forgets nothing gives each component's results."""


class _Space:
    """Every state that can be reached, once ``merged`` has put each in its simplest form."""

    def __init__(self, rules: Rules, merged: Callable[[int], int], most: int = MOST_STATES) -> None:
        self.rules, self._merged = rules, merged
        self._most = min(most, MOST_STATES * WIDE // max(WIDE, rules.layout.size))
        self.states: list[int] = []
        self._numbers: dict[int, int] = {}
        chances: dict[int, float] = defaultdict(float)
        for chance, state in rules.first_states():
            chances[self._number(state)] += chance
        rates, facts = array("d"), array("i")
        # The list grows as it is walked.
        for source, state in enumerate(self.states):
            check_time()
            if len(rates) > MOST_MOVES:
                raise OutOfReach(f"its Markov chain has more than {MOST_MOVES:,} transitions")
            for rate, part, after in rules.moves(state) if state != _FAILED else ():
                rates.append(rate)
                facts.extend((source, self._number(after), part))
        self.rates = np.array(rates)
        self.sources, self.targets, self.subjects = np.array(facts, np.int32).reshape(-1, 3).T
        initial = np.bincount(list(chances), list(chances.values()), len(self.states))
        self.chain = Chain.from_moves(
            self.sources, self.targets, self.rates, initial / initial.sum()
        )
        self.down = self.failed(rules.layout.graph.top)

    def failed(self, node: int) -> Floats:
        return np.array([state >> node & 1 for state in self.states], float)

    def flow(self, counts: Floats) -> Floats:
        """For each state, the rate of something that each move does so many times."""
        return np.bincount(self.sources, self.rates * counts, len(self.states)).astype(float)

    def falls(self, failed: Floats) -> Floats:
        """Which moves lead into these states from the others."""
        return np.asarray(failed[self.targets] > failed[self.sources], float)

    def _number(self, state: int) -> int:
        if (number := self._numbers.get(state)) is None:
            simplest = self._merged(state)
            number = self._numbers[state] = self._numbers.setdefault(simplest, len(self.states))
            if number == len(self.states):
                self.states.append(simplest)
            if number >= self._most:
                raise OutOfReach(f"its Markov chain has more than {self._most:,} states")
        return number


_FAILED = -1
"""Every bit set: where a piece stays after its first failure, if only that is asked about."""


def solve_chain(piece: Piece, mission: float) -> Behaviour:
    rules = _rules(piece)
    space = _until_failure(piece, rules) if piece.stays_down else _Space(rules, int)
    system = Readings(space.chain, _system(space))
    blamed = cache(lambda: Readings(space.chain, _blame(space)))

    def blame(times: Floats) -> dict[str, Floats]:
        values = blamed().at(times)
        return {part.name: values["blame", n] for n, part in enumerate(piece.graph.parts)}

    in_the_long_run = cache(lambda: long_run_shares(space.chain, space.down == 0))
    settled_at = np.inf if piece.has_repair else _settling_time(space)

    def state(times: Floats) -> tuple[Floats, Floats]:
        # A mean life asks about very late times, which a large chain would be slow to reach.
        is_late = times > settled_at
        down, up = system.state(np.where(is_late, 0.0, times))
        if is_late.any():
            down[is_late], up[is_late] = in_the_long_run()
        return down, up

    details = {}
    with suppress(OutOfReach):
        details = _details(
            _Space(rules, int, MOST_UNPRUNED) if piece.stays_down else space, mission
        )
    return Behaviour(
        method=method_of(space.chain),
        tolerance=EXACT,
        state=state,
        intensity=lambda times: system.at(times)["intensity"],
        long_run=in_the_long_run,
        blame=None if may_be_doomed(piece.graph) else blame,
        details=details,
        mean_life=(lambda: _mean_life(space)) if piece.stays_down else None,
    )


def solve_first_failure(piece: Piece) -> FirstFailure:
    space = _until_failure(piece, _rules(piece))
    state = Readings(space.chain, _system(space)).state
    return FirstFailure(method_of(space.chain), EXACT, state, cache(lambda: _mean_life(space)))


def _rules(piece: Piece) -> Rules:
    if reason := obstacle(piece):
        raise OutOfReach(reason)
    return Rules(Layout(piece.graph), ages_while_down=piece.ages_while_down)


def _until_failure(piece: Piece, rules: Rules) -> _Space:
    pruned: Callable[[int], int] = int if piece.has_repair else Pruning(rules.layout)
    top = 1 << piece.graph.top
    return _Space(rules, lambda state: _FAILED if state & top else pruned(state))


def _settling_time(space: _Space) -> float:
    """Without repair, when all the stages of life are over, even at the slowest state's pace."""
    stages = sum(len(unit.life) for unit in space.rules.layout.units)
    exits = space.chain.exits
    return float(gammainccinv(stages, NEGLIGIBLE) / exits[exits > 0].min(initial=np.inf))


def _mean_life(space: _Space) -> float:
    if _FAILED not in space.states:
        return np.inf
    return mean_time_to(space.chain, space.states.index(_FAILED))


def _system(space: _Space) -> Iterator[tuple[Key, Floats]]:
    yield "down", space.down
    yield "up", 1 - space.down
    yield "intensity", space.flow(space.falls(space.down))


def _blame(space: _Space) -> Iterator[tuple[Key, Floats]]:
    falls = space.falls(space.down)
    for part in range(len(space.rules.layout.units)):
        yield ("blame", part), space.flow(falls * (space.subjects == part))


def _components(space: _Space) -> Iterator[tuple[Key, Floats]]:
    for part, unit in enumerate(space.rules.layout.units):
        failed = space.failed(part)
        fails = space.falls(failed)
        if unit.outage == []:
            fails = np.asarray(space.subjects == part, float)
        yield ("failed", part), failed
        yield ("fails", part), space.flow(fails)


def _details(space: _Space, mission: float) -> dict[str, dict[str, float]]:
    totals = Readings(space.chain, _components(space)).up_to(mission)
    parts = list(enumerate(space.rules.layout.graph.parts))
    return {
        "component_failures": {
            part.name: float(space.chain.initial @ space.failed(n)) + totals["fails", n]
            for n, part in parts
        },
        "component_unavailability": {part.name: totals["failed", n] / mission for n, part in parts},
    }
