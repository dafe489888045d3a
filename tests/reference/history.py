"""The rules of docs/rules.md, played slowly: everything is worked out afresh after each event."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from tests.reference.draws import draw
from tests.reference.plant import Group, Plant


class Row(NamedTuple):
    """A line of a timeline."""

    time: float
    name: str | None
    event: str


class Event(NamedTuple):
    time: float
    happen: Callable[[], None]


def is_by(time, deadline):
    """Whether a time is no later than a deadline, rounding aside."""
    return time <= deadline * (1 + 1e-11)


class History:
    def __init__(self, system, random):
        self.system, self.random = system, random
        self.plant = Plant(system)
        self.now, self.up, self.rows = 0.0, True, []
        self.queues = {crew: [] for crew in system.crews}
        self.free = dict(system.crews)
        for part in self.plant.parts:
            self._start(part)
        self._settle()

    def run(self, until):
        """Play every event up to a time, and return the timeline so far."""
        while self._step(until):
            pass
        return list(self.rows)

    def first_failure(self, limit):
        """Carry on to the first system failure: infinite if none can come, NaN if none by limit."""
        failures = [row.time for row in self.rows if row.event == "system down"]
        if failures:
            return failures[0]
        while self.up and self._step(limit):
            pass
        if not self.up:
            return self.now
        return math.nan if self._pending(self._speeds()) else math.inf

    def _step(self, until):
        speeds = self._speeds()
        pending = self._pending(speeds)
        earliest = min((event.time for event in pending), default=math.inf)
        if not pending or not is_by(earliest, until):
            return False
        for part, speed in speeds.items():
            part.life_left = max(0.0, part.life_left - speed * (earliest - self.now))
        self.now = earliest
        next(event for event in pending if is_by(event.time, earliest)).happen()
        self._settle()
        return True

    def _speeds(self):
        """The parts that are ageing, and how fast (rules 3 and 4)."""
        if not (self.up or self.system.ages_while_system_down):
            return {}
        return {part: speed for part, speed in self.plant.speeds().items() if part.up and speed}

    def _pending(self, speeds):
        """What is due to happen, listed in the order that breaks ties (rule 7)."""
        events = []
        for part in self.plant.parts:
            events.append(Event(part.delay_ends, partial(self._end_delay, part)))
            events.append(Event(part.repair_ends, partial(self._end_repair, part)))
        for group in self.plant.groups:
            for unit in group.inputs:
                ends = group.incoming.get(unit, math.inf)
                events.append(Event(ends, partial(self._switch_in, group, unit)))
        for part, speed in speeds.items():
            events.append(Event(self.now + part.life_left / speed, partial(self._fail, part)))
        return [event for event in events if event.time < math.inf]

    def _settle(self):
        """Pass an event's effects up through the blocks, and only then read the system."""
        for block in self.plant.blocks:
            if isinstance(block, Group):
                self._replace_lost_units(block)
                self._take_back_units(block)
            block.up = block.works()
        if self.plant.top.up != self.up:
            self.up = self.plant.top.up
            self._note("system", "system up" if self.up else "system down")

    def _note(self, name, event):
        self.rows.append(Row(self.now, name, event))

    # A component's round (rules 1 and 2)

    def _start(self, part):
        component = part.component
        if component.life is not None:
            part.life_left = draw(component.life, self.random)
        elif component.reliability is not None:
            if self.random.random() >= component.reliability:
                self._fail(part)
        elif self.random.random() < component.failure_probability:
            self._fail(part)

    def _fail(self, part):
        part.up = False
        self._note(part.name, "failed")
        if part.component.repair is None:
            return
        if delay := draw(part.component.logistic_delay, self.random):
            part.delay_ends = self.now + delay
        else:
            self._call_crew(part)

    def _end_delay(self, part):
        part.delay_ends = math.inf
        self._note(part.name, "delay ended")
        self._call_crew(part)

    def _call_crew(self, part):
        if (crew := part.component.crew) is None:
            self._start_repair(part)
        else:
            self.queues[crew].append(part)
            self._serve(crew)

    def _serve(self, crew):
        queue = self.queues[crew]
        if queue and self.free[crew]:
            # Of equals, max takes the first, which has waited longest.
            part = max(queue, key=lambda waiting: waiting.component.priority)
            queue.remove(part)
            self.free[crew] -= 1
            self._start_repair(part)

    def _start_repair(self, part):
        part.repair_ends = self.now + draw(part.component.repair, self.random)
        self._note(part.name, "repair started")

    def _end_repair(self, part):
        part.up, part.repair_ends = True, math.inf
        part.life_left = draw(part.component.life, self.random)
        self._note(part.name, "repaired")
        if (crew := part.component.crew) is not None:
            self.free[crew] += 1
            self._serve(crew)

    # Standby groups (rules 5 and 6)

    def _replace_lost_units(self, group):
        lost = [unit for unit in (*group.running, *group.incoming) if not unit.up]
        group.out += [unit for unit in group.inputs if not unit.up and unit not in group.out]
        group.running = [unit for unit in group.running if unit.up]
        group.incoming = {unit: ends for unit, ends in group.incoming.items() if unit.up}
        for _ in lost:
            if waiting := group.waiting():
                self._start_switch(group, waiting[0])

    def _start_switch(self, group, unit):
        device_works = group.switch is None or group.switch.up
        if not (device_works and self.random.random() < group.rule.switch_success):
            self._note(unit.name, "switch failed")
        elif delay := draw(group.rule.switch_delay, self.random):
            group.incoming[unit] = self.now + delay
            self._note(unit.name, "switch started")
        else:
            self._switch_in(group, unit)

    def _switch_in(self, group, unit):
        group.incoming.pop(unit, None)
        group.running.append(unit)
        self._note(unit.name, "switched in")

    def _take_back_units(self, group):
        for unit in group.inputs:
            if unit.up and unit in group.out:
                group.out.remove(unit)
                if group.has_empty_position():
                    group.running.append(unit)
