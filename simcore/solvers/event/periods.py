"""The figures of each period: what the history's running totals have gained since the last."""

from simcore.compiler.instructions import larger
from simcore.compiler.jit import inlined, kernel
from simcore.solvers.event.event_calendar import flow_key
from simcore.solvers.event.output import count_until_now
from simcore.solvers.event.state import FLOW, EventState, has
from simcore.solvers.tally import Tally, add


@inlined
def cost_so_far(plant: EventState, downtime: float) -> float:
    spent, production = plant.spent, plant.production
    of_jobs = spent.repair + spent.preventive + spent.inspection + spent.shutdown
    return of_jobs + downtime * plant.downtime_cost + production.lost * production.shortfall_cost


@inlined
def downtime_until(plant: EventState, end: float) -> float:
    return plant.downtime + (larger(end - plant.changed_at, 0.0) if plant.down else 0.0)


@kernel
def close_period(plant: EventState, tally: Tally, number: int, end: float) -> None:
    before, failures = plant.before_period, plant.failures
    if not number:
        before.downtime = before.cost = before.lost = 0.0
        before.failures = 0
    downtime = downtime_until(plant, end)
    if has(plant, FLOW):
        plant.now = larger(plant.now, end)
        count_until_now(plant, tally)
        add(tally.period_losses[number], plant.production.lost - before.lost)
    # A step of demand or a phase at the period's end begins the next.
    failures -= plant.production.failed_by_step == flow_key(plant.calendar, end)
    add(tally.periods[number].down, larger(downtime - before.downtime, 0.0))
    add(tally.periods[number].failures, float(failures - before.failures))
    cost = cost_so_far(plant, downtime)
    if len(tally.period_costs):
        add(tally.period_costs[number], larger(cost - before.cost, 0.0))
    before.downtime, before.failures = downtime, failures
    before.cost, before.lost = cost, plant.production.lost
