"""Lives that run at changing speeds (rule 4)."""

import math

from simcore.engine.compiler.instructions import larger
from simcore.engine.compiler.jit import inlined, kernel
from simcore.engine.compiler.records import NONE
from simcore.engine.kernels.event.calendar import cancel_failure, life_clock, schedule_failure
from simcore.engine.kernels.event.plant import DORMANCY, RUNNING, WORKING, Ageing, Plant, Unit, has


@inlined
def failure_time(plant: Plant, index: int, life: float) -> float:
    """When a component with this much life left will fail, if its speed stays as it is."""
    if not has(plant, DORMANCY):
        return life_clock(plant) + life
    ageing = plant.ageing[index]
    ageing.life_left = life
    return life_clock(plant) + life / ageing.speed if ageing.speed > 0 else math.inf


@inlined
def run_for(plant: Plant, index: int, life: float) -> None:
    due = failure_time(plant, index, life)
    plant.components[index].due = due
    schedule_failure(plant, index, due)


@kernel
def pause(plant: Plant, index: int) -> None:
    """Stop a working component's life, and keep what is left of it."""
    ageing = plant.ageing[index]
    if ageing.speed > 0:
        ageing.life_left = (
            larger(plant.components[index].due - life_clock(plant), 0.0) * ageing.speed
        )
    cancel_failure(plant, index)


@inlined
def follow_duty(plant: Plant, unit: Unit) -> None:
    """Set the speed of everything in a unit that has started or stopped running."""
    if unit.lone_component != NONE:
        set_speed(plant, unit.lone_component, 1.0 if unit.duty == RUNNING else unit.dormancy)
    else:
        _update_members(plant, unit)


@kernel
def _update_members(plant: Plant, unit: Unit) -> None:
    for member in range(unit.first_member, unit.first_member + unit.member_count):
        index = plant.members[member]
        speed = _fastest_use(plant, plant.ageing[index])
        if index >= len(plant.components):
            plant.ageing[index].speed = speed
        elif speed != plant.ageing[index].speed:
            set_speed(plant, index, speed)


@inlined
def set_speed(plant: Plant, index: int, speed: float) -> None:
    ageing, component = plant.ageing[index], plant.components[index]
    before, ageing.speed = ageing.speed, speed
    if component.stage == WORKING:
        if before > 0:
            ageing.life_left = larger(component.due - life_clock(plant), 0.0) * before
        run_for(plant, index, ageing.life_left)


@inlined
def _fastest_use(plant: Plant, ageing: Ageing) -> float:
    fastest = 0.0
    for at in range(ageing.first_use, ageing.first_use + ageing.use_count):
        use = plant.uses[at]
        speed = plant.ageing[use.user].speed
        if use.unit != NONE and plant.units[use.unit].duty != RUNNING:
            speed *= plant.units[use.unit].dormancy
        fastest = larger(fastest, speed)
    return fastest
