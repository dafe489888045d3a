"""The event loop, and a chunk of histories through it."""

import math
from typing import Final

from simcore.engine.compiler.instructions import larger
from simcore.engine.compiler.jit import entry, inlined, kernel
from simcore.engine.compiler.records import NONE
from simcore.engine.kernels import control
from simcore.engine.kernels.control import Chunk, chunk_at
from simcore.engine.kernels.event import pending
from simcore.engine.kernels.event.calendar import is_failure, next_key
from simcore.engine.kernels.event.gates import settle
from simcore.engine.kernels.event.inspections import end_inspection, inspect
from simcore.engine.kernels.event.observing import close_mission, observe
from simcore.engine.kernels.event.plant import (
    CREWS,
    DELAYED,
    DELAYS,
    DORMANCY,
    DYNAMIC,
    IN_REPAIR,
    PLANNED,
    STANDBY,
    STOPS,
    Plant,
    has,
    plant_at,
)
from simcore.engine.kernels.event.repair import fail, finish_repair
from simcore.engine.kernels.event.standby import finish_switch
from simcore.engine.kernels.event.starting import apply_chances, start_new
from simcore.engine.kernels.event.triggers import spread_failures
from simcore.engine.kernels.event.workshop import end_delay
from simcore.engine.kernels.instants import NEVER, key_at
from simcore.engine.kernels.streams import history_key
from simcore.engine.kernels.tally import Tally, add, tally_at

_EVENTS_BETWEEN_CHECKS: Final = 1 << 12
_EVENTS_TO_JUDGE_PACE: Final = 1 << 22


@entry
def run_histories(plant_address: int, tally_address: int, chunk_address: int) -> None:
    plant, tally, chunk = plant_at(plant_address), tally_at(tally_address), chunk_at(chunk_address)
    for history in range(chunk.first, chunk.first + chunk.count):
        start_new(plant, history_key(chunk.seed_key, history))
        has_prelude = len(plant.chances) + len(plant.restrictions) + len(plant.unsettled) > 0
        observe(plant, tally, 0, apply_chances(plant) if has_prelude else NONE)
        _run_mission(plant, tally, chunk)
        if chunk.status != control.FINISHED:
            return
        close_mission(plant, tally)
        if plant.failures or _carry_on(plant, tally, chunk):
            add(tally.system[0].life, plant.first_failure)
        else:
            chunk.lives_unknown += 1


@kernel
def _advance(plant: Plant, tally: Tally) -> int:
    """Take events up to the horizon, or until it is time for a check. Returns how many."""
    # Each branch gets its own copy of the loop, less the features that it knows are off.
    if plant.features == 0:
        return _take_events(plant, tally)
    if plant.features == CREWS:
        return _take_events(plant, tally)
    if plant.features == CREWS | STANDBY | DORMANCY:
        return _take_events(plant, tally)
    return _take_events(plant, tally)


@inlined
def _take_events(plant: Plant, tally: Tally) -> int:
    for taken in range(_EVENTS_BETWEEN_CHECKS):
        key = next_key(plant)
        if key > plant.horizon:
            return taken
        if has(plant, DYNAMIC) and key & ~plant.calendar.tag_mask != plant.stamped_instant:
            plant.stamp, plant.stamped_instant = plant.stamp + 1, key & ~plant.calendar.tag_mask
        timer = key & plant.calendar.timer_mask
        if is_failure(plant.calendar, key):
            due = plant.components[timer].due
            plant.now = larger(plant.now, due + plant.downtime if has(plant, STOPS) else due)
            fail(plant, timer)
            _conclude(plant, tally, key, timer)
        elif has(plant, DELAYS | PLANNED) and not _is_repair(plant, timer):
            _take_other_event(plant, tally, key, timer)
        else:
            plant.now = larger(plant.now, plant.components[timer].due)
            finish_repair(plant, timer)
            _conclude(plant, tally, key, NONE)
    return _EVENTS_BETWEEN_CHECKS


@inlined
def _conclude(plant: Plant, tally: Tally, key: int, culprit: int) -> None:
    if has(plant, DYNAMIC) and (plant.pulled.head != NONE or len(plant.restrictions)):
        spread_failures(plant)
    observe(plant, tally, key, culprit)


@inlined
def _is_repair(plant: Plant, timer: int) -> bool:
    return timer < len(plant.components) and plant.components[timer].stage == IN_REPAIR


@kernel
def _take_other_event(plant: Plant, tally: Tally, key: int, timer: int) -> None:
    if timer >= plant.first_plan:
        plant.now = larger(plant.now, plant.inspections[timer - plant.first_plan].due)
        inspect(plant, timer - plant.first_plan)
    elif timer >= len(plant.components):
        _end_switch(plant, timer - len(plant.components))
    else:
        plant.now = larger(plant.now, plant.components[timer].due)
        if plant.components[timer].stage == DELAYED:
            end_delay(plant, timer)
        else:
            end_inspection(plant, timer)
    _conclude(plant, tally, key, NONE)


@kernel
def _end_switch(plant: Plant, index: int) -> None:
    unit = plant.units[index]
    plant.now = larger(plant.now, unit.due)
    finish_switch(plant, index)
    pending.push(plant, plant.groups[unit.group].node)
    settle(plant)


@inlined
def _run_mission(plant: Plant, tally: Tally, chunk: Chunk) -> None:
    plant.horizon = key_at(plant.mission, plant.calendar.tag_mask, plant.calendar.tag_mask)
    events, judged_at = 0, 0.0
    while True:
        taken = _advance(plant, tally)
        events += taken
        chunk.events += taken
        if chunk.signals[control.STOP]:
            chunk.status = control.STOPPED
            return
        if taken < _EVENTS_BETWEEN_CHECKS:
            return
        if events % _EVENTS_TO_JUDGE_PACE == 0:
            # Refuse by the pace so far, which spares the wait for the limit itself.
            stretches_left = (chunk.event_limit - events) / _EVENTS_TO_JUDGE_PACE
            if plant.now + (plant.now - judged_at) * stretches_left <= plant.mission:
                chunk.status = control.TOO_MANY_EVENTS
                return
            judged_at = plant.now


@inlined
def _carry_on(plant: Plant, tally: Tally, chunk: Chunk) -> bool:
    """Run past the mission to the first failure. Returns whether its time is now known."""
    if not chunk.carry_limit:
        return False
    plant.past_mission, plant.horizon, plant.first_failure = True, NEVER - 1, math.inf
    events = 0
    while not (chunk.signals[control.GIVE_UP_ON_LIFE] or chunk.signals[control.STOP]):
        if events >= chunk.carry_limit or chunk.carried_events > chunk.carry_budget:
            chunk.signals[control.GIVE_UP_ON_LIFE] = 1
            break
        taken = _advance(plant, tally)
        events += taken
        chunk.carried_events += taken
        if taken < _EVENTS_BETWEEN_CHECKS:
            if plant.first_failure == math.inf:
                # One endless life settles the mean.
                chunk.signals[control.GIVE_UP_ON_LIFE] = 1
            return True
    if chunk.signals[control.STOP]:
        chunk.status = control.STOPPED
    return False
