"""A history whose crews keep shifts and have to be called out (rule 21)."""

import math
from functools import partial

from simcore.model.system import crews_of
from tests.reference.calendars import changes_of
from tests.reference.draws import draw
from tests.reference.history import Event, is_by
from tests.reference.timers import TimedHistory


class Crew:
    def __init__(self, name, rule, zero):
        self.name, self.rule, self.arrives = name, rule, math.inf
        changes = changes_of(rule.shifts, zero) if rule.shifts else [(math.inf, True)]
        self.changes = ((zero + date, is_on) for date, is_on in changes)
        self.is_on_shift = True
        self.next_change, self.will_be_on = next(self.changes)
        while self.next_change <= 1e-11 * zero:
            self.change_shift()

    def change_shift(self):
        self.is_on_shift = self.will_be_on
        self.next_change, self.will_be_on = next(self.changes)


class ShiftHistory(TimedHistory):
    def _prepare(self):
        super()._prepare()
        rules = crews_of(self.system).items()
        self.crews = {name: Crew(name, rule, self.zero) for name, rule in rules}

    def members_at_work(self, crew):
        own = [part for part in self.plant.serviced if part.component.crew == crew]
        in_hand = [part for part in own if min(part.repair_ends, part.renewal_ends) < math.inf]
        return sum(not self._is_interrupted(part) for part in in_hand)

    def _ends_of_work(self):
        yield from super()._ends_of_work()
        for crew in self.crews.values():
            yield Event(crew.arrives, partial(self._arrive, crew))
        for crew in self.crews.values():
            yield Event(crew.next_change, partial(self._change_shift, crew))

    def _waiting_for(self, part):
        cause = super()._waiting_for(part)
        if cause == "planned" and part.is_in_renewal:
            return "off shift" if self._is_off_shift(part.whole) else cause
        has_job = cause in ("crew", "repair") and part.component.repair
        return "off shift" if has_job and self._is_off_shift(part) else cause

    # Jobs advance only on shift

    def _is_off_shift(self, part):
        return part.component.crew is not None and not self.crews[part.component.crew].is_on_shift

    def _is_interrupted(self, part):
        return self._is_off_shift(part)

    def _end_of(self, part, job_ends):
        return math.inf if job_ends == math.inf or self._is_interrupted(part) else job_ends

    def _advance(self, time, speeds):
        for part in filter(self._is_interrupted, self.plant.serviced):
            part.repair_ends += time - self.now
            part.renewal_ends += time - self.now
        super()._advance(time, speeds)

    def _change_shift(self, crew):
        crew.change_shift()
        if self._has_jobs(crew):
            self._note(crew.name, "shift started" if crew.is_on_shift else "shift ended")
        self._serve_all(crew.name)

    # Jobs start only on shift, and once the crew has come

    def _startable(self, name):
        crew = self.crews[name]
        is_there = crew.is_on_shift and crew.arrives == math.inf
        is_leaving = is_by(crew.next_change, self.now)
        return super()._startable(name) if is_there and not is_leaving else []

    def _serve_all(self, name):
        while part := self._serve(name):
            if part.in_repair:
                self._show_later(part)

    def _has_jobs(self, crew):
        return bool(self.queues[crew.name]) or self.free[crew.name] < crew.rule.size

    def _ask_for_work(self, part):
        crew = self.crews.get(part.component.crew)
        is_away = crew and not self._has_jobs(crew) and crew.arrives == math.inf
        if is_away and (delay := draw(crew.rule.call_out, self._stream(crew.name, "call-out"))):
            crew.arrives = self.now + delay
            self._note(crew.name, "called out")
        super()._ask_for_work(part)

    def _arrive(self, crew):
        crew.arrives = math.inf
        self._note(crew.name, "crew arrived")
        self._serve_all(crew.name)
