"""A chunk of histories, each from time zero to the mission's end, and on to its first failure."""

import math
from typing import Final

from simcore.engine.compiler.jit import entry, inlined
from simcore.engine.compiler.records import NONE
from simcore.engine.kernels import control
from simcore.engine.kernels.control import Chunk, chunk_at
from simcore.engine.kernels.event.closing import close_mission
from simcore.engine.kernels.event.events import EVENTS_BETWEEN_CHECKS, advance
from simcore.engine.kernels.event.observing import observe
from simcore.engine.kernels.event.plant import Plant, plant_at
from simcore.engine.kernels.event.starting import apply_chances, start_new
from simcore.engine.kernels.instants import NEVER, key_at
from simcore.engine.kernels.streams import history_key
from simcore.engine.kernels.tally import Tally, add, tally_at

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


@inlined
def _run_mission(plant: Plant, tally: Tally, chunk: Chunk) -> None:
    plant.horizon = key_at(plant.mission, plant.calendar.tag_mask, plant.calendar.tag_mask)
    events, judged_at = 0, 0.0
    while True:
        taken = advance(plant, tally)
        events += taken
        chunk.events += taken
        if chunk.signals[control.STOP]:
            chunk.status = control.STOPPED
            return
        if taken < EVENTS_BETWEEN_CHECKS:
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
        taken = advance(plant, tally)
        events += taken
        chunk.carried_events += taken
        if taken < EVENTS_BETWEEN_CHECKS:
            if plant.first_failure == math.inf:
                # One endless life settles the mean.
                chunk.signals[control.GIVE_UP_ON_LIFE] = 1
            return True
    if chunk.signals[control.STOP]:
        chunk.status = control.STOPPED
    return False
