"""The record of one history's events, kept only for a replay."""

from typing import Final

from simcore.compiler.instructions import earlier
from simcore.compiler.jit import inlined, kernel
from simcore.solvers.event.state import LOG, EventState, has

FAILED: Final = 0
DELAY_ENDED: Final = 1
REPAIR_STARTED: Final = 2
REPAIRED: Final = 3
SWITCH_STARTED: Final = 4
SWITCHED_IN: Final = 5
SWITCH_FAILED: Final = 6
SYSTEM_DOWN: Final = 7
SYSTEM_UP: Final = 8
INSPECTION_STARTED: Final = 9
INSPECTED: Final = 10
FAILURE_FOUND: Final = 11
STOP_OVERRAN: Final = 12
RENEWAL_DUE: Final = 13
RENEWAL_STARTED: Final = 14
RENEWAL_ENDED: Final = 15
OUT_OF_STOCK: Final = 16
SPARE_ARRIVED: Final = 17


@inlined
def note(plant: EventState, event: int, subject: int) -> None:
    if has(plant, LOG):
        _write(plant, event, subject)


@inlined
def close_event(plant: EventState) -> None:
    """Give the entries of an event, and of its immediate effects, the state that it left."""
    if has(plant, LOG):
        for at in range(plant.logged_before_event, earlier(plant.logged, len(plant.log))):
            plant.log[at].system_down = plant.down
        plant.logged_before_event = plant.logged


@kernel
def _write(plant: EventState, event: int, subject: int) -> None:
    # A full log goes on counting, so that the caller knows how long the next must be.
    if plant.logged < len(plant.log):
        entry = plant.log[plant.logged]
        entry.time, entry.event, entry.subject = plant.now, event, subject
    plant.logged += 1
