"""Preventive work on a component with modes (rule 17).

The job belongs to a part of its own, which never fails and follows the modes that it renews.
"""

from simcore.compiler.jit import inlined, kernel
from simcore.solvers.event import crews, state
from simcore.solvers.event.ageing import cancel_life, start_new
from simcore.solvers.event.assemblies import come_back, go_down
from simcore.solvers.event.event_calendar import cancel_work
from simcore.solvers.event.propagation import set_in_service
from simcore.solvers.event.state import EventState


@inlined
def _first_mode(plant: EventState, job: int) -> int:
    return job - plant.maintenance[job].mode_count


@kernel
def can_be_renewed(plant: EventState, job: int) -> bool:
    """Whether the component passes something, and no work is being done on it."""
    for mode in range(_first_mode(plant, job), job):
        stage = plant.components[mode].stage
        is_at_work = stage == state.IN_REPAIR or state.is_in_planned_work(stage)
        if stage != state.WORKING and (is_at_work or not plant.maintenance[mode].leaves_output):
            return False
    return True


@inlined
def is_beyond_renewal(plant: EventState, index: int) -> bool:
    """Whether a part's planned work is over for good."""
    for part in range(_first_mode(plant, index), index + 1):
        is_final = plant.components[part].stage == state.UNREPAIRABLE
        if is_final and not plant.maintenance[part].leaves_output:
            return True
    return False


@kernel
def has_overdue_mode(plant: EventState, job: int) -> bool:
    found = False
    for mode in range(_first_mode(plant, job), job):
        found |= plant.maintenance[mode].is_overdue
    return found


@kernel
def stop_modes(plant: EventState, job: int, takes_time: bool) -> None:
    """The work starts. Repairs that are waiting are dropped."""
    for mode in range(_first_mode(plant, job), job):
        component = plant.components[mode]
        if component.stage == state.WORKING:
            go_down(plant, mode)
        elif component.stage == state.QUEUED:
            crews.leave_queue(plant, mode)
        cancel_work(plant, mode)
        cancel_life(plant, mode)
        component.stage, plant.maintenance[mode].is_overdue = state.IN_RENEWAL, False
        if takes_time:
            set_in_service(plant, mode, False)


@kernel
def renew_modes(plant: EventState, job: int) -> None:
    for mode in range(_first_mode(plant, job), job):
        plant.components[mode].stage = state.WORKING
        come_back(plant, mode)
        start_new(plant, mode)
        if plant.nodes[mode].failed or state.has(plant, state.FLOW):
            set_in_service(plant, mode, True)
