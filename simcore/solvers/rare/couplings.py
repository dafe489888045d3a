"""Which standby groups and crews bear on the rest of a cut, and whose failure could enable it."""

import math
from typing import Final

from simcore.compiler.instructions import larger, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers.rare.hazards import is_ageing
from simcore.solvers.rare.proposals import next_uniform, note_taken, probability_in_use
from simcore.solvers.rare.state import (
    BIN_COUNT,
    FIRST_SCENE,
    LATER_SCENE,
    MOST_ENABLING,
    SCENE_AFTER_MEMBER,
    Coupling,
    Enabler,
    RareState,
)

_FEW_ENABLERS: Final = 16
_LONG_JOB: Final = 2.0
_FAIR_JOB: Final = 0.5
_FAIR_LOAD: Final = 1e-3
"""A job about as long as a pending one matters only if it is under way this share of the time."""


@kernel
def engage_couplings(rare: RareState) -> None:
    """List those that have a pending component and an enabler. An enabler serves only one."""
    rare.engaged_count = 0
    if not len(rare.couplings) or rare.scene_end <= rare.scene_start:
        return
    for at in range(rare.pending_count):
        _engage(rare, rare.forced[rare.pending[at]].group)
    for at in range(rare.pending_count):
        _engage(rare, rare.forced[rare.pending[at]].crew)


@kernel
def _engage(rare: RareState, number: int) -> None:
    if number == NONE or is_engaged(rare, number):
        return
    coupling = rare.couplings[number]
    last, waiting, shortest, hazard = NONE, 0, math.inf, 0.0
    scene = LATER_SCENE if rare.held_count else FIRST_SCENE
    for at in range(rare.pending_count):
        index = rare.pending[at]
        forced = rare.forced[index]
        if forced.group != number and forced.crew != number:
            continue
        if forced.is_pending:
            last, waiting = max(last, index), waiting + 1
            shortest = smaller(shortest, forced.typical_repair)
            hazard = larger(hazard, forced.typical_hazard)
        else:
            scene = SCENE_AFTER_MEMBER
    if not waiting:
        return
    # A group stays on a unit until that fails. A crew remembers for as long as its longest job.
    coupling.memory = 0.0 if coupling.node == NONE else 1 / hazard
    if not _claim_enablers(rare, coupling, shortest):
        return
    forced = rare.forced[last]
    first = forced.crew_counts if coupling.node == NONE else forced.group_counts
    coupling.count_proposal = first + (2 * scene + (waiting > 1)) * (MOST_ENABLING + 1)
    coupling.lead_proposal = rare.lead_proposals + (2 * number + (scene > FIRST_SCENE)) * BIN_COUNT
    rare.engaged[rare.engaged_count] = number
    rare.engaged_count += 1


@inlined
def is_engaged(rare: RareState, number: int) -> bool:
    found = 0
    for at in range(rare.engaged_count):
        found += rare.engaged[at] == number
    return found > 0


@inlined
def _claim_enablers(rare: RareState, coupling: Coupling, shortest_repair: float) -> bool:
    coupling.total = 0.0
    for at in range(coupling.first_enabler, coupling.first_enabler + coupling.enabler_count):
        enabler = rare.enablers[at]
        forced = rare.forced[enabler.component]
        if forced.enabler == NONE and _can_enable(rare, enabler, shortest_repair):
            forced.enabler = at
            coupling.total += rare.options[rare.enabler_proposal + at].probability
            if enabler.job != NONE:
                coupling.memory = larger(coupling.memory, _job_length(rare, enabler))
    return coupling.total > 0


@inlined
def _job_length(rare: RareState, enabler: Enabler) -> float:
    return rare.forced[enabler.job].typical_repair * enabler.backlog


@inlined
def _can_enable(rare: RareState, enabler: Enabler, shortest_repair: float) -> bool:
    forced = rare.forced[enabler.component]
    if forced.is_pending and not forced.is_repaired:
        return False
    if enabler.job == NONE:
        return True
    length = _job_length(rare, enabler)
    ratio = _FAIR_JOB if forced.typical_hazard * length > _FAIR_LOAD else _LONG_JOB
    return not rare.forced[enabler.job].is_pending and length > ratio * shortest_repair


@kernel
def release_couplings(rare: RareState) -> None:
    for number in range(rare.engaged_count):
        coupling = rare.couplings[rare.engaged[number]]
        for at in range(coupling.first_enabler, coupling.first_enabler + coupling.enabler_count):
            rare.forced[rare.enablers[at].component].enabler = NONE


@inlined
def _is_open(rare: RareState, coupling: Coupling, at: int) -> bool:
    index = rare.enablers[at].component
    is_claimed = rare.forced[index].enabler == at
    return is_claimed and (not _is_choosy(coupling) or is_ageing(rare.plant, index))


@inlined
def _is_choosy(coupling: Coupling) -> bool:
    """Whether it chooses among those that are ageing. A large crew has too many to look at."""
    return coupling.node != NONE or coupling.enabler_count <= _FEW_ENABLERS


@inlined
def choose_enabler(rare: RareState, coupling: Coupling) -> int:
    first, end = coupling.first_enabler, coupling.first_enabler + coupling.enabler_count
    total = defensive_total = 0.0
    for at in range(first, end):
        if _is_open(rare, coupling, at):
            total += rare.options[rare.enabler_proposal + at].probability
            defensive_total += rare.options[rare.enabler_proposal + at].defensive_probability
    left = next_uniform(rare) * (defensive_total if rare.is_defensive else total)
    for at in range(first, end):
        if not _is_open(rare, coupling, at):
            continue
        left -= probability_in_use(rare, rare.enabler_proposal + at)
        if left < 0:
            option = rare.options[rare.enabler_proposal + at]
            tuned = option.probability / total
            rare.defensive_ratio *= option.defensive_probability / defensive_total / tuned
            note_taken(rare, rare.enabler_proposal + at)
            index = rare.enablers[at].component
            return index if is_ageing(rare.plant, index) else NONE
    return NONE


@inlined
def share_of_enabler(rare: RareState, coupling: Coupling, index: int) -> float:
    """The probability that ``choose_enabler`` would now choose it, by the tuned proposal."""
    total = coupling.total
    if _is_choosy(coupling):
        total = 0.0
        for at in range(coupling.first_enabler, coupling.first_enabler + coupling.enabler_count):
            if _is_open(rare, coupling, at):
                total += rare.options[rare.enabler_proposal + at].probability
    return rare.options[rare.enabler_proposal + rare.forced[index].enabler].probability / total
