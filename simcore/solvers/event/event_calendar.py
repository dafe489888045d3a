"""The next event, from a tournament tree with one leaf for each timer.

The timers are the components, switch-overs, spare pools and tasks. A key's tag is the kind of
event and then the timer, which is the order that rule 7 asks for at one instant.
"""

from typing import Final

from simcore.compiler.instructions import smaller_int
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import Rows
from simcore.solvers.event.state import MAINTENANCE, STOPS, Calendar, EventState, Task, has
from simcore.solvers.event_queue import NEVER, key_at, set_key, winner

KINDS_OF_EVENT: Final = 3


@inlined
def work_key(calendar: Calendar, timer: int, time: float) -> int:
    return key_at(time, timer, calendar.tag_mask)


@inlined
def flow_key(calendar: Calendar, time: float) -> int:
    """Steps of demand and the limits of tanks come after all ends of work. They have no leaf."""
    return work_key(calendar, calendar.timer_mask, time)


@inlined
def failure_key(calendar: Calendar, timer: int, time: float) -> int:
    return key_at(time, calendar.timer_mask + 1 + timer, calendar.tag_mask)


@inlined
def task_key(calendar: Calendar, timer: int, time: float) -> int:
    return key_at(time, 2 * (calendar.timer_mask + 1) + timer, calendar.tag_mask)


@inlined
def life_key(plant: EventState, timer: int, time: float) -> int:
    """A working component's timer stands at its failure, or at its renewal age if that is first."""
    key = failure_key(plant.calendar, timer, time)
    if has(plant, MAINTENANCE) and plant.maintenance[timer].life_after_renewal_age:
        return key + plant.calendar.timer_mask + 1
    return key


@inlined
def is_failure(calendar: Calendar, key: int) -> bool:
    return key & (calendar.timer_mask + 1) != 0


@inlined
def is_planned(calendar: Calendar, key: int) -> bool:
    return key & 2 * (calendar.timer_mask + 1) != 0


@inlined
def lives_of(plant: EventState) -> Rows[float]:
    return plant.calendar.lives if has(plant, STOPS) else plant.calendar.work


@inlined
def schedule_work(plant: EventState, timer: int, time: float) -> None:
    set_key(plant.calendar.work, timer, work_key(plant.calendar, timer, time))


@inlined
def schedule_failure(plant: EventState, timer: int, time: float) -> None:
    set_key(lives_of(plant), timer, life_key(plant, timer, time))


@kernel
def schedule_task(plant: EventState, timer: int, time: float) -> None:
    set_key(plant.calendar.work, timer, task_key(plant.calendar, timer, time))


@inlined
def date_from(task: Task, number: int) -> int:
    """Between the warm-up and its first date, a calendar has none."""
    return 0 if task.last_early < number < 0 else number


@kernel
def schedule_date(plant: EventState, timer: int, number: int) -> None:
    task = plant.tasks[timer - plant.first_task]
    task.done = date_from(task, number)
    task.due = task.first + task.done * task.every
    schedule_task(plant, timer, task.due)


@kernel
def cancel_work(plant: EventState, timer: int) -> None:
    set_key(plant.calendar.work, timer, NEVER)


@kernel
def cancel_failure(plant: EventState, timer: int) -> None:
    set_key(lives_of(plant), timer, NEVER)


@inlined
def next_key(plant: EventState) -> int:
    calendar = plant.calendar
    if not has(plant, STOPS):
        return winner(calendar.work)
    # Lives run on up time, so a stop moves none of them.
    life, work = winner(calendar.lives), winner(calendar.work)
    if plant.life_clock.is_stopped or life >= NEVER:
        return work
    timer = life & calendar.timer_mask
    return smaller_int(life_key(plant, timer, end_of_life(plant, timer)), work)


@inlined
def end_of_life(plant: EventState, index: int) -> float:
    """The time at which a working component's timer is due."""
    due = plant.components[index].due
    return due + plant.life_clock.stopped_time if has(plant, STOPS) else due


@inlined
def life_clock(plant: EventState) -> float:
    """Now, on the clock that lives run on."""
    if not has(plant, STOPS):
        return plant.now
    clock = plant.life_clock
    return clock.running_time + (0.0 if clock.is_stopped else plant.now - clock.changed_at)


@inlined
def set_life_clock(plant: EventState, is_stopped: bool) -> None:
    clock = plant.life_clock
    if is_stopped != clock.is_stopped:
        elapsed = plant.now - clock.changed_at
        clock.running_time += elapsed if is_stopped else 0.0
        clock.stopped_time += 0.0 if is_stopped else elapsed
        clock.is_stopped, clock.changed_at = is_stopped, plant.now
