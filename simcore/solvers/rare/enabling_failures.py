"""Enabling failures: failures outside the cut that set the scene for it.

They act through a coupling: they move a standby group on to another unit, or occupy a crew. Before
each forced failure, every coupling that the rest of the cut belongs to gets a tuned number of extra
failures, at tuned times. Any failure could have been one of those or have occurred by itself, and
the weight sums over both (the balance heuristic of multiple importance sampling). So a scene has
the same small weight however it arose, and no history is wasted on a failure too many.
"""

import math
from typing import Final

from simcore.compiler.instructions import larger, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers import control
from simcore.solvers.control import Chunk, has_ended
from simcore.solvers.event.event_calendar import is_failure, next_key
from simcore.solvers.event.event_loop import advance
from simcore.solvers.event.kernel import run_until
from simcore.solvers.event.state import IN_REPAIR, QUEUED, STOPS, has
from simcore.solvers.event_queue import key_at
from simcore.solvers.rare.couplings import (
    choose_enabler,
    engage_couplings,
    is_engaged,
    release_couplings,
    share_of_enabler,
)
from simcore.solvers.rare.forcing import ANY_BITS, force, must_queue
from simcore.solvers.rare.hazards import bits_of_time, favour_survival, hazard_now
from simcore.solvers.rare.proposals import density_at, draw_fraction, draw_option, next_uniform
from simcore.solvers.rare.state import ENABLING_STEP, MOST_ENABLING, Coupling, RareState
from simcore.solvers.rare.switch_overs import bias_switches, unbias_switches
from simcore.solvers.sampling.draws import COMPETING
from simcore.solvers.tally import Tally

_SELDOM_BY_ITSELF: Final = 0.3
"""A failure counts as that if it is at least so likely to be an extra one."""
_FOLLOW_UP: Final = 0
"""The first of a coupling's slots. The others hold the times of its extra failures."""


@kernel
def set_the_scene(rare: RareState, tally: Tally, chunk: Chunk, end: float) -> None:
    """Run the history up to the time of the next forced failure."""
    plant = rare.plant
    rare.scene_start, rare.scene_end = plant.now, end
    engage_couplings(rare)
    if not rare.engaged_count:
        run_until(plant, tally, chunk, end)
        return
    for at in range(rare.engaged_count):
        _plan(rare, rare.couplings[rare.engaged[at]])
    limit = chunk.events + chunk.event_limit
    while rare.weight > 0 and _take_enabling_failure(rare, tally, chunk, limit):
        pass
    plant.now = larger(plant.now, end)
    for at in range(rare.engaged_count):
        _weigh(rare, rare.couplings[rare.engaged[at]])
    release_couplings(rare)


@inlined
def _plan(rare: RareState, coupling: Coupling) -> None:
    count = draw_option(rare, coupling.count_proposal, MOST_ENABLING + 1)
    for place in range(MOST_ENABLING + 1):
        slot = rare.slots[coupling.first_slot + place]
        slot.time, slot.ratio_sum = math.inf, 0.0 if place else 1.0
        if 0 < place <= count:
            slot.time = rare.scene_end - _draw_lead(rare, coupling)
    coupling.follow_up_rate, coupling.is_disturbed = 0.0, False


@inlined
def _draw_lead(rare: RareState, coupling: Coupling) -> float:
    """Fractions span the scene, but in a long one most fall within the coupling's memory."""
    fraction = draw_fraction(rare, coupling.lead_proposal)
    return fraction / ((1 - fraction) / coupling.memory + 1 / (rare.scene_end - rare.scene_start))


@inlined
def _density_of_lead(rare: RareState, coupling: Coupling, lead: float) -> float:
    slope = 1 / coupling.memory + 1 / (rare.scene_end - rare.scene_start)
    stretch = 1 + lead / coupling.memory
    density = density_at(rare, coupling.lead_proposal, lead * slope / stretch)
    return density * slope / (stretch * stretch)


@inlined
def _take_enabling_failure(rare: RareState, tally: Tally, chunk: Chunk, limit: int) -> bool:
    """Run on through the next one, extra or not. Returns False if the scene ends first."""
    plant, time, owner, planned = rare.plant, rare.scene_end, NONE, NONE
    for at in range(rare.engaged_count):
        first = rare.couplings[rare.engaged[at]].first_slot
        for slot in range(first, first + MOST_ENABLING + 1):
            if rare.slots[slot].time < time:
                time, owner, planned = rare.slots[slot].time, rare.engaged[at], slot
    index = _run_to_enabler(rare, tally, chunk, time, limit)
    is_extra = index == NONE
    if is_extra:
        if planned == NONE or has_ended(chunk):
            return False
        plant.now, rare.slots[planned].time = larger(plant.now, time), math.inf
        index = choose_enabler(rare, rare.couplings[owner])
        if index == NONE:
            rare.weight = 0.0
            return False
    coupling = rare.couplings[rare.enablers[rare.forced[index].enabler].coupling]
    if coupling.node == NONE:
        _give_job(rare, tally, chunk, coupling, index, is_extra)
    else:
        _disturb_group(rare, tally, chunk, coupling, index, is_extra)
    return True


@inlined
def _give_job(
    rare: RareState, tally: Tally, chunk: Chunk, crew: Coupling, index: int, is_extra: bool
) -> None:
    """An extra job that starts at once is drawn on condition that it outlasts the scene."""
    plant, least_bits = rare.plant, ANY_BITS
    component, lead = plant.components[index], rare.scene_end - plant.now
    is_own_job = rare.enablers[rare.forced[index].enabler].job == index
    starts_at_once = component.after_failure == QUEUED and not must_queue(plant, index)
    must_last = is_own_job and starts_at_once and component.repair.law.kind != COMPETING
    if is_extra or not must_last or component.next_duration > lead:
        least_bits = bits_of_time(plant.laws, component.repair.law, lead) if must_last else ANY_BITS
        _note_failure(rare, crew, index, float(~least_bits) * 2.0**-64)
    if is_extra:
        force(rare, tally, index, ENABLING_STEP, least_bits)
    else:
        chunk.events += advance(plant, tally, 1)


@inlined
def _disturb_group(
    rare: RareState, tally: Tally, chunk: Chunk, group: Coupling, index: int, is_extra: bool
) -> None:
    node = rare.plant.nodes[group.node]
    extra_share, lost_units = _note_failure(rare, group, index, 1.0), node.failed_inputs
    if is_extra:
        force(rare, tally, index, ENABLING_STEP, ANY_BITS)
    elif group.is_disturbed:
        # A fragile spare soon fails by itself, and the switch-over after that can fail too.
        bias_switches(rare, ENABLING_STEP)
        chunk.events += advance(rare.plant, tally, 1)
        unbias_switches(rare)
    else:
        chunk.events += advance(rare.plant, tally, 1)
    group.is_disturbed = extra_share > _SELDOM_BY_ITSELF
    if rare.forced[index].trigger != NONE:
        _follow_up_common_cause(rare, index, extra_share)
    elif node.failed_inputs == lost_units:
        _start_follow_up(rare, group, index, extra_share)
    if group.is_disturbed:
        _keep_in_service(rare, group)


@inlined
def _keep_in_service(rare: RareState, coupling: Coupling) -> None:
    """A pending spare that failed by itself would hand back its place, and undo the scene."""
    for at in range(rare.pending_count):
        forced = rare.forced[rare.pending[at]]
        is_member = forced.group != NONE and rare.couplings[forced.group].node == coupling.node
        if forced.is_pending and is_member:
            favour_survival(rare, rare.pending[at], rare.scene_end)


@inlined
def _run_to_enabler(rare: RareState, tally: Tally, chunk: Chunk, time: float, limit: int) -> int:
    """Take events up to a time, but stop short of an enabler's own failure, and return it."""
    plant, calendar = rare.plant, rare.plant.calendar
    plant.horizon = key_at(time, calendar.tag_mask, calendar.tag_mask)
    while not has_ended(chunk):
        key = next_key(plant)
        if key > plant.horizon:
            break
        index = key & calendar.timer_mask
        if chunk.events > limit:
            chunk.status = control.TOO_MANY_EVENTS
        elif is_failure(calendar, key) and rare.forced[index].enabler != NONE:
            stopped = plant.downtime if has(plant, STOPS) else 0.0
            plant.now = larger(plant.now, plant.components[index].due + stopped)
            return index
        else:
            chunk.events += advance(plant, tally, 1)
    return NONE


@kernel
def _note_failure(rare: RareState, coupling: Coupling, index: int, lasting: float) -> float:
    """Just before an enabler fails. Returns roughly how likely it is to be an extra failure.

    ``lasting`` is the probability of the condition on an extra failure's repair.
    """
    now = rare.plant.now
    share, hazard = share_of_enabler(rare, coupling, index), hazard_now(rare, index)
    if hazard == 0 or lasting == 0:
        rare.weight = 0.0
        return 0.0
    follow_up = share * coupling.follow_up_rate if now < coupling.follow_up_end else 0.0
    _end_follow_up(rare, coupling)
    rare.weight /= 1 + follow_up / hazard
    extra = share * _density_of_lead(rare, coupling, rare.scene_end - now) / lasting
    for slot in range(coupling.first_slot + MOST_ENABLING, coupling.first_slot, -1):
        rare.slots[slot].ratio_sum += rare.slots[slot - 1].ratio_sum * extra / (hazard + follow_up)
    return 1 - hazard / (hazard + follow_up + extra / 2)


@inlined
def _follow_up_common_cause(rare: RareState, cause: int, mean_count: float) -> None:
    """It weakens a unit in every group that it strikes, and each can then move on."""
    plant = rare.plant
    trigger = plant.triggers[rare.forced[cause].trigger]
    for at in range(trigger.first_dependent, trigger.first_dependent + trigger.dependent_count):
        index = plant.members[at]
        if not is_engaged(rare, rare.forced[index].group):
            continue
        group = rare.couplings[rare.forced[index].group]
        if not plant.nodes[group.node].failed_inputs:
            _end_follow_up(rare, group)
            _start_follow_up(rare, group, index, mean_count)


@kernel
def _start_follow_up(rare: RareState, coupling: Coupling, index: int, mean_count: float) -> None:
    """A unit that has survived a failure needs another before the repair, so raise the hazards."""
    component, forced, now = rare.plant.components[index], rare.forced[index], rare.plant.now
    back = component.due if component.stage == IN_REPAIR else now + forced.typical_repair
    end = smaller(back, rare.scene_end)
    if end > now:
        coupling.follow_up_start, coupling.follow_up_end = now, end
        coupling.follow_up_rate = mean_count / (end - now)
        time = now - math.log1p(-next_uniform(rare)) / coupling.follow_up_rate
        rare.slots[coupling.first_slot + _FOLLOW_UP].time = time if time < end else math.inf


@kernel
def _end_follow_up(rare: RareState, coupling: Coupling) -> None:
    if coupling.follow_up_rate:
        lasted = smaller(rare.plant.now, coupling.follow_up_end) - coupling.follow_up_start
        rare.weight *= math.exp(coupling.follow_up_rate * lasted)
        coupling.follow_up_rate = 0.0
        rare.slots[coupling.first_slot + _FOLLOW_UP].time = math.inf


@inlined
def _weigh(rare: RareState, coupling: Coupling) -> None:
    """Any n of the failures could have been the extra ones, drawn in any of n! orders."""
    _end_follow_up(rare, coupling)
    ratio, orders = 0.0, 1.0
    for count in range(MOST_ENABLING + 1):
        probability = rare.options[coupling.count_proposal + count].probability
        ratio += probability * orders * rare.slots[coupling.first_slot + count].ratio_sum
        orders *= count + 1
    rare.weight /= ratio
