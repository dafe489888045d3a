"""Forcing a cut's components to fail.

Summed over a component's failures, anything that follows from one is on average its hazard,
integrated over time, times what would follow from a failure at that time (Campbell's formula).
So a history runs as it would, a failure is put in at a chosen moment, and the weight takes the
hazard there. Failures that come by themselves never touch the weight, however many they are.
"""

import math
from typing import Final

import numpy as np

from simcore.compiler.instructions import larger, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers.event.event_loop import conclude, stamp_instant
from simcore.solvers.event.failures import force_failure
from simcore.solvers.event.kernel import run_from_start
from simcore.solvers.event.node_state import Trigger
from simcore.solvers.event.state import WORKING
from simcore.solvers.event_queue import key_at
from simcore.solvers.rare.hazards import hazard_now
from simcore.solvers.rare.menus import choose_fraction, luck
from simcore.solvers.rare.quest import Quest, Suspect
from simcore.solvers.rare.switches import release_switches, rig_switches
from simcore.solvers.rare.windows import hold
from simcore.solvers.sampling.draws import CHANCE, draw, sample
from simcore.solvers.sampling.streams import uniform
from simcore.solvers.tally import Tally

_EVEN_SHARE: Final = 0.2
"""Of the choices of who fails next, so that a wrong guess at their promise costs little."""
_HOLDING_ODDS: Final = 0.9
_OFTEN: Final = 5.0


@kernel
def doom_cut(quest: Quest) -> None:
    """At time zero, cut short the lives that can be, and list the components that remain."""
    plant = quest.plant
    for at in range(quest.wanted_count):
        quest.suspects[quest.wanted[at]].is_wanted = False
    quest.wanted_count = quest.held_count = 0
    for at in range(quest.required_count):
        index = quest.required[at]
        if index >= len(plant.components):
            continue
        component, suspect = plant.components[index], quest.suspects[index]
        if component.life.law.kind == CHANCE:
            quest.weight *= smaller(component.life.law.scale, 1.0)
            component.is_doomed = True
            continue
        quest.weight *= suspect.presence
        if suspect.is_lasting:
            quest.weight *= uniform(suspect.failing_bits)
            bits = np.uint64(luck(quest) * float(suspect.failing_bits) * (1 - 2.0**-52))
            run_from_start(plant, index, sample(plant.laws, component.life.law, bits))
        else:
            if component.is_absent:
                run_from_start(plant, index, draw(plant.laws, component.life))
            suspect.is_wanted = True
            quest.wanted[quest.wanted_count] = index
            quest.wanted_count += 1
        component.is_absent = False
    if quest.wanted_count == 1 and _fails_often(quest, quest.suspects[quest.wanted[0]]):
        # It will fail by itself, and a failure put in would seldom be the system's first.
        quest.suspects[quest.wanted[0]].is_wanted, quest.wanted_count = False, 0
    quest.steps_left = quest.wanted_count


@inlined
def _fails_often(quest: Quest, suspect: Suspect) -> bool:
    return suspect.group == NONE and suspect.usual_hazard * quest.plant.mission >= _OFTEN


@kernel
def force_next(quest: Quest, tally: Tally, step: int) -> None:
    """Fail one more of the cut now, by itself or with others through a common cause."""
    index = _choose_culprit(quest)
    if index == NONE:
        quest.weight = 0.0
    elif quest.suspects[index].trigger == NONE:
        force(quest, tally, index, step)
        _settle(quest, index)
    else:
        _strike(quest, tally, index, step)


@kernel
def force(quest: Quest, tally: Tally, index: int, step: int) -> None:
    plant = quest.plant
    _choose_repair(quest, index, step)
    rig_switches(quest)
    key = key_at(plant.now, 0, plant.calendar.tag_mask)
    stamp_instant(plant, key)
    force_failure(plant, index)
    conclude(plant, tally, key, index)
    release_switches(quest)


@kernel
def _choose_repair(quest: Quest, index: int, step: int) -> None:
    """Long repairs bring most outages, so its length comes from a tuned menu too."""
    plant, suspect = quest.plant, quest.suspects[index]
    component = plant.components[index]
    if suspect.is_repaired and suspect.trigger == NONE:
        fraction = smaller(choose_fraction(quest, quest.repair_menus, step), 1 - 2.0**-53)
        bits = np.uint64(fraction * 2.0**64)
        component.next_duration = sample(plant.laws, component.repair.law, bits)


@inlined
def _settle(quest: Quest, index: int) -> None:
    hold(quest, index)
    quest.suspects[index].is_wanted = False
    quest.steps_left -= 1


@kernel
def _strike(quest: Quest, tally: Tally, cause: int, step: int) -> None:
    plant = quest.plant
    trigger = plant.triggers[quest.suspects[cause].trigger]
    members = range(trigger.first_dependent, trigger.first_dependent + trigger.dependent_count)
    struck = 0
    for at in members:
        index = plant.members[at]
        quest.suspects[index].is_struck = _is_exposed(quest, index)
        if quest.suspects[index].is_struck:
            _choose_repair(quest, index, step)
            struck += 1
    force(quest, tally, cause, step)
    steps_before = quest.steps_left
    for at in members:
        suspect = quest.suspects[plant.members[at]]
        if not suspect.is_struck:
            continue
        # One that is repaired could also come back, and fail again within the same outage.
        odds = _HOLDING_ODDS if suspect.is_repaired and struck > 1 else 1.0
        is_held = luck(quest) <= odds
        quest.weight /= odds if is_held else 1 - odds
        if is_held:
            _settle(quest, plant.members[at])
    if quest.steps_left == steps_before:
        quest.weight = 0.0


@inlined
def _is_exposed(quest: Quest, index: int) -> bool:
    return quest.suspects[index].is_wanted and quest.plant.components[index].stage == WORKING


@inlined
def _choose_culprit(quest: Quest) -> int:
    """The history then stands for the sum, over all candidates, of their hazards."""
    count = _list_candidates(quest)
    if not count:
        return NONE
    best, total = -math.inf, 0.0
    for at in range(count):
        best = larger(best, quest.candidates[at].promise)
    for at in range(count):
        quest.candidates[at].promise = math.exp(quest.candidates[at].promise - best)
        total += quest.candidates[at].promise
    left, place, odds = luck(quest), -1, 0.0
    while left >= 0 and place < count - 1:
        place += 1
        odds = (1 - _EVEN_SHARE) * quest.candidates[place].promise / total + _EVEN_SHARE / count
        left -= odds
    quest.weight *= quest.candidates[place].hazard / odds
    return quest.candidates[place].component


@inlined
def _list_candidates(quest: Quest) -> int:
    """A promise is the logarithm of a guess. Whoever stays failed longest should fail first."""
    plant, count = quest.plant, 0
    window = plant.mission
    for at in range(quest.held_count):
        window = smaller(window, quest.suspects[quest.held[at]].usual_repair)
    for at in range(quest.wanted_count):
        suspect = quest.suspects[quest.wanted[at]]
        if suspect.is_wanted:
            time = math.log(smaller(window, suspect.usual_repair))
            promise = (quest.steps_left - 0.5) * time - math.log(suspect.usual_hazard)
            count += _add_candidate(quest, count, quest.wanted[at], promise)
    for at in range(len(quest.causes)):
        trigger = plant.triggers[quest.suspects[quest.causes[at]].trigger]
        promise = _promise_of_strike(quest, trigger, window)
        if promise > -math.inf:
            count += _add_candidate(quest, count, quest.causes[at], promise)
    return count


@inlined
def _promise_of_strike(quest: Quest, trigger: Trigger, window: float) -> float:
    struck, promise = 0, 0.0
    for at in range(trigger.first_dependent, trigger.first_dependent + trigger.dependent_count):
        index = quest.plant.members[at]
        if _is_exposed(quest, index):
            struck += 1
            promise -= math.log(quest.suspects[index].usual_hazard)
            window = smaller(window, quest.suspects[index].usual_repair)
    return promise + (quest.steps_left - struck + 0.5) * math.log(window) if struck else -math.inf


@kernel
def _add_candidate(quest: Quest, place: int, index: int, promise: float) -> int:
    """Returns 1 if it can fail now."""
    candidate, hazard = quest.candidates[place], hazard_now(quest, index)
    candidate.component, candidate.hazard = index, hazard
    candidate.promise = promise + math.log(hazard)
    return 1 if hazard > 0 else 0
