"""A dynamic fault tree with exponential or Erlang times, solved as a Markov chain."""

import math
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache

import numpy as np
from scipy.special import gammainccinv

from analytic.arguments import Floats
from analytic.effort import OutOfReach, check_time
from analytic.markov import Chain, mean_time_to
from simcore.solvers.exact.behaviour import EXACT_TOLERANCE, Behaviour, FirstFailure
from simcore.solvers.exact.chains import (
    MAX_STATES,
    MAX_TRANSITIONS,
    Key,
    Rewards,
    check_size,
    describe_chain,
    long_run_shares,
    modes_by_component,
    state_limit,
)
from simcore.solvers.exact.dynamic.encoding import (
    Encoding,
    Pruning,
    erlang_stages,
    may_defer_failure,
)
from simcore.solvers.exact.dynamic.propagation import Rules
from simcore.solvers.exact.modules import Module
from simcore.solvers.exact.support import DYNAMIC_CHAIN

MAX_NODES = 1_000
_NEGLIGIBLE = 1e-60
_MAX_UNPRUNED = 2_000
"""Up to this many states, a second chain with no pruning gives each component's results."""
_FAILED = -1
"""Every bit set: the absorbing state of a chain that ends at the first failure."""


class _StateSpace:
    """Every state that can be reached, once ``merged`` has put each in its simplest form."""

    def __init__(self, rules: Rules, merged: Callable[[int], int], limit: int = MAX_STATES) -> None:
        self.rules, self._merged = rules, merged
        self._limit = min(limit, state_limit(rules.encoding.size))
        self.states: list[int] = []
        self._numbers: dict[int, int] = {}
        starts: dict[int, float] = defaultdict(float)
        for probability, state in rules.initial_states():
            starts[self._number(state)] += probability
        rates, columns = array("d"), array("i")
        # The list grows as it is walked.
        for source, state in enumerate(self.states):
            check_time()
            check_size(len(rates), MAX_TRANSITIONS, "transitions")
            for rate, part, after in rules.transitions(state) if state != _FAILED else ():
                rates.append(rate)
                columns.extend((source, self._number(after), part))
        self.rates = np.array(rates)
        self.sources, self.targets, self.subjects = np.array(columns, np.int32).reshape(-1, 3).T
        initial = np.bincount(list(starts), list(starts.values()), len(self.states))
        self.chain = Chain.from_transitions(
            self.sources, self.targets, self.rates, initial / initial.sum()
        )
        self.down = self.failed(rules.encoding.graph.top)

    def failed(self, node: int) -> Floats:
        return np.array([state >> node & 1 for state in self.states], float)

    def flow(self, counts: Floats) -> Floats:
        """For each state, the rate of an event that each transition holds ``counts`` of."""
        return np.bincount(self.sources, self.rates * counts, len(self.states)).astype(float)

    def entries(self, failed: Floats) -> Floats:
        """Which transitions lead into these states from the others."""
        return np.asarray(failed[self.targets] > failed[self.sources], float)

    def events_of(self, part: int, *, is_failed: bool) -> Floats:
        """Which transitions end a stage of the part's repair, or of its life."""
        return np.asarray((self.subjects == part) & (self.failed(part)[self.sources] == is_failed))

    def _number(self, state: int) -> int:
        if (number := self._numbers.get(state)) is None:
            simplest = self._merged(state)
            number = self._numbers[state] = self._numbers.setdefault(simplest, len(self.states))
            if number == len(self.states):
                self.states.append(simplest)
            check_size(len(self.states), self._limit)
        return number


def obstacle(module: Module) -> str | None:
    """The first feature that keeps a module from being such a chain."""
    if use := DYNAMIC_CHAIN.first_declined(module.features):
        return use.clause
    return next(_obstacles(module), None)


def _obstacles(module: Module) -> Iterator[str]:
    graph = module.graph
    if len(graph.names) > MAX_NODES:
        yield f"it ties more than {MAX_NODES:,} components and gates together"
    if module.crews:
        yield f"its components wait for the crew {next(iter(module.crews))}"
    if module.has_repair and may_defer_failure(graph):
        yield "a failure from the start can be held back until a repair"
    for node, part in enumerate(graph.parts):
        component = part.component
        life, outage = erlang_stages(component)
        if not life or math.isnan(sum(life)) or part.hazard_share < 1:
            yield f"the life of {part.name} is not exponential or Erlang"
        if component.age and len(life) > 1:
            yield f"{part.name} has a starting age and a life that is not exponential"
        if math.isnan(sum(outage)) or (
            component.repair and not outage and node not in graph.shocks
        ):
            yield f"the repair of {part.name} is not exponential or Erlang"


def solve_chain(module: Module, mission: float) -> Behaviour:
    rules = _rules(module)
    space = _until_failure(module, rules) if module.stays_down else _StateSpace(rules, int)
    system = Rewards(space.chain, _system(space), module.warm_up)
    attributed = cache(lambda: Rewards(space.chain, _attributed(space), module.warm_up))

    def intensity_by_component(times: Floats) -> dict[str, Floats]:
        values = attributed().at(times)
        return {part.name: values["attributed", n] for n, part in enumerate(module.graph.parts)}

    in_the_long_run = cache(lambda: long_run_shares(space.chain, space.down == 0))
    absorbed_at = np.inf if module.has_repair else _absorption_time(space)

    def state(times: Floats) -> tuple[Floats, Floats]:
        # A mean life asks about very late times, which a large chain would be slow to reach.
        is_late = times > absorbed_at
        down, up = system.state(np.where(is_late, 0.0, times))
        if is_late.any():
            down[is_late], up[is_late] = in_the_long_run()
        return down, up

    details, down_by_component = {}, {}
    with suppress(OutOfReach):
        unpruned = _StateSpace(rules, int, _MAX_UNPRUNED) if module.stays_down else space
        details = _details(unpruned, mission, module.warm_up)
        down_by_component = _any_mode_down(unpruned, module)
    return Behaviour(
        method=describe_chain(space.chain),
        tolerance=EXACT_TOLERANCE,
        state=state,
        intensity=lambda times: system.at(times)["intensity"],
        long_run=in_the_long_run,
        intensity_by_component=None if may_defer_failure(module.graph) else intensity_by_component,
        details=details,
        mean_life=(lambda: _mean_life(space)) if module.stays_down and not module.warm_up else None,
        down_by_component=down_by_component,
    )


def solve_first_failure(module: Module) -> FirstFailure:
    space = _until_failure(module, _rules(module))
    state = Rewards(space.chain, _system(space)).state
    return FirstFailure(
        describe_chain(space.chain), EXACT_TOLERANCE, state, cache(lambda: _mean_life(space))
    )


def _rules(module: Module) -> Rules:
    if reason := obstacle(module):
        raise OutOfReach(reason)
    return Rules(Encoding(module.graph), ages_while_down=module.ages_while_down)


def _until_failure(module: Module, rules: Rules) -> _StateSpace:
    pruned: Callable[[int], int] = int if module.has_repair else Pruning(rules.encoding)
    top = 1 << module.graph.top
    return _StateSpace(rules, lambda state: _FAILED if state & top else pruned(state))


def _absorption_time(space: _StateSpace) -> float:
    """Without repair, a time by which all stages of life are over, even at the slowest rate."""
    stages = sum(len(unit.life) for unit in space.rules.encoding.units)
    exits = space.chain.exits
    return float(gammainccinv(stages, _NEGLIGIBLE) / exits[exits > 0].min(initial=np.inf))


def _mean_life(space: _StateSpace) -> float:
    if _FAILED not in space.states:
        return np.inf
    return mean_time_to(space.chain, space.states.index(_FAILED))


def _system(space: _StateSpace) -> Iterator[tuple[Key, Floats]]:
    yield "down", space.down
    yield "up", 1 - space.down
    yield "intensity", space.flow(space.entries(space.down))


def _attributed(space: _StateSpace) -> Iterator[tuple[Key, Floats]]:
    entries = space.entries(space.down)
    for part in range(len(space.rules.encoding.units)):
        yield ("attributed", part), space.flow(entries * space.events_of(part, is_failed=False))


def _components(space: _StateSpace) -> Iterator[tuple[Key, Floats]]:
    for part, unit in enumerate(space.rules.encoding.units):
        failed = space.failed(part)
        # A repair can free a dependent, whose failure takes the repaired part down again.
        is_newly_down = failed * [not state & unit.stages for state in space.states]
        again = space.events_of(part, is_failed=True) * is_newly_down[space.targets]
        fails = space.entries(failed) + again
        if unit.outage == []:
            fails = np.asarray(space.subjects == part, float)
        yield ("failed", part), failed
        yield ("fails", part), space.flow(fails)


def _any_mode_down(space: _StateSpace, module: Module) -> dict[str, Callable[[Floats], Floats]]:
    if not (modes := modes_by_component(module.graph.parts)):
        return {}
    down = ((name, np.max([*map(space.failed, own)], axis=0)) for name, own in modes.items())
    rewards = Rewards(space.chain, down, module.warm_up)
    return {name: rewards.curve(name) for name in modes}


def _details(space: _StateSpace, mission: float, warm_up: float) -> dict[str, dict[str, float]]:
    totals = Rewards(space.chain, _components(space), warm_up).up_to(mission)
    at_start = space.chain.initial * (not warm_up)
    parts = list(enumerate(space.rules.encoding.graph.parts))
    return {
        "component_failures": {
            part.name: float(at_start @ space.failed(n)) + totals["fails", n] for n, part in parts
        },
        "component_unavailability": {part.name: totals["failed", n] / mission for n, part in parts},
    }
