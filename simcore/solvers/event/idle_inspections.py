"""An instant inspection is no event while it can find nothing. Its dates are counted afterwards.

One with a price is idle only while it would be made: while its part works and has no job due.
"""

import math
from typing import Final

from simcore.compiler.instructions import float_from, larger, larger_int, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers.event import state
from simcore.solvers.event.event_calendar import schedule_date, task_key
from simcore.solvers.event.state import EventState, Task
from simcore.solvers.event_queue import key_at

_LAST_DATE: Final = 2.0**62


@inlined
def is_made(plant: EventState, index: int) -> bool:
    """Whether a part would be inspected, if one of its dates came now."""
    stage, job = plant.components[index].stage, plant.maintenance[index].job_of
    is_there = stage == state.WORKING or stage == state.HIDDEN
    return is_there and plant.maintenance[job].job == state.NO_JOB


@inlined
def can_be_idle(plant: EventState, index: int) -> bool:
    maintenance = plant.maintenance[index]
    if maintenance.idle_timer == NONE or plant.components[index].stage == state.HIDDEN:
        return False
    return not maintenance.inspection_cost or is_made(plant, index)


@kernel
def resume_inspection(plant: EventState, index: int) -> None:
    """Call it once a part has failed, or a job on it has fallen due."""
    timer = plant.maintenance[index].idle_timer
    if timer == NONE or can_be_idle(plant, index):
        return
    task = plant.tasks[timer - plant.first_task]
    if task.is_idle:
        task.is_idle = False
        now = key_at(plant.now, 0, plant.calendar.tag_mask)
        _pass_dates(plant, task, timer, larger_int(now, plant.latest_planned_key))
        schedule_date(plant, timer, task.done)


@kernel
def charge_idle_inspections(plant: EventState) -> None:
    """For their dates up to the horizon."""
    for number in range(len(plant.tasks)):
        if plant.tasks[number].is_idle:
            _pass_dates(plant, plant.tasks[number], plant.first_task + number, plant.horizon)


@kernel
def _pass_dates(plant: EventState, task: Task, timer: int, last_key: int) -> None:
    """Skip and charge the dates that would have been events up to this one."""
    tag_mask = plant.calendar.tag_mask
    instant = last_key & ~tag_mask
    if task_key(plant.calendar, timer, 0.0) <= last_key & tag_mask:
        instant += tag_mask + 1
    earliest = float_from(larger_int(instant - (tag_mask >> 1), 0))
    number = larger(smaller((earliest - task.first) / task.every, _LAST_DATE), float(task.done))
    following = math.ceil(number)
    dates = following - task.done
    if task.done < 0 and following > task.last_early:
        # Between the warm-up and its first date, a calendar has none.
        dates = task.last_early + 1 - task.done + larger_int(following, 0)
        following = larger_int(following, 0)
    task.done, maintenance = following, plant.maintenance[task.component]
    maintenance.spent += dates * maintenance.inspection_cost
    plant.spent.inspection += dates * maintenance.inspection_cost
