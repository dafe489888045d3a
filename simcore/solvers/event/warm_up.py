"""The warm-up (rule 18). A history's clock starts with it, so time zero is later on that clock."""

from simcore.compiler.instructions import larger, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers.event import hooks, state
from simcore.solvers.event.outages import count_outage_at_zero
from simcore.solvers.event.output import count_until_now, reset_losses
from simcore.solvers.event.state import EventState, has
from simcore.solvers.tally import Tally


@inlined
def stop_counting(plant: EventState) -> None:
    """As after the mission, no curve is written. No failure is the first, so none ends the run."""
    plant.past_mission, plant.failures = True, 1


@kernel
def start_counting(plant: EventState, tally: Tally) -> None:
    """At time zero, forget all that has been counted."""
    now = plant.now = larger(plant.now, plant.time_zero)
    if has(plant, state.FLOW):
        count_until_now(plant, tally)
        reset_losses(plant)
    plant.past_mission, plant.failures = False, 0
    plant.changed_at = plant.cause_since = now
    plant.uptime = plant.downtime = plant.planned_downtime = 0.0
    state.reset_costs(plant.spent)
    for cause in range(len(plant.downtime_by_cause)):
        plant.downtime_by_cause[cause] = 0.0
    for number in range(len(plant.crews)):
        crew = plant.crews[number]
        crew.jobs = crew.busy = crew.wait = 0.0
    for number in range(len(plant.pools)):
        pool = plant.pools[number]
        pool.taken = pool.stockouts = pool.wait = 0.0
    for number in range(len(plant.outages)):
        plant.outages[number].since, plant.outages[number].downtime = now, 0.0
    for index in range(len(plant.components)):
        _restart_component(plant, index)
    hooks.counting_starts(plant)
    if plant.down:
        count_outage_at_zero(plant, tally)


@inlined
def _restart_component(plant: EventState, index: int) -> None:
    component, is_at_work = (
        plant.components[index],
        plant.components[index].stage == state.IN_REPAIR,
    )
    component.down_since, component.downtime, component.outage_time = plant.now, 0.0, 0.0
    component.failures = component.outages = 0
    if has(plant, state.MAINTENANCE):
        plant.maintenance[index].spent = 0.0
        is_at_work |= (
            component.stage == state.IN_RENEWAL and plant.maintenance[index].job_of == index
        )
    if is_at_work and component.crew != NONE:
        left = smaller(component.due, plant.mission) - plant.now
        plant.crews[component.crew].busy += larger(left, 0.0)
