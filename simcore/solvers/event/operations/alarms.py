"""The timers of operations, in the kernel's calendar, and the rounding of their times."""

from typing import Final

from simcore.compiler.instructions import smaller
from simcore.compiler.jit import inlined, kernel
from simcore.solvers.event.event_calendar import cancel_work, schedule_work
from simcore.solvers.event.state import EventState
from simcore.solvers.event_queue import key_at

ROUNDING: Final = 1e-12


@kernel
def set_alarm(plant: EventState, alarm: int, time: float) -> None:
    plant.operations.alarms[alarm].due = time
    schedule_work(plant, plant.operations.first_alarm + alarm, time)


@inlined
def cancel_alarm(plant: EventState, alarm: int) -> None:
    cancel_work(plant, plant.operations.first_alarm + alarm)


@inlined
def instant_of(plant: EventState, time: float) -> int:
    """Times that differ only by rounding have the same."""
    return key_at(time, 0, plant.calendar.tag_mask)


@inlined
def rounding_of_age(plant: EventState, index: int, age: float) -> float:
    """What a component has run, or has left, is a difference of two readings of the clock."""
    return ROUNDING * (age + plant.now * smaller(plant.operations.parts[index].top_speed, 1e3))
