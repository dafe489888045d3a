"""The transitions of a dynamic fault tree: a failure or repair, and all that follows at once.

In the functions here, ``recent`` has a bit for each node that has changed at this instant.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from analytic.effort import check_time
from simcore.model.graph import Connection, Priority, Spares, Vote
from simcore.solvers.exact.chains import MAX_STATES, check_size
from simcore.solvers.exact.dynamic.encoding import Encoding, mask_of, may_defer_failure
from simcore.solvers.exact.translation import at_start


class _Instant(NamedTuple):
    """A state part of the way through an instant."""

    state: int
    recent: int = 0
    """The nodes whose failures are simultaneous with the next, unless that is a dependent's."""
    pending: tuple[int, ...] = ()
    """The triggers that have yet to act, in order."""


class Rules:
    def __init__(self, encoding: Encoding, *, ages_while_down: bool) -> None:
        self.encoding, self._ages_while_down = encoding, ages_while_down
        self._triggers = encoding.graph.triggers
        self._watched = mask_of(trigger.node for trigger in self._triggers)
        self._may_defer = may_defer_failure(encoding.graph)
        self._held_back = sum(unit.held_back for unit in encoding.units)

    def initial_states(self) -> Iterator[tuple[float, int]]:
        """The states at time zero, each with its probability. A state may come more than once."""
        encoding = self.encoding
        draws = {
            _Instant(sum(next(iter(claims.values())) for claims in encoding.claims.values())): 1.0
        }
        for part in range(len(encoding.units)):
            check_time()
            drawn: dict[_Instant, float] = defaultdict(float)
            for instant, probability in draws.items():
                for share, after in self._draw(instant, part):
                    drawn[after] += probability * share
            check_size(len(draws := drawn), MAX_STATES)
        for instant, probability in draws.items():
            yield from self._propagate(instant, probability)

    def transitions(self, state: int) -> Iterator[tuple[float, int, int]]:
        """The rate, the part whose time runs out, and the state that follows."""
        encoding = self.encoding
        dormant = _dormant_nodes(encoding, state)
        ages = self._ages_while_down or not state >> encoding.graph.top & 1
        for part, unit in enumerate(encoding.units):
            if is_failed := state >> part & 1:
                stages, speed = unit.outage, 1.0
            else:
                stages = unit.life if ages and not state & unit.absent else None
                speed = unit.dormancy if part in dormant else 1.0
            stage = (state & unit.stages) // unit.one_stage
            if not stages or not (rate := speed * stages[stage]):
                continue
            if not is_failed and _is_blocked(encoding, state, part):
                continue
            if stage + 1 < len(stages):
                yield rate, part, state + unit.one_stage
            elif is_failed:
                # A repair can free a dependent that is held back.
                repaired = _Instant(_toggle(encoding, state, part, recent=0)[0])
                for share, after in self._propagate(repaired, rate):
                    yield share, part, after
            else:
                for share, after in self._propagate(self._fail(_Instant(state), part), rate):
                    # A common cause under repair is over at once.
                    yield share, part, after & ~(1 << part) if unit.outage == [] else after

    def _draw(self, instant: _Instant, node: int) -> Iterator[tuple[float, _Instant]]:
        part, unit, state = (
            self.encoding.graph.parts[node],
            self.encoding.units[node],
            instant.state,
        )
        failed, working = (part.presence * share for share in at_start(part.component))
        if part.presence < 1:
            yield 1 - part.presence, instant._replace(state=state | unit.absent)
        if working:
            yield working, instant
        if failed and _is_blocked(self.encoding, state, node):
            yield failed, instant._replace(state=state | unit.deferred)
        elif failed:
            yield failed, self._fail(instant, node)

    def _fail(self, instant: _Instant, part: int) -> _Instant:
        state, recent, pending = instant
        state, changed = _toggle(self.encoding, state, part, recent)
        if newly_failed := changed & state & self._watched:
            pending += tuple(
                number
                for number, trigger in enumerate(self._triggers)
                if newly_failed >> trigger.node & 1 and number not in pending
            )
        return _Instant(state, recent | changed, pending)

    def _propagate(self, start: _Instant, weight: float) -> Iterator[tuple[float, int]]:
        """Let the triggers act, and then the failures that are no longer held back."""
        unfinished = [(weight, start)]
        while unfinished:
            weight, instant = unfinished.pop()
            if instant.pending:
                check_time()
                trigger = self._triggers[instant.pending[0]]
                instant = instant._replace(pending=instant.pending[1:])
                fired = self._fail_dependents(instant, trigger.fails, at_once=trigger.at_once)
                probability = trigger.probability if fired is not instant else 0.0
                ways = (weight * probability, fired), (weight * (1 - probability), instant)
                unfinished += [way for way in ways if way[0]]
            elif (part := self._first_released(instant.state)) is not None:
                unfinished.append((weight, self._fail_dependents(instant, (part,), at_once=False)))
            elif self._may_defer and (part := self._first_due(instant.state)) is not None:
                unfinished.append((weight, self._fail(instant, part)))
            else:
                yield weight, instant.state

    def _fail_dependents(
        self, instant: _Instant, parts: tuple[int, ...], *, at_once: bool
    ) -> _Instant:
        for part in parts:
            if instant.state >> part & 1:
                continue
            if _is_blocked(self.encoding, instant.state, part):
                if not at_once:
                    held_back = self.encoding.units[part].held_back
                    instant = instant._replace(state=instant.state | held_back)
            elif at_once:
                instant = self._fail(instant, part)
            else:
                # A dependent is later than all before it, and earlier than all after it.
                instant = self._fail(instant._replace(recent=0), part)._replace(recent=0)
        return instant

    def _first_released(self, state: int) -> int | None:
        for part, unit in enumerate(self.encoding.units if state & self._held_back else ()):
            if state & unit.held_back and not _is_blocked(self.encoding, state, part):
                return part
        return None

    def _first_due(self, state: int) -> int | None:
        dormant = _dormant_nodes(self.encoding, state)
        for part, unit in enumerate(self.encoding.units):
            is_due = state & unit.deferred and not state >> part & 1
            ages = unit.dormancy or part not in dormant
            if is_due and ages and not _is_blocked(self.encoding, state, part):
                return part
        return None


def _toggle(encoding: Encoding, state: int, part: int, recent: int) -> tuple[int, int]:
    """Fail a working part, or restore a failed one. Returns the state and the nodes changed."""
    changed, unit = 1 << part, encoding.units[part]
    state = (state ^ changed) & ~(unit.stages | unit.held_back)
    frozen = state >> encoding.size
    for node in encoding.above[part]:
        if not changed & encoding.inputs[node] or frozen >> node & 1:
            continue
        gate = encoding.gates[node]
        if isinstance(gate, Vote):
            failed = sum([state >> item & 1 for item in gate.inputs]) >= gate.failed
        elif isinstance(gate, Spares):
            state = _claim(encoding, state, node)
            failed = not state & encoding.memory[node]
        elif isinstance(gate, Priority) and gate.needs_all:
            state = _record_order(gate, encoding.orders[node], state, recent | changed)
            all_down = encoding.inputs[node] | encoding.memory[node]
            failed = state & all_down == all_down
        elif isinstance(gate, Priority):
            failed = _came_first(gate, state, recent | changed, was_failed=bool(state >> node & 1))
        else:
            assert isinstance(gate, Connection), "any other gate is an obstacle"
            failed = not gate.is_joined([not state >> link & 1 for link in gate.inputs])
        if failed != state >> node & 1:
            state, changed = state ^ 1 << node, changed | 1 << node
    return state, changed


def _claim(encoding: Encoding, state: int, node: int) -> int:
    claims = encoding.claims[node]
    for item, holds in claims.items():
        if state & holds and not state >> item & 1:
            return state
    state &= ~encoding.memory[node]
    for item, holds in claims.items():
        if not (state >> item & 1 or state & encoding.held[item]):
            return state | holds
    return state


def _record_order(gate: Priority, orders: list[int], state: int, recent: int) -> int:
    for in_order, (left, right) in zip(orders, pairwise(gate.inputs), strict=True):
        if not state >> left & state >> right & 1:
            state &= ~in_order
        elif recent >> left & 1:
            is_tie = recent >> right & 1
            state = state | in_order if is_tie and not gate.strict else state & ~in_order
        elif recent >> right & 1:
            state |= in_order
    return state


def _came_first(gate: Priority, state: int, recent: int, *, was_failed: bool) -> bool:
    first, *others = gate.inputs
    if not state >> first & 1:
        return False
    if not recent >> first & 1:
        return was_failed
    rivals = state if gate.strict else state & ~recent
    return not any(rivals >> other & 1 for other in others)


def _is_blocked(encoding: Encoding, state: int, part: int) -> bool:
    """Whether the failure of a working part would break a sequence or an exclusion."""
    if not encoding.restrictions[part]:
        return False
    after, new = _toggle(encoding, state, part, recent=0)
    for number in encoding.restrictions[part]:
        restriction = encoding.graph.restrictions[number]
        inputs = restriction.inputs
        if restriction.is_sequence:
            if any(new >> right & ~after >> left & 1 for left, right in pairwise(inputs)):
                return True
        elif any(new >> n & 1 for n in inputs) and sum(after >> n & 1 for n in inputs) > 1:
            return True
    return False


def _dormant_nodes(encoding: Encoding, state: int) -> set[int]:
    """The nodes under spare gates that are not in use."""
    dormant: set[int] = set()
    for node, users in encoding.activators.items():
        for user in users:
            if user not in dormant and (
                user not in encoding.claims or state & encoding.claims[user][node]
            ):
                break
        else:
            dormant.add(node)
    return dormant
