"""Planned work: preventive renewals (rule 10) and inspections (rule 11)."""

from simcore.compiler.instructions import larger, larger_int
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import Bits
from simcore.solvers.event import hooks, log, modes, state
from simcore.solvers.event.ageing import cancel_life, pause, run_for, start_new
from simcore.solvers.event.assemblies import come_back, go_down
from simcore.solvers.event.crews import count_job, count_wait
from simcore.solvers.event.event_calendar import (
    cancel_work,
    date_from,
    next_key,
    schedule_date,
    schedule_work,
    task_key,
)
from simcore.solvers.event.idle_inspections import can_be_idle, is_made
from simcore.solvers.event.propagation import set_in_service
from simcore.solvers.event.repair_queue import (
    free_crew,
    ready_renewal,
    request_renewal,
    restage,
    reveal,
    secure_renewal,
)
from simcore.solvers.event.state import EventState, Task, has
from simcore.solvers.sampling.draws import draw, rewind


@inlined
def reset_tasks(plant: EventState, history: Bits) -> None:
    plant.latest_planned_key = 0
    for number in range(len(plant.tasks)):
        task = plant.tasks[number]
        rewind(task.duration, history)
        task.is_idle = task.starts_idle
        if task.is_idle:
            task.done = date_from(task, task.first_early)
        elif task.kind != state.RENEWAL_START:
            schedule_date(plant, plant.first_task + number, task.first_early)


@inlined
def take_task(plant: EventState, timer: int) -> None:
    task = plant.tasks[timer - plant.first_task]
    plant.now = larger(plant.now, task.due)
    if task.kind == state.RENEWAL_START:
        cancel_work(plant, timer)
        _start_renewal(plant, task.component)
    elif modes.is_beyond_renewal(plant, task.component):
        cancel_work(plant, timer)
    elif task.kind == state.INSPECTION:
        _take_inspection(plant, task, timer)
    else:
        schedule_date(plant, timer, task.done + 1)
        _renew_when_ready(plant, task.component)


@inlined
def _take_inspection(plant: EventState, task: Task, timer: int) -> None:
    if is_made(plant, task.component):
        _inspect(plant, task)
    task.is_idle = can_be_idle(plant, task.component)
    if task.is_idle:
        task.done = date_from(task, task.done + 1)
        cancel_work(plant, timer)
    else:
        schedule_date(plant, timer, task.done + 1)


@kernel
def reach_renewal_age(plant: EventState, index: int) -> None:
    maintenance = plant.maintenance[index]
    life, maintenance.life_after_renewal_age = maintenance.life_after_renewal_age, 0.0
    run_for(plant, index, life)
    maintenance.is_overdue = maintenance.job_of != index
    _renew_when_ready(plant, maintenance.job_of)


@inlined
def resume_overdue_work(plant: EventState, index: int) -> None:
    """After a mode's repair or inspection, which may have kept the others from being renewed."""
    job = plant.maintenance[index].job_of
    if job != index and modes.has_overdue_mode(plant, job):
        fall_due(plant, job)


@inlined
def can_fall_due(plant: EventState, index: int) -> bool:
    return (
        plant.components[index].stage == state.WORKING
        and plant.maintenance[index].job == state.NO_JOB
        and (not plant.maintenance[index].mode_count or modes.can_be_renewed(plant, index))
    )


@kernel
def fall_due(plant: EventState, index: int) -> None:
    if can_fall_due(plant, index):
        log.note(plant, log.RENEWAL_DUE, index)
        request_renewal(plant, index)


@kernel
def _renew_when_ready(plant: EventState, index: int) -> None:
    """``fall_due`` as a whole event. If the work's start would be the next, it is taken too."""
    if not can_fall_due(plant, index):
        return
    log.note(plant, log.RENEWAL_DUE, index)
    if not secure_renewal(plant, index):
        return
    key = task_key(plant.calendar, plant.maintenance[index].renewal_timer, plant.now)
    if next_key(plant) < key or has(plant, state.LOG):
        ready_renewal(plant, index)
        return
    hooks.event_starts(plant, key)
    plant.latest_planned_key = larger_int(plant.latest_planned_key, key)
    _start_renewal(plant, index)


@kernel
def _start_renewal(plant: EventState, index: int) -> None:
    component, maintenance = plant.components[index], plant.maintenance[index]
    maintenance.job, maintenance.has_spare = state.NO_JOB, False
    maintenance.spent += maintenance.renewal_cost
    plant.spent.preventive += maintenance.renewal_cost
    duration = draw(plant.laws, maintenance.renewal_duration)
    count_wait(plant, index)
    count_job(plant, index, duration)
    if duration == 0:
        if maintenance.mode_count:
            modes.stop_modes(plant, index, False)
        _renew(plant, index)
        if maintenance.mode_count:
            modes.renew_modes(plant, index)
        return
    log.note(plant, log.RENEWAL_STARTED, index)
    if has(plant, state.STOPS | state.TRAINS):
        cancel_life(plant, index)
    component.stage = state.IN_RENEWAL
    component.due = plant.now + duration
    go_down(plant, index)
    schedule_work(plant, index, component.due)
    plant.planned_jobs += 1
    set_in_service(plant, index, False)
    if maintenance.mode_count:
        modes.stop_modes(plant, index, True)


@kernel
def end_renewal(plant: EventState, index: int) -> None:
    component = plant.components[index]
    if has(plant, state.STOPS):
        cancel_work(plant, index)
    plant.planned_jobs -= 1
    component.stage = state.WORKING
    come_back(plant, index)
    _renew(plant, index)
    set_in_service(plant, index, True)
    if plant.maintenance[index].mode_count:
        modes.renew_modes(plant, index)


@kernel
def _renew(plant: EventState, index: int) -> None:
    log.note(plant, log.RENEWAL_ENDED, index)
    start_new(plant, index)
    free_crew(plant, index)


@kernel
def _inspect(plant: EventState, task: Task) -> None:
    index = task.component
    component, maintenance = plant.components[index], plant.maintenance[index]
    maintenance.spent += maintenance.inspection_cost
    plant.spent.inspection += maintenance.inspection_cost
    duration = draw(plant.laws, task.duration)
    if duration == 0:
        log.note(plant, log.INSPECTED, index)
        if component.stage == state.HIDDEN:
            reveal(plant, index)
        return
    log.note(plant, log.INSPECTION_STARTED, index)
    was_working = component.stage == state.WORKING
    if was_working:
        pause(plant, index)
        go_down(plant, index)
    component.stage = state.IN_INSPECTION if was_working else state.IN_INSPECTION_FAILED
    component.due = plant.now + duration
    schedule_work(plant, index, component.due)
    plant.planned_jobs += 1
    if was_working:
        set_in_service(plant, index, False)
    else:
        restage(plant, index)


@kernel
def end_inspection(plant: EventState, index: int) -> None:
    component = plant.components[index]
    log.note(plant, log.INSPECTED, index)
    plant.planned_jobs -= 1
    cancel_work(plant, index)
    if component.stage == state.IN_INSPECTION_FAILED:
        restage(plant, index)
        reveal(plant, index)
    else:
        component.stage = state.WORKING
        come_back(plant, index)
        run_for(plant, index, plant.ageing[index].life_left)
        set_in_service(plant, index, True)
    resume_overdue_work(plant, index)
