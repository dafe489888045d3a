"""Failures that bring others with them: dependencies and common causes."""

from simcore.compiler.jit import kernel
from simcore.compiler.records import NONE
from simcore.solvers.event.gates import release_groups
from simcore.solvers.event.logic import Trigger
from simcore.solvers.event.plant import WORKING, Plant
from simcore.solvers.event.repair import force_failure
from simcore.solvers.event.restrictions import block_breaches
from simcore.solvers.sampling.draws import next_bits
from simcore.solvers.sampling.streams import uniform


@kernel
def spread_failures(plant: Plant) -> None:
    """Work through the triggers that an event has pulled, and those that they pull in turn."""
    if len(plant.restrictions):
        block_breaches(plant)
    while plant.pulled.head != NONE:
        trigger = plant.triggers[plant.pulled.head]
        plant.pulled.head, trigger.is_pulled = trigger.next_pulled, False
        if uniform(next_bits(trigger.luck)) <= trigger.probability:
            _fail_dependents(plant, trigger)


@kernel
def _fail_dependents(plant: Plant, trigger: Trigger) -> None:
    plant.holding = trigger.at_once
    for at in range(trigger.first_dependent, trigger.first_dependent + trigger.dependent_count):
        index = plant.members[at]
        if plant.components[index].stage == WORKING and not plant.fans[index].blocked:
            if not trigger.at_once:
                # Each is later than all before it, for the gates that look at the order.
                plant.stamp, plant.stamped_instant = plant.stamp + 1, NONE
            force_failure(plant, index)
            if len(plant.restrictions):
                block_breaches(plant)
    if trigger.at_once:
        release_groups(plant)
