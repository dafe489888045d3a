"""Reading the system's state after each event (rules 7, 8 and 13)."""

from simcore.compiler.instructions import larger
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers import tally
from simcore.solvers.event import log
from simcore.solvers.event.calendar import is_planned
from simcore.solvers.event.node_state import GROUP, PARITY
from simcore.solvers.event.state import (
    AWAITING_SPARE,
    CREWS,
    DELAYED,
    HIDDEN,
    INSPECTED,
    INSPECTED_FAILED,
    QUEUED,
    RENEWED,
    UPKEEP,
    Plant,
    has,
)
from simcore.solvers.tally import Tally, point_after


@inlined
def observe(plant: Plant, tally: Tally, key: int, culprit: int) -> None:
    """Read the state after an event. ``culprit`` is the component that failed in it, if any."""
    down = plant.nodes[plant.top].failed
    if down | plant.down:
        if down != plant.down:
            _record_change(plant, tally, key, culprit)
        elif plant.features:
            _follow_cause(plant)
    if has(plant, UPKEEP) and plant.excused:
        _review_excuse(plant, tally, key, culprit)
    log.close_event(plant)


@kernel
def _follow_cause(plant: Plant) -> None:
    plant.downtime_by_cause[plant.cause] += plant.now - plant.cause_since
    plant.cause, plant.cause_since = cause_of_outage(plant), plant.now


@inlined
def _record_change(plant: Plant, tally: Tally, key: int, culprit: int) -> None:
    elapsed = plant.now - plant.changed_at
    plant.changed_at, plant.down = plant.now, not plant.down
    log.note(plant, log.SYSTEM_DOWN if plant.down else log.SYSTEM_UP, NONE)
    if not plant.past_mission:
        point_after(tally, plant.grid, plant.now, key).went_down += 1 if plant.down else -1
    if not plant.down:
        plant.downtime += elapsed
        blame_culprit(plant, plant.now)
        # With no feature at all, nothing but a repair is ever waited for.
        if plant.features:
            plant.downtime_by_cause[plant.cause] += plant.now - plant.cause_since
        if has(plant, UPKEEP) and plant.excused:
            plant.excused, plant.excused_time = False, plant.excused_time + elapsed
        return
    plant.uptime += elapsed
    if plant.features:
        is_direct = plant.features == CREWS and culprit != NONE
        plant.cause = cause_of_wait(plant, culprit) if is_direct else cause_of_outage(plant)
        plant.cause_since = plant.now
    if has(plant, UPKEEP) and is_planned(plant.calendar, key):
        plant.excused, plant.suspect = True, NONE
    else:
        _count_failure(plant, tally, key, culprit)


@kernel
def _review_excuse(plant: Plant, tally: Tally, key: int, culprit: int) -> None:
    """A planned outage becomes a failure when it outlasts all planned work (rule 13)."""
    if culprit != NONE:
        plant.suspect = culprit
    if not plant.planned_jobs:
        log.note(plant, log.STOP_OVERRAN, NONE)
        plant.excused = False
        plant.excused_time += plant.now - plant.changed_at
        _count_failure(plant, tally, key, plant.suspect)


@inlined
def _count_failure(plant: Plant, tally: Tally, key: int, culprit: int) -> None:
    if not plant.failures:
        plant.first_failure = plant.now
        if plant.past_mission:
            plant.horizon = NONE
            return
        point_after(tally, plant.grid, plant.now, key).first_failures += 1
    plant.failures += 1
    if culprit != NONE:
        plant.components[culprit].outages += 1
        plant.culprit, plant.failed_at = culprit, plant.now


@inlined
def blame_culprit(plant: Plant, end: float) -> None:
    if plant.culprit != NONE:
        plant.components[plant.culprit].outage_time += larger(end - plant.failed_at, 0.0)
        plant.culprit = NONE


_WAITS = {
    QUEUED: tally.CREW,
    AWAITING_SPARE: tally.SPARE,
    DELAYED: tally.LOGISTICS,
    HIDDEN: tally.HIDDEN,
    INSPECTED_FAILED: tally.HIDDEN,
    INSPECTED: tally.PLANNED,
    RENEWED: tally.PLANNED,
}
# Four bits for each stage, since a branch on it could not be predicted. Zero is a repair.
_CAUSE_BY_STAGE = sum(cause << 4 * stage for stage, cause in _WAITS.items())


@inlined
def cause_of_outage(plant: Plant) -> int:
    """From the top down, each gate is followed to the input whose failure came last."""
    index = plant.top
    while index >= len(plant.components):
        node = plant.nodes[index]
        if node.kind == GROUP:
            group = plant.groups[node.detail]
            if group.running + group.reserved + group.waiting >= group.need:
                return tally.SWITCHING
        if not node.failed_inputs or (node.kind == PARITY and not node.threshold):
            return tally.REPAIR
        if not plant.nodes[node.latest_input].failed:
            node.latest_input = _first_failed_input(plant, index)
        index = node.latest_input
    return cause_of_wait(plant, index)


@inlined
def cause_of_wait(plant: Plant, index: int) -> int:
    return _CAUSE_BY_STAGE >> 4 * plant.components[index].stage & 15


@kernel
def _first_failed_input(plant: Plant, index: int) -> int:
    at = plant.fans[index].first_input
    while not plant.nodes[plant.inputs[at]].failed:
        at += 1
    return plant.inputs[at]
