"""The system's outages: their start, their end and their causes (rules 8 and 13)."""

from simcore.compiler.instructions import larger
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.model.outage_causes import DEMAND
from simcore.solvers.event import hooks, log, state
from simcore.solvers.event.causes import cause_of_outage, cause_of_wait
from simcore.solvers.event.event_calendar import is_planned, set_life_clock
from simcore.solvers.event.output import follow_output
from simcore.solvers.event.state import CREWS, FLOW, MAINTENANCE, STOPS, EventState, has
from simcore.solvers.tally import Tally, point_after


@inlined
def observe(plant: EventState, tally: Tally, key: int, initiator: int) -> None:
    """Read the state after an event. ``initiator`` is the component that failed in it, if any."""
    if has(plant, FLOW) and not follow_output(plant, tally, key):
        return
    down = plant.production.shortfall > 0 if has(plant, FLOW) else plant.nodes[plant.top].failed
    if down | plant.down:
        if down != plant.down:
            _record_change(plant, tally, key, initiator)
        elif plant.features:
            _follow_cause(plant)
    if has(plant, MAINTENANCE) and plant.in_planned_outage:
        _review_planned_outage(plant, tally, key, initiator)
    log.close_event(plant)


@kernel
def _follow_cause(plant: EventState) -> None:
    plant.downtime_by_cause[plant.cause] += plant.now - plant.cause_since
    plant.cause, plant.cause_since = _cause(plant), plant.now


@inlined
def _cause(plant: EventState) -> int:
    if has(plant, FLOW):
        return DEMAND if plant.production.is_beyond_design else plant.production.cause
    return cause_of_outage(plant)


@inlined
def _record_change(plant: EventState, tally: Tally, key: int, initiator: int) -> None:
    elapsed = plant.now - plant.changed_at
    plant.changed_at, plant.down = plant.now, not plant.down
    log.note(plant, log.SYSTEM_DOWN if plant.down else log.SYSTEM_UP, NONE)
    if has(plant, STOPS) and not has(plant, FLOW):
        set_life_clock(plant, plant.down)
    if not plant.past_mission:
        point_after(tally, plant.grid, plant.now, key).went_down += 1 if plant.down else -1
    if not plant.down:
        _end_outage(plant, elapsed)
        return
    plant.uptime += elapsed
    if plant.features:
        is_direct = plant.features == CREWS and initiator != NONE
        plant.cause = cause_of_wait(plant, initiator) if is_direct else _cause(plant)
        plant.cause_since = plant.now
    credited, by_plan = initiator, is_planned(plant.calendar, key)
    if has(plant, FLOW):
        credited, by_plan = _start_of_shortfall(plant, initiator)
    credited, by_plan = hooks.outage_starts(plant, initiator, credited, by_plan)
    if has(plant, MAINTENANCE) and by_plan:
        plant.in_planned_outage, plant.latest_failure = True, NONE
    else:
        count_failure(plant, tally, key, credited)


@inlined
def _start_of_shortfall(plant: EventState, initiator: int) -> tuple[int, bool]:
    """The component that is credited with it, and whether planned work has stopped that."""
    production = plant.production
    if production.is_beyond_design:
        return NONE, False
    if initiator != NONE or production.culprit == NONE:
        return initiator, False
    stage = plant.components[production.culprit].stage
    if stage == state.IN_INSPECTION_FAILED:
        return production.culprit, production.flows[production.culprit].when_failed > 0
    return production.culprit, state.is_in_planned_work(stage)


@kernel
def count_outage_at_zero(plant: EventState, tally: Tally) -> None:
    """The warm-up has left the system down (rule 8)."""
    point_after(tally, plant.grid, plant.now, 0).went_down += 1
    if not plant.in_planned_outage:
        count_failure(plant, tally, 0, plant.initiator)


@inlined
def _end_outage(plant: EventState, duration: float) -> None:
    plant.downtime += duration
    attribute_outage(plant, plant.now)
    # Without any feature, the cause is always a repair.
    if plant.features:
        plant.downtime_by_cause[plant.cause] += plant.now - plant.cause_since
    if has(plant, MAINTENANCE) and plant.in_planned_outage:
        plant.in_planned_outage = False
        plant.planned_downtime += duration


@kernel
def _review_planned_outage(plant: EventState, tally: Tally, key: int, initiator: int) -> None:
    """A planned outage becomes a failure when it outlasts all planned work (rule 13)."""
    if initiator != NONE:
        plant.latest_failure = initiator
    if not plant.planned_jobs:
        log.note(plant, log.STOP_OVERRAN, NONE)
        plant.in_planned_outage = False
        plant.planned_downtime += plant.now - plant.changed_at
        count_failure(plant, tally, key, plant.latest_failure)


@inlined
def count_failure(plant: EventState, tally: Tally, key: int, initiator: int) -> None:
    if not plant.failures:
        plant.first_failure = plant.now - plant.time_zero
        if plant.past_mission:
            plant.horizon = NONE
            return
        point_after(tally, plant.grid, plant.now, key).first_failures += 1
    plant.failures += 1
    if initiator != NONE:
        plant.components[initiator].outages += 1
        plant.initiator, plant.failed_at = initiator, plant.now


@inlined
def attribute_outage(plant: EventState, end: float) -> None:
    if plant.initiator != NONE:
        plant.components[plant.initiator].outage_time += larger(end - plant.failed_at, 0.0)
        plant.initiator = NONE
