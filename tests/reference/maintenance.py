"""A history with imperfect repair, preventive work, spare parts and costs (rules 9, 10 and 12)."""

import math
from collections import Counter
from functools import partial

import simcore
from tests.reference.draws import draw
from tests.reference.history import Event, History, Row, is_by


class MaintainedHistory(History):
    def __init__(self, system, random):
        self.shelves = {name: pool.stock for name, pool in system.spares.items()}
        self.orders = {name: [] for name in system.spares}
        self.lines = {name: [] for name in system.spares}
        self.counts = Counter()
        super().__init__(system, random)

    def totals(self, downtime):
        """The mission's costs, and what happened at each pool."""
        kinds = [self.counts["cost", kind] for kind in ("repair", "preventive", "inspection")]
        kinds.append(downtime * (self.system.downtime_cost or 0))
        return {
            "cost": sum(kinds),
            "cost_by_kind": kinds,
            "component_cost": [self.counts["cost", part] for part in self.plant.parts],
            "spare_use": [self.counts["taken", pool] for pool in self.shelves],
            "spare_stockouts": [self.counts["short", pool] for pool in self.shelves],
        }

    def _pending(self, speeds):
        parts, events = self.plant.parts, []
        for part in parts:
            events.append(Event(part.delay_ends, partial(self._end_delay, part)))
            events.append(Event(part.repair_ends, partial(self._end_repair, part)))
            events.append(Event(part.inspection_ends, partial(self._end_inspection, part)))
            events.append(Event(part.renewal_ends, partial(self._end_renewal, part)))
        for group in self.plant.groups:
            for unit in group.inputs:
                ends = group.incoming.get(unit, math.inf)
                events.append(Event(ends, partial(self._switch_in, group, unit)))
        for pool, orders in self.orders.items():
            events.append(Event(min(orders, default=math.inf), partial(self._receive, pool)))
        for part, speed in speeds.items():
            events.append(Event(self.now + part.life_left / speed, partial(self._fail, part)))
        for part, speed in speeds.items():
            if part.run_left < math.inf:
                events.append(
                    Event(self.now + part.run_left / speed, partial(self._come_of_age, part))
                )
        for part in parts:
            every = part.component.preventive and part.component.preventive.every
            date = (part.dates_due + 1) * every if every else math.inf
            start = self.now if part.job == "ready" else math.inf
            events.append(Event(date, partial(self._reach_date, part)))
            events.append(Event(start, partial(self._start_renewal, part)))
            events.append(Event(part.next_inspection(), partial(self._inspect, part)))
        return [event for event in events if event.time < math.inf]

    def _charge(self, part, kind):
        price = getattr(part.component.costs, kind, 0)
        self.counts["cost", kind] += price
        self.counts["cost", part] += price

    # Imperfect repair (rule 9)

    def _renew(self, part):
        """Start a run at the part's virtual age."""
        if part.age and part.can_fail:
            part.life_left = _life_beyond(part.component.life, part.age, self.random)
        else:
            super()._renew(part)
        limit = part.component.preventive and part.component.preventive.age
        is_reached = limit and not is_by(part.life_left, limit)
        part.run, part.run_left = 0.0, limit if is_reached else math.inf

    def _fail(self, part, kind=Row):
        restoration = part.component.restoration
        if isinstance(restoration, float):
            part.age = (1 - restoration) * (part.age + part.run)
        else:
            part.age += (1 - restoration.last_run) * part.run
        super()._fail(part, kind)

    def _notice_failure(self, part):
        job, part.job = part.job, None
        if job == "wants crew":
            self.queues[part.component.crew].remove(part)
        elif job == "ready":
            self._release_crew(part)

    # Spare parts (rule 12)

    def _call_crew(self, part):
        part.needs_spare = not self._has_spare(part)
        if not part.needs_spare:
            super()._call_crew(part)

    def _has_spare(self, part):
        pool = part.component.spare
        if pool and not part.holds_spare and part not in self.lines[pool]:
            self.orders[pool].append(
                self.now + draw(self.system.spares[pool].lead_time, self.random)
            )
            if self.shelves[pool]:
                self.shelves[pool] -= 1
                self._hand_over(part)
            else:
                self.lines[pool].append(part)
                self.counts["short", pool] += 1
                self._note(part.name, "out of stock")
        return not pool or part.holds_spare

    def _hand_over(self, part):
        part.holds_spare = True
        self.counts["taken", part.component.spare] += 1

    def _receive(self, pool):
        self.orders[pool].remove(min(self.orders[pool]))
        if not self.lines[pool]:
            self.shelves[pool] += 1
            return
        part = self.lines[pool].pop(0)
        self._hand_over(part)
        self._note(part.name, "spare arrived")
        if part.needs_spare:
            self._call_crew(part)
        elif part.job == "wants spare":
            self._ask_for_renewal(part)

    def _start_repair(self, part):
        if part.job:
            part.job = "ready"
            return
        part.holds_spare = False
        self._charge(part, "repair")
        super()._start_repair(part)

    # Preventive work (rule 10)

    def _come_of_age(self, part):
        part.run_left = math.inf
        self._fall_due(part)

    def _reach_date(self, part):
        part.dates_due += 1
        self._fall_due(part)

    def _fall_due(self, part):
        if part.up and not part.job:
            self._note(part.name, "preventive due")
            self._ask_for_renewal(part)

    def _ask_for_renewal(self, part):
        part.job = "wants crew" if self._has_spare(part) else "wants spare"
        if part.job == "wants crew":
            super()._call_crew(part)

    def _start_renewal(self, part):
        part.job, part.holds_spare = None, False
        self._charge(part, "preventive")
        if duration := draw(part.component.preventive.duration, self.random):
            part.renewal_ends = self.now + duration
            self._note(part.name, "preventive started")
        else:
            self._end_renewal(part)

    def _end_renewal(self, part):
        part.renewal_ends, part.age = math.inf, 0.0
        self._renew(part)
        self._note(part.name, "renewed")
        self._release_crew(part)

    def _inspect(self, part):
        if part.job:
            part.inspections_due += 1
            return
        if not (part.is_stopped or (part.failed and not part.hidden)):
            self._charge(part, "inspection")
        super()._inspect(part)


def _life_beyond(law, age, random):
    match law:
        case simcore.Fixed():
            return max(law.value - age, 0.0)
        case simcore.Weibull():
            reached = (max(age - law.location, 0) / law.scale) ** law.shape
            hazard = reached + random.expovariate(1)
            return law.location + law.scale * hazard ** (1 / law.shape) - age
    while (life := draw(law, random)) <= age:
        pass
    return life - age
