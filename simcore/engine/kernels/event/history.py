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
from simcore.engine.kernels.event.observing import close_mission, observe
from simcore.engine.kernels.event.plant import (
    CREWS,
    DELAYED,
    DELAYS,
    DORMANCY,
    STANDBY,
    STOPS,
    Plant,
    has,
    plant_at,
)
from simcore.engine.kernels.event.repair import end_delay, fail, finish_repair
from simcore.engine.kernels.event.standby import finish_switch
from simcore.engine.kernels.event.starting import apply_chances, start_new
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
        observe(plant, tally, 0, apply_chances(plant) if len(plant.chances) else NONE)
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
        timer = key & plant.calendar.timer_mask
        if is_failure(plant.calendar, key):
            due = plant.components[timer].due
            plant.now = larger(plant.now, due + plant.downtime if has(plant, STOPS) else due)
            fail(plant, timer)
            observe(plant, tally, key, timer)
        else:
            _end_work(plant, timer)
            observe(plant, tally, key, NONE)
    return _EVENTS_BETWEEN_CHECKS


@inlined
def _end_work(plant: Plant, timer: int) -> None:
    if has(plant, DELAYS) and timer >= len(plant.components):
        _end_switch(plant, timer - len(plant.components))
        return
    component = plant.components[timer]
    plant.now = larger(plant.now, component.due)
    if has(plant, DELAYS) and component.stage == DELAYED:
        end_delay(plant, timer)
    else:
        finish_repair(plant, timer)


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
            return True
    if chunk.signals[control.STOP]:
        chunk.status = control.STOPPED
    return False
