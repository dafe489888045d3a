"""What a job waits for before it starts: a logistic delay, a spare part and a crew (rule 2)."""

from simcore.compiler.jit import inlined, kernel
from simcore.compiler.record_types import section
from simcore.compiler.records import NONE
from simcore.solvers.event import crews, hooks, log, state
from simcore.solvers.event.draws_ahead import draw_life
from simcore.solvers.event.event_calendar import cancel_work, schedule_task, schedule_work
from simcore.solvers.event.idle_inspections import resume_inspection
from simcore.solvers.event.spares import hand_over_spare, receive_order, request_spare
from simcore.solvers.event.state import EventState, has
from simcore.solvers.sampling.draws import draw, next_bits
from simcore.solvers.sampling.virtual_age import life_from_age


@kernel
def reveal(plant: EventState, index: int) -> None:
    log.note(plant, log.FAILURE_FOUND, index)
    start_stage(plant, index, plant.logistics[index].after_discovery)


@inlined
def start_stage(plant: EventState, index: int, stage: int) -> None:
    if stage == state.QUEUED:
        _request_repair(plant, index)
    elif has(plant, state.DELAYS) and stage == state.DELAYED:
        _start_delay(plant, index)
    else:
        _wait(plant, index, stage)


@kernel
def _wait(plant: EventState, index: int, stage: int) -> None:
    plant.components[index].stage = stage
    cancel_work(plant, index)
    if stage == state.HIDDEN:
        resume_inspection(plant, index)


@kernel
def _start_delay(plant: EventState, index: int) -> None:
    delay = draw(plant.laws, plant.logistics[index].delay)
    if delay == 0:
        request_repair(plant, index)
        return
    component = plant.components[index]
    component.stage, component.due = state.DELAYED, plant.now + delay
    schedule_work(plant, index, component.due)


@kernel
def end_delay(plant: EventState, index: int) -> None:
    log.note(plant, log.DELAY_ENDED, index)
    request_repair(plant, index)


@kernel
def request_repair(plant: EventState, index: int) -> None:
    """Off the hot path."""
    _request_repair(plant, index)


@inlined
def _request_repair(plant: EventState, index: int) -> None:
    if has(plant, state.MAINTENANCE) and not request_spare(plant, index):
        _wait(plant, index, state.AWAITING_SPARE)
    elif hooks.is_held(plant, index):
        _wait(plant, index, state.HELD)
    elif hooks.request_crew(plant, index, True):
        _start_repair(plant, index)
    else:
        _wait(plant, index, state.QUEUED)


@inlined
def _start_repair(plant: EventState, index: int) -> None:
    schedule_work(plant, index, begin_work(plant, index))
    restage(plant, index)


@inlined
def begin_work(plant: EventState, index: int) -> float:
    """Count a repair that starts, and draw the life after it. Returns when it ends."""
    component = plant.components[index]
    log.note(plant, log.REPAIR_STARTED, index)
    crews.count_job(plant, index, component.next_duration)
    due = plant.now + component.next_duration
    component.stage, component.due = state.IN_REPAIR, due
    if has(plant, state.MAINTENANCE):
        _charge_repair(plant, index)
    if has(plant, state.MAINTENANCE) and plant.maintenance[index].age:
        component.next_duration = _aged_life(plant, index)
    else:
        component.next_duration = draw_life(plant, component)
    return due


@inlined
def restage(plant: EventState, index: int) -> None:
    """If a failed part's flow depends on its stage, have it changed at the end of this event."""
    if has(plant, state.DERATING):
        production, own = plant.production, plant.production.flows[index]
        if own.when_failed or own.in_repair:
            production.restaged[production.restaged_count] = index
            production.restaged_count += 1


@inlined
def _charge_repair(plant: EventState, index: int) -> None:
    maintenance = plant.maintenance[index]
    maintenance.has_spare = False
    maintenance.spent += maintenance.repair_cost
    plant.spent.repair += maintenance.repair_cost


@kernel
def _aged_life(plant: EventState, index: int) -> float:
    maintenance, life = plant.maintenance[index], plant.components[index].life
    causes = section(plant.inverse_hazards, maintenance.first_cause, maintenance.cause_count)
    return life_from_age(plant.laws, causes, maintenance.age, next_bits(life))


@inlined
def free_crew(plant: EventState, index: int) -> None:
    following = hooks.release_crew(plant, index)
    if following != NONE:
        start_queued_job(plant, following)


@kernel
def start_queued_job(plant: EventState, index: int) -> None:
    if plant.components[index].stage == state.WORKING:
        ready_renewal(plant, index)
    else:
        crews.count_wait(plant, index)
        _start_repair(plant, index)


@kernel
def deliver_spare(plant: EventState, pool: int) -> None:
    index = receive_order(plant, pool)
    if index == NONE:
        return
    if plant.components[index].stage == state.AWAITING_SPARE:
        request_repair(plant, index)
    elif plant.maintenance[index].job == state.WANTS_SPARE:
        request_renewal(plant, index)


@kernel
def request_renewal(plant: EventState, index: int) -> None:
    if secure_renewal(plant, index):
        ready_renewal(plant, index)


@kernel
def secure_renewal(plant: EventState, index: int) -> bool:
    """Returns whether the spare and the crew are there. Until then the component runs (rule 10)."""
    maintenance = plant.maintenance[index]
    plant.logistics[index].queued_since = plant.now
    if not request_spare(plant, index):
        maintenance.job = state.WANTS_SPARE
    elif hooks.request_crew(plant, index, False):
        maintenance.job = state.READY
    else:
        maintenance.job = state.WANTS_CREW
    for part in range(index - maintenance.mode_count, index + 1):
        if plant.maintenance[part].inspection_cost:
            resume_inspection(plant, part)
    return maintenance.job == state.READY


@kernel
def ready_renewal(plant: EventState, index: int) -> None:
    # Planned work starts as an event of its own, after the failures of this instant.
    maintenance = plant.maintenance[index]
    maintenance.job = state.READY
    plant.tasks[maintenance.renewal_timer - plant.first_task].due = plant.now
    schedule_task(plant, maintenance.renewal_timer, plant.now)


@kernel
def drop_renewal(plant: EventState, index: int) -> None:
    """Cancel preventive work at a failure. The repair keeps its spare, or its order for one."""
    holder = plant.maintenance[index].job_of
    maintenance = plant.maintenance[holder]
    job, maintenance.job = maintenance.job, state.NO_JOB
    if job != state.NO_JOB and holder != index and plant.components[index].stage == state.WORKING:
        hand_over_spare(plant, holder, index)
    if job == state.WANTS_CREW:
        crews.leave_queue(plant, holder)
    elif job == state.READY:
        cancel_work(plant, maintenance.renewal_timer)
        free_crew(plant, holder)
