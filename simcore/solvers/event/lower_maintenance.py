"""The tables that only models with maintenance need."""

import math
from collections import Counter

from simcore.compiler.records import NONE
from simcore.model.graph import Part
from simcore.model.laws import causes_of
from simcore.model.maintenance import Costs, LastRun
from simcore.model.system import System, graph_of, has_upkeep
from simcore.solvers.event import upkeep
from simcore.solvers.event.lower_nodes import append_run
from simcore.solvers.event.upkeep import Plan, Pool, Upkeep
from simcore.solvers.sampling.samplers import Samplers
from simcore.solvers.sampling.wear import AgedLaw


class Maintenance:
    def __init__(self, system: System, samplers: Samplers, first_pool: int) -> None:
        self.plans: list[Plan] = []
        self.pools: list[Pool] = []
        self.aged_laws: list[AgedLaw] = []
        self.upkeep: list[Upkeep] = []
        self.order_slots = 0
        self.first_plan = first_pool + len(system.spares)
        self._samplers = samplers
        self._pool_of = {name: index for index, name in enumerate(system.spares)}
        parts = graph_of(system).parts
        users = Counter(part.component.spare for part in parts)
        for name, pool in system.spares.items():
            lead_time = samplers.stream(name, "lead time", pool.lead_time)
            self.pools.append(Pool(pool.stock, self.order_slots, lead_time))
            # Each order refills the shelf or answers a component that is in line.
            self.order_slots += pool.stock + users[name]
        if has_upkeep(system):
            self.upkeep = [self._upkeep(index, part) for index, part in enumerate(parts)]

    def _upkeep(self, index: int, part: Part) -> Upkeep:
        component, preventive = part.component, part.component.preventive
        costs = component.costs or Costs()
        restoration = component.restoration
        if isinstance(restoration, LastRun):
            kept_of_age, kept_of_run = 1.0, 1 - restoration.last_run
        else:
            kept_of_age = kept_of_run = 1 - restoration
        causes = causes_of(component.life) if component.life and kept_of_run else []
        return Upkeep(
            *append_run(self.aged_laws, [self._samplers.aged(cause) for cause in causes]),
            kept_of_age=kept_of_age,
            kept_of_run=kept_of_run,
            renewal_age=(preventive and preventive.age) or math.inf,
            renewal_duration=self._samplers.stream(
                part.stream, "preventive", preventive.duration if preventive else None
            ),
            renewal_timer=self._add_plans(index, part),
            pool=self._pool_of.get(component.spare or "", NONE),
            repair_cost=costs.repair,
            renewal_cost=costs.preventive,
            inspection_cost=costs.inspection,
        )

    def _add_plans(self, index: int, part: Part) -> int:
        """Returns the timer that starts its preventive work, which goes before its inspection."""
        preventive, inspection, timer = part.component.preventive, part.component.inspection, NONE
        no_duration = self._samplers.stream(part.stream, "", None)
        if preventive is not None:
            if every := preventive.every:
                self.plans.append(Plan(upkeep.RENEWAL_DATE, index, every, every, no_duration))
            timer = self.first_plan + len(self.plans)
            self.plans.append(Plan(upkeep.RENEWAL_START, index, math.inf, 0.0, no_duration))
        if inspection is not None:
            duration = self._samplers.stream(part.stream, "inspection", inspection.duration)
            self.plans.append(
                Plan(upkeep.INSPECTION, index, inspection.start, inspection.every, duration)
            )
        return timer
