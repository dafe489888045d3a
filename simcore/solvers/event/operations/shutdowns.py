"""Shutdowns, and the repairs that wait for them (rule 20).

A stop is apart from a component's stage, so that all work on the component goes on through it.
"""

from simcore.compiler.jit import inlined, kernel
from simcore.solvers.event import log, state
from simcore.solvers.event.ageing import pause, start_new, update_speeds
from simcore.solvers.event.assemblies import come_back, go_down
from simcore.solvers.event.event_calendar import cancel_work, schedule_date, schedule_work
from simcore.solvers.event.losses import settle_before_many_changes
from simcore.solvers.event.node_state import OUT, WAITING
from simcore.solvers.event.operation_state import Shutdown
from simcore.solvers.event.operations.alarms import set_alarm
from simcore.solvers.event.propagation import mark_part, propagate
from simcore.solvers.event.repair_queue import request_repair
from simcore.solvers.event.standby import start_waiting
from simcore.solvers.event.state import EventState
from simcore.solvers.sampling.draws import draw


@inlined
def reset_shutdowns(plant: EventState) -> None:
    for number in range(len(plant.operations.shutdowns)):
        plant.operations.shutdowns[number].is_on = False
    for unit in range(len(plant.operations.keeps_place)):
        plant.operations.keeps_place[unit] = False


@inlined
def is_stopped(plant: EventState, index: int) -> bool:
    return plant.operations.parts[index].stops > 0


@inlined
def is_held(plant: EventState, index: int) -> bool:
    part = plant.operations.parts[index]
    return part.is_held_for_shutdown and not part.is_released


@kernel
def start_shutdown(plant: EventState, timer: int) -> None:
    task = plant.tasks[timer - plant.first_task]
    number = task.component
    shutdown = plant.operations.shutdowns[number]
    if task.every:
        schedule_date(plant, timer, task.done + 1)
    else:
        cancel_work(plant, timer)
    if shutdown.is_on:
        return
    log.note(plant, log.SHUTDOWN_STARTED, number)
    plant.spent.shutdown += shutdown.cost
    duration = draw(plant.laws, task.duration)
    if duration > 0:
        shutdown.is_on = True
        plant.planned_jobs += 1
        set_alarm(plant, shutdown.alarm, plant.now + duration)
        _stop(plant, shutdown)
    _release_repairs(plant, shutdown)
    if duration == 0:
        plant.operations.event.stops_nothing = True
        end_shutdown(plant, number)


@inlined
def _stop(plant: EventState, shutdown: Shutdown) -> None:
    _review_places(plant, shutdown)
    for place in range(shutdown.member_count):
        index = plant.members[shutdown.first_member + place]
        plant.operations.parts[index].pauses += 1
        if place < shutdown.part_count:
            if plant.components[index].stage == state.WORKING:
                go_down(plant, index)
            plant.operations.parts[index].stops += 1
    _follow_parts(plant, shutdown)


@inlined
def _release_repairs(plant: EventState, shutdown: Shutdown) -> None:
    for at in range(shutdown.first_held, shutdown.first_held + shutdown.held_count):
        index = plant.members[at]
        stage = plant.components[index].stage
        plant.operations.parts[index].is_released = not _is_sound(stage)
        if stage == state.HELD:
            request_repair(plant, index)


@kernel
def end_shutdown(plant: EventState, number: int) -> None:
    shutdown = plant.operations.shutdowns[number]
    log.note(plant, log.SHUTDOWN_ENDED, number)
    for place in range(shutdown.member_count):
        index = plant.members[shutdown.first_member + place]
        if shutdown.renews:
            _renew(plant, index)
        if shutdown.is_on:
            _resume(plant, index, place < shutdown.part_count)
    for at in range(shutdown.first_held, shutdown.first_held + shutdown.held_count):
        if _is_hidden(plant.components[plant.members[at]].stage):
            plant.operations.parts[plant.members[at]].is_released = False
    plant.planned_jobs -= shutdown.is_on
    plant.operations.event.ends_planned_work = shutdown.is_on
    _follow_parts(plant, shutdown)
    shutdown.is_on = False


@inlined
def _resume(plant: EventState, index: int, was_stopped: bool) -> None:
    part = plant.operations.parts[index]
    part.pauses -= 1
    part.stops -= was_stopped
    if was_stopped and plant.components[index].stage == state.WORKING:
        come_back(plant, index)


@kernel
def _follow_parts(plant: EventState, shutdown: Shutdown) -> None:
    """All change before any gate reacts, so there is no switch-over among them."""
    if shutdown.is_on:
        update_speeds(plant, shutdown.first_member, shutdown.member_count)
    settle_before_many_changes(plant)
    for at in range(shutdown.first_member, shutdown.first_member + shutdown.member_count):
        mark_part(plant, plant.members[at])
    propagate(plant)
    _review_places(plant, shutdown)


@kernel
def _review_places(plant: EventState, shutdown: Shutdown) -> None:
    """A unit keeps its place while it is stopped, unless another has taken it."""
    for at in range(shutdown.first_unit, shutdown.first_unit + shutdown.unit_count):
        row = plant.members[at]
        group = plant.groups[plant.units[row].group]
        is_empty = plant.units[row].duty == OUT and group.running + group.reserved < group.need
        plant.operations.keeps_place[row] &= is_empty and _is_shut_down(plant, row)


@inlined
def keep_place(plant: EventState, row: int) -> None:
    """A unit is lost: at a shutdown's start or, if it rides through, later."""
    if len(plant.operations.keeps_place):
        had_place = plant.units[row].duty != WAITING
        plant.operations.keeps_place[row] = had_place and _is_shut_down(plant, row)


@inlined
def _is_shut_down(plant: EventState, row: int) -> bool:
    unit, found = plant.units[row], False
    for at in range(unit.first_member, unit.first_member + unit.member_count):
        found |= plant.members[at] < len(plant.components) and is_stopped(plant, plant.members[at])
    return found


@kernel
def _renew(plant: EventState, index: int) -> None:
    component, maintenance = plant.components[index], plant.maintenance[index]
    stage, due = component.stage, component.due
    if stage == state.UNREPAIRABLE and plant.operations.parts[index].is_shock:
        # It has struck members that are never repaired. Once they are renewed, it can again.
        stage = state.HIDDEN
    is_inspected = stage == state.IN_INSPECTION or stage == state.IN_INSPECTION_FAILED
    if not (maintenance.has_life and (is_inspected or stage == state.WORKING or _is_hidden(stage))):
        return
    log.note(plant, log.RENEWAL_ENDED, index)
    maintenance.is_overdue = False
    start_new(plant, index)
    if is_inspected:
        pause(plant, index)
        component.stage, component.due = state.IN_INSPECTION, due
        schedule_work(plant, index, due)
    elif stage == state.HIDDEN:
        component.stage = state.WORKING
        come_back(plant, index)


@inlined
def _is_hidden(stage: int) -> bool:
    return stage == state.HIDDEN or stage == state.IN_INSPECTION_FAILED


@inlined
def _is_sound(stage: int) -> bool:
    return stage == state.WORKING or stage == state.IN_INSPECTION or stage == state.IN_RENEWAL


@kernel
def gives_way(plant: EventState, row: int) -> bool:
    """A unit that is back waits, if the empty positions are those of later ones that are too."""
    keeps_place, group = plant.operations.keeps_place, plant.groups[plant.units[row].group]
    # A later unit that is back in this event is still pending.
    if keeps_place[row] or group.reverts or not plant.pending_count:
        return False
    kept = 0
    for later in range(row + 1, group.first_unit + group.unit_count):
        node = plant.nodes[plant.units[later].node]
        kept += keeps_place[later] and node.failed and not node.failed_inputs
    if group.running + group.reserved + kept < group.need:
        return False
    start_waiting(plant, group, row)
    return True
