"""Checks of condition (rule 24).

A check that has no price is an event only from the first date at which it could find something.
"""

import math
from typing import Final

from simcore.compiler.instructions import larger, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE, Bits
from simcore.solvers.event import log, modes, state
from simcore.solvers.event.ageing import life_left
from simcore.solvers.event.event_calendar import cancel_work, schedule_date, task_key
from simcore.solvers.event.operation_state import Check
from simcore.solvers.event.operations.alarms import ROUNDING, rounding_of_age
from simcore.solvers.event.planned_work import can_fall_due, fall_due
from simcore.solvers.event.state import EventState
from simcore.solvers.sampling.draws import next_bits, rewind
from simcore.solvers.sampling.streams import uniform

_LAST_DATE: Final = 2.0**62


@inlined
def reset_checks(plant: EventState, history: Bits) -> None:
    for number in range(len(plant.operations.checks)):
        check = plant.operations.checks[number]
        check.earliest = plant.tasks[check.timer - plant.first_task].first_early
        rewind(check.stream, history)


@inlined
def watch_life(plant: EventState, index: int, life: float) -> None:
    """A new life moves the first check that can find something. A mode's only brings it on."""
    number = plant.operations.parts[index].check
    if number == NONE or plant.operations.checks[number].cost:
        return
    check, time = plant.operations.checks[number], _first_warning(plant, index, life)
    task = plant.tasks[check.timer - plant.first_task]
    is_only_life = task.component == index and not plant.maintenance[index].mode_count
    if is_only_life or time < task.due:
        _check_from(plant, check, time)


@kernel
def make_check(plant: EventState, timer: int) -> None:
    task = plant.tasks[timer - plant.first_task]
    job, mode_count = task.component, plant.maintenance[task.component].mode_count
    check = plant.operations.checks[plant.operations.parts[job].check]
    check.earliest, is_visible, first_warning = task.done + 1, False, math.inf
    for index in range(job - mode_count, job + (mode_count == 0)):
        stage = plant.components[index].stage
        if stage == state.WORKING or stage == state.IN_INSPECTION:
            life = life_left(plant, index)
            is_visible |= life <= check.warning + rounding_of_age(plant, index, check.warning)
            first_warning = smaller(first_warning, _first_warning(plant, index, life))
    if modes.is_beyond_renewal(plant, job):
        first_warning = math.inf
    elif check.cost:
        first_warning = plant.now
    _check_from(plant, check, first_warning)
    if not can_fall_due(plant, job):
        return
    plant.maintenance[job].spent += check.cost
    plant.spent.inspection += check.cost
    if is_visible and uniform(next_bits(check.stream)) <= check.detects:
        log.note(plant, log.WARNING_FOUND, job)
        fall_due(plant, job)


@inlined
def _first_warning(plant: EventState, index: int, life: float) -> float:
    """The earliest time at which its failure could be visible."""
    part = plant.operations.parts[index]
    warning = plant.operations.checks[part.check].warning
    return plant.now + larger(life - warning, 0.0) / part.top_speed


@kernel
def _check_from(plant: EventState, check: Check, time: float) -> None:
    task = plant.tasks[check.timer - plant.first_task]
    number = (time * (1 - ROUNDING) - task.first) / task.every
    if number < _LAST_DATE:
        schedule_date(plant, check.timer, max(math.ceil(number), check.earliest))
        if task_key(plant.calendar, check.timer, task.due) < plant.operations.latest_key:
            schedule_date(plant, check.timer, task.done + 1)
    else:
        task.due = math.inf
        cancel_work(plant, check.timer)
