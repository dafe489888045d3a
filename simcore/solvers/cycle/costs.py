"""Prices, applied to a history's counts when it reaches the end of a period or the mission."""

from simcore.compiler.instructions import larger
from simcore.compiler.jit import inlined, kernel
from simcore.solvers.cycle.planned_work import JUST_AFTER, inspections_until
from simcore.solvers.cycle.state import UP, CycleState, History, component_of
from simcore.solvers.tally import Tally, add, add_to_histogram


@inlined
def _costs_of(plant: CycleState, history: History, index: int) -> tuple[float, float, float]:
    """A job is charged when it starts (rule 12), so the latest repair may not count yet."""
    component, prices = component_of(plant, history, index), plant.prices[index]
    repairs = component.failures - (component.start > history.horizon_time * JUST_AFTER)
    inspections = 0.0
    if prices.inspection:
        inspections = inspections_until(plant, history, index, history.horizon_time)
    return (
        repairs * prices.repair,
        component.renewals * prices.renewal,
        inspections * prices.inspection,
    )


@kernel
def cost_of(plant: CycleState, history: History, index: int) -> float:
    repair, renewal, inspection = _costs_of(plant, history, index)
    return repair + renewal + inspection


@kernel
def tally_period_cost(plant: CycleState, history: History, tally: Tally) -> None:
    open_outage = 0.0 if history.state == UP else history.horizon_time - history.changed_at
    cost = (history.downtime + larger(open_outage, 0.0)) * plant.downtime_cost
    for index in range(len(plant.prices)):
        cost += cost_of(plant, history, index)
    add(tally.period_costs[history.cost_period], larger(cost - history.earlier_cost, 0.0))
    history.cost_period, history.earlier_cost = history.cost_period + 1, cost


@kernel
def tally_costs(plant: CycleState, history: History, tally: Tally) -> None:
    repairs = renewals = inspections = 0.0
    for index in range(len(plant.prices)):
        repair, renewal, inspection = _costs_of(plant, history, index)
        add(tally.component_costs[index], repair + renewal + inspection)
        repairs, renewals, inspections = (
            repairs + repair,
            renewals + renewal,
            inspections + inspection,
        )
    sums, downtime = tally.costs[0], history.downtime * plant.downtime_cost
    whole = repairs + renewals + inspections + downtime
    add(sums.whole, whole)
    add(sums.repair, repairs)
    add(sums.preventive, renewals)
    add(sums.inspection, inspections)
    add(sums.downtime, downtime)
    add_to_histogram(tally.cost_spread, whole, plant.max_cost, 1.0)
