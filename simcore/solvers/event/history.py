"""A chunk of histories, each from time zero to the mission's end, and on to its first failure."""

import math

from simcore.compiler.jit import entry, inlined
from simcore.solvers.control import (
    EVENTS_BETWEEN_CHECKS,
    Chunk,
    chunk_at,
    found_life,
    has_ended,
    may_carry_on,
)
from simcore.solvers.event.closing import close_mission
from simcore.solvers.event.events import advance
from simcore.solvers.event.plant import Plant, plant_at
from simcore.solvers.event.running import begin, run_until
from simcore.solvers.event.starting import start_new
from simcore.solvers.instants import NEVER
from simcore.solvers.sampling.streams import history_key
from simcore.solvers.tally import Tally, add, tally_at


@entry
def run_histories(plant_address: int, tally_address: int, chunk_address: int) -> None:
    plant, tally, chunk = plant_at(plant_address), tally_at(tally_address), chunk_at(chunk_address)
    for history in range(chunk.first, chunk.first + chunk.count):
        start_new(plant, history_key(chunk.seed_key, history))
        begin(plant, tally)
        run_until(plant, tally, chunk, plant.mission)
        if has_ended(chunk):
            return
        close_mission(plant, tally)
        if plant.failures or _carry_on(plant, tally, chunk):
            add(tally.system[0].life, plant.first_failure)
        else:
            chunk.lives_unknown += 1


@inlined
def _carry_on(plant: Plant, tally: Tally, chunk: Chunk) -> bool:
    """Run past the mission to the first failure. Returns whether its time is now known."""
    if not chunk.carry_limit:
        return False
    plant.past_mission, plant.horizon, plant.first_failure = True, NEVER - 1, math.inf
    events = 0
    while may_carry_on(chunk, events):
        taken = advance(plant, tally, EVENTS_BETWEEN_CHECKS)
        events += taken
        chunk.carried_events += taken
        if taken < EVENTS_BETWEEN_CHECKS:
            found_life(chunk, plant.first_failure)
            return True
    return False
