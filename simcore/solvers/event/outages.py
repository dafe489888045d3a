"""The system's outages: their start, their end and their causes (rules 8 and 13)."""

from simcore.compiler.instructions import larger
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers import tally
from simcore.solvers.event import log, state
from simcore.solvers.event.event_calendar import is_planned
from simcore.solvers.event.node_state import GROUP, PARITY
from simcore.solvers.event.state import CREWS, MAINTENANCE, EventState, has
from simcore.solvers.tally import Tally, point_after

_WAITS = {
    state.QUEUED: tally.CREW,
    state.AWAITING_SPARE: tally.SPARE,
    state.DELAYED: tally.LOGISTICS,
    state.HIDDEN: tally.HIDDEN,
    state.IN_INSPECTION_FAILED: tally.HIDDEN,
    state.IN_INSPECTION: tally.PLANNED,
    state.IN_RENEWAL: tally.PLANNED,
}
# Four bits for each stage, since a branch on it could not be predicted. Zero is a repair.
_CAUSE_BY_STAGE = sum(cause << 4 * stage for stage, cause in _WAITS.items())


@inlined
def observe(plant: EventState, tally: Tally, key: int, initiator: int) -> None:
    """Read the state after an event. ``initiator`` is the component that failed in it, if any."""
    down = plant.nodes[plant.top].failed
    if down | plant.down:
        if down != plant.down:
            _record_change(plant, tally, key, initiator)
        elif plant.features:
            _follow_cause(plant)
    if has(plant, MAINTENANCE) and plant.in_planned_outage:
        _review_planned_outage(plant, tally, key, initiator)
    log.close_event(plant)


@kernel
def _follow_cause(plant: EventState) -> None:
    plant.downtime_by_cause[plant.cause] += plant.now - plant.cause_since
    plant.cause, plant.cause_since = _cause_of_outage(plant), plant.now


@inlined
def _record_change(plant: EventState, tally: Tally, key: int, initiator: int) -> None:
    elapsed = plant.now - plant.changed_at
    plant.changed_at, plant.down = plant.now, not plant.down
    log.note(plant, log.SYSTEM_DOWN if plant.down else log.SYSTEM_UP, NONE)
    if not plant.past_mission:
        point_after(tally, plant.grid, plant.now, key).went_down += 1 if plant.down else -1
    if not plant.down:
        _end_outage(plant, elapsed)
        return
    plant.uptime += elapsed
    if plant.features:
        is_direct = plant.features == CREWS and initiator != NONE
        plant.cause = _cause_of_wait(plant, initiator) if is_direct else _cause_of_outage(plant)
        plant.cause_since = plant.now
    if has(plant, MAINTENANCE) and is_planned(plant.calendar, key):
        plant.in_planned_outage, plant.latest_failure = True, NONE
    else:
        _count_failure(plant, tally, key, initiator)


@inlined
def _end_outage(plant: EventState, duration: float) -> None:
    plant.downtime += duration
    attribute_outage(plant, plant.now)
    # Without any feature, the cause is always a repair.
    if plant.features:
        plant.downtime_by_cause[plant.cause] += plant.now - plant.cause_since
    if has(plant, MAINTENANCE) and plant.in_planned_outage:
        plant.in_planned_outage = False
        plant.planned_downtime += duration


@kernel
def _review_planned_outage(plant: EventState, tally: Tally, key: int, initiator: int) -> None:
    """A planned outage becomes a failure when it outlasts all planned work (rule 13)."""
    if initiator != NONE:
        plant.latest_failure = initiator
    if not plant.planned_jobs:
        log.note(plant, log.STOP_OVERRAN, NONE)
        plant.in_planned_outage = False
        plant.planned_downtime += plant.now - plant.changed_at
        _count_failure(plant, tally, key, plant.latest_failure)


@inlined
def _count_failure(plant: EventState, tally: Tally, key: int, initiator: int) -> None:
    if not plant.failures:
        plant.first_failure = plant.now
        if plant.past_mission:
            plant.horizon = NONE
            return
        point_after(tally, plant.grid, plant.now, key).first_failures += 1
    plant.failures += 1
    if initiator != NONE:
        plant.components[initiator].outages += 1
        plant.initiator, plant.failed_at = initiator, plant.now


@inlined
def attribute_outage(plant: EventState, end: float) -> None:
    if plant.initiator != NONE:
        plant.components[plant.initiator].outage_time += larger(end - plant.failed_at, 0.0)
        plant.initiator = NONE


@inlined
def _cause_of_outage(plant: EventState) -> int:
    """From the top down, each gate is followed to the input whose failure came last."""
    index = plant.top
    while index >= len(plant.components):
        node = plant.nodes[index]
        if node.kind == GROUP:
            group = plant.groups[node.row]
            if group.running + group.reserved + group.waiting >= group.need:
                return tally.SWITCHING
        if not node.failed_inputs or (node.kind == PARITY and not node.threshold):
            return tally.REPAIR
        if not plant.nodes[node.latest_input].failed:
            node.latest_input = _first_failed_input(plant, index)
        index = node.latest_input
    return _cause_of_wait(plant, index)


@inlined
def _cause_of_wait(plant: EventState, index: int) -> int:
    return _CAUSE_BY_STAGE >> 4 * plant.components[index].stage & 15


@kernel
def _first_failed_input(plant: EventState, index: int) -> int:
    at = plant.details[index].first_input
    while not plant.nodes[plant.inputs[at]].failed:
        at += 1
    return plant.inputs[at]
