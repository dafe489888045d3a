"""A history with a demand and tanks (rules 15 and 16). It also takes models with neither."""

import math
from collections import Counter

from tests.reference.calendars import steps_of
from tests.reference.flow import is_same, meets
from tests.reference.history import Event, KnockOn, Row, is_by
from tests.reference.losses import Blame, Trace
from tests.reference.modes import ModalHistory
from tests.reference.plant import parts_in, parts_used_by
from tests.reference.tanks import Tank, stage_rates


class ProductionHistory(ModalHistory):
    def _prepare(self):
        super()._prepare()
        plant = self.plant
        self.tanks, self.ends_reached = [Tank(rule) for rule in plant.tanks], {}
        used = [part for top, _ in plant.layouts for part in parts_in(top)]
        has_capacity = any(part.design < math.inf for part in used)
        self.has_production = bool(self._has_demand() or self.tanks or has_capacity)
        self.demand, self.steps, peak = self._demands() if self.has_production else (None, [], None)
        self.rates, self.has_failure, self.is_traced = [], False, self.has_production
        self.blame = Blame(plant, peak, self._waiting_for)

    def _has_demand(self):
        return self.system.demand is not None

    def _demands(self):
        """The first, the later steps, and the peak."""
        demand = self.system.demand or float(self.plant.top.design)
        return *steps_of(demand, self.zero, self.mission), _peak_of(demand)

    def loss_shares(self):
        """The present rate of loss through each part, and under None that through no part."""
        within_design = max(self._output_at_design(), self.rates[-1])
        shares = Counter({None: self.demand - within_design})
        if not meets(self.rates[-1], within_design):
            stages = self._limiting_stages()
            for stage in stages:
                loss = (within_design - self.rates[-1]) / len(stages)
                shares.update(self.blame.shares(stage, loss))
        return shares

    def cause(self):
        """The part to which the present outage is traced, and what the system is waiting for."""
        if not self.has_production:
            return self.blame.follow(self.plant.top)
        if not meets(self._output_at_design(), self.demand):
            return Trace(None, "demand")
        return self.blame.follow(self._limiting_stages()[-1])

    def cause_of_loss(self):
        """That of the loss within the design, if there is any."""
        if meets(self.rates[-1], self._output_at_design()):
            return None
        return self.blame.follow(self._limiting_stages()[-1]).cause

    def _waiting_for(self, part):
        if part.hidden:
            return "hidden"
        if part.is_stopped:
            return "planned"
        if part.delay_ends < math.inf:
            return "logistics"
        if part.needs_spare:
            return "spare"
        return "repair" if part.in_repair or part.component.repair is None else "crew"

    def _output_at_design(self):
        designs = [stage.design for stage in self.plant.stages]
        return stage_rates(designs, self.tanks, self.demand)[-1]

    def _limiting_stages(self):
        """Those that would hold the output where it is if no other had any limit."""
        stages = self.plant.stages

        def output_under(one):
            flows = [stage.flow if stage is one else math.inf for stage in stages]
            return stage_rates(flows, self.tanks, math.inf)[-1]

        return [stage for stage in stages if is_same(output_under(stage), self.rates[-1])]

    # The state of the system

    def _works(self):
        if not self.has_production:
            return super()._works()
        flows = [stage.flow for stage in self.plant.stages]
        for tank in self.tanks:
            tank.rise = 0.0
        self.rates = stage_rates(flows, self.tanks, self.demand)
        for place, tank in enumerate(self.tanks):
            tank.set_rates(*self.rates[place : place + 2])
        return meets(self.rates[-1], self.demand)

    def _begins_as_planned(self, after_planned_work):
        if not self.is_traced:
            return after_planned_work
        if self.has_failure:
            return False
        trace = self.cause()
        self.blame.is_undecided |= any(r.is_planned != trace.is_planned for r in trace.rivals)
        return trace.is_planned

    def _speeds_in_service(self):
        if not self.has_production:
            return super()._speeds_in_service()
        if not self.tanks:
            return self.plant.speeds() if self.rates[0] else {}
        stages = self.plant.stages
        idle = [stage for stage, rate in zip(stages, self.rates, strict=True) if not rate]
        speeds = self.plant.speeds(idle)
        for cause in (part for part in self.plant.parts if part.strikes):
            own = [stage for stage in stages if parts_used_by(stage).intersection(cause.strikes)]
            if own and all(stage in idle for stage in own):
                speeds[cause] = 0.0
        return speeds

    # Steps of demand, and tanks that run empty or full

    def _advance(self, time, speeds):
        for tank in self.tanks:
            if is_by(self.now + tank.time_to_an_end(), time):
                self.ends_reached.setdefault(tank, tank.end_ahead())
            if not is_by(time, self.now):
                tank.move(time - self.now)
        super()._advance(time, speeds)
        # With production, an outage that no failure begins is always followed to its cause.
        self.has_failure, self.is_traced = False, self.has_production

    def _changes_of_flow(self):
        times = [self.now + max(0.0, tank.time_to_an_end()) for tank in self.tanks]
        times += [self.zero + time for time, _ in self.steps[:1]]
        time = self.now if self.ends_reached else min(times, default=math.inf)
        return [Event(time, self._change_flow)]

    def _change_flow(self):
        if self.steps and is_by(self.zero + self.steps[0][0], self.now):
            before, (_, self.demand) = self.demand, self.steps.pop(0)
            if self.demand != before:
                self._note("system", "demand changed")
        for tank in self.tanks:
            if tank in self.ends_reached:
                tank.take_level(self.ends_reached.pop(tank))
                self._note(tank.rule.name, "tank full" if tank.is_full else "tank empty")

    # What the blame remembers

    def _fail(self, part, kind=Row):
        self.has_failure |= kind is not KnockOn
        super()._fail(part, kind)

    def _replace_lost_units(self, group):
        on_duty = (*group.running, *group.incoming)
        if lost := [unit for unit in group.inputs if not unit.up and unit in on_duty]:
            self.blame.notice_stop(group, lost)
        super()._replace_lost_units(group)

    def _update(self, block):
        super()._update(block)
        if self.system.fault_tree is None:
            self.blame.notice_falls(block)


def _peak_of(demand):
    if isinstance(demand, float):
        return demand
    return max(demand.values or [value for _, value in demand.steps])
