"""The formulas of a system that stays down once it has failed, with its spares and dependencies."""

from collections import defaultdict
from collections.abc import Callable

from simcore.model.graph import Graph, Priority, Spares, StandbyGroup, Vote
from simcore.solvers.event_queue import NEVER
from simcore.solvers.lifetime import actions
from simcore.solvers.lifetime.actions import CHOOSE, EARLIER, LATER
from simcore.solvers.lifetime.competing_risks import Rivals
from simcore.solvers.lifetime.dormancy import dormancy_in
from simcore.solvers.lifetime.formulas import Call, Formula, Formulas
from simcore.solvers.lifetime.program import Program
from simcore.solvers.lifetime.support import reads_cascades
from simcore.solvers.ties import parts_that_can_tie


class TimedFormulas(Formulas):
    """Their values are keys, except where they are called times."""

    def __init__(self, graph: Graph, rivals: Rivals) -> None:
        super().__init__(graph)
        self._rivals, self._tied = rivals, parts_that_can_tie(graph)
        self._represented = {part for group in rivals.values() for part in group[1:]}
        self._dormancy, self._reads_cascades = dormancy_in(graph), reads_cascades(graph)
        self._triggers_of = defaultdict(list)
        dependents = [(at, part) for at, one in enumerate(graph.triggers) for part in one.fails]
        for place, (trigger, part) in enumerate(dependents, start=1):
            self._triggers_of[part].append((trigger, place))
        self._affected = {*self._dormancy.unit_of, *self._triggers_of}
        self._assemblies_at = defaultdict(list)
        for row, assembly in enumerate(graph.assemblies):
            self._assemblies_at[assembly.node].append(row)

    def write(self) -> Program:
        self.value_of(self._tally_system)
        for node in (*self._assemblies_at, *range(len(self._graph.parts))):
            if node not in self._represented:
                self.value_of(self._failure, node)
        return self.program

    def _tally_system(self) -> Formula:
        self._add(actions.TALLY_SYSTEM, self._unranked((yield self._failure, self._graph.top)))

    def _failure(self, node: int) -> Formula:
        """Failures of one instant are spread out by rank, so that gates see them in order."""
        if node < len(self._graph.parts):
            failed = yield self._part, node
            return self._add(actions.RANK, failed, subject=node) if node in self._tied else failed
        if self._dormancy.unit_of.get(node) == node:
            failed = yield self._in_use, node
        else:
            failed = yield from self._gate(node, lambda used: (self._failure, used))
        for row in self._assemblies_at.get(node, ()):
            self._add(actions.TALLY_ASSEMBLY, self._unranked(failed), subject=row)
            if row < len(self._graph.with_modes):
                yield from self._count_modes(row)
        return failed

    def _unranked(self, keys: int) -> int:
        return self._add(actions.UNRANK, keys) if self._tied else keys

    def _count_modes(self, row: int) -> Formula:
        count = self.program.constant(0)
        for mode in self._graph.with_modes[row].parts:
            count = self._add(actions.COUNT_MODE, count, (yield self._part, mode))
        self._add(actions.TALLY_MODES, count, subject=row)

    def _part(self, part: int) -> Formula:
        if part in self._rivals:
            return self._add(actions.COMPETE, subject=part)
        if part not in self._affected:
            return self._add(actions.FAIL, subject=part)
        failed = self._add(actions.TO_KEYS, (yield self._end_of_life, part), subject=part)
        unit = self._dormancy.unit_of.get(part)
        if part in self._dormancy.factors and unit != part:
            # When its unit fails, what still works there is dormant again.
            start, stop = (yield self._start, unit), self._unranked((yield self._in_use, unit))
            start = self.program.constant(0) if start is None else start
            life = self._add(actions.DRAW, subject=part)
            failed = self._add(actions.RELEASE, failed, life, start, stop, subject=part)
        failed = yield from self._or_by_triggers(part, failed)
        self._add(actions.TALLY_COMPONENT, failed, subject=part)
        return failed

    def _or_by_triggers(self, part: int, failed: int) -> Formula:
        for number, place in self._triggers_of.get(part, ()):
            trigger = self._graph.triggers[number]
            fired = yield self._failure, trigger.node
            if trigger.probability < 1:
                acts = self._add(actions.DRAW, subject=len(self._graph.parts) + number)
                fired = self._add(LATER, fired, acts)
            if self._reads_cascades:
                fired = self._add(actions.FOLLOW, fired, subject=place)
            failed = self._add(EARLIER, failed, fired)
        return failed

    def _gate(self, node: int, failure: Callable[[int], Call]) -> Formula:
        gate = self._graph.gate(node)
        if isinstance(gate, Priority):
            return self._priority(gate, failure)
        if isinstance(gate, Spares) and self._dormancy.shares_units(gate):
            return self._demand(node, len(gate.inputs))
        if isinstance(gate, Vote) and self._represented and gate.failed == 1:
            inputs = [used for used in gate.inputs if used not in self._represented]
            return self._vote(inputs, 1, failure)
        return super()._gate(node, failure)

    def _priority(self, gate: Priority, failure: Callable[[int], Call]) -> Formula:
        failed, never = (yield failure(gate.inputs[0])), self.program.constant(NEVER)
        for used in gate.inputs[1:]:
            other = yield failure(used)
            in_order = other if gate.needs_all else failed
            if gate.strict:
                failed = self._add(CHOOSE, other, failed, never, in_order)
            else:
                failed = self._add(CHOOSE, failed, other, in_order, never)
        return failed

    def _in_use(self, node: int) -> Formula:
        """The failure of a node in a unit, if that stayed in use for good once it had started."""
        unit_of = self._dormancy.unit_of
        if node >= len(self._graph.parts):

            def failure(used: int) -> Call:
                return self._in_use if unit_of.get(used) == unit_of[node] else self._failure, used

            return (yield from self._gate(node, failure))
        if node not in self._dormancy.factors:
            return (yield self._failure, node)
        failed = self._add(actions.TO_KEYS, (yield self._end_of_life, node), subject=node)
        return (yield from self._or_by_triggers(node, failed))

    def _end_of_life(self, part: int) -> Formula:
        """The times at which it would fail by itself, if it stayed in use once it had started."""
        is_dormant = part in self._dormancy.factors
        start = (yield self._start, self._dormancy.unit_of[part]) if is_dormant else None
        life = self._add(actions.DRAW, subject=part)
        return life if start is None else self._add(actions.DELAY, life, start, subject=part)

    def _start(self, unit: int) -> Formula:
        """The times at which a unit is called on, or None if it is in use from the start."""
        if unit in self._dormancy.follows:
            return (yield self._time, self._dormancy.follows[unit])
        claimants = self._dormancy.claimants[unit]
        node, place = claimants[0]
        gate = self._graph.gate(node)
        assert isinstance(gate, Spares | StandbyGroup)
        if any(place < _need(gate) for _, place in claimants):
            return None
        if self._dormancy.shares_units(gate):
            claimed = yield self._first_demand, unit, len(claimants)
            return self._add(actions.TO_TIMES, claimed)
        return (yield self._latest, node, place)[-1]

    def _latest(self, node: int, count: int) -> Formula:
        """Of a gate's first ``count`` units, the times at which the last that it needs fail."""
        gate = self._graph.gate(node)
        assert isinstance(gate, Spares | StandbyGroup)
        held = (yield self._latest, node, count - 1) if count > 1 else []
        time = yield self._time, gate.inputs[count - 1]
        return self.program.insert(held, time, kept=_need(gate), keep=LATER, drop=EARLIER)

    def _time(self, node: int) -> Formula:
        """Keys are rounded, so fixed lives added up through them could miss an instant."""
        is_whole = node < len(self._graph.parts) and self._dormancy.unit_of.get(node, node) == node
        if is_whole and node not in self._triggers_of:
            return (yield self._end_of_life, node)
        return self._add(actions.TO_TIMES, self._unranked((yield self._failure, node)))

    def _demand(self, node: int, place: int) -> Formula:
        """When a gate that shares spares turns to a place in its list. Past the end, it fails."""
        gate = self._graph.gate(node)
        assert gate is not None
        spare = gate.inputs[place - 1]
        if place == 1:
            return (yield self._failure, spare)
        demand, claimants = (yield self._demand, node, place - 1), self._dormancy.claimants[spare]
        if any(own == 0 for _, own in claimants):
            return demand
        if_claimed = self._add(LATER, demand, (yield self._failure, spare))
        turn = claimants.index((node, place - 1))
        if turn + 1 < len(claimants):
            first = yield self._first_demand, spare, len(claimants)
            if_claimed = self._add(CHOOSE, demand, first, if_claimed, demand)
        if turn:  # Of gates that want a spare at once, the first has it.
            first = yield self._first_demand, spare, turn
            if_claimed = self._add(CHOOSE, first, demand, demand, if_claimed)
        return if_claimed

    def _first_demand(self, spare: int, count: int) -> Formula:
        """The earliest demand for a spare, by the first ``count`` of the gates that list it."""
        demand = yield self._demand, *self._dormancy.claimants[spare][count - 1]
        if count == 1:
            return demand
        return self._add(EARLIER, (yield self._first_demand, spare, count - 1), demand)


def _need(gate: Spares | StandbyGroup) -> int:
    return gate.need if isinstance(gate, StandbyGroup) else 1
