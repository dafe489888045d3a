"""Enabling failures: rare failures outside the cut that make it much more likely.

There are two kinds: one whose repair occupies the cut's crew, and one that has moved a standby
group on to another unit. A history chooses how many are present when the cut's first component
fails, forces that many, and counts only if no other has occurred.
"""

from typing import Final

from simcore.compiler.instructions import smaller, smaller_int
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers.event.state import WORKING
from simcore.solvers.rare.hazards import hazard_now
from simcore.solvers.rare.proposals import choose, next_uniform, note_taken
from simcore.solvers.rare.state import COUNT_PROPOSALS, MOST_ENABLING, ForcedComponent, RareState

_LONG_JOB: Final = 2.0
_FAIR_JOB: Final = 0.5
_FAIR_LOAD: Final = 1e-3
"""A job about as long as a pending one matters only if it is under way this share of the time."""
_MOST_MEAN_COUNT: Final = 0.3
"""Where more are present on average, the commonest occur often enough without forcing."""


@kernel
def choose_enabling_count(rare: RareState) -> int:
    count, total = 0, 0.0
    for at in range(len(rare.coupled)):
        forced = rare.forced[rare.coupled[at]]
        forced.is_blocker = _can_block(rare, rare.coupled[at])
        if forced.is_blocker or _can_move(rare, forced):
            rare.enabling[count] = at
            count += 1
            total += _mean_count(rare, forced)
    rare.enabling_count = 0
    for at in range(count):
        forced = rare.forced[rare.coupled[rare.enabling[at]]]
        if smaller(total, count * _mean_count(rare, forced)) <= _MOST_MEAN_COUNT:
            rare.enabling[rare.enabling_count] = rare.enabling[at]
            rare.enabling_count += 1
    if not rare.enabling_count:
        return 0
    size, number = MOST_ENABLING + 1, smaller_int(rare.pending_count, COUNT_PROPOSALS) - 1
    return choose(rare, rare.enabling_count_proposals + number * size, size)


@inlined
def _mean_count(rare: RareState, forced: ForcedComponent) -> float:
    lasts = forced.typical_repair if forced.is_blocker else rare.plant.mission
    return forced.typical_hazard * lasts


@inlined
def _can_block(rare: RareState, index: int) -> bool:
    components, forced = rare.plant.components, rare.forced[index]
    if forced.is_pending or components[index].crew == NONE:
        return False
    ratio = _FAIR_JOB if forced.typical_hazard * forced.typical_repair > _FAIR_LOAD else _LONG_JOB
    for at in range(rare.pending_count):
        pending = rare.pending[at]
        is_long = forced.typical_repair > ratio * rare.forced[pending].typical_repair
        if is_long and components[pending].crew == components[index].crew:
            return True
    return False


@inlined
def _can_move(rare: RareState, forced: ForcedComponent) -> bool:
    if forced.group == NONE or (forced.is_pending and not forced.is_repaired):
        return False
    shared = 0
    for at in range(rare.pending_count):
        shared += rare.forced[rare.pending[at]].group == forced.group
    return shared > 0


@kernel
def choose_enabling_failure(rare: RareState) -> int:
    """One of those that can fail now, weighted to estimate the sum of their hazards."""
    total = 0.0
    for at in range(rare.enabling_count):
        candidate = rare.candidates[at]
        candidate.component = rare.coupled[rare.enabling[at]]
        candidate.hazard = hazard_now(rare, candidate.component)
        probability = rare.options[rare.enabling_proposal + rare.enabling[at]].probability
        candidate.preference = probability if candidate.hazard > 0 else 0.0
        total += candidate.preference
    left = next_uniform(rare) * total
    for at in range(rare.enabling_count):
        candidate = rare.candidates[at]
        left -= candidate.preference
        if left < 0:
            note_taken(rare, rare.enabling_proposal + rare.enabling[at])
            rare.weight *= candidate.hazard * total / candidate.preference
            return candidate.component
    rare.weight = 0.0
    return NONE


@kernel
def weigh_enabling_failures(rare: RareState, forced: int) -> None:
    """Just before the cut's first failure. Past ``MOST_ENABLING``, all subsets share equally."""
    present = 0
    for at in range(rare.enabling_count):
        index = rare.coupled[rare.enabling[at]]
        component = rare.plant.components[index]
        is_open = component.stage != WORKING
        present += is_open if rare.forced[index].is_blocker else component.failures
    if smaller_int(present, MOST_ENABLING) != forced:
        rare.weight = 0.0
        return
    for chosen in range(forced):
        rare.weight *= (chosen + 1) / (present - chosen)
    rare.held_count = 0
