"""When a crew works: its shifts and call-outs (rule 21), and phases without repair (rule 25).

A crew with no job has no events. It looks its shift up when the next job comes.
"""

import math

from simcore.compiler.instructions import larger, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE, Bits
from simcore.model.outage_causes import OFF_SHIFT, REPAIR
from simcore.solvers.event import crews, log, state
from simcore.solvers.event.event_calendar import cancel_work, schedule_work
from simcore.solvers.event.operation_state import Roster
from simcore.solvers.event.operations.alarms import ROUNDING, cancel_alarm, instant_of, set_alarm
from simcore.solvers.event.repair_queue import start_queued_job
from simcore.solvers.event.state import Crew, EventState
from simcore.solvers.event_queue import NEVER
from simcore.solvers.sampling.draws import draw, rewind


@inlined
def reset_rosters(plant: EventState, history: Bits) -> None:
    for number in range(len(plant.operations.rosters)):
        roster = plant.operations.rosters[number]
        roster.is_on_shift, roster.works_until = True, NEVER
        roster.is_called, roster.in_hand = False, NONE
        rewind(roster.call_out, history)


@inlined
def _has_roster(plant: EventState, index: int) -> bool:
    return len(plant.operations.rosters) > 0 and plant.components[index].crew != NONE


@inlined
def _is_idle(crew: Crew) -> bool:
    return crew.free == crew.size and not crew.queued


@inlined
def request_crew(plant: EventState, index: int, is_repair: bool) -> bool:
    if _has_roster(plant, index):
        return _request_by_roster(plant, index, is_repair)
    return crews.request_crew(plant, index)


@inlined
def release_crew(plant: EventState, index: int) -> int:
    if _has_roster(plant, index):
        return _release_by_roster(plant, index)
    return crews.release_crew(plant, index)


@kernel
def _request_by_roster(plant: EventState, index: int, is_repair: bool) -> bool:
    number = plant.components[index].crew
    crew, roster = plant.crews[number], plant.operations.rosters[number]
    if _is_idle(crew):
        _call_out(plant, number)
        if roster.change_count:
            _look_up_shift(plant, roster)
    if crew.free and _may_start(plant, roster, is_repair):
        _take_in_hand(plant, number, index)
        return True
    crews.join_queue(plant, crew, index)
    return False


@kernel
def _release_by_roster(plant: EventState, index: int) -> int:
    number, parts = plant.components[index].crew, plant.operations.parts
    crew, roster = plant.crews[number], plant.operations.rosters[number]
    if roster.in_hand == index:
        roster.in_hand = parts[index].next_in_hand
    else:
        before = roster.in_hand
        while parts[before].next_in_hand != index:
            before = parts[before].next_in_hand
        parts[before].next_in_hand = parts[index].next_in_hand
    crew.free += 1
    if roster.change_count and _is_idle(crew):
        cancel_alarm(plant, roster.shift_alarm)
    return _take_next_job(plant, number)


@inlined
def _may_start(plant: EventState, roster: Roster, is_repair: bool) -> bool:
    now = instant_of(plant, plant.now)
    is_allowed = not is_repair or now < plant.operations.repairs_until
    return is_allowed and now < roster.works_until and not roster.is_called


@inlined
def _take_in_hand(plant: EventState, number: int, index: int) -> None:
    roster, part = plant.operations.rosters[number], plant.operations.parts[index]
    plant.crews[number].free -= 1
    part.next_in_hand, part.is_paused, roster.in_hand = roster.in_hand, False, index


@kernel
def _take_next_job(plant: EventState, number: int) -> int:
    """The first in line that may start, if a member is free."""
    crew, roster = plant.crews[number], plant.operations.rosters[number]
    if not (crew.free and _may_start(plant, roster, False)):
        return NONE
    may_repair, level, unseen = _may_start(plant, roster, True), crew.first_queue, crew.queued
    while unseen:
        index = plant.queues[level].head
        while index != NONE:
            if may_repair or plant.components[index].stage == state.WORKING:
                crews.leave_queue(plant, index)
                _take_in_hand(plant, number, index)
                return index
            index, unseen = plant.logistics[index].next_in_queue, unseen - 1
        level += 1
    return NONE


@kernel
def follow_hours(plant: EventState, number: int) -> None:
    """Pause or resume the crew's jobs in hand, and start those in line that now may."""
    roster = plant.operations.rosters[number]
    index = roster.in_hand
    while index != NONE:
        _follow_job(plant, plant.crews[number], index, roster.is_on_shift)
        index = plant.operations.parts[index].next_in_hand
    index = _take_next_job(plant, number)
    while index != NONE:
        start_queued_job(plant, index)
        index = _take_next_job(plant, number)


@inlined
def _follow_job(plant: EventState, crew: Crew, index: int, is_on_shift: bool) -> None:
    component, part = plant.components[index], plant.operations.parts[index]
    is_barred = component.stage == state.IN_REPAIR and plant.operations.repairs_until < 0
    is_paused = is_barred or not is_on_shift
    if is_paused == part.is_paused:
        return
    part.is_paused = is_paused
    if is_paused:
        part.work_left, component.due = larger(component.due - plant.now, 0.0), plant.now
        cancel_work(plant, index)
    else:
        component.due = plant.now + part.work_left
        schedule_work(plant, index, component.due)
    # A job's time is counted ahead, when it starts.
    ahead = smaller(part.work_left, plant.mission - plant.now)
    crew.busy = larger(crew.busy + (-ahead if is_paused else ahead), 0.0)


@inlined
def _call_out(plant: EventState, number: int) -> None:
    roster = plant.operations.rosters[number]
    if roster.call_out_alarm == NONE or roster.is_called:
        return
    delay = draw(plant.laws, roster.call_out)
    if delay > 0:
        log.note(plant, log.CALLED_OUT, number)
        roster.is_called = True
        set_alarm(plant, roster.call_out_alarm, plant.now + delay)


@inlined
def end_call_out(plant: EventState, number: int) -> None:
    log.note(plant, log.CREW_ARRIVED, number)
    plant.operations.rosters[number].is_called = False
    follow_hours(plant, number)


@inlined
def change_shift(plant: EventState, number: int) -> None:
    if _is_idle(plant.crews[number]):
        return
    roster = plant.operations.rosters[number]
    _pass_change(roster)
    _await_change(plant, roster)
    log.note(plant, log.SHIFT_STARTED if roster.is_on_shift else log.SHIFT_ENDED, number)
    follow_hours(plant, number)


@inlined
def _look_up_shift(plant: EventState, roster: Roster) -> None:
    """By bisection to just before the present instant, and then past those that have come."""
    offset = plant.now * (1 - 1e-9) - plant.time_zero
    roster.cycle = math.floor(offset / roster.every)
    offset -= roster.cycle * roster.every
    low, high = 0, roster.change_count - 1
    while low < high:
        middle = (low + high) >> 1
        if plant.operations.shift_changes[roster.first_change + middle].time < offset:
            low = middle + 1
        else:
            high = middle
    roster.change, timer = low, plant.operations.first_alarm + roster.shift_alarm
    # Far beyond the mission, whole periods can fall within one instant.
    for _ in range(2 * roster.change_count):
        if instant_of(plant, _time_of_change(plant, roster)) | timer <= plant.operations.latest_key:
            _pass_change(roster)
        else:
            break
    _await_change(plant, roster)


@inlined
def _time_of_change(plant: EventState, roster: Roster) -> float:
    change = plant.operations.shift_changes[roster.first_change + roster.change]
    time = plant.time_zero + (roster.cycle * roster.every + change.time)
    # One at the warm-up's start can miss it by rounding.
    return time if time > ROUNDING * plant.time_zero else 0.0


@inlined
def _pass_change(roster: Roster) -> None:
    roster.change += 1
    if roster.change == roster.change_count:
        roster.cycle, roster.change = roster.cycle + 1, 0


@kernel
def _await_change(plant: EventState, roster: Roster) -> None:
    time, changes = _time_of_change(plant, roster), plant.operations.shift_changes
    roster.is_on_shift = not changes[roster.first_change + roster.change].starts
    roster.works_until = instant_of(plant, time) if roster.is_on_shift else NONE
    set_alarm(plant, roster.shift_alarm, time)


@inlined
def cause_of_job(plant: EventState, index: int, cause: int) -> int:
    """Of a component, whose cause would be this if its crew were always at work."""
    stage = plant.components[index].stage
    if stage == state.IN_RENEWAL:
        index = plant.maintenance[index].job_of
    elif stage != state.QUEUED and stage != state.IN_REPAIR:
        return cause
    elif plant.operations.repairs_until < 0:
        return REPAIR
    if not _has_roster(plant, index):
        return cause
    is_on_shift = plant.operations.rosters[plant.components[index].crew].is_on_shift
    return cause if is_on_shift else OFF_SHIFT
