"""A component's failure and return to work, and the failures that depend on it."""

import math

from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers.event import hooks, log, trains
from simcore.solvers.event.ageing import start_run, update_virtual_age
from simcore.solvers.event.assemblies import come_back, go_down
from simcore.solvers.event.controls import follow_failure, follow_repaired
from simcore.solvers.event.draws_ahead import draw_repair
from simcore.solvers.event.dynamic_gates import enforce_restrictions
from simcore.solvers.event.event_calendar import cancel_failure, cancel_work
from simcore.solvers.event.flow import set_flow
from simcore.solvers.event.node_state import Trigger
from simcore.solvers.event.planned_work import resume_overdue_work
from simcore.solvers.event.propagation import resume_switching, set_failed
from simcore.solvers.event.repair_queue import drop_renewal, free_crew, start_stage
from simcore.solvers.event.state import (
    CONTROLS,
    DYNAMIC,
    IN_REPAIR,
    MAINTENANCE,
    MODES,
    NO_JOB,
    STOPS,
    WORKING,
    EventState,
    has,
)
from simcore.solvers.sampling.draws import next_bits
from simcore.solvers.sampling.streams import uniform


@inlined
def fail(plant: EventState, index: int) -> None:
    stop_working(plant, index)
    start_stage(plant, index, plant.components[index].after_failure)
    set_failed(plant, index, True)
    if trains.is_in_train(plant, index):
        # Only now, since the failure has usually stopped the train.
        trains.schedule_leader(plant, trains.train_of(plant, index))


@inlined
def stop_working(plant: EventState, index: int) -> None:
    """What a failure does to the component itself."""
    component = plant.components[index]
    if has(plant, CONTROLS):
        follow_failure(plant, index)
    go_down(plant, index)
    component.failures += 1
    log.note(plant, log.FAILED, index)
    if has(plant, MAINTENANCE):
        maintenance = plant.maintenance[index]
        maintenance.is_overdue = False
        if maintenance.cause_count:
            update_virtual_age(plant, index)
        if plant.maintenance[maintenance.job_of].job != NO_JOB and not maintenance.leaves_output:
            drop_renewal(plant, index)
    if has(plant, STOPS):
        cancel_failure(plant, index)
    if trains.is_in_train(plant, index):
        trains.leave_train(plant, index)


@kernel
def force_failure(plant: EventState, index: int) -> None:
    """``fail`` for failures that are not from the calendar, compiled once for all callers."""
    fail(plant, index)


@inlined
def finish_repair(plant: EventState, index: int) -> None:
    resume_working(plant, index)
    free_crew(plant, index)
    set_failed(plant, index, False)
    if has(plant, MODES) and has(plant, MAINTENANCE):
        resume_overdue_work(plant, index)


@inlined
def resume_working(plant: EventState, index: int) -> None:
    """What the end of its repair does to the component itself."""
    component = plant.components[index]
    log.note(plant, log.REPAIRED, index)
    if has(plant, STOPS):
        cancel_work(plant, index)
    is_absent = has(plant, DYNAMIC) and component.is_absent
    life = math.inf if is_absent else component.next_duration
    start_run(plant, index, life)
    if has(plant, CONTROLS):
        follow_repaired(plant, index, life)
    component.next_duration = draw_repair(plant, component)
    component.stage = WORKING
    come_back(plant, index)


@kernel
def follow_restaged(plant: EventState) -> None:
    """Change the flow of each part that leaves some output, and whose stage has just changed."""
    production, at = plant.production, 0
    while at < production.restaged_count:
        index, at = production.restaged[at], at + 1
        if has(plant, MAINTENANCE) and plant.components[index].stage == IN_REPAIR:
            drop_renewal(plant, index)
        set_flow(plant, index, True)
    production.restaged_count = 0


@kernel
def fail_dependents(plant: EventState) -> None:
    """Apply the dependencies and common causes that an event has fired, and any that they fire."""
    if len(plant.restrictions):
        enforce_restrictions(plant)
    while plant.fired.head != NONE or _release_held_back(plant):
        if plant.fired.head != NONE:
            trigger = plant.triggers[plant.fired.head]
            plant.fired.head, trigger.is_fired = trigger.next_fired, False
            if uniform(next_bits(trigger.stream)) <= trigger.probability:
                _fail_dependents_of(plant, trigger)


@kernel
def _fail_dependents_of(plant: EventState, trigger: Trigger) -> None:
    plant.defers_switching = trigger.at_once
    for at in range(trigger.first_dependent, trigger.first_dependent + trigger.dependent_count):
        index = plant.members[at]
        if plant.components[index].stage != WORKING or hooks.is_stopped(plant, index):
            continue
        if not plant.details[index].blocked:
            _fail_dependent(plant, index, trigger.at_once)
        elif not trigger.at_once:
            plant.details[index].is_held_back = True
    if trigger.at_once:
        resume_switching(plant)


@inlined
def _release_held_back(plant: EventState) -> bool:
    """Fail the first dependent that is no longer blocked. Returns whether there was one."""
    for at in range(len(plant.restricted)):
        index = plant.restricted[at]
        details = plant.details[index]
        is_due = details.is_held_back and not details.blocked
        if is_due and plant.components[index].stage == WORKING:
            _fail_dependent(plant, index, False)
            return True
    return False


@kernel
def _fail_dependent(plant: EventState, index: int, at_once: bool) -> None:
    if not at_once:
        # Each is later than all before it, for the gates that look at the order.
        plant.stamp, plant.stamped_instant = plant.stamp + 1, NONE
    plant.details[index].is_held_back = False
    force_failure(plant, index)
    if len(plant.restrictions):
        enforce_restrictions(plant)
