"""The work that a change leaves to do: gates to update, lowest first, and triggers to apply."""

from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers.event.state import EventState
from simcore.solvers.event_queue import heap_pop, heap_push


@inlined
def mark_pending(plant: EventState, index: int) -> None:
    if not plant.nodes[index].pending:
        plant.nodes[index].pending = True
        heap_push(plant.pending, plant.pending_count, index)
        plant.pending_count += 1


@inlined
def pop_pending(plant: EventState) -> int:
    lowest = heap_pop(plant.pending, plant.pending_count)
    plant.pending_count -= 1
    plant.nodes[lowest].pending = False
    return lowest


@kernel
def fire_trigger(plant: EventState, index: int) -> None:
    """Queue a trigger. Its dependents fail once the present change has gone all the way up."""
    trigger, queue = plant.triggers[index], plant.fired
    if trigger.is_fired:
        return
    trigger.is_fired, trigger.next_fired = True, NONE
    if queue.head == NONE:
        queue.head = index
    else:
        plant.triggers[queue.tail].next_fired = index
    queue.tail = index
