"""Choosing and weighting the draws that go into the controls.

Weights are rough, since regression scales them. Only the means of ``laws`` must be exact.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from simcore.compiler.records import NONE, Rows
from simcore.model.component import Component, is_checked
from simcore.model.graph import Graph, Part, StandbyGroup, renewing_shutdowns
from simcore.model.laws import Law
from simcore.model.maintenance import Costs
from simcore.model.production import MET, Steps
from simcore.model.system import System, crew_sizes, demand_of, graph_of
from simcore.solvers.controls import laws, state
from simcore.solvers.controls.cut_sets import Parts, flows_without_few
from simcore.solvers.controls.state import (
    REGRESSORS,
    Controls,
    ControlTables,
    Dates,
    Hazard,
    Jump,
    Partner,
    WeightedPart,
)
from simcore.solvers.sampling.draws import COEFFICIENTS
from simcore.solvers.sampling.quantile_tables import Floats

# Past these, the tables take longer to make and to merge than they are likely to save.
_MOST_PARTS = 5000
_MOST_LAWS = 500
# A partner is looked at if its share of the variance is this part of its share of the work.
_LEAST_YIELD = 0.03


@dataclass(frozen=True)
class _Harm:
    """While some parts are out: the share of the time that is down, and of the demand lost."""

    downtime: float = 0.0
    loss: float = 0.0


def lower_controls(system: System, mission: float, places: list[int]) -> Controls | None:
    """None if they would have no term. ``places`` are those of the totals to be corrected."""
    graph = graph_of(system)
    components = {id(part.component): part.component for part in graph.parts}.values()
    used = {law for one in components for law in (one.life, one.repair)}
    if len(graph.parts) > _MOST_PARTS or len(used) > _MOST_LAWS:
        return None
    tables = _Tables(system, mission)
    has_repairs = any(part.downtime and part.mean_repair for part in tables.parts)
    if not (tables.numbers or has_repairs or _can_fail_to_switch(graph)):
        return None
    shared = ControlTables(
        Rows.of(WeightedPart, tables.parts),
        Rows.indices(at for at, part in enumerate(tables.parts) if part.hazard.oldest),
        Rows.of(Partner, tables.partners),
        Rows(np.concatenate([np.empty(0), *tables.numbers])),
        Rows.indices(places),
        Rows.of(Jump, sorted(tables.jumps(), key=lambda jump: -jump.size)),
        start=system.warm_up,
        end=tables.end,
    )
    return Controls(shared, Rows.zeros(float, REGRESSORS))


class _Tables:
    def __init__(self, system: System, mission: float) -> None:
        self._system, self._graph, self._mission = system, graph_of(system), mission
        self.end = system.warm_up + mission
        self.numbers: list[Floats] = []
        self.partners: list[Partner] = []
        self._stored: dict[tuple[Law, float, float], Hazard] = {}
        self._means: dict[Law, int] = {}
        self._harms = _harms(self._graph, demand_of(system), mission)
        self._weight = "loss" if demand_of(system) else "downtime"
        self.parts = [self._weighted(at, part) for at, part in enumerate(self._graph.parts)]
        self._rates = list(map(self._rate, self._graph.parts, self.parts))
        for at, partners in self._partners_that_pay().items():
            self._add_partners(at, partners)

    def jumps(self) -> Iterator[Jump]:
        for part, rate in zip(self.parts, self._rates, strict=True):
            count = rate * self._mission
            sizes = {
                state.FAILURES_BY_DOWNTIME: part.outage * part.downtime,
                state.FAILURES_BY_LOSS: part.outage * part.loss,
                state.FAILURES_BY_PRICE: part.price,
            }
            if part.hazard.oldest:
                yield from (Jump(control, size, count) for control, size in sizes.items() if size)
            for other in self.partners[
                part.first_partner : part.first_partner + part.partner_count
            ]:
                size = other.weight * min(part.outage, other.outage)
                yield Jump(state.OVERLAP_TIME, size, count * self._rates[other.part] * part.outage)

    def _weighted(self, at: int, part: Part) -> WeightedPart:
        component, harm = part.component, self._harms.get((at,), _Harm())
        price = (component.costs or Costs()).repair
        inspection, preventive = component.inspection, component.preventive
        weighted = WeightedPart(
            hazard=self._hazard(part) if harm.downtime or price else Hazard(),
            start_age=component.age,
            renewal_age=(preventive and preventive.age) or math.inf,
            renewals=self._renewals(at, component),
            inspections=self._dates(inspection.start, inspection.every) if inspection else Dates(),
            delay=self._delay(at, component),
            downtime=harm.downtime,
            loss=harm.loss,
            price=price,
            longest_repair=self.end if component.repair else 0.0,
            mean_repair=self._mean(component.repair),
        )
        hidden = inspection.every / 2 if inspection else 0.0
        weighted.outage = min(hidden + weighted.delay + weighted.mean_repair, self._mission / 2)
        return weighted

    def _renewals(self, at: int, component: Component) -> Dates:
        if (preventive := component.preventive) and (every := preventive.every):
            return self._dates(preventive.start, every)
        if (shutdown := renewing_shutdowns(self._graph).get(at)) and shutdown.every:
            return self._dates(shutdown.start, shutdown.every)
        return Dates()

    def _dates(self, first: float, every: float) -> Dates:
        return Dates(self._system.warm_up + first, every)

    def _delay(self, at: int, component: Component) -> float:
        if component.repair is None:
            return self.end
        if members := self._graph.shocks.get(at):
            # The cause is over at once, and leaves its members to be repaired.
            member = self._graph.parts[members[0]].component
            hidden = member.inspection.every / 2 if member.inspection else 0.0
            return hidden + self._mean(member.logistic_delay) + self._mean(member.repair) / 2
        pool = self._system.spares.get(component.spare or "")
        ordering = self._mean(pool.lead_time) if pool and not pool.stock else 0.0
        return self._mean(component.logistic_delay) + ordering

    def _mean(self, law: Law | None) -> float:
        return laws.restricted_mean(law, self.end) if law else 0.0

    def _rate(self, part: Part, weighted: WeightedPart) -> float:
        if (life := part.component.life) is None:
            return 0.0
        every = weighted.renewals.every if weighted.renewals.first < math.inf else math.inf
        rate = laws.failure_rate(life, min(weighted.renewal_age, every, self.end))
        rate *= part.presence * part.hazard_share
        return rate / (1 + rate * weighted.outage)

    def _hazard(self, part: Part) -> Hazard:
        """It has no ages for a life that is not always drawn, or that checks see coming."""
        component = part.component
        if component.life is None or part.presence < 1 or is_checked(component):
            return Hazard()
        # Rounded up, so that units of many ages share a few tables.
        age = component.age and 2.0 ** math.ceil(math.log2(component.age))
        key = component.life, age, part.hazard_share
        if key not in self._stored:
            self._stored[key] = Hazard()
            if table := laws.hazard_table(component.life, age + self.end):
                start = self._store(table.coefficients * part.hazard_share)
                origin = start - laws.segment_of(table.youngest) * COEFFICIENTS
                self._stored[key] = Hazard(origin, table.youngest, table.oldest)
        return self._stored[key]

    def _repair_means(self, repair: Law) -> int:
        if repair not in self._means:
            shortest = state.SHORTEST_CUT * self.end
            start = self._store(laws.restricted_means(repair, shortest, 2 * self.end))
            self._means[repair] = start - laws.segment_of(shortest)
        return self._means[repair]

    def _store(self, table: Floats) -> int:
        self.numbers.append(np.pad(table, (0, -len(table) % COEFFICIENTS)))
        return sum(map(len, self.numbers[:-1]))

    def _partners_that_pay(self) -> dict[int, list[Partner]]:
        """For each part, those whose overlaps with it have enough of the variance."""
        parts, rates = self.parts, self._rates
        whole = sum(
            rate * (self._harm(at) * parts[at].outage) ** 2 for at, rate in enumerate(rates)
        )
        variances = {}
        for pair in (out for out in self._harms if len(out) == 2):
            if (weight := self._harm(*pair) - sum(map(self._harm, pair))) > 1e-9:
                for first, second in pair, pair[::-1]:
                    outage = self._wait(first, second) + parts[second].mean_repair
                    overlap = min(parts[first].outage, outage)
                    each = rates[second] * parts[first].outage * (weight * overlap) ** 2
                    variances[first, second, weight] = each
                    whole += rates[first] * each
        found, least = defaultdict(list), _LEAST_YIELD * whole / (sum(rates) or 1.0)
        for (first, second, weight), each in variances.items():
            if each > least and (hazard := self._hazard(self._graph.parts[second])).oldest:
                found[first].append(self._partner(first, second, hazard, weight))
        return found

    def _harm(self, *out: int) -> float:
        """That which a precision is usually asked of."""
        harm: float = getattr(self._harms.get(out, _Harm()), self._weight)
        return harm

    def _partner(self, first: int, second: int, hazard: Hazard, weight: float) -> Partner:
        component, wait = self._graph.parts[second].component, self._wait(first, second)
        if component.restoration == 1:
            hazard = replace(hazard, oldest=min(hazard.oldest, self.parts[second].renewal_age))
        # One that is never repaired waits past the mission's end, so that no mean is read.
        means = self._repair_means(component.repair) if component.repair else NONE
        return Partner(second, hazard, weight, wait, wait + self.parts[second].mean_repair, means)

    def _wait(self, first: int, second: int) -> float:
        """That of the second to fail. It is the whole mission if it surely outlasts the first."""
        one, other = self.parts[first], self.parts[second]
        crew, other_crew = (self._graph.parts[at].component.crew for at in (first, second))
        has_one_fitter = crew and crew == other_crew and crew_sizes(self._system)[crew] == 1
        if other.inspections.first == math.inf:
            return self.end if has_one_fitter and one.inspections.first == math.inf else other.delay
        share = 1.0 if one.inspections == other.inspections else 0.5
        return other.delay + share * other.inspections.every

    def _add_partners(self, at: int, partners: list[Partner]) -> None:
        part, repair = self.parts[at], self._graph.parts[at].component.repair
        part.first_partner, part.partner_count = len(self.partners), len(partners)
        self.partners += partners
        rates = [self._rates[partner.part] for partner in partners]
        part.partners_rate = sum(
            one.weight * rate for one, rate in zip(partners, rates, strict=True)
        )
        # An outage so long that a partner is sure to fail in it gains overlap only in proportion.
        part.longest_overlap = min(max(one.outage for one in partners), 1 / sum(rates))
        if repair:
            part.mean_exposure = laws.mean_area_under_ramp(repair, self.end, part.longest_overlap)


def _harms(graph: Graph, demand: Steps | None, mission: float) -> dict[Parts, _Harm]:
    """Beyond what the design itself leaves unmet."""
    flows = flows_without_few(graph)
    if demand is None:
        return {out: _Harm(downtime=1.0) for out in flows if out}
    demands = np.array(demand.at((np.arange(101) + 0.5) * (mission / 101), mission))
    short = {
        flow: np.array([np.mean(flow < MET * demands), np.maximum(demands - flow, 0).mean()])
        for flow in set(flows.values())
    }
    units = np.array([1.0, demands.mean() or 1.0])
    harms = {flow: _Harm(*(own - short[flows[()]]) / units) for flow, own in short.items()}
    return {out: harms[flow] for out, flow in flows.items() if out}


def _can_fail_to_switch(graph: Graph) -> bool:
    return any(0 < group.switch_success < 1 for _, group in graph.gates_of(StandbyGroup))
