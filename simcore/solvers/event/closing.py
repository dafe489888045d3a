"""The end of the mission: adding a history to the tally."""

from simcore.compiler.instructions import larger
from simcore.compiler.jit import inlined, kernel
from simcore.solvers.event.observing import blame_culprit
from simcore.solvers.event.plant import UPKEEP, WORKING, Plant, has
from simcore.solvers.tally import (
    REPAIR,
    Tally,
    add,
    add_component,
    add_crew,
    add_outages,
    add_system,
    add_with_count,
    spread,
)


@kernel
def close_mission(plant: Plant, tally: Tally) -> None:
    rest = larger(plant.mission - plant.changed_at, 0.0)
    uptime = plant.uptime + (0.0 if plant.down else rest)
    downtime = plant.downtime + (rest if plant.down else 0.0)
    failures = float(plant.failures)
    excused = plant.excused_time + (rest if plant.excused else 0.0)
    add_system(tally, plant.mission, uptime, downtime, excused, failures)
    _add_causes(plant, tally, downtime)
    if plant.down:
        blame_culprit(plant, plant.mission)
    if has(plant, UPKEEP):
        _add_upkeep(plant, tally, downtime)

    for index in range(len(plant.components)):
        component, sums = plant.components[index], tally.components[index]
        if component.stage != WORKING:
            component.downtime += larger(plant.mission - component.down_since, 0.0)
        add_component(sums, component.failures, component.downtime)
        add_outages(sums, component.outages, component.outage_time, failures)

    for index in range(len(plant.crews)):
        crew = plant.crews[index]
        add_crew(tally.crews[index], crew.busy, crew.jobs, crew.wait)


@inlined
def _add_causes(plant: Plant, tally: Tally, downtime: float) -> None:
    if not plant.features:
        add(tally.causes[REPAIR], downtime)
        return
    if plant.down:
        plant.downtime_by_cause[plant.cause] += larger(plant.mission - plant.cause_since, 0.0)
    for cause in range(len(tally.causes)):
        add(tally.causes[cause], plant.downtime_by_cause[cause])


@kernel
def _add_upkeep(plant: Plant, tally: Tally, downtime: float) -> None:
    for index in range(len(plant.pools)):
        pool, sums = plant.pools[index], tally.pools[index]
        add(sums.taken, pool.taken)
        add(sums.stockouts, pool.stockouts)
        add_with_count(sums.wait, pool.wait, pool.taken)
    if not len(tally.costs):
        return
    spent, costs, lost = plant.spent, tally.costs[0], downtime * plant.downtime_cost
    whole = spent.repair + spent.preventive + spent.inspection + lost
    add(costs.whole, whole)
    add(costs.repair, spent.repair)
    add(costs.preventive, spent.preventive)
    add(costs.inspection, spent.inspection)
    add(costs.downtime, lost)
    spread(tally.cost_spread, whole, plant.most_cost, 1.0)
    for index in range(len(plant.components)):
        add(tally.component_costs[index], plant.upkeep[index].spent)
