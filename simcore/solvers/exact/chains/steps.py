"""What can happen in a state, and where it leads."""

from collections.abc import Iterator
from enum import IntEnum
from functools import lru_cache, partial
from typing import NamedTuple

from simcore.solvers.exact.chains import gates, repairs
from simcore.solvers.exact.chains.layout import lay_out
from simcore.solvers.exact.chains.rates import INSTANT, rate_of
from simcore.solvers.exact.chains.standby import end_switch
from simcore.solvers.exact.chains.state import Losses, Roles, State, with_item
from simcore.solvers.exact.chains.symmetry import Symmetry
from simcore.solvers.exact.pieces import Piece


class Cause(IntEnum):
    FAILURE = 0
    DELAY_ENDS = 1
    REPAIR_ENDS = 2
    SWITCH_ENDS = 3


class Event(NamedTuple):
    rate: float
    cause: Cause
    subject: int
    """The bank, or for a switch-over the number of the group."""
    position: int = 0
    losses: Losses = ()


class Outcome(NamedTuple):
    chance: float
    state: State
    falls: int
    """How often the piece went down on the way, if only for an instant."""
    fell_at_once: bool
    """Whether the event itself took it down, and not an instant repair that followed."""


_REPAIR_STEPS = {
    Cause.FAILURE: repairs.fail,
    Cause.DELAY_ENDS: repairs.end_delay,
    Cause.REPAIR_ENDS: repairs.end_repair,
}


class Rules:
    def __init__(self, piece: Piece, *, pool_units: bool = True) -> None:
        self.layout = layout = lay_out(piece, pool_units=pool_units)
        self.symmetry = Symmetry(layout, pool_units=pool_units)
        self._kinds = [bank.kind for bank in layout.banks]
        self._reactions = lru_cache(2**18)(partial(gates.reactions, layout))
        self._speeds = lru_cache(2**14)(partial(gates.speeds, layout))

    def events(self, state: State) -> Iterator[Event]:
        weights = self.symmetry.weights(state)
        if state.up or self.layout.ages_while_down:
            yield from self._failures(state, weights)
        yield from self._ends_of_work(state, weights)
        yield from self._ends_of_switches(state)

    def outcomes(self, state: State, event: Event) -> list[Outcome]:
        if event.cause is Cause.SWITCH_ENDS:
            roster = end_switch(state.rosters[event.subject], event.position)
            rosters = with_item(state.rosters, event.subject, roster)
            return self.settle(state._replace(rosters=rosters))
        state, started = _REPAIR_STEPS[event.cause](self.layout, state, event.subject)
        if event.cause is Cause.FAILURE:
            for bank in self.layout.strikes.get(event.subject, ()):
                while state.failed[bank] < self.layout.sizes[bank]:
                    state = repairs.fail(self.layout, state, bank)[0]
        return self.settle(state, event.losses, started)

    def settle(
        self, state: State, losses: Losses = (), started: int | None = None
    ) -> list[Outcome]:
        """Let the gates react, and then end a repair that has started and takes no time."""
        outcomes = []
        for chance, rosters, up in self._reactions(state.failed, state.rosters, losses):
            after = State(state.failed, state.delayed, state.in_repair, state.queues, rosters, up)
            fell = state.up and not up
            if started is None or self._kinds[started].repair_rate != INSTANT:
                outcomes.append(Outcome(chance, self.symmetry.sorted(after), fell, fell))
                continue
            outcomes += [
                Outcome(chance * later.chance, later.state, fell + later.falls, fell)
                for later in self.outcomes(after, Event(INSTANT, Cause.REPAIR_ENDS, started))
            ]
        return outcomes

    def _failures(self, state: State, weights: list[int]) -> Iterator[Event]:
        layout, speeds = self.layout, self._speeds(state.rosters)
        rates = [
            kind.failure_rate * speed * weight
            for kind, speed, weight in zip(self._kinds, speeds, weights, strict=False)
        ]
        for bank, rate in enumerate(rates):
            working = layout.sizes[bank] - state.failed[bank]
            if rate and working and bank not in layout.pooled_units:
                yield Event(rate * working, Cause.FAILURE, bank)
        for group, roster in zip(layout.groups.values(), state.rosters, strict=True):
            for bank, (running, incoming, waiting) in zip(group.inputs, roster, strict=True):
                if bank not in layout.pooled_units:
                    continue
                for ageing, loss in (
                    (running, Roles(running=1)),
                    (incoming * group.dormancy, Roles(incoming=1)),
                    (waiting * group.dormancy, Roles(waiting=1)),
                ):
                    if rate := rates[bank] * ageing:
                        yield Event(rate, Cause.FAILURE, bank, losses=((bank, loss),))

    def _ends_of_work(self, state: State, weights: list[int]) -> Iterator[Event]:
        for bank, kind in enumerate(self._kinds):
            if (count := state.delayed[bank] * weights[bank]) and kind.delay_rate:
                yield Event(count * kind.delay_rate, Cause.DELAY_ENDS, bank)
            if (count := state.in_repair[bank] * weights[bank]) and kind.repair_rate:
                yield Event(count * kind.repair_rate, Cause.REPAIR_ENDS, bank)

    def _ends_of_switches(self, state: State) -> Iterator[Event]:
        for number, group in enumerate(self.layout.groups.values()):
            for position, roles in enumerate(state.rosters[number]):
                if roles.incoming and (rate := rate_of(group.switch_delay)):
                    yield Event(roles.incoming * rate, Cause.SWITCH_ENDS, number, position)
