"""Components' ages: dormancy (rule 4), imperfect repair (rule 9) and renewal ages (rule 10)."""

import math

from simcore.compiler.instructions import either, larger
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.record_types import section
from simcore.compiler.records import NONE
from simcore.solvers.controls.terms import add_life
from simcore.solvers.event import hooks, trains
from simcore.solvers.event.draws_ahead import draw_life
from simcore.solvers.event.event_calendar import cancel_failure, life_clock, schedule_failure
from simcore.solvers.event.node_state import RUNNING, Unit
from simcore.solvers.event.state import (
    CONTROLS,
    DORMANCY,
    MAINTENANCE,
    WORKING,
    EventState,
    StartAge,
    has,
)
from simcore.solvers.sampling.draws import last_bits
from simcore.solvers.sampling.virtual_age import life_from_age


@inlined
def failure_time(plant: EventState, index: int, life: float) -> float:
    """When a component with this much life left will fail, if its speed stays as it is."""
    if not has(plant, DORMANCY):
        return life_clock(plant) + life
    ageing = plant.ageing[index]
    ageing.life_left = life
    if ageing.speed == 1:
        return life_clock(plant) + life
    return life_clock(plant) + life / ageing.speed if ageing.speed > 0 else math.inf


@inlined
def run_for(plant: EventState, index: int, life: float) -> None:
    if trains.is_in_train(plant, index):
        cancel_failure(plant, index)
        trains.join_train(plant, index, life)
        return
    due = failure_time(plant, index, life)
    plant.components[index].due = due
    schedule_failure(plant, index, due)


@inlined
def start_run(plant: EventState, index: int, life: float) -> None:
    """``run_for`` at the start, or after a repair or a renewal."""
    if has(plant, MAINTENANCE):
        life = plan_run(plant, index, life, plant.maintenance[index].renewal_age)
    run_for(plant, index, life)


@inlined
def start_new(plant: EventState, index: int) -> None:
    """After a renewal. What a common cause's split has left unable to fail stays so."""
    component = plant.components[index]
    life = draw_life(plant, component)
    plant.maintenance[index].age = 0.0
    start_run(plant, index, math.inf if component.is_absent else life)
    if has(plant, CONTROLS):
        follow_life(plant, index, 0.0, life)


@kernel
def follow_life(plant: EventState, index: int, age: float, life: float) -> None:
    """A run starts at this age, and its life goes into the control variates."""
    plant.failure_ages[index] = age + life
    part = plant.controls.tables.parts[index]
    if part.hazard.oldest:
        add_life(plant.controls, part, plant.now, age, life)


@kernel
def run_from_start(plant: EventState, index: int, life: float) -> None:
    """One copy of ``start_run`` for all that happens at time zero."""
    start_run(plant, index, life)


@kernel
def start_aged(plant: EventState, start: StartAge) -> None:
    """Draw again the first life of a component that has already run (rule 18)."""
    index, stream = start.component, plant.components[start.component].life
    causes = section(plant.inverse_hazards, start.first_cause, start.cause_count)
    life = life_from_age(plant.laws, causes, start.age, last_bits(stream))
    life = math.inf if plant.components[index].is_absent else life
    if not has(plant, MAINTENANCE):
        run_from_start(plant, index, life)
        return
    maintenance = plant.maintenance[index]
    maintenance.age = start.age if maintenance.cause_count else 0.0
    renewal = larger(maintenance.renewal_age - start.age, 0.0)
    run_for(plant, index, plan_run(plant, index, life, renewal))
    maintenance.run_before = start.age


@inlined
def plan_run(plant: EventState, index: int, life: float, renewal: float) -> float:
    """Returns how long it will run until it fails or reaches its renewal age."""
    maintenance = plant.maintenance[index]
    maintenance.run_life, maintenance.run_before = life, 0.0
    is_renewed_first = life > renewal * (1 + 1e-12)
    maintenance.life_after_renewal_age = either(is_renewed_first, life - renewal, 0.0)
    hooks.life_starts(plant, index, life)
    return either(is_renewed_first, renewal, life)


@kernel
def pause(plant: EventState, index: int) -> None:
    """Stop a working component's life, and keep what is left of it."""
    plant.ageing[index].life_left = left_on_timer(plant, index)
    cancel_life(plant, index)


@kernel
def cancel_life(plant: EventState, index: int) -> None:
    cancel_failure(plant, index)
    if trains.is_in_train(plant, index):
        trains.leave_train(plant, index)
        trains.schedule_leader(plant, trains.train_of(plant, index))


@kernel
def update_virtual_age(plant: EventState, index: int) -> None:
    """At a failure, set the virtual age that the repair will leave (rule 9)."""
    maintenance = plant.maintenance[index]
    # Some life is left if a dependency or a common cause brought the failure.
    run = maintenance.run_life - left_on_timer(plant, index) - maintenance.life_after_renewal_age
    kept = maintenance.kept_of_age * maintenance.age
    maintenance.age = kept + maintenance.kept_of_run * larger(run, 0.0)


@inlined
def life_left(plant: EventState, index: int) -> float:
    """Of a component that works, or that an inspection has stopped."""
    is_working = plant.components[index].stage == WORKING
    left = left_on_timer(plant, index) if is_working else plant.ageing[index].life_left
    return left + plant.maintenance[index].life_after_renewal_age


@inlined
def time_run(plant: EventState, index: int) -> float:
    """Of a working component, since its last repair or renewal."""
    maintenance, left = plant.maintenance[index], left_on_timer(plant, index)
    if maintenance.life_after_renewal_age:
        return maintenance.renewal_age - left
    # An endless life is on the timer only once the renewal age is past.
    return maintenance.run_before + (maintenance.run_life - left if left < math.inf else left)


@inlined
def left_on_timer(plant: EventState, index: int) -> float:
    ageing = plant.ageing[index]
    if trains.is_in_train(plant, index):
        return larger(ageing.due_age - trains.age_of(plant, trains.train_of(plant, index)), 0.0)
    if ageing.speed == 0:
        return ageing.life_left
    return larger(plant.components[index].due - life_clock(plant), 0.0) * ageing.speed


@inlined
def least_life_in(plant: EventState, index: int) -> float:
    """Of a working component, or of the train that a gate heads."""
    if trains.is_in_train(plant, index):
        return trains.first_life(plant, trains.train_of(plant, index))
    return left_on_timer(plant, index)


@inlined
def follow_duty(plant: EventState, unit: Unit) -> None:
    """Set the speed of everything in a unit that has started or stopped running."""
    if unit.only_governed != NONE:
        _set_node_speed(plant, unit.only_governed, 1.0 if unit.duty == RUNNING else unit.dormancy)
    elif unit.governed_count:
        update_speeds(plant, unit.first_governed, unit.governed_count)


@kernel
def update_speeds(plant: EventState, first_member: int, member_count: int) -> None:
    for member in range(first_member, first_member + member_count):
        index = plant.members[member]
        speed = _fastest_use(plant, index)
        if speed != plant.ageing[index].speed:
            _set_node_speed(plant, index, speed)


@inlined
def _set_node_speed(plant: EventState, index: int, speed: float) -> None:
    if index < len(plant.components):
        set_speed(plant, index, speed)
        return
    plant.ageing[index].speed = speed
    if trains.is_in_train(plant, index):
        trains.set_train_speed(plant, trains.train_of(plant, index), speed)


@inlined
def set_speed(plant: EventState, index: int, speed: float) -> None:
    ageing, component = plant.ageing[index], plant.components[index]
    before, ageing.speed = ageing.speed, speed
    if component.stage == WORKING:
        if before > 0:
            ageing.life_left = larger(component.due - life_clock(plant), 0.0) * before
        run_for(plant, index, ageing.life_left)


@inlined
def _fastest_use(plant: EventState, index: int) -> float:
    ageing, fastest = plant.ageing[index], 0.0
    for at in range(ageing.first_use, ageing.first_use + ageing.use_count):
        use = plant.uses[at]
        speed = plant.ageing[use.parent].speed * hooks.ageing_factor(plant, index, at)
        if use.unit != NONE and plant.units[use.unit].duty != RUNNING:
            speed *= plant.units[use.unit].dormancy
        fastest = larger(fastest, speed)
    return fastest
