"""The rules of docs/reference/rules.md, played slowly: all is worked out after each event."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from simcore.model.system import crew_sizes, mission_of
from tests.reference.calendars import dates_of
from tests.reference.draws import draw, draw_with_share
from tests.reference.nodes import Group
from tests.reference.plant import Plant, parts_used_by
from tests.reference.streams import SharedStreams


class Row(NamedTuple):
    """A line of a timeline."""

    time: float
    name: str | None
    event: str


class AtStart(Row):
    """A failure that a fixed probability settled."""


class KnockOn(Row):
    """A failure that a dependency or a common cause brought about."""


class Event(NamedTuple):
    time: float
    happen: Callable[[], None]


def is_by(time, deadline):
    """Whether a time is no later than a deadline, rounding aside."""
    return time <= deadline * (1 + 1e-11)


class History:
    """``now`` counts from the history's start, so time zero is at ``zero`` (rule 18)."""

    def __init__(self, system, random):
        self.system, self.random, self.mission = system, random, mission_of(system)
        self.plant = Plant(system)
        self.now, self.up, self.rows = 0.0, True, []
        self.moment, self.is_planned, self.first_failed = 0, False, None
        self.zero, self.dependents, self.taken_up = system.warm_up, [], []
        self.calendars, self.counts = {}, []
        self.queues = {crew: [] for crew in system.crews}
        self.free = crew_sizes(system)
        self.plant.update(moment=0)
        self.failed_triggers = self._failed_triggers()
        self._prepare()
        for part in self.plant.parts:
            self._start(part)
        self._settle()

    def run(self, until):
        """Play every event up to a time, and return the timeline so far."""
        while self._step(self.zero + until):
            pass
        return list(self.rows)

    def first_failure(self, limit):
        """Carry on to the first system failure: infinite if none can come, NaN if none by limit."""
        while self.first_failed is None and self._step(limit):
            pass
        if self.first_failed is not None:
            return self.first_failed
        return math.nan if self._pending(self._speeds()) else math.inf

    def _step(self, until):
        speeds = self._speeds()
        pending = self._pending(speeds)
        earliest = min((event.time for event in pending), default=math.inf)
        if not pending or not is_by(earliest, until):
            return False
        self._advance(earliest, speeds)
        stopped = self._stopped()
        next(event for event in pending if is_by(event.time, earliest)).happen()
        self._settle(after_planned_work=self._stopped() > stopped)
        return True

    def _advance(self, time, speeds):
        for part, speed in speeds.items():
            aged = speed * (time - self.now)
            part.life_left, part.run = max(0.0, part.life_left - aged), part.run + aged
            part.run_left = max(0.0, part.run_left - aged)
        self.moment += not is_by(time, self.now)
        self.now = time

    def _speeds(self):
        """The parts that are ageing, and how fast (rules 3 and 4)."""
        ages_always = self.system.ages_while_system_down
        speeds = self.plant.speeds() if ages_always else self._speeds_in_service()
        return {
            part: speed
            for part, speed in speeds.items()
            if part.is_sound and speed and self.plant.may_fail(part, self.moment + 1)
        }

    def _speeds_in_service(self):
        return self.plant.speeds() if self.up else {}

    def _stopped(self):
        return sum(part.is_stopped for part in self.plant.parts)

    def _has_planned_work(self):
        return self._stopped() > 0

    def _pending(self, speeds):
        """What is due to happen, listed in the order that breaks ties (rule 7)."""
        events = []
        for part in self.plant.parts:
            events.append(Event(part.delay_ends, partial(self._end_delay, part)))
            events.append(Event(part.repair_ends, partial(self._end_repair, part)))
            events.append(Event(part.inspection_ends, partial(self._end_inspection, part)))
        for group in self.plant.groups:
            for unit in group.inputs:
                ends = group.incoming.get(unit, math.inf)
                events.append(Event(ends, partial(self._switch_in, group, unit)))
        for part, speed in speeds.items():
            events.append(Event(self.now + part.life_left / speed, partial(self._fail, part)))
        for part in self.plant.parts:
            events.append(Event(part.next_inspection, partial(self._inspect, part)))
        return [event for event in events if event.time < math.inf]

    def _settle(self, after_planned_work=False):
        """Pass an event's effects up through the blocks, and only then read the system."""
        self._pass_up()
        while self.taken_up:
            part = self.taken_up.pop(0)
            part.in_repair = True
            if part.output != part.output_in_repair:
                self._pass_up()
        while part := self._next_dependent():
            part.held_back = False
            self.moment += 1
            self._fail(part, KnockOn)
            self._pass_up()
        self._read_system(after_planned_work)

    def _next_dependent(self):
        """Those that have just been struck come before those that were held back."""
        while self.dependents:
            part = self.dependents.pop(0)
            part.held_back = not part.failed
            if self._is_released(part):
                return part
        return next(filter(self._is_released, self.plant.parts), None)

    def _is_released(self, part):
        return part.held_back and self.plant.may_fail(part, self.moment + 1)

    def _pass_up(self):
        for block in self.plant.blocks:
            if isinstance(block, Group):
                self._replace_lost_units(block)
                self._take_back_units(block)
            self._update(block)
        known, self.failed_triggers = self.failed_triggers, self._failed_triggers()
        self.dependents += [
            part
            for trigger, parts, probability in self.plant.dependencies
            if trigger in self.failed_triggers - known and self.random.random() < probability
            for part in parts
        ]

    def _update(self, block):
        block.update(self.moment)

    def _failed_triggers(self):
        return {trigger for trigger, _, _ in self.plant.dependencies if not trigger.up}

    def _read_system(self, after_planned_work):
        if self._works() != self.up:
            self.up = not self.up
            self.is_planned = not self.up and self._begins_as_planned(after_planned_work)
            self._note("system", "system up" if self.up else "system down")
        if self.is_planned and not self._has_planned_work():
            self.is_planned = False
            self._note("system", "stop became failure")
        if not (self.up or self.is_planned) and self.first_failed is None:
            self.first_failed = self.now

    def _works(self):
        return self.plant.top.up

    def _begins_as_planned(self, after_planned_work):
        return after_planned_work

    def _note(self, name, event, kind=Row):
        self.rows.append(kind(self.now - self.zero, name, event))

    def _count(self, *key, amount=1):
        self.counts.append((self.now, key, amount))

    def _stream(self, owner, purpose):
        is_shared = isinstance(self.random, SharedStreams)
        return self.random.stream(owner, purpose) if is_shared else self.random

    def _next_date(self, part, work):
        if (part, work) not in self.calendars:
            self.calendars[part, work] = dates_of(getattr(part.component, work), self.zero)
        return self.zero + next(self.calendars[part, work])

    def _prepare(self):
        for part in self.plant.parts:
            part.next_inspection = self._next_date(part, "inspection")

    # A component's round (rules 1 and 2)

    def _start(self, part):
        component = part.component
        if part.share < 1 and not part.shares_hazard:
            part.can_fail = self.random.random() < part.share
        if component.life is not None:
            self._renew(part)
            failed = component.failed_at_start and self.random.random() < component.failed_at_start
        elif component.reliability is not None:
            failed = self.random.random() >= component.reliability
        else:
            failed = self.random.random() < component.failure_probability
        if not (failed and part.can_fail):
            return
        if not self.plant.may_fail(part, self.moment):
            part.life_left = 0.0
            return
        self._fail(part, AtStart)
        if self.system.fault_tree:
            self._pass_up()

    def _renew(self, part):
        random = self._stream(part.stream, "life")
        if part.shares_hazard:
            part.life_left = draw_with_share(part.component.life, part.share, random)
        elif part.can_fail:
            part.life_left = draw(part.component.life, random)

    def _fail(self, part, kind=Row):
        part.failed, part.since = True, self.moment
        part.hidden = part.component.inspection is not None
        self._note(part.name, "failed", kind)
        self._count("failures", part)
        self._notice_failure(part)
        if not part.hidden:
            self._order_repair(part)
        for member in part.strikes:
            if member.is_sound and self.plant.may_fail(member, self.moment):
                self._fail(member, KnockOn)

    def _notice_failure(self, part):
        """For a history with maintenance, whose planned jobs a failure can overtake."""

    def _order_repair(self, part):
        if part.component.repair is None:
            return
        if delay := draw(part.component.logistic_delay, self._stream(part.stream, "delay")):
            part.delay_ends = self.now + delay
        else:
            self._call_crew(part)

    def _end_delay(self, part):
        part.delay_ends = math.inf
        self._note(part.name, "delay ended")
        self._call_crew(part)

    def _call_crew(self, part):
        self._join_queue(part)

    def _join_queue(self, part):
        if (crew := part.component.crew) is None:
            self._start_repair(part)
        else:
            part.called_crew = self.now
            self.queues[crew].append(part)
            self._serve(crew)

    def _serve(self, crew):
        if (ready := self._startable(crew)) and self.free[crew]:
            # Of equals, max takes the first, which has waited longest.
            part = max(ready, key=lambda waiting: waiting.component.priority)
            self.queues[crew].remove(part)
            self.free[crew] -= 1
            self._start_repair(part)
            return part
        return None

    def _startable(self, crew):
        return self.queues[crew]

    def _start_repair(self, part):
        duration = draw(part.component.repair, self._stream(part.stream, "repair"))
        part.repair_ends, part.in_repair = self.now + duration, True
        self._count_job(part)
        self._note(part.name, "repair started")

    def _count_job(self, part):
        self._count("jobs", part.component.crew)
        self._count("crew wait", part.component.crew, amount=self.now - part.called_crew)

    def _end_repair(self, part):
        part.failed, part.in_repair, part.repair_ends = False, False, math.inf
        self._renew(part)
        self._note(part.name, "repaired")
        self._release_crew(part)

    def _release_crew(self, part):
        if (crew := part.component.crew) is not None:
            self.free[crew] += 1
            if (following := self._serve(crew)) and following.in_repair:
                self._show_later(following)

    def _show_later(self, part):
        """A repair that an event sets off changes a share after the event's own component."""
        part.in_repair = False
        self.taken_up.append(part)

    # Inspections (rule 11)

    def _inspect(self, part):
        part.next_inspection = self._next_date(part, "inspection")
        if part.is_attended or (part.failed and not part.hidden):
            return
        random = self._stream(part.stream, "inspection")
        if duration := draw(part.component.inspection.duration, random):
            part.inspection_ends = self.now + duration
            self._note(part.name, "inspection started")
        else:
            self._end_inspection(part)

    def _end_inspection(self, part):
        part.inspection_ends = math.inf
        self._note(part.name, "inspected")
        self._reveal(part)

    def _reveal(self, part):
        if part.hidden:
            part.hidden = False
            self._note(part.name, "failure found")
            self._order_repair(part)

    # Standby groups (rules 5, 6 and 19)

    def _replace_lost_units(self, group):
        lost = [unit for unit in (*group.running, *group.incoming) if not unit.up]
        group.unnoticed += [unit for unit in group.waiting() if not unit.up]
        group.unnoticed = [unit for unit in group.unnoticed if not unit.up]
        group.out += [unit for unit in group.inputs if not unit.up and unit not in group.out]
        group.running = [unit for unit in group.running if unit.up]
        group.incoming = {unit: ends for unit, ends in group.incoming.items() if unit.up}
        for _ in lost:
            self._demand(group)

    def _demand(self, group):
        for unit in group.inputs:
            if unit in group.waiting():
                self._start_switch(group, unit)
                return
            if unit in group.unnoticed:
                if not any(part.shutdowns for part in parts_used_by(unit)):
                    group.unnoticed.remove(unit)
                for part in self.plant.parts:
                    if part in parts_used_by(unit) and not part.is_stopped:
                        was_in_repair = part.in_repair
                        self._reveal(part)
                        if part.in_repair and not was_in_repair:
                            self._show_later(part)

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
        for unit in group.in_order_of_return():
            if unit.up and unit in group.out:
                group.out.remove(unit)
                if group.has_empty_position():
                    group.running.append(unit)
                elif group.rule.revert:
                    self._take_over(group, unit)

    def _take_over(self, group, unit):
        later = group.inputs[group.inputs.index(unit) + 1 :]
        if incoming := [other for other in later if other in group.incoming]:
            del group.incoming[incoming[-1]]
        elif running := [other for other in later if other in group.running]:
            group.running.remove(running[-1])
        else:
            return
        group.running.append(unit)
        self._note(unit.name, "took over")
