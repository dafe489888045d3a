"""Components with modes and named blocks: their own down time, and the sums over their parts."""

from simcore.compiler.instructions import larger
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers import tally as tallies
from simcore.solvers.event import hooks
from simcore.solvers.event.demand import time_short
from simcore.solvers.event.flow_state import Flow
from simcore.solvers.event.flow_trees import deficit
from simcore.solvers.event.state import FLOW, MAINTENANCE, MODES, EventState, Outage, has
from simcore.solvers.tally import Tally, add


@inlined
def go_down(plant: EventState, index: int) -> None:
    """A part fails, or planned work stops it."""
    if hooks.is_stopped(plant, index):
        return
    plant.components[index].down_since = plant.now
    if has(plant, FLOW):
        plant.parts_down += 1
    if has(plant, MODES) and plant.logistics[index].outage != NONE:
        count_down(plant, plant.outages[plant.logistics[index].outage], 1)


@inlined
def come_back(plant: EventState, index: int) -> None:
    if hooks.is_stopped(plant, index):
        return
    component = plant.components[index]
    component.downtime += plant.now - component.down_since
    if has(plant, FLOW):
        plant.parts_down -= 1
    if has(plant, MODES) and plant.logistics[index].outage != NONE:
        count_down(plant, plant.outages[plant.logistics[index].outage], -1)


@inlined
def count_down(plant: EventState, outage: Outage, change: int) -> None:
    outage.downtime += plant.now - outage.since if outage.down else 0.0
    outage.since, outage.down = plant.now, outage.down + change


@inlined
def follow_block_flow(plant: EventState, block: Flow) -> None:
    """Before its flow changes. It is down while that is below both its design and the demand."""
    outage = plant.outages[block.outage]
    if deficit(block.design, block.flow) and not plant.past_mission:
        outage.downtime += time_short(plant, block.flow, outage.since, plant.now)
    outage.since = plant.now


@kernel
def tally_assemblies(plant: EventState, tally: Tally) -> None:
    parts = len(plant.components)
    for number in range(len(plant.assemblies)):
        assembly, sums = plant.assemblies[number], tally.assemblies[number]
        outage, failures, outages = plant.outages[assembly.outage], 0, 0
        outage_time = spent = lost = 0.0
        for at in range(assembly.first_part, assembly.first_part + assembly.part_count):
            index = plant.members[at]
            component = plant.components[index]
            failures, outages = failures + component.failures, outages + component.outages
            outage_time += component.outage_time
            spent += plant.maintenance[index].spent if has(plant, MAINTENANCE) else 0.0
            lost += plant.production.flows[index].loss if has(plant, FLOW) else 0.0
        if has(plant, FLOW) and assembly.block != NONE:
            follow_block_flow(plant, plant.production.flows[assembly.block])
        rest = larger(plant.mission - outage.since, 0.0) if outage.down else 0.0
        tallies.add_component(sums, failures, outage.downtime + rest)
        tallies.add_outages(sums, outages, outage_time, float(plant.failures))
        if len(tally.component_costs):
            add(tally.component_costs[parts + number], spent)
        if has(plant, FLOW):
            add(tally.losses[parts + number], lost)
