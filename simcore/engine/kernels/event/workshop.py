"""What a failed component waits for: its logistic delay, then a crew (rule 2)."""

from simcore.engine.compiler.instructions import smaller
from simcore.engine.compiler.jit import inlined, kernel
from simcore.engine.compiler.records import NONE
from simcore.engine.kernels.event import log
from simcore.engine.kernels.event.calendar import cancel_work, schedule_work
from simcore.engine.kernels.event.plant import (
    CREWS,
    DELAYED,
    DELAYS,
    IN_REPAIR,
    QUEUED,
    Crew,
    Plant,
    has,
)
from simcore.engine.kernels.sampling import draw


@kernel
def reveal(plant: Plant, index: int) -> None:
    log.note(plant, log.FAILURE_FOUND, index)
    start_stage(plant, index, plant.logistics[index].after_discovery)


@inlined
def start_stage(plant: Plant, index: int, stage: int) -> None:
    if stage == QUEUED:
        _call_crew(plant, index)
    elif has(plant, DELAYS) and stage == DELAYED:
        _start_delay(plant, index)
    else:
        plant.components[index].stage = stage
        cancel_work(plant, index)


@kernel
def _start_delay(plant: Plant, index: int) -> None:
    delay = draw(plant.laws, plant.logistics[index].delay)
    if delay == 0:
        _call_crew(plant, index)
        return
    component = plant.components[index]
    component.stage, component.due = DELAYED, plant.now + delay
    schedule_work(plant, index, component.due)


@kernel
def end_delay(plant: Plant, index: int) -> None:
    log.note(plant, log.DELAY_ENDED, index)
    _call_crew(plant, index)


@inlined
def _call_crew(plant: Plant, index: int) -> None:
    component = plant.components[index]
    if has(plant, CREWS) and component.crew != NONE:
        crew = plant.crews[component.crew]
        if not crew.free:
            _join_queue(plant, crew, index)
            return
        _take_on(plant, crew, component.next_duration)
    _start_repair(plant, index)


@inlined
def _take_on(plant: Plant, crew: Crew, duration: float) -> None:
    crew.free -= 1
    crew.jobs += 1
    crew.busy += smaller(duration, plant.mission - plant.now)


@inlined
def _start_repair(plant: Plant, index: int) -> None:
    component = plant.components[index]
    log.note(plant, log.REPAIR_STARTED, index)
    due = plant.now + component.next_duration
    component.stage, component.due = IN_REPAIR, due
    schedule_work(plant, index, due)
    component.next_duration = draw(plant.laws, component.life)


@kernel
def _join_queue(plant: Plant, crew: Crew, index: int) -> None:
    component, place = plant.components[index], plant.logistics[index]
    component.stage = QUEUED
    cancel_work(plant, index)
    place.queued_since, place.next_in_queue = plant.now, NONE
    queue = plant.queues[component.queue]
    if queue.head == NONE:
        queue.head = index
    else:
        plant.logistics[queue.tail].next_in_queue = index
    queue.tail = index
    crew.queued += 1


@kernel
def serve_next(plant: Plant, crew: Crew) -> None:
    level = crew.first_queue
    while plant.queues[level].head == NONE:
        level += 1
    index = plant.queues[level].head
    place = plant.logistics[index]
    plant.queues[level].head = place.next_in_queue
    crew.queued -= 1
    crew.wait += plant.now - place.queued_since
    _take_on(plant, crew, plant.components[index].next_duration)
    _start_repair(plant, index)
