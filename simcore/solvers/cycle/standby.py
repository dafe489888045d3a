"""Standby groups of single components (rules 4 to 6).

A unit that is out either waits when it is back, or has been assigned an empty position. The gates
learn of the units only when their group is down.
"""

import math

from simcore.compiler.instructions import (
    bits_of,
    float_from,
    larger,
    larger_int,
    lowest_bit,
    smaller,
)
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.lanes import marks
from simcore.compiler.record_types import section
from simcore.compiler.records import NONE, Index, Rows
from simcore.solvers.controls.terms import add_switch
from simcore.solvers.cycle.calendar import set_key
from simcore.solvers.cycle.gates import stop_node
from simcore.solvers.cycle.state import (
    END,
    FAILURE,
    LONG_AGO,
    Component,
    CycleState,
    Histories,
    History,
    component_of,
    history_at,
    node_of,
    stop_key,
)
from simcore.solvers.cycle.tables import IN_STANDBY, Group
from simcore.solvers.sampling.streams import STEP, mix, uniform


@inlined
def reset_groups(plant: CycleState, history: History) -> None:
    for number in range(len(plant.groups)):
        group = plant.groups[number]
        units = _units_of(plant, group)
        plant.spares[history.first_guard + group.guard] = (1 << len(units)) - (1 << group.need)
        for place in range(len(units)):
            index = units[place]
            plant.switches[history.first_component + index] = (
                history.stream + plant.switch_keys[index]
            )
        for place in range(group.need, len(units)):
            _wait(plant, history, group, units[place])


@inlined
def _units_of(plant: CycleState, group: Group) -> Rows[Index]:
    return section(plant.inputs, group.first_unit, group.unit_count)


@inlined
def is_spare(plant: CycleState, history: History, index: int) -> bool:
    """Whether a unit waits, or will when it is back."""
    wiring = plant.wiring[index]
    return plant.spares[history.first_guard + wiring.guard] >> wiring.place & 1 != 0


@inlined
def _schedule_failure(plant: CycleState, history: History, index: int, time: float) -> None:
    component_of(plant, history, index).due = time
    set_key(plant, history, index, stop_key(plant, time, FAILURE, index))


@inlined
def _wait(plant: CycleState, history: History, group: Group, index: int) -> None:
    unit, due = component_of(plant, history, index), math.inf
    if group.dormancy and unit.end < math.inf:
        due = unit.end + (unit.life_end - unit.end) / group.dormancy
    _schedule_failure(plant, history, index, due)


@inlined
def mark_failed_units(plant: CycleState, histories: Histories, first_lane: int) -> int:
    marked: int = marks((histories.flags & IN_STANDBY != 0) & (histories.key <= histories.horizon))
    return marked


@kernel
def lose_units(plant: CycleState, marked: int) -> None:
    while marked:
        history = history_at(plant.histories, lowest_bit(marked))
        marked &= marked - 1
        wiring = plant.wiring[history.index]
        group, row = plant.groups[wiring.group], history.first_guard + wiring.guard
        spares, own = plant.spares[row], 1 << wiring.place
        _wait(plant, history, group, history.index)
        switched = 0 if spares & own else _switch_over(plant, history, group, spares)
        plant.spares[row] = spares & ~switched | own
        if not (spares & own | switched) or history.quiet_from > history.key | 1:
            _assign_positions(plant, history, group)


@inlined
def _switch_over(plant: CycleState, history: History, group: Group, spares: int) -> int:
    """Returns the mark of the unit that has been switched in, if any."""
    units, now = _units_of(plant, group), history.now
    while spares:
        index = units[lowest_bit(spares)]
        unit = component_of(plant, history, index)
        if unit.end <= now:
            counter = plant.switches[history.first_component + index]
            plant.switches[history.first_component + index] = counter + STEP
            has_failed = ~mix(counter) < group.failure_threshold
            if plant.has_controls:
                outage = smaller(history.start + history.duration, plant.mission) - now
                add_switch(plant.controls, has_failed, uniform(group.failure_threshold), outage)
            if has_failed:
                return 0
            left = (unit.due - now) * group.dormancy if group.dormancy else unit.life_end - unit.end
            _schedule_failure(plant, history, index, now + larger(left, 0.0))
            return spares & -spares
        spares &= spares - 1
    return 0


@inlined
def _back_at(unit: Component) -> float:
    """A repair too short to move the clock must still count as under way."""
    return larger(float_from(bits_of(unit.start) + 1), unit.end)


@kernel
def _assign_positions(plant: CycleState, history: History, group: Group) -> None:
    """The empty positions go to the units whose repairs end first."""
    units, row = _units_of(plant, group), history.first_guard + group.guard
    empty, out, last = group.need, 0, NONE
    for place in range(len(units)):
        index = units[place]
        unit = component_of(plant, history, index)
        is_out = _back_at(unit) > history.now
        end = larger_int(
            stop_key(plant, unit.end, END, index), history.key * (index == history.index)
        )
        node_of(plant, history, index).up_at = end | 1 if is_out else LONG_AGO
        out |= is_out << place
        empty -= (not is_out) & (not plant.spares[row] >> place & 1)
    # A unit that is repaired sooner may now take the position that another was assigned.
    assigned, spares = out & ~plant.spares[row], plant.spares[row] | out
    for _ in range(empty):
        place = _next_repaired(plant, history, units, out & spares)
        last, spares = units[place], spares ^ 1 << place
        _schedule_failure(plant, history, last, component_of(plant, history, last).life_end)
    plant.spares[row], displaced = spares, assigned & spares
    while displaced:
        _wait(plant, history, group, units[lowest_bit(displaced)])
        displaced &= displaced - 1
    if last != NONE:
        node_of(plant, history, group.node).latest_input = history.index
        plant.quiet_from[row] = node_of(plant, history, last).up_at
        stop_node(plant, history, group.node, plant.quiet_from[row])


@inlined
def _next_repaired(plant: CycleState, history: History, units: Rows[Index], among: int) -> int:
    first, first_end = NONE, math.inf
    for place in range(len(units) - 1, -1, -1):
        end = _back_at(component_of(plant, history, units[place]))
        is_first = (among >> place & 1 != 0) & (end <= first_end)
        first, first_end = place if is_first else first, end if is_first else first_end
    return first
