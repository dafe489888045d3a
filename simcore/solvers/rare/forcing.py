"""Forcing a cut's components to fail: which one next, when, and for how long.

Summed over a component's failures, anything that follows from one is on average its hazard,
integrated over time, times what would follow from a failure at that time (Campbell's formula).
So a history runs as it would, a failure is inserted at a chosen time, and the weight takes the
hazard there. Failures that occur by themselves never enter the weight.
"""

import math
from typing import Final

import numpy as np

from simcore.compiler.instructions import larger, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE, Bits
from simcore.solvers.event.ageing import run_from_start
from simcore.solvers.event.event_loop import finish_event, stamp_instant
from simcore.solvers.event.failures import force_failure
from simcore.solvers.event.node_state import Trigger
from simcore.solvers.event.state import DELAYED, HIDDEN, IN_REPAIR, QUEUED, WORKING, EventState
from simcore.solvers.event_queue import key_at
from simcore.solvers.rare.hazards import hazard_now
from simcore.solvers.rare.proposals import choose, choose_fraction, next_uniform
from simcore.solvers.rare.state import (
    ENABLING_STEP,
    MOST_ENABLING,
    OVERRUN_STEP,
    QUEUED_STEP,
    ForcedComponent,
    RareState,
)
from simcore.solvers.rare.switch_overs import bias_switches, unbias_switches
from simcore.solvers.sampling.draws import BERNOULLI, draw, sample
from simcore.solvers.sampling.streams import uniform, unmix
from simcore.solvers.tally import Tally

ANY_BITS: Final = np.uint64(0)
_OVERTAKING_MARGIN: Final = 8.0
_MOST_LOAD: Final = 0.9
_EVEN_SHARE: Final = 0.2
"""The uniform share of the choice of the next failure, which bounds the cost of a poor guess."""
_HOLDING_PROBABILITY: Final = 0.9
_MANY_FAILURES: Final = 5.0


@kernel
def force_from_start(rare: RareState) -> None:
    """At time zero, force the components that fail only once, and list the others as pending."""
    plant = rare.plant
    for at in range(rare.pending_count):
        forced = rare.forced[rare.pending[at]]
        forced.is_pending, forced.extension = False, 0.0
    rare.pending_count = rare.held_count = 0
    for at in range(rare.required_count):
        index = rare.required[at]
        if index >= len(plant.components):
            continue
        component, forced = plant.components[index], rare.forced[index]
        if component.life.law.kind == BERNOULLI:
            rare.weight *= smaller(component.life.law.scale, 1.0)
            component.starts_failed = True
            continue
        rare.weight *= forced.presence
        if forced.fails_once:
            rare.weight *= uniform(forced.failing_bits)
            bits = np.uint64(next_uniform(rare) * float(forced.failing_bits) * (1 - 2.0**-52))
            run_from_start(plant, index, sample(plant.laws, component.life.law, bits))
        else:
            if component.is_absent:
                run_from_start(plant, index, draw(plant.laws, component.life))
            forced.is_pending = True
            rare.pending[rare.pending_count] = index
            rare.pending_count += 1
        component.is_absent = False
    rare.scores_failure = rare.scores_down = True
    if rare.pending_count == 1 and _fails_often(rare, rare.forced[rare.pending[0]]):
        # A forced failure would seldom be the system's first, and an unforced one seldom long.
        rare.scores_down = choose(rare, rare.result_proposal, 2) == 1
        rare.scores_failure = not rare.scores_down
        if rare.scores_failure:
            rare.forced[rare.pending[0]].is_pending, rare.pending_count = False, 0
    rare.steps_left = rare.pending_count


@inlined
def _fails_often(rare: RareState, forced: ForcedComponent) -> bool:
    return forced.group == NONE and forced.typical_hazard * rare.plant.mission >= _MANY_FAILURES


@kernel
def force_next(rare: RareState, tally: Tally, step: int) -> None:
    """Fail one more of the cut now, by itself or with others through a common cause."""
    index = _choose_next_failure(rare)
    if index == NONE:
        rare.weight = 0.0
    elif rare.forced[index].trigger == NONE:
        force(rare, tally, index, step, ANY_BITS)
        _mark_forced(rare, index)
    else:
        _force_common_cause(rare, tally, index, step)


@kernel
def force(rare: RareState, tally: Tally, index: int, step: int, least_bits: Bits) -> None:
    """Fail a component now, with a repair drawn from bits no lower than ``least_bits``."""
    plant = rare.plant
    if rare.forced[index].trigger == NONE:
        _choose_repair(rare, index, step, least_bits)
    else:
        _choose_repairs_of_struck(rare, plant.triggers[rare.forced[index].trigger], step)
    bias_switches(rare, step)
    key = key_at(plant.now, 0, plant.calendar.tag_mask)
    stamp_instant(plant, key)
    force_failure(plant, index)
    finish_event(plant, tally, key, index)
    unbias_switches(rare)


@kernel
def _choose_repair(rare: RareState, index: int, step: int, least_bits: Bits) -> None:
    """Long repairs and delays cause most outages, so they have tuned proposals too."""
    plant, forced = rare.plant, rare.forced[index]
    component = plant.components[index]
    if forced.is_repaired:
        is_queued = step != ENABLING_STEP and must_queue(plant, index)
        fraction = choose_fraction(rare, rare.repair_proposals, QUEUED_STEP if is_queued else step)
        bits = _bits_at(fraction, least_bits)
        component.next_duration = sample(plant.laws, component.repair.law, bits)
    if forced.has_random_delay:
        fraction = choose_fraction(rare, rare.delay_proposals, step)
        plant.logistics[index].delay.counter = unmix(_bits_at(fraction, ANY_BITS))


@inlined
def must_queue(plant: EventState, index: int) -> bool:
    crew = plant.components[index].crew
    return crew != NONE and plant.crews[crew].free == 0


@inlined
def _choose_repairs_of_struck(rare: RareState, trigger: Trigger, step: int) -> None:
    """A queue of many jobs is long anyway, and weights for them all would vary widely."""
    blocks = step == ENABLING_STEP and trigger.dependent_count <= MOST_ENABLING
    for at in range(trigger.first_dependent, trigger.first_dependent + trigger.dependent_count):
        index = rare.plant.members[at]
        matters = blocks or (step != ENABLING_STEP and rare.forced[index].is_pending)
        if matters and rare.plant.components[index].stage == WORKING:
            _choose_repair(rare, index, step, ANY_BITS)


@inlined
def _bits_at(fraction: float, least: Bits) -> Bits:
    return least + np.uint64(smaller(fraction, 1 - 2.0**-51) * float(~least))


@inlined
def _mark_forced(rare: RareState, index: int) -> None:
    forced = rare.forced[index]
    forced.is_pending, forced.held_failure = False, rare.plant.components[index].failures
    rare.held[rare.held_count] = index
    rare.held_count += 1
    rare.steps_left -= 1


@kernel
def _force_common_cause(rare: RareState, tally: Tally, cause: int, step: int) -> None:
    plant = rare.plant
    trigger = plant.triggers[rare.forced[cause].trigger]
    members = range(trigger.first_dependent, trigger.first_dependent + trigger.dependent_count)
    struck = 0
    for at in members:
        index = plant.members[at]
        rare.forced[index].is_struck = _is_exposed(rare, index)
        struck += rare.forced[index].is_struck
    force(rare, tally, cause, step, ANY_BITS)
    steps_before = rare.steps_left
    for at in members:
        forced = rare.forced[plant.members[at]]
        if not forced.is_struck:
            continue
        # One that is repaired could also come back, and fail again within the same outage.
        probability = _HOLDING_PROBABILITY if forced.is_repaired and struck > 1 else 1.0
        is_held = next_uniform(rare) <= probability
        rare.weight /= probability if is_held else 1 - probability
        if is_held:
            _mark_forced(rare, plant.members[at])
    if rare.steps_left == steps_before:
        rare.weight = 0.0


@inlined
def _is_exposed(rare: RareState, index: int) -> bool:
    return rare.forced[index].is_pending and rare.plant.components[index].stage == WORKING


@inlined
def _choose_next_failure(rare: RareState) -> int:
    """One of the candidates, weighted to estimate the sum of their hazards."""
    count = _list_candidates(rare)
    if not count:
        return NONE
    best, total = -math.inf, 0.0
    for at in range(count):
        best = larger(best, rare.candidates[at].preference)
    for at in range(count):
        rare.candidates[at].preference = math.exp(rare.candidates[at].preference - best)
        total += rare.candidates[at].preference
    left, place, probability = next_uniform(rare), -1, 0.0
    while left >= 0 and place < count - 1:
        place += 1
        preference = rare.candidates[place].preference
        probability = (1 - _EVEN_SHARE) * preference / total + _EVEN_SHARE / count
        left -= probability
    rare.weight *= rare.candidates[place].hazard / probability
    return rare.candidates[place].component


@inlined
def _list_candidates(rare: RareState) -> int:
    """Preferences are logarithms. The component that stays failed longest should fail first."""
    plant, count = rare.plant, 0
    window = plant.mission
    for at in range(rare.held_count):
        window = smaller(window, rare.forced[rare.held[at]].typical_repair)
    for at in range(rare.pending_count):
        forced = rare.forced[rare.pending[at]]
        if forced.is_pending:
            time = math.log(smaller(window, forced.typical_repair))
            preference = (rare.steps_left - 0.5) * time - math.log(forced.typical_hazard)
            count += _add_candidate(rare, count, rare.pending[at], preference)
    for at in range(len(rare.common_causes)):
        trigger = plant.triggers[rare.forced[rare.common_causes[at]].trigger]
        preference = _preference_for_common_cause(rare, trigger, window)
        if preference > -math.inf:
            count += _add_candidate(rare, count, rare.common_causes[at], preference)
    return count


@inlined
def _preference_for_common_cause(rare: RareState, trigger: Trigger, window: float) -> float:
    struck, preference = 0, 0.0
    for at in range(trigger.first_dependent, trigger.first_dependent + trigger.dependent_count):
        index = rare.plant.members[at]
        if _is_exposed(rare, index):
            struck += 1
            preference -= math.log(rare.forced[index].typical_hazard)
            window = smaller(window, rare.forced[index].typical_repair)
    return preference + (rare.steps_left - struck + 0.5) * math.log(window) if struck else -math.inf


@kernel
def _add_candidate(rare: RareState, place: int, index: int, preference: float) -> int:
    """Returns 1 if it can fail now."""
    candidate, hazard = rare.candidates[place], hazard_now(rare, index)
    candidate.component, candidate.hazard = index, hazard
    candidate.preference = preference + math.log(hazard)
    return 1 if hazard > 0 else 0


@kernel
def all_held(rare: RareState) -> bool:
    for at in range(rare.held_count):
        component = rare.plant.components[rare.held[at]]
        is_the_same = component.failures == rare.forced[rare.held[at]].held_failure
        if component.stage == WORKING or not is_the_same:
            return False
    return True


@kernel
def choose_time(rare: RareState, step: int) -> float:
    """A time before any forced failure is repaired, weighted to estimate the integral."""
    plant = rare.plant
    end = likely_end = plant.mission
    for at in range(rare.held_count):
        component = plant.components[rare.held[at]]
        if component.stage == IN_REPAIR:
            end = smaller(end, component.due)
        elif rare.forced[rare.held[at]].is_repaired:
            likely_end = smaller(likely_end, _likely_end(rare, rare.held[at]))
    length = larger(end - plant.now, 0.0)
    likely = smaller(larger(likely_end - plant.now, 1e-9 * length), length)
    if likely < length * (1 - 1e-9) and choose(rare, rare.overrun_proposal, 2):
        # The overrun has no bound, so fractions near 1 map to any multiple of the guess.
        wait = likely / (1 - choose_fraction(rare, rare.time_proposals, OVERRUN_STEP))
        rare.weight *= wait * wait / likely if wait < length else 0.0
        return plant.now + smaller(wait, length)
    if likely < length * (1 - 1e-9):
        length, step = likely, QUEUED_STEP
    rare.weight *= length
    return plant.now + length * choose_fraction(rare, rare.time_proposals, step)


@inlined
def _likely_end(rare: RareState, index: int) -> float:
    """A guess at the end of a repair that has not begun."""
    plant = rare.plant
    component = plant.components[index]
    if component.stage == QUEUED:
        return _end_of_queue(plant, component.crew) + _time_overtaken(rare, index)
    if component.stage == DELAYED:
        return component.due + component.next_duration
    if component.stage == HIDDEN:
        return plant.tasks[rare.forced[index].inspection].due + component.next_duration
    return math.inf


@inlined
def _end_of_queue(plant: EventState, crew: int) -> float:
    free_at, backlog = plant.mission, 0.0
    for index in range(len(plant.components)):
        component = plant.components[index]
        if component.crew == crew and component.stage == IN_REPAIR:
            free_at = smaller(free_at, component.due)
        elif component.crew == crew and component.stage == QUEUED:
            backlog += component.next_duration
    return free_at + backlog


@inlined
def _time_overtaken(rare: RareState, index: int) -> float:
    """A generous guess at the work of higher priority that will come while a job waits."""
    plant, load, work = rare.plant, 0.0, 0.0
    waiting = plant.components[index]
    for other in range(len(plant.components)):
        component, forced = plant.components[other], rare.forced[other]
        if component.crew == waiting.crew and component.queue < waiting.queue:
            busy = forced.typical_hazard * forced.typical_repair
            load, work = load + busy, work + busy * forced.typical_repair
    if not load:
        return 0.0
    # Such a job's typical length times the root of its load: the spread outweighs the mean.
    spread = work / math.sqrt(load)
    idle = 1 - smaller(load / plant.crews[waiting.crew].size, _MOST_LOAD)
    return _OVERTAKING_MARGIN * spread / idle
