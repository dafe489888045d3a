"""Preventive work (rule 10)."""

from simcore.compiler.jit import kernel
from simcore.solvers.event import log
from simcore.solvers.event.ageing import pause, run_for, start_run
from simcore.solvers.event.calendar import cancel_failure, cancel_work, schedule_work
from simcore.solvers.event.crews import count_job, count_wait
from simcore.solvers.event.propagation import set_in_service
from simcore.solvers.event.repair_queue import free_crew, request_renewal, reveal
from simcore.solvers.event.state import (
    HIDDEN,
    INSPECTED,
    INSPECTED_FAILED,
    NO_JOB,
    RENEWED,
    WORKING,
    Plan,
    Plant,
)
from simcore.solvers.sampling.draws import draw


@kernel
def reach_renewal_age(plant: Plant, index: int) -> None:
    upkeep = plant.upkeep[index]
    life, upkeep.life_after_renewal_age = upkeep.life_after_renewal_age, 0.0
    run_for(plant, index, life)
    fall_due(plant, index)


@kernel
def fall_due(plant: Plant, index: int) -> None:
    if plant.components[index].stage == WORKING and plant.upkeep[index].job == NO_JOB:
        log.note(plant, log.RENEWAL_DUE, index)
        request_renewal(plant, index)


@kernel
def start_renewal(plant: Plant, index: int) -> None:
    component, upkeep = plant.components[index], plant.upkeep[index]
    cancel_work(plant, upkeep.renewal_timer)
    upkeep.job, upkeep.has_spare = NO_JOB, False
    upkeep.spent += upkeep.renewal_cost
    plant.spent.preventive += upkeep.renewal_cost
    duration = draw(plant.laws, upkeep.renewal_duration)
    count_wait(plant, index)
    count_job(plant, index, duration)
    if duration == 0:
        _renew(plant, index)
        return
    log.note(plant, log.RENEWAL_STARTED, index)
    cancel_failure(plant, index)
    component.stage, component.due, component.down_since = RENEWED, plant.now + duration, plant.now
    schedule_work(plant, index, component.due)
    plant.planned_jobs += 1
    set_in_service(plant, index, False)


@kernel
def end_renewal(plant: Plant, index: int) -> None:
    component = plant.components[index]
    cancel_work(plant, index)
    plant.planned_jobs -= 1
    component.stage = WORKING
    component.downtime += plant.now - component.down_since
    _renew(plant, index)
    set_in_service(plant, index, True)


@kernel
def _renew(plant: Plant, index: int) -> None:
    log.note(plant, log.RENEWAL_ENDED, index)
    plant.upkeep[index].age = 0.0
    start_run(plant, index, draw(plant.laws, plant.components[index].life))
    free_crew(plant, index)


@kernel
def inspect(plant: Plant, plan: Plan) -> None:
    index = plan.component
    component, upkeep = plant.components[index], plant.upkeep[index]
    if (component.stage != WORKING and component.stage != HIDDEN) or upkeep.job != NO_JOB:
        return
    upkeep.spent += upkeep.inspection_cost
    plant.spent.inspection += upkeep.inspection_cost
    duration = draw(plant.laws, plan.duration)
    if duration == 0:
        log.note(plant, log.INSPECTED, index)
        if component.stage == HIDDEN:
            reveal(plant, index)
        return
    log.note(plant, log.INSPECTION_STARTED, index)
    was_working = component.stage == WORKING
    if was_working:
        pause(plant, index)
        component.down_since = plant.now
    component.stage = INSPECTED if was_working else INSPECTED_FAILED
    component.due = plant.now + duration
    schedule_work(plant, index, component.due)
    plant.planned_jobs += 1
    if was_working:
        set_in_service(plant, index, False)


@kernel
def end_inspection(plant: Plant, index: int) -> None:
    component = plant.components[index]
    log.note(plant, log.INSPECTED, index)
    plant.planned_jobs -= 1
    cancel_work(plant, index)
    if component.stage == INSPECTED_FAILED:
        reveal(plant, index)
        return
    component.stage = WORKING
    component.downtime += plant.now - component.down_since
    run_for(plant, index, plant.ageing[index].life_left)
    set_in_service(plant, index, True)
