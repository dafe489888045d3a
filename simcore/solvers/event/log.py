"""The log of one history's events, kept only for a replay."""

from typing import Final

from simcore.compiler.instructions import smaller_int
from simcore.compiler.jit import inlined, kernel
from simcore.solvers.event.state import LOG, EventState, has

EVENTS: list[tuple[str, str]] = []
"""For each code, the kind of its subject and its words in a timeline."""


def _event(subject: str, words: str) -> int:
    EVENTS.append((subject, words))
    return len(EVENTS) - 1


FAILED: Final = _event("component", "failed")
DELAY_ENDED: Final = _event("component", "delay ended")
REPAIR_STARTED: Final = _event("component", "repair started")
REPAIRED: Final = _event("component", "repaired")
INSPECTION_STARTED: Final = _event("component", "inspection started")
INSPECTED: Final = _event("component", "inspected")
RENEWAL_DUE: Final = _event("component", "preventive due")
RENEWAL_STARTED: Final = _event("component", "preventive started")
RENEWAL_ENDED: Final = _event("component", "renewed")
OUT_OF_STOCK: Final = _event("component", "out of stock")
SPARE_ARRIVED: Final = _event("component", "spare arrived")
FAILURE_FOUND: Final = _event("component", "failure found")
SWITCH_STARTED: Final = _event("unit", "switch started")
SWITCHED_IN: Final = _event("unit", "switched in")
SWITCH_FAILED: Final = _event("unit", "switch failed")
TOOK_OVER: Final = _event("unit", "took over")
TANK_EMPTY: Final = _event("tank", "tank empty")
TANK_FULL: Final = _event("tank", "tank full")
SHUTDOWN_STARTED: Final = _event("shutdown", "shutdown started")
SHUTDOWN_ENDED: Final = _event("shutdown", "shutdown ended")
CALLED_OUT: Final = _event("crew", "called out")
CREW_ARRIVED: Final = _event("crew", "crew arrived")
SHIFT_STARTED: Final = _event("crew", "shift started")
SHIFT_ENDED: Final = _event("crew", "shift ended")
ON_RESERVE: Final = _event("timer", "on reserve")
RESERVE_EMPTY: Final = _event("timer", "reserve empty")
RESTART_STARTED: Final = _event("timer", "restart started")
RESTARTED: Final = _event("timer", "restarted")
WARNING_FOUND: Final = _event("component", "warning found")
PHASE_STARTED: Final = _event("phase", "phase started")
DEMAND_CHANGED: Final = _event("system", "demand changed")
SYSTEM_DOWN: Final = _event("system", "system down")
SYSTEM_UP: Final = _event("system", "system up")
STOP_OVERRAN: Final = _event("system", "stop became failure")


@inlined
def note(plant: EventState, event: int, subject: int) -> None:
    if has(plant, LOG):
        _write(plant, event, subject)


@inlined
def close_event(plant: EventState) -> None:
    """Give the entries of an event, and of its immediate effects, the state that it left."""
    if has(plant, LOG):
        _write_state(plant)


@kernel
def _write_state(plant: EventState) -> None:
    production, tanks = plant.production, plant.production.tanks
    for at in range(plant.logged_before_event, smaller_int(plant.logged, len(plant.log))):
        entry = plant.log[at]
        entry.system_down, entry.demand = plant.down, production.asked
        entry.output = production.output
        for number in range(len(tanks)):
            production.logged_levels[at * len(tanks) + number] = tanks[number].level
    plant.logged_before_event = plant.logged


@kernel
def _write(plant: EventState, event: int, subject: int) -> None:
    # A full log goes on counting, so that the caller knows how long the next must be.
    if plant.logged < len(plant.log):
        entry = plant.log[plant.logged]
        entry.time, entry.event, entry.subject = plant.now, event, subject
    plant.logged += 1
