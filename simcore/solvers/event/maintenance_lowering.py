"""Lowering planned work, spare parts, prices and ages to the records of the event kernel."""

import math
from collections import Counter
from dataclasses import replace

from simcore.compiler.records import NONE
from simcore.model.graph import Part
from simcore.model.laws import causes_of
from simcore.model.maintenance import NO_TIME, Costs, shares_kept
from simcore.model.system import System, graph_of
from simcore.solvers.event import state
from simcore.solvers.event.node_lowering import append_rows
from simcore.solvers.event.state import Maintenance, Task
from simcore.solvers.event.support import has_maintenance
from simcore.solvers.sampling.draws import Stream
from simcore.solvers.sampling.samplers import Samplers
from simcore.solvers.sampling.virtual_age import InverseHazard


def _turn(index: int, part: Part) -> float:
    """At one instant, a component's preventive work goes before the inspections of its modes."""
    return part.renews[0] - 0.5 if part.renews else index


class MaintenanceTables:
    """The tables that only models with maintenance need."""

    def __init__(
        self, system: System, samplers: Samplers, first_pool: int, *, skips_idle: bool
    ) -> None:
        self.tasks: list[Task] = []
        self.pools: list[state.Pool] = []
        self.inverse_hazards: list[InverseHazard] = []
        self.records: list[Maintenance] = []
        self.check_timers: dict[int, int] = {}
        self.order_slots = 0
        self._skips_idle = skips_idle
        self._idle_timers: dict[int, int] = {}
        self.first_task = first_pool + len(system.spares)
        self._samplers, self._warm_up = samplers, system.warm_up
        self._pool_of = {name: index for index, name in enumerate(system.spares)}
        parts = graph_of(system).parts
        users = Counter(part.component.spare for part in parts)
        self._job_of = {mode: at for at, part in enumerate(parts) for mode in part.renews}
        for name, pool in system.spares.items():
            lead_time = samplers.stream(name, "lead time", pool.lead_time)
            self.pools.append(state.Pool(pool.stock, self.order_slots, lead_time))
            # Each order refills the shelf or goes to a component that is waiting.
            self.order_slots += pool.stock + users[name]
        for number, (name, shutdown) in enumerate(system.shutdowns.items()):
            duration = samplers.stream(name, "shutdown", shutdown.duration)
            every = shutdown.every or 0.0
            self._add_calendar(state.SHUTDOWN_DATE, number, shutdown.start, every, duration)
        if has_maintenance(system):
            in_turn = sorted(range(len(parts)), key=lambda at: _turn(at, parts[at]))
            self._timers = {index: self._add_tasks(index, parts[index]) for index in in_turn}
            self.records = [self._record(index, part) for index, part in enumerate(parts)]
        self.start_ages = [
            state.StartAge(index, part.component.age, *self._add_hazards(part))
            for index, part in enumerate(parts)
            if part.component.age
        ]

    def _add_hazards(self, part: Part) -> tuple[int, int]:
        causes = causes_of(part.component.life) if part.component.life else []
        hazards = map(self._samplers.inverse_hazard, causes)
        shared = [replace(hazard, hazard_share=part.hazard_share) for hazard in hazards]
        return append_rows(self.inverse_hazards, shared)

    def _record(self, index: int, part: Part) -> Maintenance:
        component, preventive = part.component, part.component.preventive
        costs = component.costs or Costs()
        kept_of_age, kept_of_run = shares_kept(component.restoration)
        renewal_age = None if part.renews else preventive and preventive.age
        return Maintenance(
            *(self._add_hazards(part) if kept_of_run else (0, 0)),
            kept_of_age=kept_of_age,
            kept_of_run=kept_of_run,
            renewal_age=renewal_age or math.inf,
            renewal_duration=self._samplers.stream(
                part.stream, "preventive", preventive.duration if preventive else None
            ),
            renewal_timer=self._timers[index],
            idle_timer=self._idle_timers.get(index, NONE),
            pool=self._pool_of.get(component.spare or "", NONE),
            repair_cost=costs.repair,
            renewal_cost=costs.preventive,
            inspection_cost=costs.inspection,
            job_of=self._job_of.get(index, index),
            mode_count=len(part.renews),
            leaves_output=part.output > 0 and index in self._job_of,
            has_life=component.life is not None,
        )

    def _add_tasks(self, index: int, part: Part) -> int:
        """Returns the timer that starts its preventive work, which goes before its inspection."""
        preventive, inspection, timer = part.component.preventive, part.component.inspection, NONE
        no_duration = self._samplers.stream(part.stream, "", None)
        if preventive is not None and index not in self._job_of:
            if every := preventive.every:
                self._add_calendar(state.RENEWAL_DATE, index, preventive.start, every, no_duration)
            if every := preventive.check_every:
                self.check_timers[index] = self.first_task + len(self.tasks)
                self._add_calendar(state.CHECK, index, every, every, no_duration)
            timer = self.first_task + len(self.tasks)
            self.tasks.append(Task(state.RENEWAL_START, index, math.inf, 0.0, no_duration))
        if inspection is not None:
            duration = self._samplers.stream(part.stream, "inspection", inspection.duration)
            self._add_calendar(
                state.INSPECTION, index, inspection.start, inspection.every, duration
            )
            if self._skips_idle and inspection.duration == NO_TIME:
                self.tasks[-1].starts_idle = True
                self._idle_timers[index] = self.first_task + len(self.tasks) - 1
        return timer

    def _add_calendar(
        self, kind: int, index: int, first: float, every: float, duration: Stream
    ) -> None:
        task = Task(kind, index, self._warm_up + first, every, duration)
        if self._warm_up and every:
            # Dates that differ from the warm-up's ends only by rounding are at those ends.
            back = [max(1e-9 - time / every, -(2.0**62)) for time in (task.first, first)]
            task.first_early, task.last_early = min(math.floor(back[0]) + 1, 0), math.floor(back[1])
        self.tasks.append(task)
