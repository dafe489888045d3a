"""Preventive work at an opportunity (rule 24)."""

from simcore.compiler.jit import inlined
from simcore.solvers.event.ageing import time_run
from simcore.solvers.event.operations.alarms import rounding_of_age
from simcore.solvers.event.planned_work import fall_due
from simcore.solvers.event.state import WORKING, EventState


@inlined
def take_opportunities(plant: EventState) -> None:
    """The system has gone down."""
    for number in range(len(plant.operations.opportunities)):
        opportunity = plant.operations.opportunities[number]
        index = opportunity.part
        enough = opportunity.run - rounding_of_age(plant, index, opportunity.run)
        if plant.components[index].stage == WORKING and time_run(plant, index) >= enough:
            fall_due(plant, plant.maintenance[index].job_of)
