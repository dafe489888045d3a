"""A component's present hazard rate, and typical values of its hazard and repair time."""

from typing import Final

import numpy as np

from simcore.compiler.instructions import larger, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import Bits
from simcore.solvers.event.event_calendar import life_clock
from simcore.solvers.event.state import DORMANCY, MAINTENANCE, STOPS, WORKING, EventState, has
from simcore.solvers.rare.state import RareState
from simcore.solvers.sampling.draws import Laws, Sampler, last_draw, sample
from simcore.solvers.sampling.virtual_age import cumulative_hazard, hazard_rate

_QUANTILES: Final = 16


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
    age, hazard = _age(plant, index, speed), 0.0
    for cause in range(forced.first_cause, forced.first_cause + forced.cause_count):
        hazard += hazard_rate(plant.laws, rare.inverse_hazards[cause], age)
    return hazard * speed * forced.hazard_share


@inlined
def _age(plant: EventState, index: int, speed: float) -> float:
    """Its life less what is left of it, so that the event loop need not keep ages."""
    component = plant.components[index]
    left = (component.due - life_clock(plant)) * speed
    if has(plant, MAINTENANCE):
        maintenance = plant.maintenance[index]
        life = maintenance.age + maintenance.run_life - maintenance.life_after_renewal_age
    else:
        life = last_draw(plant.laws, component.life)
    return larger(life - left, life * 2.0**-52)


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
