"""Standby groups: running and waiting units, and switch-overs (rules 4 to 6, and 19)."""

import math

from simcore.compiler.jit import inlined, kernel
from simcore.compiler.record_types import section
from simcore.compiler.records import NONE, Bits, Rows
from simcore.solvers.controls.terms import add_switch
from simcore.solvers.event import bit_sets, hooks, log
from simcore.solvers.event.ageing import follow_duty, least_life_in
from simcore.solvers.event.event_calendar import cancel_work, schedule_work
from simcore.solvers.event.losses import follow_duty_in_flow
from simcore.solvers.event.node_state import (
    FAILED_WAITING,
    OUT,
    RUNNING,
    SWITCHING,
    WAITING,
    Group,
    Unit,
)
from simcore.solvers.event.repair_queue import reveal
from simcore.solvers.event.state import CONTROLS, DELAYS, FLOW, HIDDEN, MAINTENANCE, EventState, has
from simcore.solvers.sampling.draws import draw, next_bits, rewind
from simcore.solvers.sampling.streams import mix, uniform


@inlined
def _places(plant: EventState, group: Group, duty: int) -> Rows[int]:
    """Those of the units that have one of the group's listed duties."""
    size = group.words_in_set
    return section(plant.duty_sets, group.first_word + duty * size, size)


@inlined
def first_waiting(plant: EventState, group: Group) -> int:
    return group.first_unit + bit_sets.first_of(_places(plant, group, WAITING))


@inlined
def _set_duty(plant: EventState, group: Group, index: int, duty: int) -> None:
    unit, place = plant.units[index], index - group.first_unit
    if group.listed_duties >> unit.duty & 1:
        bit_sets.exclude(_places(plant, group, unit.duty), place)
    if group.listed_duties >> duty & 1:
        bit_sets.include(_places(plant, group, duty), place)
    unit.duty = duty


@inlined
def reset_groups(plant: EventState, history: Bits) -> None:
    for index in range(len(plant.groups)):
        group = plant.groups[index]
        group.running, group.waiting = group.need, group.unit_count - group.need
        group.reserved = group.demands = 0
        group.stopped_by = NONE
        for place in range(group.unit_count):
            unit = plant.units[group.first_unit + place]
            duty = RUNNING if place < group.need else WAITING
            _set_duty(plant, group, group.first_unit + place, duty)
            rewind(unit.switch_stream, history)
            rewind(unit.switch_delay, history)


@inlined
def lose_unit(plant: EventState, index: int) -> None:
    unit = plant.units[index]
    group = plant.groups[unit.group]
    duty = unit.duty
    _set_duty(plant, group, index, FAILED_WAITING if duty == WAITING else OUT)
    if duty == WAITING:
        group.waiting -= 1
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
    group = plant.groups[plant.units[index].group]
    is_short = group.running + group.reserved < group.need
    if is_short or (group.reverts and _make_way(plant, group, index)):
        _start_running(plant, group, index)
    else:
        start_waiting(plant, group, index)


@kernel
def _make_way(plant: EventState, group: Group, index: int) -> bool:
    """Free the position of the last later unit that is coming in, or else that runs."""
    found = group.first_unit + bit_sets.last_of(_places(plant, group, SWITCHING))
    if found < index:
        found = group.first_unit + bit_sets.last_of(_places(plant, group, RUNNING))
    if found < index:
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
    _set_duty(plant, group, index, WAITING)
    group.waiting += 1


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
    end = first_waiting(plant, group) - group.first_unit if group.waiting else group.unit_count
    failed = _places(plant, group, FAILED_WAITING)
    place = bit_sets.first_of(failed)
    while place != NONE and place < end:
        if _reveal_parts(plant, plant.units[group.first_unit + place]):
            _set_duty(plant, group, group.first_unit + place, OUT)
        place = bit_sets.first_after(failed, place)


@inlined
def _reveal_parts(plant: EventState, unit: Unit) -> bool:
    """Returns whether the demand has reached all. Only a later one reaches what is shut down."""
    has_reached_all = True
    for member in range(unit.first_member + unit.member_count - 1, unit.first_member - 1, -1):
        part = plant.members[member]
        if part >= len(plant.components):
            continue
        if hooks.is_stopped(plant, part):
            has_reached_all = False
        elif plant.components[part].stage == HIDDEN:
            reveal(plant, part)
    return has_reached_all


@inlined
def _switch_over(plant: EventState, group: Group) -> None:
    index = first_waiting(plant, group)
    unit = plant.units[index]
    broken = group.switch != NONE and plant.nodes[group.switch].failed
    if broken or (group.switch_success < 1 and _draws_refusal(plant, group, unit)):
        log.note(plant, log.SWITCH_FAILED, index)
        return
    group.waiting -= 1
    delay = draw(plant.laws, unit.switch_delay) if has(plant, DELAYS) and group.is_slow else 0.0
    if delay > 0:
        log.note(plant, log.SWITCH_STARTED, index)
        _set_duty(plant, group, index, SWITCHING)
        unit.due = plant.now + delay
        group.reserved += 1
        schedule_work(plant, len(plant.components) + index, unit.due)
    else:
        log.note(plant, log.SWITCHED_IN, index)
        _start_running(plant, group, index)


@inlined
def _draws_refusal(plant: EventState, group: Group, unit: Unit) -> bool:
    is_refused = _is_refused(group, next_bits(unit.switch_stream))
    if has(plant, CONTROLS):
        add_switch(plant.controls, is_refused, 1 - group.switch_success, plant.latest_outage)
    return is_refused


@inlined
def _is_refused(group: Group, bits: Bits) -> bool:
    return uniform(bits) > group.switch_success


@inlined
def cover_for(plant: EventState, index: int) -> float:
    """For how long a group with spares would go on without another event, if it lost this unit."""
    if plant.units[index].duty != RUNNING:
        return math.inf
    group = plant.groups[plant.units[index].group]
    spare = plant.units[first_waiting(plant, group)]
    if group.switch_success < 1 and _is_refused(group, mix(spare.switch_stream.counter)):
        return 0.0
    return least_life_in(plant, spare.only_governed) if spare.governed_count else math.inf


@inlined
def take_position(plant: EventState, group: Group, index: int) -> None:
    """A waiting unit starts to run, with no switch."""
    group.waiting -= 1
    _start_running(plant, group, index)


@kernel
def finish_switch(plant: EventState, index: int) -> None:
    group = plant.groups[plant.units[index].group]
    log.note(plant, log.SWITCHED_IN, index)
    cancel_work(plant, len(plant.components) + index)
    group.reserved -= 1
    _start_running(plant, group, index)


@inlined
def _start_running(plant: EventState, group: Group, index: int) -> None:
    _set_duty(plant, group, index, RUNNING)
    group.running += 1
    _follow_duty(plant, plant.units[index])


@inlined
def _follow_duty(plant: EventState, unit: Unit) -> None:
    follow_duty(plant, unit)
    if has(plant, FLOW):
        follow_duty_in_flow(plant, unit.node)
