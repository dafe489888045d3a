"""The next event, from a tournament tree with one leaf for each timer.

A timer is a component or, after them, a standby unit's switch-over. A key's tag is the kind
of event and then the timer, which is the order that rule 7 asks for at one instant.
"""

from typing import Final

from simcore.engine.compiler.instructions import earlier
from simcore.engine.compiler.jit import inlined, kernel
from simcore.engine.kernels.event.plant import STOPS, Calendar, Plant, has
from simcore.engine.kernels.instants import NEVER, key_at

KINDS_OF_EVENT: Final = 2


@inlined
def work_key(calendar: Calendar, timer: int, time: float) -> int:
    return key_at(time, timer, calendar.tag_mask)


@inlined
def failure_key(calendar: Calendar, timer: int, time: float) -> int:
    return key_at(time, calendar.timer_mask + 1 + timer, calendar.tag_mask)


@inlined
def is_failure(calendar: Calendar, key: int) -> bool:
    return key & (calendar.timer_mask + 1) != 0


@inlined
def schedule_work(calendar: Calendar, timer: int, time: float) -> None:
    _enter(calendar, calendar.first_work + timer, work_key(calendar, timer, time))


@inlined
def schedule_failure(calendar: Calendar, timer: int, time: float) -> None:
    _enter(calendar, calendar.first_life + timer, failure_key(calendar, timer, time))


@kernel
def cancel_work(calendar: Calendar, timer: int) -> None:
    _enter(calendar, calendar.first_work + timer, NEVER)


@kernel
def cancel_failure(calendar: Calendar, timer: int) -> None:
    _enter(calendar, calendar.first_life + timer, NEVER)


@inlined
def _enter(calendar: Calendar, leaf: int, key: int) -> None:
    keys = calendar.keys
    keys[leaf] = key
    while leaf > 1:
        key = earlier(key, keys[leaf ^ 1])
        leaf >>= 1
        keys[leaf] = key


@inlined
def play_all_rounds(calendar: Calendar) -> None:
    """Fill the tree from its leaves."""
    keys = calendar.keys
    for match in range(len(keys) // 2 - 1, 0, -1):
        keys[match] = earlier(keys[2 * match], keys[2 * match + 1])


@inlined
def next_key(plant: Plant) -> int:
    calendar = plant.calendar
    if not has(plant, STOPS):
        return calendar.keys[1]
    # Lives fill the left half of the tree and run on up time, so a stop moves none of them.
    life, work = calendar.keys[2], calendar.keys[3]
    if plant.down or life >= NEVER:
        return work
    timer = life & calendar.timer_mask
    return earlier(failure_key(calendar, timer, plant.components[timer].due + plant.downtime), work)


@inlined
def life_clock(plant: Plant) -> float:
    """Now, on the clock that lives run on."""
    if not has(plant, STOPS):
        return plant.now
    return plant.uptime if plant.down else plant.uptime + (plant.now - plant.changed_at)
