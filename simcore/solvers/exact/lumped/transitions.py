"""The events that can happen in a state of a lumped chain, and the states that follow.

These are rules 2 to 6, 17, 19 and 23 of docs/reference/rules.md, written for exponential times.
"""

from collections.abc import Iterator
from enum import IntEnum
from functools import lru_cache, partial
from typing import NamedTuple

from simcore.solvers.exact.lumped import lumping
from simcore.solvers.exact.lumped.gates import ageing_speeds, evaluate_gates
from simcore.solvers.exact.lumped.lumping import LumpedGraph, State, UnitCounts
from simcore.solvers.exact.lumped.standby import end_switch
from simcore.solvers.exact.lumped.symmetry import Symmetry
from simcore.solvers.exact.modules import Module
from simcore.solvers.exact.translation import INSTANT, rate_of

_Step = tuple[State, int | None]
"""The new state, and the lump whose repair has just started, if any."""


class EventKind(IntEnum):
    FAILURE = 0
    DELAY_ENDS = 1
    REPAIR_ENDS = 2
    SWITCH_ENDS = 3


class Event(NamedTuple):
    rate: float
    kind: EventKind
    subject: int
    """The lump, or for a switch-over the number of the group."""
    position: int = 0
    losses: lumping.Losses = ()


class Outcome(NamedTuple):
    probability: float
    state: State
    outages: int
    """How often the module went down on the way, if only for an instant."""
    is_direct: bool
    """Whether the event itself took it down, and not an instant repair that followed."""


class Rules:
    """The transitions of one module."""

    def __init__(self, module: Module, *, pool_units: bool = True) -> None:
        self.lumped = lumped = lumping.lump_components(module, pool_units=pool_units)
        self.symmetry = Symmetry(lumped, pool_units=pool_units)
        self._lumps = lumped.lumps
        self._evaluate = lru_cache(2**18)(partial(evaluate_gates, lumped))
        self._speeds = lru_cache(2**14)(partial(ageing_speeds, lumped))

    def events(self, state: State) -> Iterator[Event]:
        weights = self.symmetry.weights(state)
        if state.up or self.lumped.ages_while_down:
            yield from self._failures(state, weights)
        yield from self._ends_of_work(state, weights)
        yield from self._ends_of_switches(state)

    def outcomes(self, state: State, event: Event) -> list[Outcome]:
        if event.kind is EventKind.SWITCH_ENDS:
            standby = end_switch(state.standbys[event.subject], event.position)
            standbys = lumping.with_item(state.standbys, event.subject, standby)
            return self.settle(state._replace(standbys=standbys))
        state, started = _REPAIR_STEPS[event.kind](self.lumped, state, event.subject)
        if event.kind is EventKind.FAILURE:
            for lump in self.lumped.common_causes.get(event.subject, ()):
                while state.failed[lump] < self.lumped.sizes[lump]:
                    state = _fail(self.lumped, state, lump)[0]
        elif event.kind is EventKind.REPAIR_ENDS:
            return self._hand_over(state, started)
        return self.settle(state, event.losses, started)

    def _hand_over(self, state: State, started: int | None) -> list[Outcome]:
        """A repair ends. Groups react to that before the crew's next repair changes a share."""
        if started is None or not any(self._lumps[started].flows[1:]):
            return self.settle(state, (), started)
        before = lumping.added(state.in_repair, started, -1)
        return [
            outcome._replace(probability=share * outcome.probability)
            for share, standbys, _ in self._evaluate(state.failed, before, state.standbys, ())
            for outcome in self.settle(state._replace(standbys=standbys), (), started)
        ]

    def settle(
        self, state: State, losses: lumping.Losses = (), started: int | None = None
    ) -> list[Outcome]:
        """Evaluate the gates, and then end a repair that has started and takes no time."""
        outcomes = []
        in_repair = state.in_repair if self.lumped.has_capacity else ()
        for share, standbys, up in self._evaluate(state.failed, in_repair, state.standbys, losses):
            after = State(state.failed, state.delayed, state.in_repair, state.queues, standbys, up)
            went_down = state.up and not up
            if started is None or self._lumps[started].repair_rate != INSTANT:
                outcomes.append(Outcome(share, self.symmetry.sorted(after), went_down, went_down))
                continue
            for later in self.outcomes(after, Event(INSTANT, EventKind.REPAIR_ENDS, started)):
                outages = went_down + later.outages
                outcomes.append(Outcome(share * later.probability, later.state, outages, went_down))
        return outcomes

    def _failures(self, state: State, weights: list[int]) -> Iterator[Event]:
        lumped = self.lumped
        # Without a shared load, many states have the same speeds.
        loaded = (state.failed, state.in_repair) if lumped.shares_load else ((), ())
        speeds = self._speeds(*loaded, state.standbys)
        rates = [
            parameters.failure_rate * speed * weight
            for parameters, speed, weight in zip(self._lumps, speeds, weights, strict=False)
        ]
        for lump, rate in enumerate(rates):
            working = lumped.sizes[lump] - state.failed[lump]
            if rate and working and lump not in lumped.pooled_units:
                yield Event(rate * working, EventKind.FAILURE, lump)
        for group, standby in zip(lumped.groups.values(), state.standbys, strict=True):
            for lump, (running, incoming, waiting) in zip(group.inputs, standby, strict=True):
                if lump not in lumped.pooled_units:
                    continue
                for ageing, loss in (
                    (running, UnitCounts(running=1)),
                    (incoming * group.dormancy, UnitCounts(incoming=1)),
                    (waiting * group.dormancy, UnitCounts(waiting=1)),
                ):
                    if rate := rates[lump] * ageing:
                        yield Event(rate, EventKind.FAILURE, lump, losses=((lump, loss),))

    def _ends_of_work(self, state: State, weights: list[int]) -> Iterator[Event]:
        for lump, parameters in enumerate(self._lumps):
            if (count := state.delayed[lump] * weights[lump]) and parameters.delay_rate:
                yield Event(count * parameters.delay_rate, EventKind.DELAY_ENDS, lump)
            if (count := state.in_repair[lump] * weights[lump]) and parameters.repair_rate:
                yield Event(count * parameters.repair_rate, EventKind.REPAIR_ENDS, lump)

    def _ends_of_switches(self, state: State) -> Iterator[Event]:
        for number, group in enumerate(self.lumped.groups.values()):
            for position, counts in enumerate(state.standbys[number]):
                if counts.incoming and (rate := rate_of(group.switch_delay)):
                    yield Event(counts.incoming * rate, EventKind.SWITCH_ENDS, number, position)


def _fail(lumped: LumpedGraph, state: State, lump: int) -> _Step:
    state = State(lumping.added(state.failed, lump, 1), *state[1:])
    if lumped.lumps[lump].delay_rate == INSTANT:
        return _call_crew(lumped, state, lump)
    return state._replace(delayed=lumping.added(state.delayed, lump, 1)), None


def _end_delay(lumped: LumpedGraph, state: State, lump: int) -> _Step:
    return _call_crew(lumped, state._replace(delayed=lumping.added(state.delayed, lump, -1)), lump)


def _end_repair(lumped: LumpedGraph, state: State, lump: int) -> _Step:
    failed, in_repair = (
        lumping.added(state.failed, lump, -1),
        lumping.added(state.in_repair, lump, -1),
    )
    queues, started = state.queues, None
    crew = lumped.lumps[lump].crew
    if crew is not None and (queue := queues[crew]):
        started, queues = queue[0], lumping.with_item(queues, crew, queue[1:])
        in_repair = lumping.added(in_repair, started, 1)
    return State(failed, state.delayed, in_repair, queues, state.standbys, state.up), started


_REPAIR_STEPS = {
    EventKind.FAILURE: _fail,
    EventKind.DELAY_ENDS: _end_delay,
    EventKind.REPAIR_ENDS: _end_repair,
}


def _call_crew(lumped: LumpedGraph, state: State, lump: int) -> _Step:
    crew, priority = lumped.lumps[lump].crew, lumped.lumps[lump].priority
    if crew is None or _has_free_member(lumped, state, crew):
        return state._replace(in_repair=lumping.added(state.in_repair, lump, 1)), lump
    queue = state.queues[crew]
    place = len(queue)
    while place and lumped.lumps[queue[place - 1]].priority < priority:
        place -= 1
    queue = (*queue[:place], lump, *queue[place:])
    return state._replace(queues=lumping.with_item(state.queues, crew, queue)), None


def _has_free_member(lumped: LumpedGraph, state: State, crew: int) -> bool:
    if state.queues[crew]:
        return False
    jobs = zip(lumped.lumps, state.in_repair, strict=True)
    return sum(count for lump, count in jobs if lump.crew == crew) < lumped.crews[crew]
