"""The event kernel's entry point: it runs a chunk of histories and adds each to the tally."""

from simcore.compiler.instructions import larger
from simcore.compiler.jit import entry, inlined, kernel
from simcore.solvers import tally as tallies
from simcore.solvers.control import Chunk, chunk_at, has_ended, history_loops
from simcore.solvers.event.event_loop import advance
from simcore.solvers.event.outages import attribute_outage
from simcore.solvers.event.start import reset_history, start_mission
from simcore.solvers.event.state import MAINTENANCE, WORKING, EventState, event_state_at, has
from simcore.solvers.event_queue import key_at
from simcore.solvers.sampling.streams import history_key
from simcore.solvers.tally import Tally, add, tally_at

_run_to_horizon, _tally_first_failure = history_loops(advance)


@entry
def run_histories(state_address: int, tally_address: int, chunk_address: int) -> None:
    plant = event_state_at(state_address)
    tally, chunk = tally_at(tally_address), chunk_at(chunk_address)
    for history in range(chunk.first, chunk.first + chunk.count):
        reset_history(plant, history_key(chunk.seed_key, history))
        start_mission(plant, tally)
        run_until(plant, tally, chunk, plant.mission)
        if has_ended(chunk):
            return
        _tally_history(plant, tally)
        _tally_first_failure(plant, tally, chunk)


@inlined
def run_until(plant: EventState, tally: Tally, chunk: Chunk, time: float) -> None:
    """Take all events up to a time, and those of its instant."""
    plant.horizon = key_at(time, plant.calendar.tag_mask, plant.calendar.tag_mask)
    _run_to_horizon(plant, tally, chunk)


@kernel
def _tally_history(plant: EventState, tally: Tally) -> None:
    rest = larger(plant.mission - plant.changed_at, 0.0)
    uptime = plant.uptime + (0.0 if plant.down else rest)
    downtime = plant.downtime + (rest if plant.down else 0.0)
    failures = float(plant.failures)
    planned = plant.planned_downtime + (rest if plant.in_planned_outage else 0.0)
    tallies.add_system(tally, plant.mission, uptime, downtime, planned, failures)
    _tally_causes(plant, tally, downtime)
    if plant.down:
        attribute_outage(plant, plant.mission)
    if has(plant, MAINTENANCE):
        _tally_maintenance(plant, tally, downtime)

    for index in range(len(plant.components)):
        component, sums = plant.components[index], tally.components[index]
        if component.stage != WORKING:
            component.downtime += larger(plant.mission - component.down_since, 0.0)
        tallies.add_component(sums, component.failures, component.downtime)
        tallies.add_outages(sums, component.outages, component.outage_time, failures)

    for index in range(len(plant.crews)):
        crew = plant.crews[index]
        tallies.add_crew(tally.crews[index], crew.busy, crew.jobs, crew.wait)


@inlined
def _tally_causes(plant: EventState, tally: Tally, downtime: float) -> None:
    if not plant.features:
        add(tally.causes[tallies.REPAIR], downtime)
        return
    if plant.down:
        plant.downtime_by_cause[plant.cause] += larger(plant.mission - plant.cause_since, 0.0)
    for cause in range(len(tally.causes)):
        add(tally.causes[cause], plant.downtime_by_cause[cause])


@kernel
def _tally_maintenance(plant: EventState, tally: Tally, downtime: float) -> None:
    for index in range(len(plant.pools)):
        pool, sums = plant.pools[index], tally.pools[index]
        add(sums.taken, pool.taken)
        add(sums.stockouts, pool.stockouts)
        tallies.add_with_count(sums.wait, pool.wait, pool.taken)
    if not len(tally.costs):
        return
    spent, costs, lost = plant.spent, tally.costs[0], downtime * plant.downtime_cost
    whole = spent.repair + spent.preventive + spent.inspection + lost
    add(costs.whole, whole)
    add(costs.repair, spent.repair)
    add(costs.preventive, spent.preventive)
    add(costs.inspection, spent.inspection)
    add(costs.downtime, lost)
    tallies.add_to_histogram(tally.cost_spread, whole, plant.max_cost, 1.0)
    for index in range(len(plant.components)):
        add(tally.component_costs[index], plant.maintenance[index].spent)
