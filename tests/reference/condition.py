"""A history with checks of condition, and renewal at an opportunity (rule 24)."""

from types import SimpleNamespace

from tests.reference.calendars import dates_of
from tests.reference.history import is_by
from tests.reference.shifts import ShiftHistory


class MonitoredHistory(ShiftHistory):
    def _prepare(self):
        # A component's `age` counts as time run, until its first repair or renewal.
        self.run_before = {}
        for part in self.plant.serviced:
            if every := getattr(part.component.preventive, "check_every", None):
                plan = SimpleNamespace(every=every, first=None)
                self.calendars[part, "preventive"] = dates_of(plan, self.zero)
        super()._prepare()

    # Checks

    def _reach_date(self, part):
        plan = part.component.preventive
        if not plan.check_every:
            super()._reach_date(part)
            return
        part.next_date = self._next_date(part, "preventive")
        if not self._can_be_renewed(part):
            return
        self._charge(part, "inspection")
        lives = [mode.life_left for mode in _working_modes(part)]
        is_near = any(is_by(self.now + life, self.now + plan.warning) for life in lives)
        if is_near and self._stream(part.stream, "check").random() <= plan.detects:
            self._note(part.name, "warning found")
            self._fall_due(part)

    # Opportunities

    def _start(self, part):
        super()._start(part)
        self.run_before[part] = part.component.age

    def _renew(self, part):
        super()._renew(part)
        self.run_before[part] = 0.0

    def _read_system(self, after_planned_work):
        was_up = self.up
        super()._read_system(after_planned_work)
        for part in self.plant.serviced if was_up and not self.up else ():
            if part.owner is None and self._is_old_enough(part):
                self._fall_due(part)

    def _is_old_enough(self, part):
        least = getattr(part.component.preventive, "opportunity", None)
        runs = [self.run_before[mode] + mode.run for mode in _working_modes(part)]
        return least and any(is_by(self.now + least, self.now + run) for run in runs)


def _working_modes(part):
    return [mode for mode in part.modes or [part] if not mode.failed]
