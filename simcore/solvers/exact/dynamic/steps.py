"""What can happen in a state, and all that follows from it at the same instant."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from analytic.effort import OutOfReach, check_time
from simcore.solvers.exact.chains.rates import at_start
from simcore.solvers.exact.chains.size import MOST_STATES
from simcore.solvers.exact.dynamic.gates import dormant_nodes, is_blocked, toggle
from simcore.solvers.exact.dynamic.layout import Layout, mask_of, may_be_doomed


class Instant(NamedTuple):
    """A state part of the way through an instant."""

    state: int
    recent: int = 0
    """The nodes whose failures are simultaneous with the next, unless that is a dependent's."""
    pulled: tuple[int, ...] = ()
    """The triggers that have yet to act, in order."""


class Rules:
    def __init__(self, layout: Layout, *, ages_while_down: bool) -> None:
        self.layout, self._ages_while_down = layout, ages_while_down
        self._triggers = layout.graph.triggers
        self._watched = mask_of(trigger.node for trigger in self._triggers)
        self._any_doomed = may_be_doomed(layout.graph)

    def first_states(self) -> Iterator[tuple[float, int]]:
        """Each with its probability. A state may come more than once."""
        layout = self.layout
        draws = {Instant(sum(next(iter(marks.values())) for marks in layout.marks.values())): 1.0}
        for part in range(len(layout.units)):
            check_time()
            drawn: dict[Instant, float] = defaultdict(float)
            for instant, chance in draws.items():
                for share, after in self._draw(instant, part):
                    drawn[after] += chance * share
            if len(draws := drawn) > MOST_STATES:
                raise OutOfReach(f"its Markov chain has more than {MOST_STATES:,} states")
        for instant, chance in draws.items():
            yield from self._conclude(instant, chance)

    def moves(self, state: int) -> Iterator[tuple[float, int, int]]:
        """The rate, the part whose time runs out, and the state that follows."""
        layout = self.layout
        dormant = dormant_nodes(layout, state)
        ages = self._ages_while_down or not state >> layout.graph.top & 1
        for part, unit in enumerate(layout.units):
            if is_failed := state >> part & 1:
                stages, speed = unit.outage, 1.0
            else:
                stages = unit.life if ages and not state & unit.absent else None
                speed = unit.dormancy if part in dormant else 1.0
            stage = (state & unit.stages) // unit.one_stage
            if not stages or not (rate := speed * stages[stage]):
                continue
            if not is_failed and is_blocked(layout, state, part):
                continue
            if stage + 1 < len(stages):
                yield rate, part, state + unit.one_stage
            elif is_failed:
                yield rate, part, toggle(layout, state, part, recent=0)[0]
            else:
                for share, after in self._conclude(self._fail(Instant(state), part), rate):
                    # A common cause under repair is over at once.
                    yield share, part, after & ~(1 << part) if unit.outage == [] else after

    def _draw(self, instant: Instant, node: int) -> Iterator[tuple[float, Instant]]:
        part, unit, state = self.layout.graph.parts[node], self.layout.units[node], instant.state
        failed, working = (part.presence * chance for chance in at_start(part.component))
        if part.presence < 1:
            yield 1 - part.presence, instant._replace(state=state | unit.absent)
        if working:
            yield working, instant
        if failed and is_blocked(self.layout, state, node):
            yield failed, instant._replace(state=state | unit.doomed)
        elif failed:
            yield failed, self._fail(instant, node)

    def _fail(self, instant: Instant, part: int) -> Instant:
        state, recent, pulled = instant
        state, changed = toggle(self.layout, state, part, recent)
        if fallen := changed & state & self._watched:
            pulled += tuple(
                number
                for number, trigger in enumerate(self._triggers)
                if fallen >> trigger.node & 1 and number not in pulled
            )
        return Instant(state, recent | changed, pulled)

    def _conclude(self, start: Instant, weight: float) -> Iterator[tuple[float, int]]:
        """Let the triggers act, and then the failures that are no longer held back."""
        unfinished = [(weight, start)]
        while unfinished:
            weight, instant = unfinished.pop()
            if instant.pulled:
                check_time()
                trigger = self._triggers[instant.pulled[0]]
                instant = instant._replace(pulled=instant.pulled[1:])
                struck = self._strike(instant, trigger.fails, at_once=trigger.at_once)
                chance = trigger.probability if struck is not instant else 0.0
                ways = (weight * chance, struck), (weight * (1 - chance), instant)
                unfinished += [way for way in ways if way[0]]
            elif self._any_doomed and (part := self._first_due(instant.state)) is not None:
                unfinished.append((weight, self._fail(instant, part)))
            else:
                yield weight, instant.state

    def _strike(self, instant: Instant, parts: tuple[int, ...], *, at_once: bool) -> Instant:
        for part in parts:
            if instant.state >> part & 1 or is_blocked(self.layout, instant.state, part):
                continue
            if at_once:
                instant = self._fail(instant, part)
            else:
                # A dependent is later than all before it, and earlier than all after it.
                instant = self._fail(instant._replace(recent=0), part)._replace(recent=0)
        return instant

    def _first_due(self, state: int) -> int | None:
        dormant = dormant_nodes(self.layout, state)
        for part, unit in enumerate(self.layout.units):
            is_due = state & unit.doomed and not state >> part & 1
            ages = unit.dormancy or part not in dormant
            if is_due and ages and not is_blocked(self.layout, state, part):
                return part
        return None
