"""A component's present hazard rate, and typical values of its hazard and repair time."""

import math
from typing import Final

import numpy as np

from simcore.compiler.instructions import larger, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.record_types import section
from simcore.compiler.records import Bits
from simcore.solvers.event.ageing import run_for
from simcore.solvers.event.event_calendar import life_clock
from simcore.solvers.event.state import DORMANCY, MAINTENANCE, STOPS, WORKING, EventState, has
from simcore.solvers.rare.proposals import draw_option, next_uniform
from simcore.solvers.rare.state import RareState
from simcore.solvers.sampling.draws import Laws, Sampler, last_draw, sample
from simcore.solvers.sampling.virtual_age import cumulative_hazard, hazard_rate, life_from_age

_QUANTILES: Final = 16
_SLIGHT_HAZARD: Final = 0.02
_CERTAIN_HAZARD: Final = 30.0


@inlined
def is_ageing(plant: EventState, index: int) -> bool:
    component = plant.components[index]
    is_stopped = _speed(plant, index) == 0 or (has(plant, STOPS) and plant.down)
    return component.stage == WORKING and not is_stopped and not component.is_absent


@inlined
def _speed(plant: EventState, index: int) -> float:
    return plant.ageing[index].speed if has(plant, DORMANCY) else 1.0


@kernel
def hazard_now(rare: RareState, index: int) -> float:
    plant, forced = rare.plant, rare.forced[index]
    if not is_ageing(plant, index):
        return 0.0
    speed = _speed(plant, index)
    age, hazard = _age(rare, index, speed), 0.0
    for cause in range(forced.first_cause, forced.first_cause + forced.cause_count):
        hazard += hazard_rate(plant.laws, rare.inverse_hazards[cause], age)
    return hazard * speed * forced.hazard_share


@inlined
def _age(rare: RareState, index: int, speed: float) -> float:
    """Its life less what is left of it, so that the event loop need not keep ages."""
    plant, forced = rare.plant, rare.forced[index]
    component = plant.components[index]
    left = (component.due - life_clock(plant)) * speed
    if has(plant, MAINTENANCE):
        maintenance = plant.maintenance[index]
        life = maintenance.age + maintenance.run_life - maintenance.life_after_renewal_age
    else:
        life = last_draw(plant.laws, component.life)
        life += forced.extension if forced.extended_life == component.life.counter else 0.0
    return larger(life - left, life * 2.0**-52)


@kernel
def favour_survival(rare: RareState, index: int, until: float) -> None:
    """By a tuned choice, draw its life on condition that it lasts so long at its present speed."""
    plant, forced = rare.plant, rare.forced[index]
    has_renewal_age = has(plant, MAINTENANCE) and plant.maintenance[index].renewal_age < math.inf
    if forced.cause_count != 1 or has_renewal_age or not is_ageing(plant, index):
        return
    speed, cause = _speed(plant, index), rare.inverse_hazards[forced.first_cause]
    age, needed = _age(rare, index, speed), (until - plant.now) * speed
    hazard = cumulative_hazard(plant.laws, cause, age + needed)
    hazard = (hazard - cumulative_hazard(plant.laws, cause, age)) * forced.hazard_share
    if not _SLIGHT_HAZARD < hazard < _CERTAIN_HAZARD:
        return
    proposal = rare.survival_proposals + 2 * index
    left = (plant.components[index].due - life_clock(plant)) * speed
    if draw_option(rare, proposal, 2) and left < needed:
        failed = -math.expm1(math.log1p(-next_uniform(rare)) / forced.hazard_share)
        bits = np.uint64(smaller(failed, 1 - 2.0**-53) * 2.0**64)
        beyond = life_from_age(
            plant.laws, section(rare.inverse_hazards, forced.first_cause, 1), age + needed, bits
        )
        _extend_life(rare, index, left, needed + beyond)
        left = needed + beyond
    conditioned = rare.options[proposal + 1].probability * math.exp(hazard)
    rare.weight /= rare.options[proposal].probability + (conditioned if left >= needed else 0.0)


@inlined
def _extend_life(rare: RareState, index: int, left: float, longer: float) -> None:
    plant, forced = rare.plant, rare.forced[index]
    counter = plant.components[index].life.counter
    earlier = forced.extension if forced.extended_life == counter else 0.0
    forced.extended_life, forced.extension = counter, earlier + longer - left
    if has(plant, MAINTENANCE):
        plant.maintenance[index].run_life += longer - left
    run_for(plant, index, longer)


@kernel
def summarise_laws(rare: RareState) -> None:
    """Set the values of each component that need the compiled samplers, once for each state."""
    plant = rare.plant
    for index in range(len(plant.components)):
        component, forced = plant.components[index], rare.forced[index]
        if forced.fails_once:
            forced.failing_bits = bits_of_time(plant.laws, component.life.law, plant.mission)
        failures = 0.0
        for cause in range(forced.first_cause, forced.first_cause + forced.cause_count):
            failures += cumulative_hazard(plant.laws, rare.inverse_hazards[cause], plant.mission)
        failures *= forced.hazard_share
        forced.typical_repair = plant.mission
        if forced.is_repaired:
            repair = _mean(plant.laws, component.repair.law)
            repair += _mean(plant.laws, plant.logistics[index].delay.law)
            repair += plant.tasks[forced.inspection].every / 2 if forced.inspection >= 0 else 0.0
            forced.typical_repair = smaller(larger(repair, 1e-9 * plant.mission), plant.mission)
        if failures > 1:
            cycle = _mean(plant.laws, component.life.law) + forced.typical_repair
            failures = larger(plant.mission / cycle, 1.0)
        forced.typical_hazard = larger(failures, 1e-30) / plant.mission
    rare.has_summary = True


@kernel
def _mean(laws: Laws, law: Sampler) -> float:
    total = 0.0
    for step in range(_QUANTILES):
        total += sample(laws, law, np.uint64((step + 0.5) / _QUANTILES * 2.0**64))
    return total / _QUANTILES


@kernel
def bits_of_time(laws: Laws, law: Sampler, time: float) -> Bits:
    """The first bits that give a draw beyond this time."""
    found = np.uint64(0)
    for place in range(63, -1, -1):
        tried = found | np.uint64(1) << np.uint64(place)
        if sample(laws, law, tried - np.uint64(1)) <= time * (1 + 1e-12):
            found = tried
    return found
