"""Preventive work (rule 10)."""

from simcore.compiler.jit import kernel
from simcore.solvers.event import log
from simcore.solvers.event.ageing import run_for, start_run
from simcore.solvers.event.calendar import cancel_failure, cancel_work, schedule_work
from simcore.solvers.event.crews import count_job, count_wait
from simcore.solvers.event.gates import set_in_service
from simcore.solvers.event.plant import RENEWED, WORKING, Plant
from simcore.solvers.event.upkeep import NO_JOB
from simcore.solvers.event.workshop import free_crew, request_renewal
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
