"""Lives that run at changing speeds (rule 4)."""

import math

from simcore.engine.compiler.instructions import larger
from simcore.engine.compiler.jit import inlined, kernel
from simcore.engine.compiler.records import NONE
from simcore.engine.kernels.event.calendar import life_clock, schedule_failure
from simcore.engine.kernels.event.plant import RUNNING, WORKING, Ageing, Plant, Unit


@inlined
def failure_time(plant: Plant, index: int, life: float) -> float:
    """When a component with this much life left will fail, if its speed stays as it is."""
    if not plant.has_dormancy:
        return life_clock(plant) + life
    ageing = plant.ageing[index]
    ageing.life_left = life
    return life_clock(plant) + life / ageing.speed if ageing.speed > 0 else math.inf


@inlined
def run_for(plant: Plant, index: int, life: float) -> None:
    due = failure_time(plant, index, life)
    plant.components[index].due = due
    schedule_failure(plant.calendar, index, due)


@kernel
def follow_duty(plant: Plant, unit: Unit) -> None:
    """Set the speed of everything in a unit that has started or stopped running."""
    for member in range(unit.first_member, unit.first_member + unit.member_count):
        index = plant.members[member]
        ageing = plant.ageing[index]
        before = ageing.speed
        ageing.speed = _fastest_use(plant, ageing)
        is_working = index < len(plant.components) and plant.components[index].stage == WORKING
        if is_working and ageing.speed != before:
            if before > 0:
                time_left = plant.components[index].due - life_clock(plant)
                ageing.life_left = larger(time_left, 0.0) * before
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
