"""Standby groups of single components (rules 4 to 6)."""

import math

from simcore.compiler.instructions import bits_of, float_from, larger
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.record_types import section
from simcore.compiler.records import NONE, Bits, Index, Rows
from simcore.solvers.cycle.state import LONG_AGO, CycleState, Group, Node, Unit
from simcore.solvers.event_queue import NEVER, key_at, set_key, set_leaf
from simcore.solvers.sampling.draws import next_bits, rewind


@inlined
def reset_groups(plant: CycleState, history: Bits) -> None:
    for number in range(len(plant.groups)):
        group = plant.groups[number]
        node = plant.nodes[group.node]
        for place in range(node.input_count):
            index = plant.inputs[node.first_input + place]
            unit, component = plant.units[index], plant.components[index]
            rewind(unit.switch_stream, history)
            _draw_switch_outcome(group, unit)
            unit.runs, unit.life, group.spare = place < group.need, component.due, index
            component.due = unit.life if unit.runs else _waiting_life(group, unit.life)
            set_leaf(plant.calendar, index, key_at(component.due, index, plant.tag_mask))


@inlined
def _schedule_failure(plant: CycleState, index: int, time: float) -> None:
    plant.components[index].due = time
    set_key(plant.calendar, index, key_at(time, index, plant.tag_mask))


@inlined
def _waiting_life(group: Group, life: float) -> float:
    return life / group.dormancy if group.dormancy else math.inf


@inlined
def _draw_switch_outcome(group: Group, unit: Unit) -> None:
    unit.switches_in = ~next_bits(unit.switch_stream) >= group.failure_threshold


@inlined
def lose_unit(plant: CycleState, group: Group, index: int, end: float, life: float) -> float:
    """Its repair ends at ``end``. Returns the end of the group's outage, if there is one."""
    unit, node, now = plant.units[index], plant.nodes[group.node], plant.now
    # A repair too short to move the clock must still count as under way.
    end = larger(end, float_from(bits_of(plant.components[index].repair_start) + 1))
    plant.nodes[index].up_at, unit.life, node.latest_input = end, life, index
    if group.dormancy:
        _schedule_failure(plant, index, end + life / group.dormancy)
    else:
        set_key(plant.calendar, index, NEVER)
    is_covered = not unit.runs or _switch_over(plant, group, now)
    unit.runs, group.spare = False, index
    return LONG_AGO if is_covered and node.up_at <= now else _assign_positions(plant, group, now)


@inlined
def _switch_over(plant: CycleState, group: Group, now: float) -> bool:
    node = plant.nodes[group.node]
    spare = group.spare if node.threshold == 2 else _first_waiting(plant, node, now)
    if spare == NONE or plant.nodes[spare].up_at > now:
        return False
    unit = plant.units[spare]
    unit.runs = unit.switches_in
    _draw_switch_outcome(group, unit)
    if not unit.runs:
        return False
    left = (plant.components[spare].due - now) * group.dormancy if group.dormancy else unit.life
    _schedule_failure(plant, spare, now + larger(left, 0.0))
    return True


@inlined
def _first_waiting(plant: CycleState, node: Node, now: float) -> int:
    spare = NONE
    for at in range(node.first_input + node.input_count - 1, node.first_input - 1, -1):
        index = plant.inputs[at]
        is_waiting = (plant.nodes[index].up_at <= now) & (not plant.units[index].runs)
        spare = index if is_waiting else spare
    return spare


@kernel
def _assign_positions(plant: CycleState, group: Group, now: float) -> float:
    """The empty positions go to the units whose repairs end first. Returns when all are filled."""
    node, empty = plant.nodes[group.node], group.need
    units = section(plant.inputs, node.first_input, node.input_count)
    for place in range(len(units)):
        index = units[place]
        unit, is_out = plant.units[index], plant.nodes[index].up_at > now
        empty -= unit.runs & (not is_out)
        if unit.runs & is_out:
            # It was assigned a position, which a unit that is repaired sooner may now take.
            unit.runs = False
            _schedule_failure(
                plant, index, plant.nodes[index].up_at + _waiting_life(group, unit.life)
            )
    filled_at = now
    for _ in range(empty):
        index = _next_repaired(plant, units, now)
        plant.units[index].runs, filled_at = True, plant.nodes[index].up_at
        _schedule_failure(plant, index, filled_at + plant.units[index].life)
    for place in range(len(units)):
        group.spare = group.spare if plant.units[units[place]].runs else units[place]
    return filled_at


@inlined
def _next_repaired(plant: CycleState, units: Rows[Index], now: float) -> int:
    """The first to be repaired of the units that are out and have no position yet."""
    first, first_end = NONE, math.inf
    for place in range(len(units) - 1, -1, -1):
        index = units[place]
        end = plant.nodes[index].up_at
        is_first = (now < end) & (end <= first_end) & (not plant.units[index].runs)
        first, first_end = index if is_first else first, end if is_first else first_end
    return first
