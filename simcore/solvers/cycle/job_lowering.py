"""Lowering the components, their jobs and their crews to the records of the cycle kernel."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import starmap
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from simcore.compiler.records import NONE, Rows
from simcore.model import laws
from simcore.model.component import Component
from simcore.model.maintenance import Costs, shares_kept, takes_time
from simcore.model.system import System, graph_of
from simcore.solvers.cycle import state
from simcore.solvers.cycle.draws import is_on_lanes
from simcore.solvers.cycle.support import (
    busy_crews,
    can_be_instant,
    distinct_components,
    queueing_crews,
)
from simcore.solvers.cycle.tables import (
    HIDDEN,
    RANDOM_DELAY,
    UNUSUAL_LAWS,
    Crew,
    Job,
    Part,
    Plan,
    Prices,
)
from simcore.solvers.event.node_lowering import append_rows
from simcore.solvers.sampling.draws import Sampler, Stream
from simcore.solvers.sampling.samplers import Samplers
from simcore.solvers.sampling.streams import key_for
from simcore.solvers.sampling.virtual_age import InverseHazard
from simcore.solvers.ties import has_atoms

T = TypeVar("T")

_MOST_SORTED = 12
_NO_REPAIR = laws.Exponential(rate=0)


class JobTables:
    """Each kind of component is lowered once. Its copies differ only in their keys."""

    def __init__(self, system: System, turn: int) -> None:
        graph = graph_of(system)
        self.samplers, self._turn = Samplers(), turn
        self.inverse_hazards: list[InverseHazard] = []
        self.crews: list[Crew] = []
        self.members = 0
        self._crew_of = {name: number for number, name in enumerate(system.crews)}
        self._queue_of: dict[tuple[str | None, int], int] = {}
        queueing = queueing_crews(system)
        for name in system.crews:
            self._add_crew(name, busy_crews(system).get(name, 0), queueing.get(name, []))
        self._claims_first = {name for name, served in queueing.items() if _claims_can_tie(served)}

        kinds = distinct_components(graph)
        row_of = {id(component): row for row, component in enumerate(kinds)}
        rows = np.array([row_of[id(part.component)] for part in graph.parts])
        parts = [self._part(component) for component in kinds]
        self.parts = _copies(Part, parts, rows)
        self.prices = _copies(Prices, map(_prices, kinds), rows)
        self.unusual_lives = np.flatnonzero(
            np.array([not is_on_lanes(p.life) for p in parts])[rows]
        )
        self.has_upkeep = bool(self._queue_of) or any(
            part.inspected_every or part.cause_count for part in parts
        )
        purposes = ["repair", "preventive"] if any(one.preventive for one in kinds) else ["repair"]
        both = [(*pair, purpose) for purpose in purposes for pair in zip(kinds, parts, strict=True)]
        rows = np.concatenate([rows + len(kinds) * at for at in range(len(purposes))])
        self.jobs = _copies(Job, starmap(self._job, both), rows)
        self.plans = _copies(Plan, starmap(self._plan, both), rows)

        def keys(purpose: str) -> list[int]:
            return [key_for(part.stream, purpose) for part in graph.parts]

        self.jobs.array["work_key"] = [key for purpose in purposes for key in keys(purpose)]
        self.jobs.array["life_key"] = keys("life") * len(purposes)
        self.plans.array["renewal_tag"] += 2 * (np.arange(len(rows)) % len(graph.parts))
        if any(component.logistic_delay for component in kinds):
            self.parts.array["delay"]["key"] = keys("delay")

    @property
    def queue_count(self) -> int:
        return len(self._queue_of)

    def _add_crew(self, name: str, size: int, queueing: list[Component]) -> None:
        first_queue = len(self._queue_of)
        for priority in sorted({component.priority for component in queueing}, reverse=True):
            self._queue_of[name, priority] = len(self._queue_of)
        queues, takes_turns = (
            len(self._queue_of) - first_queue,
            size > _MOST_SORTED and not queueing,
        )
        self.crews.append(Crew(self.members, size, first_queue, queues, takes_turns))
        self.members += size + 1

    def _part(self, component: Component) -> Part:
        assert component.life is not None
        sampler, inspection = self.samplers.sampler, component.inspection
        kept_of_age, kept_of_run = shares_kept(component.restoration)
        causes = laws.causes_of(component.life) if kept_of_run else []
        hazards = [self.samplers.inverse_hazard(cause) for cause in causes]
        return Part(
            sampler(component.life),
            sampler(component.repair or _NO_REPAIR),
            sampler(component.preventive.duration) if component.preventive else Sampler(),
            Stream(0, sampler(component.logistic_delay) if component.logistic_delay else Sampler()),
            *append_rows(self.inverse_hazards, hazards),
            kept_of_age=kept_of_age,
            kept_of_run=kept_of_run,
            first_inspection=inspection.start if inspection else 0.0,
            inspected_every=inspection.every if inspection else 0.0,
            crew=self._crew_of.get(component.crew or "", NONE),
            queue=self._queue_of.get((component.crew, component.priority), NONE),
        )

    def _job(self, component: Component, part: Part, purpose: str) -> Job:
        is_repair = purpose == "repair"
        given = part.repair if is_repair else part.renewal, part.life
        work, life = (law if is_on_lanes(law) else Sampler() for law in given)
        flags = {
            UNUSUAL_LAWS: (work, life) != given or (is_repair and part.cause_count),
            HIDDEN: is_repair and part.inspected_every,
            RANDOM_DELAY: is_repair and not isinstance(component.logistic_delay, laws.Fixed | None),
        }
        return Job(
            work_key=0,
            life_key=0,
            work_table=work.start,
            life_table=life.start,
            guard=NONE,
            crew=NONE if is_repair and component.repair is None else part.crew,
            flags=sum(flag for flag, holds in flags.items() if holds),
            work_scale=work.scale,
            work_offset=work.offset,
            life_scale=life.scale,
            life_offset=life.offset,
        )

    def _plan(self, component: Component, part: Part, purpose: str) -> Plan:
        plan, preventive = Plan(), component.preventive
        delay, work = component.logistic_delay, part.repair if purpose == "repair" else part.renewal
        if purpose == "repair" and isinstance(delay, laws.Fixed):
            plan.fixed_delay = delay.value
        plan.work_power, plan.life_power = (
            law.power * is_on_lanes(law) for law in (work, part.life)
        )
        plan.renewal_tag = state.TASK * self._turn
        if preventive and preventive.every:
            every, first = preventive.every, preventive.start
            return replace(plan, first_date=first, every=every, dates_per_time=1 / every)
        if preventive and preventive.age:
            plan.renewal_age = preventive.age
            if component.crew in self._claims_first:
                plan.renewal_tag = state.AGE * self._turn + 1
        return plan


def _copies(kind: type[T], records: Iterable[T], rows: NDArray[np.int64]) -> Rows[T]:
    return Rows(Rows.of(kind, records).array[rows])


def _prices(component: Component) -> Prices:
    costs = component.costs or Costs()
    return Prices(costs.repair, costs.preventive, costs.inspection)


def _claims_can_tie(served: list[Component]) -> bool:
    """Whether an age that is reached must claim the crew in its own turn, before its work starts.

    That matters only where a date, or work of no length, can fall at the same instant (rule 7).
    """
    works = [component.preventive for component in served if component.preventive]
    if any(can_be_instant(work.duration) for work in works) and any(map(takes_time, works)):
        return True
    calendars = {(work.start, work.every) for work in works if work.every}
    calendars |= {(one.inspection.start, one.inspection.every) for one in served if one.inspection}
    durations = [work.duration for work in works] + [one.repair for one in served if one.repair]
    if any(map(has_atoms, durations)):
        return bool(calendars)
    # Only the first age is then reached at a time that is known ahead.
    ages = {work.age for work in works if work.age}
    return any(
        abs(math.remainder(age - first, every)) <= 1e-9 * age
        for age in ages
        for first, every in calendars
    )
