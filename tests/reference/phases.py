"""A history that goes through phases (rule 25). It also takes models with none."""

from itertools import accumulate

from tests.reference.calendars import from_the_start, repeated, steps_of
from tests.reference.condition import MonitoredHistory
from tests.reference.history import Event, is_by
from tests.reference.plant import items_under


class PhasedHistory(MonitoredHistory):
    """``phase`` is the number of the present one, and ``changes`` has the later ones' dates."""

    def _prepare(self):
        phases = self.system.phases or {}
        self.phase_names, self.phases = list(phases), list(phases.values())
        self.phase, self.changes, self.factors = 0, [], {}
        # The repairs that need no crew, and wait for a phase in which they can start.
        self.put_off = []
        if phases:
            first, self.changes = self._over_passes([[(0, n)] for n in range(len(phases))])
            self._enter(first)
        super()._prepare()

    def _over_passes(self, steps_by_phase):
        """From steps that are dated from their phases' starts, those of the whole history."""
        *starts, length = accumulate((phase.duration for phase in self.phases), initial=0.0)
        pairs = zip(starts, steps_by_phase, strict=True)
        steps = [(start + time, value) for start, own in pairs for time, value in own]
        every_pass = repeated(steps, length, self.zero, self.mission)
        return from_the_start(every_pass, self.zero, self.mission)

    def _enter(self, phase):
        plant, self.phase = self.plant, phase
        plant.top, plant.stages = plant.layouts[phase]
        ageing = self.phases[phase].ageing.items()
        self.factors = {part: factor for name, factor in ageing for part in plant.parts_under(name)}
        for cause in (part for part in plant.parts if part.members):
            self.factors[cause] = max(self.factors.get(member, 1.0) for member in cause.members)

    def _ends_of_work(self):
        yield from super()._ends_of_work()
        for date, _ in self.changes[:1]:
            yield Event(self.zero + date, self._change_phase)

    def _change_phase(self):
        self._enter(self.changes.pop(0)[1])
        self._change_flow()
        self._note(self.phase_names[self.phase], "phase started")
        self.is_traced = True
        for crew in self.crews:
            self._serve_all(crew)
        while self.put_off and self._may_start(self.put_off[0]):
            self._start_repair(part := self.put_off.pop(0))
            self._show_later(part)

    def _speeds(self):
        speeds = {p: speed * self.factors.get(p, 1.0) for p, speed in super()._speeds().items()}
        return {part: speed for part, speed in speeds.items() if speed}

    # The demand

    def _has_demand(self):
        return super()._has_demand() or any(phase.demand is not None for phase in self.phases)

    def _demands(self):
        is_the_models = self.system.demand and all(phase.demand is None for phase in self.phases)
        if is_the_models or not self.phases:
            return super()._demands()
        steps = []
        for phase, (top, _) in zip(self.phases, self.plant.layouts, strict=True):
            default = self.system.demand or float(top.design)
            demand = default if phase.demand is None else phase.demand
            first, later = steps_of(demand, 0.0, phase.duration)
            steps.append([(0.0, first), *later])
        return *self._over_passes(steps), max(value for own in steps for _, value in own)

    # Phases without repairs

    def _is_barred(self, part, phase):
        """A common cause that strikes is over at once, in any phase."""
        is_repair = part.failed and not part.strikes
        return bool(self.phases) and is_repair and not self.phases[phase].repairs

    def _may_start(self, part):
        coming = [phase for date, phase in self.changes[:1] if is_by(self.zero + date, self.now)]
        return not any(self._is_barred(part, phase) for phase in (self.phase, *coming))

    def _is_interrupted(self, part):
        return self._is_barred(part, self.phase) or super()._is_interrupted(part)

    def _startable(self, name):
        return list(filter(self._may_start, super()._startable(name)))

    def _ask_for_work(self, part):
        if part.component.crew is None and not self._may_start(part):
            self.put_off.append(part)
        else:
            super()._ask_for_work(part)

    def _drop_repair(self, mode):
        self.put_off = [part for part in self.put_off if part is not mode]
        super()._drop_repair(mode)

    def _waiting_for(self, part):
        cause = super()._waiting_for(part)
        is_barred = cause in ("crew", "off shift") and self._is_barred(part, self.phase)
        return "repair" if is_barred else cause

    # Standby groups outside their phases

    def _is_in_use(self, group):
        return not self.phases or group in items_under(self.plant.top)

    def _demand(self, group):
        if self._is_in_use(group):
            super()._demand(group)

    def _replace_lost_units(self, group):
        super()._replace_lost_units(group)
        for unit in () if self._is_in_use(group) else group.waiting():
            if group.has_empty_position():
                group.running.append(unit)
