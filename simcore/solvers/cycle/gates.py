"""Passing a stop up the tree. Each node holds the key until which it is down.

A guard is a gate that one failed input does not fail. A stop that is alone under its guard has only
been noted there, and is entered in the nodes between them if a second comes before it ends.
"""

from simcore.compiler.instructions import larger, larger_int, smaller, smaller_int
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.lanes import LANES, all_of, put_lanes
from simcore.compiler.records import NONE
from simcore.solvers.cycle.state import (
    GOING_DOWN,
    LONG_AGO,
    UP,
    CycleState,
    History,
    end_at,
    index_in,
    node_of,
)
from simcore.solvers.cycle.tables import SYSTEM, Wiring
from simcore.solvers.event_queue import NEVER


@inlined
def reset_gates(plant: CycleState, history: History) -> None:
    """Each history's rows are padded to whole vectors."""
    long_ago = all_of(LONG_AGO)
    for batch in range(plant.guard_count // LANES):
        put_lanes(plant.quiet_from, history.first_guard + batch * LANES, long_ago)
    for batch in range((2 * len(plant.wiring) + LANES - 1) // LANES):
        put_lanes(plant.nodes, 2 * history.first_node + batch * LANES, long_ago)
    for index in range(len(plant.wiring) if len(plant.overlaps) else 0):
        plant.overlaps[history.first_node + index] = 0.0


@inlined
def stop_component(plant: CycleState, history: History, index: int, up_at: int) -> None:
    stop_mode(plant, history, index, up_at, history.key | 1)
    stop_node(plant, history, index, up_at)


@inlined
def stop_node(plant: CycleState, history: History, index: int, up_at: int) -> None:
    if _pass_up(plant, history, index, up_at, history.key | 1) and history.state == UP:
        history.state = GOING_DOWN


@inlined
def settle_end(plant: CycleState, history: History, index: int, up_at: int) -> None:
    """A failed component's repair has started, so its end is now known."""
    now = smaller_int(history.key, up_at)
    stop_mode(plant, history, index, up_at, now)
    _pass_up(plant, history, index, up_at, now)


@kernel
def _pass_up(plant: CycleState, history: History, index: int, up_at: int, now: int) -> bool:
    """Make a node down until ``up_at``. Returns whether that reaches the top."""
    wiring, counted = plant.wiring[index], 0.0
    _enter_shielded_stop(plant, history, wiring.guard, now)
    while True:
        node = node_of(plant, history, index)
        before, node.up_at = node.up_at, up_at
        if len(plant.overlaps):
            counted = _count_change(plant, history, index, before, now, counted)
        if wiring.parent == NONE:
            if index == plant.top:
                plant.quiet_from[history.first_guard + SYSTEM] = up_at
            return index == plant.top
        gate, wiring = node_of(plant, history, wiring.parent), plant.wiring[wiring.parent]
        gate.latest_input = index if before <= now else gate.latest_input
        index = plant.wiring[index].parent
        was_down = before > history.key | 1
        if wiring.own_guard == NONE and up_at >= before:
            up_at = larger_int(gate.up_at, up_at)
            continue
        up_at = _end_of_vote(plant, history, wiring, now)
        # An input that was down already fails no gate.
        if up_at < now or (was_down and gate.up_at <= history.key | 1):
            return False
        if wiring.own_guard != NONE:
            counted = 0.0
            _enter_shielded_stop(plant, history, wiring.guard, now)


@inlined
def _enter_shielded_stop(plant: CycleState, history: History, guard: int, now: int) -> None:
    up_at = plant.quiet_from[history.first_guard + guard]
    if up_at > now and is_shielded(plant, history, guard, up_at):
        _enter_stop(plant, history, index_in(plant, up_at), up_at)


@inlined
def is_shielded(plant: CycleState, history: History, guard: int, up_at: int) -> bool:
    """Whether the stop with this end has only been noted at this guard."""
    index = index_in(plant, up_at)
    return (plant.wiring[index].guard == guard) & (node_of(plant, history, index).up_at != up_at)


@kernel
def _enter_stop(plant: CycleState, history: History, index: int, up_at: int) -> None:
    while True:
        node_of(plant, history, index).up_at = up_at
        parent = plant.wiring[index].parent
        if parent == NONE:
            return
        node_of(plant, history, parent).latest_input = index
        if plant.wiring[parent].own_guard != NONE:
            return
        index = parent


@inlined
def input_up_at(plant: CycleState, history: History, gate: Wiring, place: int) -> int:
    return node_of(plant, history, plant.inputs[gate.first_input + place]).up_at


@kernel
def _end_of_vote(plant: CycleState, history: History, gate: Wiring, now: int) -> int:
    """The last key at which enough inputs are down. A guard also notes when none is."""
    latest, down = LONG_AGO, 0
    for place in range(gate.input_count):
        end = input_up_at(plant, history, gate, place)
        latest, down = larger_int(latest, end), down + (end >= now)
    if gate.own_guard != NONE:
        plant.quiet_from[history.first_guard + gate.own_guard] = latest
    if down < gate.threshold:
        return LONG_AGO
    for _ in range(gate.threshold - 1):
        bound, latest = latest, LONG_AGO
        for place in range(gate.input_count):
            end = input_up_at(plant, history, gate, place)
            latest = larger_int(latest, end if end < bound else LONG_AGO)
    return latest


@inlined
def stop_mode(plant: CycleState, history: History, mode: int, up_at: int, now: int) -> None:
    if plant.wiring[mode].detached_series != NONE:
        _stop_detached_series(plant, history, mode, up_at, now)


@kernel
def _stop_detached_series(
    plant: CycleState, history: History, mode: int, up_at: int, now: int
) -> None:
    index = plant.wiring[mode].detached_series
    wiring, node = plant.wiring[index], node_of(plant, history, index)
    for place in range(wiring.input_count):
        if plant.inputs[wiring.first_input + place] != mode:
            up_at = larger_int(up_at, input_up_at(plant, history, wiring, place))
    before, node.up_at = node.up_at, up_at
    _count_change(plant, history, index, before, now, 0.0)


@kernel
def _count_change(
    plant: CycleState, history: History, index: int, before: int, now: int, of_input: float
) -> float:
    """Returns the down time that a node has gained, or lost if its outage now ends sooner."""
    since = _within_mission(plant, history, before) if before > now else history.now
    gained = _within_mission(plant, history, node_of(plant, history, index).up_at) - since
    plant.overlaps[history.first_node + index] += gained - of_input
    return gained


@inlined
def _within_mission(plant: CycleState, history: History, end: int) -> float:
    time = end_at(plant, history, end) if end < NEVER else plant.mission
    return larger(smaller(time, plant.mission), history.now)
