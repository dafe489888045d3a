"""The event kernel's entry point: it runs a chunk of histories and adds each to the tally."""

from simcore.compiler.instructions import larger
from simcore.compiler.jit import entry_with, inlined, kernel
from simcore.compiler.variants import Answers
from simcore.model import outage_causes
from simcore.solvers import tally as tallies
from simcore.solvers.control import Chunk, chunk_at, has_ended, history_loops
from simcore.solvers.controls.batches import open_batch
from simcore.solvers.event import hooks
from simcore.solvers.event.assemblies import tally_assemblies
from simcore.solvers.event.controls import end_history
from simcore.solvers.event.event_loop import advance, advance_in_one_loop
from simcore.solvers.event.idle_inspections import charge_idle_inspections
from simcore.solvers.event.outages import attribute_outage
from simcore.solvers.event.output import tally_production
from simcore.solvers.event.periods import close_period, cost_so_far
from simcore.solvers.event.start import reset_history, start_mission
from simcore.solvers.event.state import (
    CONTROLS,
    DERATING,
    FLOW,
    MAINTENANCE,
    WORKING,
    EventState,
    event_state_at,
    has,
)
from simcore.solvers.event.warm_up import start_counting, stop_counting
from simcore.solvers.event_queue import key_at
from simcore.solvers.sampling.streams import history_key
from simcore.solvers.tally import Tally, add, tally_at

_run_to_horizon, _tally_first_failure = history_loops(advance)


# A model compiles only the half of the kernel that it uses.
UP_OR_DOWN: Answers = {has: {FLOW: False, DERATING: False}}
PRODUCTION: Answers = {has: {FLOW: True}}


@entry_with({advance: advance_in_one_loop}, known=UP_OR_DOWN)
def run_histories(state_address: int, tally_address: int, chunk_address: int) -> None:
    run_chunk(state_address, tally_address, chunk_address)


@entry_with({}, known=PRODUCTION)
def run_production(state_address: int, tally_address: int, chunk_address: int) -> None:
    run_chunk(state_address, tally_address, chunk_address)


@inlined
def run_chunk(state_address: int, tally_address: int, chunk_address: int) -> None:
    plant = event_state_at(state_address)
    tally, chunk = tally_at(tally_address), chunk_at(chunk_address)
    if has(plant, CONTROLS):
        open_batch(plant.controls)
    for history in range(chunk.first, chunk.first + chunk.count):
        reset_history(plant, history_key(chunk.seed_key, history))
        if plant.time_zero:
            stop_counting(plant)
        start_mission(plant, tally)
        if plant.time_zero or len(chunk.period_ends):
            _run_warm_up_and_periods(plant, tally, chunk)
        if not has_ended(chunk):
            run_until(plant, tally, chunk, plant.mission)
        if has_ended(chunk):
            return
        _tally_history(plant, tally)
        _tally_first_failure(plant, tally, chunk)
        if has(plant, CONTROLS):
            end_history(plant, tally, chunk, history)


@kernel
def _run_warm_up_and_periods(plant: EventState, tally: Tally, chunk: Chunk) -> None:
    if plant.time_zero:
        run_until(plant, tally, chunk, plant.time_zero)
        start_counting(plant, tally)
    for number in range(len(chunk.period_ends)):
        if has_ended(chunk):
            return
        end = plant.time_zero + chunk.period_ends[number]
        run_until(plant, tally, chunk, end)
        close_period(plant, tally, number, end)


@inlined
def run_until(plant: EventState, tally: Tally, chunk: Chunk, time: float) -> None:
    """Take all events up to a time, and those of its instant."""
    plant.horizon = key_at(time, plant.calendar.tag_mask, plant.calendar.tag_mask)
    _run_to_horizon(plant, tally, chunk)
    if plant.max_cost and len(plant.tasks):
        charge_idle_inspections(plant)


@kernel
def _tally_history(plant: EventState, tally: Tally) -> None:
    rest = larger(plant.mission - plant.changed_at, 0.0)
    uptime = plant.uptime + (0.0 if plant.down else rest)
    downtime = plant.downtime + (rest if plant.down else 0.0)
    failures = float(plant.failures)
    planned = plant.planned_downtime + (rest if plant.in_planned_outage else 0.0)
    tallies.add_system(tally, plant.mission - plant.time_zero, uptime, downtime, planned, failures)
    _tally_causes(plant, tally, downtime)
    if plant.down:
        attribute_outage(plant, plant.mission)
    if has(plant, FLOW):
        plant.now = larger(plant.now, plant.mission)
        tally_production(plant, tally)
    if has(plant, MAINTENANCE):
        _tally_maintenance(plant, tally, downtime)
    if len(plant.assemblies):
        tally_assemblies(plant, tally)
    hooks.history_ends(plant, tally)

    for index in range(len(plant.components)):
        component, sums = plant.components[index], tally.components[index]
        if component.stage != WORKING or hooks.is_stopped(plant, index):
            component.downtime += larger(plant.mission - component.down_since, 0.0)
        tallies.add_component(sums, component.failures, component.downtime)
        tallies.add_outages(sums, component.outages, component.outage_time, failures)

    for index in range(len(tally.crews)):
        crew = plant.crews[index]
        tallies.add_crew(tally.crews[index], crew.busy, crew.jobs, crew.wait)


@inlined
def _tally_causes(plant: EventState, tally: Tally, downtime: float) -> None:
    if not plant.features:
        add(tally.causes[outage_causes.REPAIR], downtime)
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
    spent, costs, whole = plant.spent, tally.costs[0], cost_so_far(plant, downtime)
    add(costs.whole, whole)
    add(costs.repair, spent.repair)
    add(costs.preventive, spent.preventive)
    add(costs.inspection, spent.inspection)
    add(costs.downtime, downtime * plant.downtime_cost)
    add(costs.shortfall, plant.production.lost * plant.production.shortfall_cost)
    tallies.add_to_histogram(tally.cost_spread, whole, plant.max_cost, 1.0)
    for index in range(len(plant.components)):
        add(tally.component_costs[index], plant.maintenance[index].spent)
