"""A history with imperfect repair, preventive work, spare parts and costs (rules 9, 10 and 12)."""

import math
from collections import Counter
from functools import partial

from tests.reference.draws import draw, draw_beyond
from tests.reference.history import Event, History, Row, is_by


class MaintainedHistory(History):
    def __init__(self, system, random):
        self.shelves = {name: pool.stock for name, pool in system.spares.items()}
        self.orders = {name: [] for name in system.spares}
        self.lines = {name: [] for name in system.spares}
        super().__init__(system, random)

    def totals(self, downtime):
        """The mission's costs, and what happened at each pool."""
        counts = Counter()
        for _, key, amount in self.counts:
            counts[key] += amount
        kinds = [counts["cost", kind] for kind in ("repair", "preventive", "inspection")]
        kinds.append(downtime * (self.system.downtime_cost or 0))
        return {
            "cost": sum(kinds),
            "cost_by_kind": kinds,
            "component_cost": [counts["cost of", part] for part in self.plant.parts],
            "spare_use": [counts["taken", pool] for pool in self.shelves],
            "spare_stockouts": [counts["short", pool] for pool in self.shelves],
        }

    def _prepare(self):
        super()._prepare()
        for part in self.plant.serviced:
            part.age = part.component.age
            if part.owner is None:
                part.next_date = self._next_date(part, "preventive")

    def _pending(self, speeds):
        events = [*self._ends_of_work(), *self._changes_of_flow()]
        for part, speed in speeds.items():
            events.append(Event(self.now + part.life_left / speed, partial(self._fail, part)))
        events += self._planned_work(speeds)
        return [event for event in events if event.time < math.inf]

    def _ends_of_work(self):
        for part in self.plant.serviced:
            yield Event(part.delay_ends, partial(self._end_delay, part))
            yield Event(self._end_of(part, part.repair_ends), partial(self._end_repair, part))
            yield Event(part.inspection_ends, partial(self._end_inspection, part))
            yield Event(self._end_of(part, part.renewal_ends), partial(self._end_renewal, part))
        for group in self.plant.groups:
            for unit in group.inputs:
                ends = group.incoming.get(unit, math.inf)
                yield Event(ends, partial(self._switch_in, group, unit))
        for pool, orders in self.orders.items():
            yield Event(min(orders, default=math.inf), partial(self._receive, pool))

    def _end_of(self, part, job_ends):
        """For a history in which a job can be interrupted."""
        return job_ends

    def _changes_of_flow(self):
        """For a history with production."""
        return []

    def _planned_work(self, speeds):
        for part, speed in speeds.items():
            yield Event(self.now + part.run_left / speed, partial(self._come_of_age, part))
        yield from self._starts_of_shutdowns()
        for part in self.plant.serviced:
            start = self.now if part.job == "ready" else math.inf
            yield Event(part.next_date, partial(self._reach_date, part))
            yield Event(start, partial(self._start_renewal, part))
            yield Event(part.next_inspection, partial(self._inspect, part))

    def _starts_of_shutdowns(self):
        """For a history with shutdowns."""
        return []

    def _charge(self, part, kind):
        price = getattr(part.component.costs, kind, 0)
        self._count("cost", kind, amount=price)
        self._count("cost of", part.whole, amount=price)

    # Imperfect repair (rule 9)

    def _start(self, part):
        """Its ``age`` counts as time run (rule 18)."""
        super()._start(part)
        limit = part.component.preventive and part.component.preventive.age
        if limit and part.component.age and not part.failed:
            self._set_run_left(part, max(0.0, limit - part.component.age))

    def _renew(self, part):
        """Start a run at the part's virtual age."""
        if part.age and part.can_fail and part.share:
            share = part.share if part.shares_hazard else 1.0
            random = self._stream(part.stream, "life")
            part.life_left = draw_beyond(part.component.life, part.age, share, random)
        else:
            super()._renew(part)
        part.run, part.of_age = 0.0, False
        limit = part.component.preventive and part.component.preventive.age
        self._set_run_left(part, limit or math.inf)

    def _set_run_left(self, part, run):
        part.run_left = math.inf if is_by(part.life_left, run) else run

    def _fail(self, part, kind=Row):
        restoration = part.component.restoration
        if isinstance(restoration, float):
            part.age = (1 - restoration) * (part.age + part.run)
        else:
            part.age += (1 - restoration.last_run) * part.run
        part.of_age = False
        super()._fail(part, kind)

    def _notice_failure(self, part):
        self._drop_job(part)

    def _drop_job(self, part):
        job, part.job = part.job, None
        if job == "wants crew":
            self.queues[part.component.crew].remove(part)
        elif job == "ready":
            self._release_crew(part)

    # Spare parts (rule 12)

    def _call_crew(self, part):
        part.needs_spare = not self._has_spare(part)
        if not part.needs_spare:
            self._join_queue(part)

    def _has_spare(self, part):
        pool = part.component.spare
        if pool and not part.holds_spare and part not in self.lines[pool]:
            lead_time = draw(self.system.spares[pool].lead_time, self._stream(pool, "lead time"))
            self.orders[pool].append(self.now + lead_time)
            part.called_spare = self.now
            if self.shelves[pool]:
                self.shelves[pool] -= 1
                self._hand_over(part)
            else:
                self.lines[pool].append(part)
                self._count("short", pool)
                self._note(part.name, "out of stock")
        return not pool or part.holds_spare

    def _hand_over(self, part):
        part.holds_spare = True
        self._count("taken", part.component.spare)
        self._count("spare wait", part.component.spare, amount=self.now - part.called_spare)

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
        part.run_left, part.of_age = math.inf, True
        self._fall_due(part.whole)

    def _reach_date(self, part):
        part.next_date = self._next_date(part, "preventive")
        self._fall_due(part)

    def _can_be_renewed(self, part):
        return not (part.failed or part.is_attended or part.job)

    def _fall_due(self, part):
        if self._can_be_renewed(part):
            self._note(part.name, "preventive due")
            self._ask_for_renewal(part)

    def _ask_for_renewal(self, part):
        part.job = "wants crew" if self._has_spare(part) else "wants spare"
        if part.job == "wants crew":
            self._join_queue(part)

    def _start_renewal(self, part):
        part.job, part.holds_spare = None, False
        self._charge(part, "preventive")
        self._count_job(part)
        random = self._stream(part.stream, "preventive")
        if duration := draw(part.component.preventive.duration, random):
            part.renewal_ends = self.now + duration
            self._note(part.name, "preventive started")
        else:
            self._end_renewal(part)

    def _end_renewal(self, part):
        part.renewal_ends = math.inf
        for renewed in part.modes or [part]:
            renewed.age = 0.0
            self._renew(renewed)
        self._note(part.name, "renewed")
        self._release_crew(part)

    def _inspect(self, part):
        if part.whole.job:
            part.next_inspection = self._next_date(part, "inspection")
            return
        if not (part.is_attended or (part.failed and not part.hidden)):
            self._charge(part, "inspection")
        super()._inspect(part)
