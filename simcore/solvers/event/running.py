"""Running a history up to a time, with an eye on the signals and on the limit of events."""

from simcore.compiler.jit import inlined
from simcore.compiler.records import NONE
from simcore.solvers.control import EVENTS_BETWEEN_CHECKS, Chunk, may_go_on
from simcore.solvers.event.events import advance
from simcore.solvers.event.observing import observe
from simcore.solvers.event.plant import Plant
from simcore.solvers.event.starting import apply_chances
from simcore.solvers.instants import key_at
from simcore.solvers.tally import Tally


@inlined
def begin(plant: Plant, tally: Tally) -> None:
    """Read the state at time zero, once all that is failed from the start has failed."""
    has_prelude = len(plant.chances) + len(plant.restrictions) + len(plant.unsettled) > 0
    observe(plant, tally, 0, apply_chances(plant) if has_prelude else NONE)


@inlined
def run_until(plant: Plant, tally: Tally, chunk: Chunk, time: float) -> None:
    plant.horizon = key_at(time, plant.calendar.tag_mask, plant.calendar.tag_mask)
    events = 0
    while True:
        taken = advance(plant, tally, EVENTS_BETWEEN_CHECKS)
        events += taken
        chunk.events += taken
        if taken < EVENTS_BETWEEN_CHECKS or not may_go_on(chunk, events, plant.now, plant.mission):
            return
