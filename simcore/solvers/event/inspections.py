"""Periodic inspections, which find hidden failures (rule 11)."""

from simcore.compiler.jit import kernel
from simcore.solvers.event import log
from simcore.solvers.event.ageing import pause, run_for
from simcore.solvers.event.calendar import cancel_work, schedule_work
from simcore.solvers.event.gates import set_in_service
from simcore.solvers.event.plant import HIDDEN, INSPECTED, INSPECTED_FAILED, WORKING, Plant
from simcore.solvers.event.upkeep import NO_JOB, Plan
from simcore.solvers.event.workshop import reveal
from simcore.solvers.sampling.draws import draw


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
