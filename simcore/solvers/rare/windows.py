"""When to force the next failure: before any of those already forced is mended."""

import math
from typing import Final

from simcore.compiler.instructions import larger, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.solvers.event.state import DELAYED, HIDDEN, IN_REPAIR, QUEUED, WORKING, Plant
from simcore.solvers.rare.menus import choose, choose_fraction
from simcore.solvers.rare.quest import OVERRUN_STEP, Quest

_OVERTAKING_MARGIN: Final = 8.0
_MOST_LOAD: Final = 0.9


@inlined
def hold(quest: Quest, index: int) -> None:
    quest.suspects[index].held_failure = quest.plant.components[index].failures
    quest.held[quest.held_count] = index
    quest.held_count += 1


@kernel
def all_held(quest: Quest) -> bool:
    for at in range(quest.held_count):
        component = quest.plant.components[quest.held[at]]
        is_the_same = component.failures == quest.suspects[quest.held[at]].held_failure
        if component.stage == WORKING or not is_the_same:
            return False
    return True


@kernel
def choose_moment(quest: Quest, step: int) -> float:
    """A time in the window. The history then stands for the integral over all of them."""
    plant = quest.plant
    end = likely_end = plant.mission
    for at in range(quest.held_count):
        component = plant.components[quest.held[at]]
        if component.stage == IN_REPAIR:
            end = smaller(end, component.due)
        elif quest.suspects[quest.held[at]].is_repaired:
            likely_end = smaller(likely_end, _likely_end(quest, quest.held[at]))
    length = larger(end - plant.now, 0.0)
    likely = smaller(larger(likely_end - plant.now, 1e-9 * length), length)
    if likely < length * (1 - 1e-9) and choose(quest, quest.overrun_menu, 2):
        # Nothing says how far it may overrun, so fractions near 1 stand for any multiple.
        wait = likely / (1 - choose_fraction(quest, quest.time_menus, OVERRUN_STEP))
        quest.weight *= wait * wait / likely if wait < length else 0.0
        return plant.now + smaller(wait, length)
    length = likely if likely < length * (1 - 1e-9) else length
    quest.weight *= length
    return plant.now + length * choose_fraction(quest, quest.time_menus, step)


@inlined
def _likely_end(quest: Quest, index: int) -> float:
    """A guess at the end of a repair that has not begun."""
    plant = quest.plant
    component = plant.components[index]
    if component.stage == QUEUED:
        return _end_of_queue(plant, component.crew) + _time_overtaken(quest, index)
    if component.stage == DELAYED:
        return component.due + component.next_duration
    if component.stage == HIDDEN:
        return plant.plans[quest.suspects[index].inspection].due + component.next_duration
    return math.inf


@inlined
def _end_of_queue(plant: Plant, crew: int) -> float:
    free_at, backlog = plant.mission, 0.0
    for index in range(len(plant.components)):
        component = plant.components[index]
        if component.crew == crew and component.stage == IN_REPAIR:
            free_at = smaller(free_at, component.due)
        elif component.crew == crew and component.stage == QUEUED:
            backlog += component.next_duration
    return free_at + backlog


@inlined
def _time_overtaken(quest: Quest, index: int) -> float:
    """A generous guess at the work of higher priority that will come while a job waits."""
    plant, load, work = quest.plant, 0.0, 0.0
    waiting = plant.components[index]
    for other in range(len(plant.components)):
        component, suspect = plant.components[other], quest.suspects[other]
        if component.crew == waiting.crew and component.queue < waiting.queue:
            busy = suspect.usual_hazard * suspect.usual_repair
            load, work = load + busy, work + busy * suspect.usual_repair
    if not load:
        return 0.0
    # Such a job's usual length, times the root of its odds: the spread matters more than the mean.
    spread = work / math.sqrt(load)
    idle = 1 - smaller(load / plant.crews[waiting.crew].size, _MOST_LOAD)
    return _OVERTAKING_MARGIN * spread / idle
