"""The cycle kernel's entry point: it runs a chunk of histories and adds each to the tally."""

from simcore.compiler.instructions import larger
from simcore.compiler.jit import entry, kernel
from simcore.compiler.records import NONE, Bits
from simcore.model import outage_causes
from simcore.solvers import tally as tallies
from simcore.solvers.control import chunk_at, has_ended, history_loops
from simcore.solvers.cycle.assemblies import reset_subtotals, tally_assemblies
from simcore.solvers.cycle.draw_buffer import next_cycle, start_draws
from simcore.solvers.cycle.event_loop import advance, reset_crews
from simcore.solvers.cycle.outages import count_outage
from simcore.solvers.cycle.periods import count_in_periods
from simcore.solvers.cycle.standby import reset_groups
from simcore.solvers.cycle.state import LONG_AGO, CycleState, cycle_state_at
from simcore.solvers.event_queue import key_at, rebuild_tree, set_leaf
from simcore.solvers.sampling.streams import history_key
from simcore.solvers.tally import Tally, add, tally_at

_run_to_horizon, _tally_first_failure = history_loops(advance)


@entry
def run_cycles(state_address: int, tally_address: int, chunk_address: int) -> None:
    plant = cycle_state_at(state_address)
    tally, chunk = tally_at(tally_address), chunk_at(chunk_address)
    for history in range(chunk.first, chunk.first + chunk.count):
        _reset_history(plant, history_key(chunk.seed_key, history))
        plant.horizon = key_at(plant.mission, plant.tag_mask, plant.tag_mask)
        _run_to_horizon(plant, tally, chunk)
        if has_ended(chunk):
            return
        _tally_history(plant, tally)
        _tally_first_failure(plant, tally, chunk)


@kernel
def _reset_history(plant: CycleState, history: Bits) -> None:
    plant.down = plant.past_mission = False
    plant.up_since = plant.uptime = plant.repairing = plant.queueing = plant.switching = 0.0
    plant.failures, plant.period = 0, NONE
    # In a loop of their own, so that nothing waits for a draw.
    for index in range(len(plant.components)):
        start_draws(plant, index, history)
    for index in range(len(plant.components)):
        component = plant.components[index]
        component.due = next_cycle(plant, index)[1]
        set_leaf(plant.calendar, index, key_at(component.due, index, plant.tag_mask))
        component.failures = component.outages = 0
        component.downtime = component.outage_time = 0.0
        plant.nodes[index].up_at = LONG_AGO
    for index in range(len(plant.components), len(plant.nodes)):
        plant.nodes[index].up_at = plant.nodes[index].inputs_up_at = LONG_AGO
    if len(plant.assemblies):
        reset_subtotals(plant)
    reset_crews(plant)
    reset_groups(plant, history)
    rebuild_tree(plant.calendar, len(plant.components))


@kernel
def _tally_history(plant: CycleState, tally: Tally) -> None:
    if plant.down:
        count_outage(plant, tally, plant.mission, True)
    if plant.down and len(tally.periods):
        count_in_periods(plant, tally, plant.mission)
    uptime = plant.uptime + (0.0 if plant.down else larger(plant.mission - plant.up_since, 0.0))
    downtime, failures = plant.repairing + plant.queueing + plant.switching, float(plant.failures)
    tallies.add_system(tally, plant.mission, uptime, downtime, 0.0, failures)
    add(tally.causes[outage_causes.REPAIR], plant.repairing)
    add(tally.causes[outage_causes.CREW], plant.queueing)
    add(tally.causes[outage_causes.SWITCHING], plant.switching)
    for index in range(len(plant.components)):
        component, sums = plant.components[index], tally.components[index]
        tallies.add_component(sums, component.failures, component.downtime)
        tallies.add_outages(sums, component.outages, component.outage_time, failures)
    for index in range(len(plant.crews)):
        crew = plant.crews[index]
        tallies.add_crew(tally.crews[index], crew.busy, crew.jobs, crew.wait)
    if len(plant.assemblies):
        tally_assemblies(plant, tally)
