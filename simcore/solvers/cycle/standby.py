"""Standby groups of single components (rules 4 to 6)."""

import math

from simcore.compiler.instructions import bits_of, float_from, larger
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.record_types import section
from simcore.compiler.records import NONE, Index, Rows
from simcore.solvers.cycle.state import LONG_AGO, Group, Node, Unit, Works
from simcore.solvers.event_queue import NEVER, enter, key_at
from simcore.solvers.sampling.draws import next_bits


@inlined
def expect_failure(works: Works, index: int, time: float) -> None:
    works.components[index].due = time
    enter(works.calendar, index, key_at(time, index, works.tag_mask))


@inlined
def waiting_life(group: Group, life: float) -> float:
    return life / group.dormancy if group.dormancy else math.inf


@inlined
def toss_switch(group: Group, unit: Unit) -> None:
    unit.switches_in = ~next_bits(unit.switch_luck) >= group.failing_luck


@inlined
def lose_unit(works: Works, group: Group, index: int, end: float, life: float) -> float:
    """Its repair ends at ``end``. Returns the end of the group's outage, if there is one."""
    unit, node, now = works.units[index], works.nodes[group.node], works.now
    # A repair too short to move the clock must still count as under way.
    end = larger(end, float_from(bits_of(works.components[index].repair_start) + 1))
    works.nodes[index].up_at, unit.life, node.latest_input = end, life, index
    if group.dormancy:
        expect_failure(works, index, end + life / group.dormancy)
    else:
        enter(works.calendar, index, NEVER)
    is_covered = not unit.runs or _switch_over(works, group, now)
    unit.runs, group.spare = False, index
    return LONG_AGO if is_covered and node.up_at <= now else _assign_positions(works, group, now)


@inlined
def _switch_over(works: Works, group: Group, now: float) -> bool:
    node = works.nodes[group.node]
    spare = group.spare if node.threshold == 2 else _first_waiting(works, node, now)
    if spare == NONE or works.nodes[spare].up_at > now:
        return False
    unit = works.units[spare]
    unit.runs = unit.switches_in
    toss_switch(group, unit)
    if not unit.runs:
        return False
    left = (works.components[spare].due - now) * group.dormancy if group.dormancy else unit.life
    expect_failure(works, spare, now + larger(left, 0.0))
    return True


@inlined
def _first_waiting(works: Works, node: Node, now: float) -> int:
    spare = NONE
    for at in range(node.first_input + node.input_count - 1, node.first_input - 1, -1):
        index = works.inputs[at]
        is_waiting = (works.nodes[index].up_at <= now) & (not works.units[index].runs)
        spare = index if is_waiting else spare
    return spare


@kernel
def _assign_positions(works: Works, group: Group, now: float) -> float:
    """The empty positions go to the units whose repairs end first. Returns when all are filled."""
    node, empty = works.nodes[group.node], group.need
    units = section(works.inputs, node.first_input, node.input_count)
    for place in range(len(units)):
        index = units[place]
        unit, is_out = works.units[index], works.nodes[index].up_at > now
        empty -= unit.runs & (not is_out)
        if unit.runs & is_out:
            # It was promised a position, but an earlier repair may now take that.
            unit.runs = False
            expect_failure(works, index, works.nodes[index].up_at + waiting_life(group, unit.life))
    filled_at = now
    for _ in range(empty):
        index = _next_back(works, units, now)
        works.units[index].runs, filled_at = True, works.nodes[index].up_at
        expect_failure(works, index, filled_at + works.units[index].life)
    for place in range(len(units)):
        group.spare = group.spare if works.units[units[place]].runs else units[place]
    return filled_at


@inlined
def _next_back(works: Works, units: Rows[Index], now: float) -> int:
    """Of the units that are out, and have no position yet."""
    first, first_end = NONE, math.inf
    for place in range(len(units) - 1, -1, -1):
        index = units[place]
        end = works.nodes[index].up_at
        is_first = (now < end) & (end <= first_end) & (not works.units[index].runs)
        first, first_end = index if is_first else first, end if is_first else first_end
    return first
