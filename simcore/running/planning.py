"""How a run is cut into chunks, and whether its histories are carried on to their first failure.

Both follow from a small pilot run and never from a clock, so they do not change the result.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from simcore.model import limits
from simcore.model.calendars import calendars_of
from simcore.model.never_failing import may_never_fail
from simcore.model.system import System, demand_of, graph_of
from simcore.solvers.compiled_model import (
    CHUNK_GROWTH,
    EVENTS_IN_A_CHUNK,
    CompiledModel,
    Job,
    Signals,
    pilot_histories,
)
from simcore.solvers.totals import Totals

_GROWTH_LAG = 4

_PILOT_EVENTS = 100_000
_PILOT_HISTORIES = 1024

# Histories are carried on unasked if that adds at most this share of the run, plus so many events.
_CARRY_SHARE = 0.1
_CARRY_ALLOWANCE = 1_000_000


@dataclass(frozen=True)
class Plan:
    chunk_size: int
    carry_limit: int
    """The events that a history may take past the mission. With zero, none is carried on."""

    def chunks(self, histories: int) -> Iterator[range]:
        """Small at first, so that a short run keeps many cores busy, then up to the full size."""
        start, step = 0, -(-self.chunk_size // CHUNK_GROWTH)
        while start < histories:
            size = step * min(max(start // (_GROWTH_LAG * step), 1), CHUNK_GROWTH)
            yield range(start, min(start + size, histories))
            start += size


def plan_run(
    compiled: CompiledModel[Any], histories: int, until_failure: bool, signals: Signals
) -> Plan:
    if size := compiled.prepare(signals):
        return Plan(size, carry_limit=0)
    graph = graph_of(compiled.system)
    pilot = _pilot(compiled, Job(0, signals))
    work = pilot.events / max(pilot.histories, 1) + len(graph.parts) + len(graph.gates) / 4 + 4
    chunk_size = max(int(EVENTS_IN_A_CHUNK * compiled.events_in_a_step / work), 1)
    if may_never_fail(graph):
        return Plan(chunk_size, carry_limit=0)
    if until_failure or not _can_go_on(compiled.system):
        return Plan(chunk_size, limits.EVENTS_IN_A_HISTORY)
    allowed = _CARRY_SHARE * work + _CARRY_ALLOWANCE / histories
    is_cheap = _is_carrying_on_cheap(compiled, signals, pilot.histories, allowed)
    return Plan(chunk_size, limits.EVENTS_IN_A_HISTORY if is_cheap else 0)


def _can_go_on(system: System) -> bool:
    """Whether a history can have any number of events."""
    demand = demand_of(system)
    if (demand and demand.cycle < math.inf) or any(calendars_of(system)):
        return True
    return any(
        part.component.repair or part.component.preventive or part.component.inspection
        for part in graph_of(system).parts
    )


def _pilot(compiled: CompiledModel[Any], job: Job) -> Totals:
    totals, batch = compiled.empty_totals(), 1
    parts = len(graph_of(compiled.system).parts)
    while batch > 0 and (more := compiled.run(job, pilot_histories(totals.histories, batch))):
        totals.add(more)
        affordable = _PILOT_EVENTS * totals.histories // (totals.events + parts * totals.histories)
        batch = min(min(affordable, _PILOT_HISTORIES) - totals.histories, 32 * totals.histories)
    return totals


def _is_carrying_on_cheap(
    compiled: CompiledModel[Any], signals: Signals, histories: int, allowed: float
) -> bool:
    """Whether histories reach their first failure in ``allowed`` more events each, on average."""
    budget = int(min(allowed * histories, _CARRY_ALLOWANCE))
    trial = compiled.run(Job(0, signals, budget, budget), pilot_histories(0, histories))
    if trial is not None and np.isinf(trial.tally.system.array["life"]["total"][0]):
        return True
    return trial is not None and not trial.lives_unknown and trial.carried_events <= budget
