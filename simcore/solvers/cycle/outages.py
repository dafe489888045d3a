"""The system's outages: their start, their end and their causes (rules 8 and 13).

After each step an outage is counted up to the history's next event, since nothing can change it
before then.
"""

import math

from simcore.compiler.instructions import larger, lowest_bit, smaller, smaller_int
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.lanes import marks, maximum, minimum, where
from simcore.compiler.records import NONE
from simcore.solvers.cycle import periods
from simcore.solvers.cycle.gates import input_up_at, is_shielded
from simcore.solvers.cycle.state import (
    DOWN,
    GOING_DOWN,
    NO_ARRIVAL,
    PLANNED_DOWN,
    UP,
    CycleState,
    Histories,
    History,
    component_of,
    end_at,
    history_at,
    index_in,
    node_of,
    upkeep_of,
)
from simcore.solvers.cycle.tables import SYSTEM, Wiring
from simcore.solvers.event_queue import key_at
from simcore.solvers.tally import CurvePoint, Tally, point_after


@inlined
def count_brief_outages(plant: CycleState, histories: Histories, first_lane: int) -> int:
    """Most outages are of one stop, and over before the next event. Returns the marks of those."""
    is_brief = histories.lone_end <= minimum(histories.key | 1, histories.horizon)
    is_failure = is_brief & (histories.job == histories.index)
    now, arrival, start = histories.now, histories.arrival, histories.start
    end = start + histories.duration
    planned = where(is_brief ^ is_failure, end - now, 0.0)
    uptime = where(is_brief, maximum(now - histories.changed_at, 0.0), 0.0)
    histories.uptime = histories.uptime + uptime
    histories.downtime = histories.downtime + where(is_brief, end - now, 0.0)
    histories.planned_downtime = histories.planned_downtime + planned
    histories.renewing = histories.renewing + planned
    histories.delayed = histories.delayed + where(is_failure, arrival - now, 0.0)
    histories.queueing = histories.queueing + where(is_failure, start - arrival, 0.0)
    histories.repairing = histories.repairing + where(is_failure, end - start, 0.0)
    histories.changed_at = where(is_brief, end, histories.changed_at)
    histories.state = where(is_brief, UP, histories.state)
    histories.failures = histories.failures + where(is_failure, 1, 0)
    histories.first_failure = minimum(where(is_failure, now, math.inf), histories.first_failure)
    brief: int = marks(is_brief)
    return brief


@kernel
def tally_brief_outages(plant: CycleState, tally: Tally, marked: int) -> None:
    while marked:
        history = history_at(plant.histories, lowest_bit(marked))
        marked &= marked - 1
        start, end, is_failure = history.now, history.changed_at, history.job == history.index
        _note_change(plant, start)
        _note_change(plant, -end)
        plant.outages[history.first_node + history.index] += is_failure
        plant.outage_times[history.first_node + history.index] += (end - start) * is_failure
        if len(tally.periods):
            if is_failure:
                periods.count_failure(plant, history, tally, start)
            periods.count_downtime(plant, history, tally, start, end)


@kernel
def follow_outages(plant: CycleState, tally: Tally, marked: int) -> None:
    while marked:
        _follow_outage(plant, history_at(plant.histories, lowest_bit(marked)), tally)
        marked &= marked - 1


@inlined
def _follow_outage(plant: CycleState, history: History, tally: Tally) -> None:
    if history.state == GOING_DOWN:
        _start_outage(plant, history, tally)
    up_at = plant.quiet_from[history.first_guard + SYSTEM]
    limit = smaller_int(history.key | 1, history.horizon)
    if history.state == PLANNED_DOWN and history.planned_until <= smaller_int(limit, up_at - 1):
        _overrun(plant, history, tally)
    if up_at <= limit:
        until = end_at(plant, history, up_at)
    elif history.key > history.horizon:
        until = history.horizon_time
    else:
        until = component_of(plant, history, index_in(plant, history.key)).due
    if not plant.is_replay:
        if not is_shielded(plant, history, SYSTEM, up_at):
            _follow_causes(plant, history, smaller_int(limit, up_at), until)
        _count_wait(plant, history, index_in(plant, up_at), until)
    if up_at <= limit:
        if not plant.is_replay:
            _note_change(plant, -until)
            count_outage(plant, history, tally, until)
        history.state, history.changed_at = UP, until


@inlined
def _note_change(plant: CycleState, signed_time: float) -> None:
    plant.changes[plant.change_count] = signed_time
    plant.change_count += 1


@kernel
def tally_changes(plant: CycleState, tally: Tally) -> None:
    for at in range(plant.change_count):
        time = plant.changes[at]
        point_of(plant, tally, abs(time)).went_down += math.copysign(1.0, time)
    plant.change_count = 0


@inlined
def point_of(plant: CycleState, tally: Tally, time: float) -> CurvePoint:
    return point_after(tally, plant.grid, time, key_at(time, 0, plant.tag_mask))


@inlined
def _start_outage(plant: CycleState, history: History, tally: Tally) -> None:
    now = history.now
    history.uptime += larger(now - history.changed_at, 0.0)
    history.changed_at = history.counted_to = now
    if not plant.is_replay:
        _note_change(plant, now)
    if component_of(plant, history, history.index).arrival == NO_ARRIVAL:
        history.state, history.latest_failure = PLANNED_DOWN, NONE
    else:
        _count_failure(plant, history, tally, now, history.index)


@kernel
def _overrun(plant: CycleState, history: History, tally: Tally) -> None:
    """A planned outage becomes a failure when it outlasts all planned work."""
    now = end_at(plant, history, history.planned_until)
    history.planned_downtime += now - history.changed_at
    _count_failure(plant, history, tally, now, history.latest_failure)


@inlined
def _count_failure(
    plant: CycleState, history: History, tally: Tally, now: float, initiator: int
) -> None:
    history.state, history.initiator, history.failed_at = DOWN, initiator, now
    history.failures += 1
    history.first_failure = smaller(history.first_failure, now)
    if plant.is_replay:
        history.horizon = NONE
        return
    if initiator != NONE:
        plant.outages[history.first_node + initiator] += 1
    if len(tally.periods):
        periods.count_failure(plant, history, tally, now)


@inlined
def count_outage(plant: CycleState, history: History, tally: Tally, end: float) -> None:
    """It ends, or the mission cuts it short."""
    duration = larger(end - history.changed_at, 0.0)
    history.downtime += duration
    if history.state == PLANNED_DOWN:
        history.planned_downtime += duration
    elif history.initiator != NONE:
        plant.outage_times[history.first_node + history.initiator] += larger(
            end - history.failed_at, 0.0
        )
    if len(tally.periods):
        periods.count_downtime(plant, history, tally, history.changed_at, end)


@inlined
def _count_wait(plant: CycleState, history: History, index: int, until: float) -> None:
    """Share the time up to ``until`` among what this component waits for."""
    component, since = component_of(plant, history, index), history.counted_to
    until = history.counted_to = larger(until, since)
    if component.arrival == NO_ARRIVAL:
        history.renewing += until - since
        return
    if component.arrival > since:
        found_at = upkeep_of(plant, history, index).found_at if len(plant.upkeep) else since
        found_at = larger(smaller(found_at, until), since)
        history.hidden += found_at - since
        since = larger(smaller(component.arrival, until), found_at)
        history.delayed += since - found_at
    start = larger(smaller(component.start, until), since)
    history.queueing += start - since
    history.repairing += until - start


@kernel
def _follow_causes(plant: CycleState, history: History, limit: int, until: float) -> None:
    """Each gate is followed to the input that failed last, for as long as that path holds."""
    since = history.latest_key
    while since < limit:
        index, change, is_switching = plant.top, limit, False
        while index >= len(plant.parts):
            node, wiring = node_of(plant, history, index), plant.wiring[index]
            if wiring.group != NONE:
                change, is_switching = _follow_group(plant, history, wiring, since, change)
                if is_switching:
                    break
            if node_of(plant, history, node.latest_input).up_at <= since:
                node.latest_input = _first_failed_input(plant, history, wiring, since)
            index = node.latest_input
            change = smaller_int(change, node_of(plant, history, index).up_at)
        time = smaller(end_at(plant, history, change), until) if change < limit else until
        if is_switching:
            history.switching += larger(time - history.counted_to, 0.0)
            history.counted_to = larger(time, history.counted_to)
        else:
            _count_wait(plant, history, index, time)
        since = change


@inlined
def _follow_group(
    plant: CycleState, history: History, group: Wiring, since: int, change: int
) -> tuple[int, bool]:
    """The next return of any unit, and whether enough of them work until then."""
    down = 0
    for place in range(group.input_count):
        end = input_up_at(plant, history, group, place)
        down += end > since
        change = smaller_int(change, end) if end > since else change
    return change, down < group.threshold


@kernel
def _first_failed_input(plant: CycleState, history: History, gate: Wiring, key: int) -> int:
    place = 0
    while input_up_at(plant, history, gate, place) <= key:
        place += 1
    return plant.inputs[gate.first_input + place]
