"""Jobs that wait for a crew whose order of service is not known ahead (rules 2 and 10).

The end of a job is an event only while another waits for its member.
"""

import math

from simcore.compiler.instructions import larger_int, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers.cycle import state
from simcore.solvers.cycle.calendar import set_key
from simcore.solvers.cycle.crews import book_now, first_free, work_of
from simcore.solvers.cycle.gates import settle_end, stop_component
from simcore.solvers.cycle.planned_work import schedule_stop
from simcore.solvers.cycle.state import (
    AGE,
    END,
    FAILURE,
    TASK,
    CycleState,
    History,
    Queue,
    component_of,
    index_in,
    stop_key,
    turn_of,
    upkeep_of,
)


@kernel
def wait_for_crew(plant: CycleState, history: History) -> None:
    """The job of this step has not started. It keeps its draws."""
    index = history.index
    upkeep = upkeep_of(plant, history, index)
    upkeep.duration, upkeep.life = history.duration, history.life
    if history.arrival <= history.now:
        _ask_for_crew(plant, history, index)
        return
    upkeep.awaits = state.ARRIVING
    _set_event(
        plant, history, index, history.arrival, TASK if history.arrival == upkeep.found_at else END
    )


@kernel
def take_other_event(plant: CycleState, history: History) -> None:
    index = history.index
    upkeep = upkeep_of(plant, history, index)
    awaited, upkeep.awaits = upkeep.awaits, state.NOTHING
    if awaited == state.ARRIVING:
        _ask_for_crew(plant, history, index)
    elif awaited == state.QUEUED:
        _leave_queue(plant, history, index)
        set_key(plant, history, index, history.key - 1)
    elif awaited == state.READY:
        _stop_for_renewal(plant, history, index)
    elif turn_of(plant, history.key) == AGE:
        wait_for_crew(plant, history)
    else:
        schedule_stop(plant, history, index)
        _serve_next(plant, history, plant.parts[index].crew)


@kernel
def _set_event(plant: CycleState, history: History, index: int, time: float, turn: int) -> None:
    component_of(plant, history, index).due = time
    set_key(plant, history, index, stop_key(plant, time, turn, index) | 1)


@inlined
def _queue_of(plant: CycleState, history: History, number: int) -> Queue:
    return plant.queues[history.lane * plant.queue_count + number]


@kernel
def _ask_for_crew(plant: CycleState, history: History, index: int) -> None:
    part, upkeep = plant.parts[index], upkeep_of(plant, history, index)
    upkeep.asked_at = history.now
    if first_free(plant, history, plant.crews[part.crew]) <= history.latest_key:
        _start_job(plant, history, index)
        return
    queue = _queue_of(plant, history, part.queue)
    if queue.head == NONE:
        queue.head = index
    else:
        upkeep_of(plant, history, queue.tail).next_in_queue = index
    queue.tail, upkeep.next_in_queue, upkeep.awaits = index, NONE, state.QUEUED
    work_of(plant, history, part.crew).queued += 1
    _set_event(plant, history, index, component_of(plant, history, index).life_end, FAILURE)
    _await_member(plant, history, part.crew)


@kernel
def _await_member(plant: CycleState, history: History, crew: int) -> None:
    """If a job waits, make an event of the next end. Its key names the component."""
    if work_of(plant, history, crew).queued:
        key = first_free(plant, history, plant.crews[crew])
        index = index_in(plant, key)
        if upkeep_of(plant, history, index).awaits != state.READY:
            component = component_of(plant, history, index)
            component.due = component.end
            set_key(plant, history, index, key)


@kernel
def _leave_queue(plant: CycleState, history: History, index: int) -> None:
    part = plant.parts[index]
    queue, following = (
        _queue_of(plant, history, part.queue),
        upkeep_of(plant, history, index).next_in_queue,
    )
    work_of(plant, history, part.crew).queued -= 1
    if queue.head == index:
        queue.head = following
        return
    before = queue.head
    while upkeep_of(plant, history, before).next_in_queue != index:
        before = upkeep_of(plant, history, before).next_in_queue
    upkeep_of(plant, history, before).next_in_queue = following
    if queue.tail == index:
        queue.tail = before


@inlined
def _serve_next(plant: CycleState, history: History, crew: int) -> None:
    if not work_of(plant, history, crew).queued:
        return
    level = plant.crews[crew].first_queue
    while _queue_of(plant, history, level).head == NONE:
        level += 1
    index = _queue_of(plant, history, level).head
    _leave_queue(plant, history, index)
    _start_job(plant, history, index)
    _await_member(plant, history, crew)


@kernel
def _start_job(plant: CycleState, history: History, index: int) -> None:
    component, upkeep = component_of(plant, history, index), upkeep_of(plant, history, index)
    renews, now = component.start < math.inf, history.now
    component.start, component.end = now, now + upkeep.duration
    component.life_end = component.end + upkeep.life
    # A failure has been counted as lasting to the mission's end.
    component.downtime += smaller(component.end, plant.mission) - (now if renews else plant.mission)
    end = (
        _end_of_renewal(plant, history, index)
        if renews
        else stop_key(plant, component.end, END, index) | 1
    )
    book_now(plant, history, plant.parts[index].crew, upkeep.asked_at, upkeep.duration, end)
    if renews:
        # The component stops in its own turn, after the failures of this instant.
        component.renewals += 1
        component.arrival, upkeep.awaits = state.NO_ARRIVAL, state.READY
        _set_event(plant, history, index, now, TASK)
    else:
        upkeep.awaits = state.NOTHING
        schedule_stop(plant, history, index)
        settle_end(plant, history, index, end)


@inlined
def _end_of_renewal(plant: CycleState, history: History, index: int) -> int:
    component = component_of(plant, history, index)
    end, start = (
        stop_key(plant, component.end, END, index),
        stop_key(plant, component.start, TASK, index),
    )
    return larger_int(end, start) | 1


@inlined
def _stop_for_renewal(plant: CycleState, history: History, index: int) -> None:
    if upkeep_of(plant, history, index).duration > 0:
        end = _end_of_renewal(plant, history, index)
        history.planned_until = larger_int(history.planned_until, end)
        stop_component(plant, history, index, end)
    schedule_stop(plant, history, index)
    _await_member(plant, history, plant.parts[index].crew)
