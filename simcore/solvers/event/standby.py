"""Standby groups: running and waiting units, and switch-overs (rules 4 to 6, and 19)."""

from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE, Bits
from simcore.solvers.event import hooks, log
from simcore.solvers.event.ageing import follow_duty
from simcore.solvers.event.event_calendar import cancel_work, schedule_work
from simcore.solvers.event.losses import follow_duty_in_flow
from simcore.solvers.event.node_state import OUT, RUNNING, SWITCHING, WAITING, Group, Unit
from simcore.solvers.event.repair_queue import reveal
from simcore.solvers.event.state import DELAYS, FLOW, HIDDEN, MAINTENANCE, EventState, has
from simcore.solvers.sampling.draws import draw, next_bits, rewind
from simcore.solvers.sampling.streams import uniform


@inlined
def reset_groups(plant: EventState, history: Bits) -> None:
    for index in range(len(plant.groups)):
        group = plant.groups[index]
        group.running, group.waiting = group.need, group.unit_count - group.need
        group.reserved = group.demands = group.waiting_sum = 0
        group.stopped_by = NONE
        for place in range(group.unit_count):
            unit = plant.units[group.first_unit + place]
            unit.duty = RUNNING if place < group.need else WAITING
            group.waiting_sum += 0 if place < group.need else group.first_unit + place
            rewind(unit.switch_stream, history)
            rewind(unit.switch_delay, history)


@inlined
def lose_unit(plant: EventState, index: int) -> None:
    unit = plant.units[index]
    group = plant.groups[unit.group]
    duty, unit.duty = unit.duty, OUT
    unit.failed_waiting = duty == WAITING
    if duty == WAITING:
        group.waiting -= 1
        group.waiting_sum -= index
        return
    group.demands += 1
    if duty == RUNNING:
        group.running -= 1
        follow_duty(plant, unit)
    else:
        group.reserved -= 1
        cancel_work(plant, len(plant.components) + index)


@inlined
def regain_unit(plant: EventState, index: int) -> None:
    unit = plant.units[index]
    group = plant.groups[unit.group]
    is_short = group.running + group.reserved < group.need
    if is_short or (group.reverts and _make_way(plant, group, index)):
        _start_running(plant, group, unit)
    else:
        start_waiting(plant, group, index)


@kernel
def _make_way(plant: EventState, group: Group, index: int) -> bool:
    """Free the position of the last later unit that is coming in, or else that runs."""
    found = NONE
    for later in range(group.first_unit + group.unit_count - 1, index, -1):
        duty = plant.units[later].duty
        if duty == SWITCHING or (duty == RUNNING and found == NONE):
            found = later
            if duty == SWITCHING or not group.reserved:
                break
    if found == NONE:
        return False
    unit = plant.units[found]
    if unit.duty == SWITCHING:
        group.reserved -= 1
        cancel_work(plant, len(plant.components) + found)
    else:
        group.running -= 1
    log.note(plant, log.TOOK_OVER, index)
    start_waiting(plant, group, found)
    _follow_duty(plant, unit)
    return True


@inlined
def start_waiting(plant: EventState, group: Group, index: int) -> None:
    plant.units[index].duty = WAITING
    group.waiting += 1
    group.waiting_sum += index


@inlined
def meet_demands(plant: EventState, group: Group) -> bool:
    """Try one switch-over for each unit lost. Returns whether the group is left failed."""
    if plant.defers_switching:
        # A group that a failed switch has left down is not brought back by its waiting units.
        return plant.nodes[group.node].failed or group.running + group.waiting < group.need
    while group.demands:
        group.demands -= 1
        if has(plant, MAINTENANCE):
            _reveal_failed_spares(plant, group)
        if group.waiting:
            _switch_over(plant, group)
    return group.running < group.need


@kernel
def _reveal_failed_spares(plant: EventState, group: Group) -> None:
    """A demand goes to each unit that seems to be waiting, until one is."""
    for index in range(group.first_unit, group.first_unit + group.unit_count):
        unit = plant.units[index]
        if unit.duty == WAITING:
            return
        if unit.duty == OUT and unit.failed_waiting:
            unit.failed_waiting = False
            for member in range(
                unit.first_member + unit.member_count - 1, unit.first_member - 1, -1
            ):
                part = plant.members[member]
                if part >= len(plant.components):
                    continue
                if hooks.is_stopped(plant, part):
                    # A demand after the shutdown can still reveal it.
                    unit.failed_waiting = True
                elif plant.components[part].stage == HIDDEN:
                    reveal(plant, part)


@inlined
def _switch_over(plant: EventState, group: Group) -> None:
    index = group.waiting_sum if group.waiting == 1 else group.first_unit
    while plant.units[index].duty != WAITING:
        index += 1
    unit = plant.units[index]
    broken = group.switch != NONE and plant.nodes[group.switch].failed
    if broken or uniform(next_bits(unit.switch_stream)) > group.switch_success:
        log.note(plant, log.SWITCH_FAILED, index)
        return
    group.waiting -= 1
    group.waiting_sum -= index
    delay = draw(plant.laws, unit.switch_delay) if has(plant, DELAYS) else 0.0
    if delay > 0:
        log.note(plant, log.SWITCH_STARTED, index)
        unit.duty, unit.due = SWITCHING, plant.now + delay
        group.reserved += 1
        schedule_work(plant, len(plant.components) + index, unit.due)
    else:
        log.note(plant, log.SWITCHED_IN, index)
        _start_running(plant, group, unit)


@inlined
def take_position(plant: EventState, group: Group, index: int) -> None:
    """A waiting unit starts to run, with no switch."""
    group.waiting -= 1
    group.waiting_sum -= index
    _start_running(plant, group, plant.units[index])


@kernel
def finish_switch(plant: EventState, index: int) -> None:
    unit = plant.units[index]
    group = plant.groups[unit.group]
    log.note(plant, log.SWITCHED_IN, index)
    cancel_work(plant, len(plant.components) + index)
    group.reserved -= 1
    _start_running(plant, group, unit)


@inlined
def _start_running(plant: EventState, group: Group, unit: Unit) -> None:
    unit.duty = RUNNING
    group.running += 1
    _follow_duty(plant, unit)


@inlined
def _follow_duty(plant: EventState, unit: Unit) -> None:
    follow_duty(plant, unit)
    if has(plant, FLOW):
        follow_duty_in_flow(plant, unit.node)
