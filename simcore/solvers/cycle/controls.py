"""The draws of a step, as terms of the control variates."""

import math

from simcore.compiler.instructions import lowest_bit, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.lanes import marks
from simcore.compiler.records import NONE
from simcore.solvers.controls.state import Partner, WeightedPart
from simcore.solvers.controls.terms import add_life, add_overlap, add_repair, add_second_repair
from simcore.solvers.cycle.draws import next_repair, uses_draws
from simcore.solvers.cycle.standby import is_spare
from simcore.solvers.cycle.state import (
    CycleState,
    Histories,
    History,
    component_of,
    history_at,
    upkeep_of,
)
from simcore.solvers.cycle.tables import IN_CONTROLS


@kernel
def follow_first_lives(plant: CycleState, history: History) -> None:
    tables = plant.controls.tables
    for at in range(len(tables.lives)):
        life = component_of(plant, history, tables.lives[at]).life_end
        add_life(plant.controls, tables.parts[tables.lives[at]], 0.0, 0.0, life)


@inlined
def mark_draws(plant: CycleState, histories: Histories, first_lane: int) -> int:
    """The lanes whose event draws something that is in a control."""
    marked: int = marks(uses_draws(plant, histories) & (histories.flags & IN_CONTROLS != 0))
    return marked


@kernel
def follow_draws(plant: CycleState, marked: int) -> None:
    """After the events of these lanes."""
    while marked:
        history = history_at(plant.histories, lowest_bit(marked))
        marked &= marked - 1
        part, fails = plant.controls.tables.parts[history.index], history.job == history.index
        # A job in a queue is taken to start at once.
        back = (history.start if history.start < math.inf else history.arrival) + history.duration
        if fails:
            _follow_failure(plant, history, part, smaller(back, plant.mission) - history.now)
        if part.hazard.oldest and back < plant.mission:
            age = _virtual_age(plant, history, history.index) if fails else 0.0
            add_life(plant.controls, part, back, age, history.life)


@inlined
def _follow_failure(plant: CycleState, history: History, part: WeightedPart, length: float) -> None:
    add_repair(plant.controls, part, history.duration)
    for at in range(part.first_partner, part.first_partner + part.partner_count):
        _follow_partner(plant, history, plant.controls.tables.partners[at], length)


@inlined
def _follow_partner(plant: CycleState, history: History, partner: Partner, length: float) -> None:
    other = component_of(plant, history, partner.part)
    life, left = other.life_end - other.end, other.life_end - history.now
    if len(plant.groups) and plant.wiring[partner.part].group != NONE:
        left = math.inf if is_spare(plant, history, partner.part) else other.due - history.now
    if left == math.inf:
        return
    life += _virtual_age(plant, history, partner.part)
    weight = add_overlap(plant.controls, partner, length, life - left, life)
    if weight:
        repair = next_repair(plant, history, partner.part)
        add_second_repair(plant.controls, partner, weight, length - left, repair)


@inlined
def _virtual_age(plant: CycleState, history: History, index: int) -> float:
    """At the start of the run that follows its latest stop."""
    if not len(plant.inverse_hazards):
        return 0.0
    upkeep, renewals = (
        upkeep_of(plant, history, index),
        component_of(plant, history, index).renewals,
    )
    return upkeep.age if upkeep.renewals_at_failure == renewals else 0.0
