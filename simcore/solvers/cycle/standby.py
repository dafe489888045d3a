"""Standby groups of single components (rules 4 to 6)."""

import math

from simcore.compiler.instructions import bits_of, float_from, larger, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.record_types import section
from simcore.compiler.records import NONE, Index, Rows
from simcore.solvers.controls.terms import add_switch
from simcore.solvers.cycle.calendar import set_key
from simcore.solvers.cycle.gates import node_to_change, stop_node
from simcore.solvers.cycle.state import (
    FAILURE,
    CycleState,
    Group,
    History,
    Unit,
    component_of,
    node_of,
    stop_key,
)
from simcore.solvers.sampling.streams import STEP, mix, uniform


@kernel
def reset_groups(plant: CycleState, history: History) -> None:
    for number in range(len(plant.groups)):
        group = plant.groups[number]
        units = _units_of(plant, group)
        for place in range(len(units)):
            index = units[place]
            unit = _unit_of(plant, history, index)
            unit.switch_counter = history.stream + plant.switch_keys[index]
            unit.runs, unit.life = place < group.need, component_of(plant, history, index).due
            unit.back_at = 0.0
            if not unit.runs:
                _schedule_failure(plant, history, index, _waiting_life(group, unit.life))


@inlined
def _units_of(plant: CycleState, group: Group) -> Rows[Index]:
    wiring = plant.wiring[group.node]
    return section(plant.inputs, wiring.first_input, wiring.input_count)


@inlined
def _unit_of(plant: CycleState, history: History, index: int) -> Unit:
    return plant.units[history.first_component + index]


@inlined
def _schedule_failure(plant: CycleState, history: History, index: int, time: float) -> None:
    component_of(plant, history, index).due = time
    set_key(plant, history, index, stop_key(plant, time, FAILURE, index))


@inlined
def _waiting_life(group: Group, life: float) -> float:
    return life / group.dormancy if group.dormancy else math.inf


@inlined
def lose_unit(plant: CycleState, history: History, group: Group) -> None:
    index = history.index
    unit, component = _unit_of(plant, history, index), component_of(plant, history, index)
    # A repair too short to move the clock must still count as under way.
    unit.back_at = larger(component.end, float_from(bits_of(component.start) + 1))
    unit.life, node = history.life, node_of(plant, history, group.node)
    node_to_change(plant, history, index).up_at, node.latest_input = history.up_at, index
    _schedule_failure(plant, history, index, component.end + _waiting_life(group, unit.life))
    is_covered = not unit.runs or _switch_over(plant, history, group)
    unit.runs = False
    if not is_covered or node.up_at > history.key | 1:
        last = _assign_positions(plant, history, group)
        if last != NONE:
            stop_node(plant, history, group.node, node_of(plant, history, last).up_at)


@inlined
def _switch_over(plant: CycleState, history: History, group: Group) -> bool:
    units, spare, now = _units_of(plant, group), NONE, history.now
    for place in range(len(units) - 1, -1, -1):
        unit = _unit_of(plant, history, units[place])
        spare = units[place] if (unit.back_at <= now) & (not unit.runs) else spare
    if spare == NONE:
        return False
    unit = _unit_of(plant, history, spare)
    unit.runs = ~mix(unit.switch_counter) >= group.failure_threshold
    unit.switch_counter += STEP
    if plant.has_controls:
        outage = smaller(history.start + history.duration, plant.mission) - now
        add_switch(plant.controls, not unit.runs, uniform(group.failure_threshold), outage)
    if not unit.runs:
        return False
    due = component_of(plant, history, spare).due
    left = larger(due - now, 0.0) * group.dormancy if group.dormancy else unit.life
    _schedule_failure(plant, history, spare, now + left)
    return True


@kernel
def _assign_positions(plant: CycleState, history: History, group: Group) -> int:
    """The empty positions go to the units whose repairs end first. Returns the last of those."""
    units, empty, last = _units_of(plant, group), group.need, NONE
    for place in range(len(units)):
        unit = _unit_of(plant, history, units[place])
        is_out = unit.back_at > history.now
        empty -= unit.runs & (not is_out)
        if unit.runs & is_out:
            # It was assigned a position, which a unit that is repaired sooner may now take.
            unit.runs, due = False, unit.back_at + _waiting_life(group, unit.life)
            _schedule_failure(plant, history, units[place], due)
    for _ in range(empty):
        last = _next_repaired(plant, history, units)
        unit = _unit_of(plant, history, last)
        unit.runs = True
        _schedule_failure(plant, history, last, unit.back_at + unit.life)
    return last


@inlined
def _next_repaired(plant: CycleState, history: History, units: Rows[Index]) -> int:
    """The first to be repaired of the units that are out and have no position yet."""
    first, first_end = NONE, math.inf
    for place in range(len(units) - 1, -1, -1):
        unit = _unit_of(plant, history, units[place])
        is_first = (history.now < unit.back_at) & (unit.back_at <= first_end) & (not unit.runs)
        first, first_end = (
            units[place] if is_first else first,
            unit.back_at if is_first else first_end,
        )
    return first
