"""A history with planned shutdowns, and repairs that wait for them (rule 20)."""

import math
from functools import partial

from tests.reference.calendars import dates_of
from tests.reference.draws import draw
from tests.reference.history import Event, Row
from tests.reference.plant import parts_used_by
from tests.reference.production import ProductionHistory


class Shutdown:
    def __init__(self, name, rule, plant, zero):
        self.name, self.rule, self.ends = name, rule, math.inf
        own = [part for part in plant.parts if not part.members]
        named = set().union(*map(plant.parts_under, rule.of)) if rule.of else own
        wholes = {part.whole for part in named}
        self.parts = [part for part in own if part.whole in wholes]
        causes = [part for part in plant.parts if part.members]
        self.causes = [cause for cause in causes if set(cause.members) <= set(self.parts)]
        self.dates = (zero + date for date in dates_of(rule, zero))
        self.next_date = next(self.dates)

    @property
    def is_on(self):
        return self.ends < math.inf


class ShutdownHistory(ProductionHistory):
    def _prepare(self):
        super()._prepare()
        rules = self.system.shutdowns.items()
        self.shutdowns = [Shutdown(name, rule, self.plant, self.zero) for name, rule in rules]
        # The failures whose shutdown has yet to start, and those that wait for nothing else.
        self.held, self.waiting_for_shutdown = set(), set()

    def _ends_of_work(self):
        yield from super()._ends_of_work()
        for shutdown in self.shutdowns:
            yield Event(shutdown.ends, partial(self._end_shutdown, shutdown))

    def _starts_of_shutdowns(self):
        for shutdown in self.shutdowns:
            yield Event(shutdown.next_date, partial(self._start_shutdown, shutdown))

    def _speeds(self):
        resting = {cause for each in self.shutdowns if each.is_on for cause in each.causes}
        return {part: speed for part, speed in super()._speeds().items() if part not in resting}

    def _waiting_for(self, part):
        if part.shutdowns or part in self.waiting_for_shutdown:
            return "shutdown"
        return super()._waiting_for(part)

    def _start_shutdown(self, shutdown):
        shutdown.next_date = next(shutdown.dates)
        if shutdown.is_on:
            return
        self._note(shutdown.name, "shutdown started")
        self._count("cost", "shutdown", amount=shutdown.rule.cost)
        if duration := draw(shutdown.rule.duration, self._stream(shutdown.name, "shutdown")):
            shutdown.ends = self.now + duration
            for part in shutdown.parts:
                part.shutdowns.add(shutdown)
            self._pass_up()
        self._release_repairs(shutdown)
        if not duration:
            self._end_shutdown(shutdown)

    def _end_shutdown(self, shutdown):
        shutdown.ends = math.inf
        self._note(shutdown.name, "shutdown ended")
        for part in shutdown.parts:
            part.shutdowns.discard(shutdown)
        for part in (*shutdown.parts, *shutdown.causes) if shutdown.rule.renews else ():
            # A common cause that cannot recur by itself is not a failure that anyone knows of.
            is_spent = part.strikes and not part.component.repair
            is_renewed = part.hidden or is_spent or not (part.failed or part.is_in_renewal)
            if part.component.life and is_renewed:
                self._make_new(part)
        self.held |= {part for part in self._repaired_at(shutdown) if part.hidden}

    def _make_new(self, part):
        part.failed, part.hidden, part.age = False, False, 0.0
        self.held.discard(part)
        self._renew(part)
        self._note(part.name, "renewed")

    # Repairs that wait for a shutdown

    def _repaired_at(self, shutdown):
        return [part for part in self.plant.parts if part.component.repair_at == shutdown.name]

    def _fail(self, part, kind=Row):
        if part.component.repair_at:
            self.held.add(part)
        super()._fail(part, kind)

    def _join_queue(self, part):
        if part in self.held:
            self.waiting_for_shutdown.add(part)
        else:
            self._ask_for_work(part)

    def _ask_for_work(self, part):
        """Nothing is left to wait for but the crew."""
        super()._join_queue(part)

    def _release_repairs(self, shutdown):
        for part in self._repaired_at(shutdown):
            self.held.discard(part)
            if part in self.waiting_for_shutdown:
                self.waiting_for_shutdown.remove(part)
                self._ask_for_work(part)
                if part.in_repair:
                    self._show_later(part)

    def _drop_repair(self, mode):
        self.held.discard(mode)
        self.waiting_for_shutdown.discard(mode)
        super()._drop_repair(mode)

    # Standby groups

    def _replace_lost_units(self, group):
        lost = [unit for unit in (*group.running, *group.incoming) if not unit.up]
        group.interrupted += filter(_is_shut_down, lost)
        super()._replace_lost_units(group)

    def _take_back_units(self, group):
        super()._take_back_units(group)
        still_out = [unit for unit in group.interrupted if not unit.up and _is_shut_down(unit)]
        group.interrupted = still_out if group.has_empty_position() else []


def _is_shut_down(unit):
    return any(part.shutdowns for part in parts_used_by(unit))
