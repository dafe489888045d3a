"""Running a history up to a time, with an eye on the signals and on the limit of events."""

from typing import Final

from simcore.engine.compiler.jit import inlined
from simcore.engine.compiler.records import NONE
from simcore.engine.kernels import control
from simcore.engine.kernels.control import Chunk
from simcore.engine.kernels.event.events import advance
from simcore.engine.kernels.event.observing import observe
from simcore.engine.kernels.event.plant import Plant
from simcore.engine.kernels.event.starting import apply_chances
from simcore.engine.kernels.instants import key_at
from simcore.engine.kernels.tally import Tally

EVENTS_BETWEEN_CHECKS: Final = 1 << 12
_EVENTS_TO_JUDGE_PACE: Final = 1 << 22


@inlined
def begin(plant: Plant, tally: Tally) -> None:
    """Read the state at time zero, once all that is failed from the start has failed."""
    has_prelude = len(plant.chances) + len(plant.restrictions) + len(plant.unsettled) > 0
    observe(plant, tally, 0, apply_chances(plant) if has_prelude else NONE)


@inlined
def run_until(plant: Plant, tally: Tally, chunk: Chunk, time: float) -> None:
    plant.horizon = key_at(time, plant.calendar.tag_mask, plant.calendar.tag_mask)
    events, judged_at = 0, plant.now
    while True:
        taken = advance(plant, tally, EVENTS_BETWEEN_CHECKS)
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
