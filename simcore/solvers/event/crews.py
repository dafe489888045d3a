"""Repair crews and their queues (rule 2)."""

from simcore.compiler.instructions import smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers.event.state import CREWS, Crew, EventState, has


@inlined
def reset_crews(plant: EventState) -> None:
    for index in range(len(plant.crews)):
        crew = plant.crews[index]
        crew.free, crew.queued = crew.size, 0
        crew.jobs = crew.busy = crew.wait = 0.0
    for index in range(len(plant.queues)):
        plant.queues[index].head = NONE


@inlined
def request_crew(plant: EventState, index: int) -> bool:
    """Take a free crew member for a job, or join the queue. Returns whether one was free."""
    component = plant.components[index]
    if not has(plant, CREWS) or component.crew == NONE:
        return True
    crew = plant.crews[component.crew]
    if not crew.free:
        join_queue(plant, crew, index)
        return False
    crew.free -= 1
    return True


@inlined
def count_job(plant: EventState, index: int, duration: float) -> None:
    component = plant.components[index]
    if has(plant, CREWS) and component.crew != NONE:
        crew = plant.crews[component.crew]
        crew.jobs += 1
        crew.busy += smaller(duration, plant.mission - plant.now)


@inlined
def count_wait(plant: EventState, index: int) -> None:
    crew = plant.components[index].crew
    if crew != NONE:
        plant.crews[crew].wait += plant.now - plant.logistics[index].queued_since


@inlined
def release_crew(plant: EventState, index: int) -> int:
    """Returns the component whose job the crew takes next, if any."""
    component = plant.components[index]
    if not has(plant, CREWS) or component.crew == NONE:
        return NONE
    crew = plant.crews[component.crew]
    if crew.queued:
        return _next_job(plant, crew)
    crew.free += 1
    return NONE


@kernel
def join_queue(plant: EventState, crew: Crew, index: int) -> None:
    place, queue = plant.logistics[index], plant.queues[plant.components[index].queue]
    place.queued_since, place.next_in_queue = plant.now, NONE
    if queue.head == NONE:
        queue.head = index
    else:
        plant.logistics[queue.tail].next_in_queue = index
    queue.tail = index
    crew.queued += 1


@inlined
def _next_job(plant: EventState, crew: Crew) -> int:
    level = crew.first_queue
    while plant.queues[level].head == NONE:
        level += 1
    index = plant.queues[level].head
    plant.queues[level].head = plant.logistics[index].next_in_queue
    crew.queued -= 1
    return index


@kernel
def leave_queue(plant: EventState, index: int) -> None:
    component = plant.components[index]
    queue, following = plant.queues[component.queue], plant.logistics[index].next_in_queue
    plant.crews[component.crew].queued -= 1
    if queue.head == index:
        queue.head = following
        return
    before = queue.head
    while plant.logistics[before].next_in_queue != index:
        before = plant.logistics[before].next_in_queue
    plant.logistics[before].next_in_queue = following
    if queue.tail == index:
        queue.tail = before
