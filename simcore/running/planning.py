"""How a run is cut into chunks, and whether its histories are carried on to their first failure.

Both follow from a small pilot run and never from a clock, so they do not change the result. A run
that is hardly longer than the pilot does without it.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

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
# A few histories settle that question if their events are so many standard errors off the limit.
_STANDARD_ERRORS = 5
_FIRST_TRIALS = (8, 64)

# A run is short if it takes half of a first chunk, judged by one history.
_EVENTS_IN_A_SHORT_RUN = EVENTS_IN_A_CHUNK // CHUNK_GROWTH // 2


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


class Planner:
    """It reads the model's laws only as it is made, since a cluster's workers may lack them."""

    def __init__(
        self, compiled: CompiledModel[Any], histories: int, *, until_failure: bool
    ) -> None:
        self.compiled, self.histories = compiled, histories
        graph = graph_of(compiled.system)
        self._parts, self._work_to_start = len(graph.parts), len(graph.gates) / 4 + 4
        self._carries_on: bool | None = None
        """None where that depends on its cost."""
        if may_never_fail(graph):
            self._carries_on = False
        elif until_failure or not _can_go_on(compiled.system):
            self._carries_on = True

    def plan(self, signals: Signals) -> Plan:
        """By a full pilot, which gives runs of all lengths the same chunks."""
        return self._own_plan(signals) or self._plan_by_pilot(signals)

    def plan_for(self, seed: int, signals: Signals) -> tuple[Plan, Totals | None]:
        """For a run of just so many histories. With it come their totals, if they were needed."""
        if plan := self._own_plan(signals):
            return plan, None
        first = self.compiled.run(Job(0, signals), pilot_histories(0, 1))
        short = _EVENTS_IN_A_SHORT_RUN * self.compiled.events_in_a_step
        if first is None or self._work(first) * self.histories > short:
            return self._plan_by_pilot(signals), None
        whole = CHUNK_GROWTH * self.histories
        if self._carries_on is not None:
            return _plan(whole, self._carries_on), None
        if first.lives_unknown and not self._may_be_cheap(first, _FIRST_TRIALS[0], signals):
            return _plan(whole, carries_on=False), None
        # If the run's own histories need far less than is allowed, so would those of a pilot.
        budget = int(self._allowed(first) * max(self.histories - _margin(self.histories), 0))
        own = self.compiled.run(Job(seed, signals, budget, budget), range(self.histories))
        if _knows_mean_life(own, budget):
            return _plan(whole, carries_on=True), own
        return _plan(whole, self._is_carrying_on_cheap(own or first, signals)), None

    def _own_plan(self, signals: Signals) -> Plan | None:
        size = self.compiled.prepare(signals)
        return Plan(size, carry_limit=0) if size else None

    def _plan_by_pilot(self, signals: Signals) -> Plan:
        pilot, batch, job = self.compiled.empty_totals(), 1, Job(0, signals)
        while batch > 0 and (
            more := self.compiled.run(job, pilot_histories(pilot.histories, batch))
        ):
            pilot.add(more)
            batch = min(self._pilot_size(pilot) - pilot.histories, 32 * pilot.histories)
        size = int(EVENTS_IN_A_CHUNK * self.compiled.events_in_a_step / self._work(pilot))
        # The first chunks, which are the smallest, fill the kernel's lanes a whole number of times.
        lanes = self.compiled.histories_abreast
        unit = CHUNK_GROWTH * lanes if lanes > 1 else 1
        size = max(size - size % unit, unit)
        if self._carries_on is None:
            return _plan(size, self._is_carrying_on_cheap(pilot, signals))
        return _plan(size, self._carries_on)

    def _work(self, sample: Totals) -> float:
        """That of one history, counted in events."""
        return sample.events / max(sample.histories, 1) + self._parts + self._work_to_start

    def _pilot_size(self, sample: Totals) -> int:
        events = max(sample.events + self._parts * sample.histories, 1)
        return max(min(_PILOT_EVENTS * sample.histories // events, _PILOT_HISTORIES), 1)

    def _allowed(self, sample: Totals) -> float:
        """The events that a history may take past the mission, on average."""
        allowed = _CARRY_SHARE * self._work(sample) + _CARRY_ALLOWANCE / self.histories
        return min(allowed, _CARRY_ALLOWANCE / self._pilot_size(sample))

    def _is_carrying_on_cheap(self, sample: Totals, signals: Signals) -> bool:
        size = self._pilot_size(sample)
        is_likely = all(self._may_be_cheap(sample, few, signals) for few in _FIRST_TRIALS)
        return is_likely and self._carries_on_within(self._allowed(sample) * size, size, signals)

    def _may_be_cheap(self, sample: Totals, few: int, signals: Signals) -> bool:
        """False if so few histories show that a full trial would be in vain."""
        lives = few + _margin(few)
        return lives >= self._pilot_size(sample) or self._carries_on_within(
            self._allowed(sample) * lives, few, signals
        )

    def _carries_on_within(self, events: float, histories: int, signals: Signals) -> bool:
        signals.resume_carrying_on()
        job = Job(0, signals, budget := int(events), budget)
        return _knows_mean_life(self.compiled.run(job, pilot_histories(0, histories)), budget)


def _plan(chunk_size: int, carries_on: bool) -> Plan:
    return Plan(chunk_size, limits.EVENTS_IN_A_HISTORY if carries_on else 0)


def _margin(histories: int) -> float:
    """On a sum of lives, in mean lives. Where failures are rare, lives are nearly exponential."""
    return _STANDARD_ERRORS * math.sqrt(histories)


def _knows_mean_life(trial: Totals | None, budget: int) -> bool:
    if trial is None:
        return False
    is_complete = not trial.lives_unknown and trial.carried_events <= budget
    return is_complete or math.isinf(trial.tally.system[0].life.total)


def _can_go_on(system: System) -> bool:
    """Whether a history can have any number of events."""
    demand = demand_of(system)
    if (demand and demand.cycle < math.inf) or any(calendars_of(system)):
        return True
    return any(
        part.component.repair or part.component.preventive or part.component.inspection
        for part in graph_of(system).parts
    )
