"""A history's start in its lane, and its tally at the mission's end."""

import math

from simcore.compiler.instructions import larger
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE, Bits
from simcore.model import outage_causes
from simcore.solvers import tally as tallies
from simcore.solvers.cycle.assemblies import tally_assemblies
from simcore.solvers.cycle.calendar import EMPTY, play_all_heats
from simcore.solvers.cycle.component_sums import add_components, reset_outages
from simcore.solvers.cycle.controls import follow_first_lives
from simcore.solvers.cycle.costs import tally_costs
from simcore.solvers.cycle.crews import reset_crews, work_of
from simcore.solvers.cycle.draws import start_components
from simcore.solvers.cycle.gates import reset_gates
from simcore.solvers.cycle.outages import count_outage, point_of
from simcore.solvers.cycle.standby import reset_groups
from simcore.solvers.cycle.state import LONG_AGO, NOTHING, UP, CycleState, History, upkeep_of
from simcore.solvers.tally import Tally, add


@kernel
def start_history(plant: CycleState, history: History, stream: Bits) -> None:
    history.stream, history.state, history.failures, history.lone_end = stream, UP, 0, EMPTY
    history.latest_key = history.planned_until = LONG_AGO
    history.changed_at = history.uptime = history.downtime = history.planned_downtime = 0.0
    history.repairing = history.queueing = history.delayed = 0.0
    history.switching = history.hidden = history.renewing = 0.0
    history.failure_period = history.down_period = NONE
    history.cost_period, history.earlier_cost, history.first_failure = 0, 0.0, math.inf
    start_components(plant, history)
    if plant.has_controls:
        follow_first_lives(plant, history)
    reset_gates(plant, history)
    reset_outages(plant, history)
    reset_crews(plant, history)
    for index in range(len(plant.parts) if len(plant.upkeep) else 0):
        upkeep = upkeep_of(plant, history, index)
        upkeep.awaits, upkeep.age = NOTHING, 0.0
        upkeep.found_at = upkeep.dates_until_found = upkeep.dates_skipped = 0.0
    if len(plant.levels):
        play_all_heats(plant, history)
    if len(plant.groups):
        reset_groups(plant, history)


@kernel
def tally_history(plant: CycleState, history: History, tally: Tally) -> None:
    if history.state == UP:
        history.uptime += larger(plant.mission - history.changed_at, 0.0)
    else:
        count_outage(plant, history, tally, plant.mission)
    failures = float(history.failures)
    tallies.add_system(
        tally, plant.mission, history.uptime, history.downtime, history.planned_downtime, failures
    )
    if history.failures:
        point_of(plant, tally, history.first_failure).first_failures += 1
    _tally_causes(history, tally)
    add_components(plant, history)
    for number in range(len(plant.crews)):
        work = work_of(plant, history, number)
        tallies.add_crew(tally.crews[number], work.busy, work.jobs, work.wait)
    if len(tally.costs):
        tally_costs(plant, history, tally)
    if len(plant.assemblies):
        tally_assemblies(plant, history, tally)


@inlined
def _tally_causes(history: History, tally: Tally) -> None:
    add(tally.causes[outage_causes.REPAIR], history.repairing)
    add(tally.causes[outage_causes.CREW], history.queueing)
    add(tally.causes[outage_causes.LOGISTICS], history.delayed)
    add(tally.causes[outage_causes.SWITCHING], history.switching)
    add(tally.causes[outage_causes.HIDDEN], history.hidden)
    add(tally.causes[outage_causes.PLANNED], history.renewing)
