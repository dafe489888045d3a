"""The figures of components with modes, and of named blocks."""

from simcore.compiler.instructions import larger
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers.cycle.costs import cost_of
from simcore.solvers.cycle.state import CycleState, History, Subtotal, component_of
from simcore.solvers.tally import Tally, add, add_component, add_outages


@kernel
def tally_assemblies(plant: CycleState, history: History, tally: Tally) -> None:
    """Each gate comes after its inputs, so one pass adds up the whole tree."""
    parts = len(plant.parts)
    for index in range(parts):
        own, component = plant.subtotals[index], component_of(plant, history, index)
        row = history.first_node + index
        own.failures, own.downtime = component.failures, component.downtime
        own.outages, own.outage_time = int(plant.outages[row]), plant.outage_times[row]
        own.cost = cost_of(plant, history, index) if len(plant.prices) else 0.0
    for index in range(parts, len(plant.wiring)):
        _add_up(plant, history, index, plant.subtotals[index])
    for row in range(len(plant.assemblies)):
        own, sums = plant.subtotals[plant.assemblies[row]], tally.assemblies[row]
        add_component(sums, own.failures, larger(own.downtime, 0.0))
        add_outages(sums, own.outages, own.outage_time, float(history.failures))
        if len(tally.component_costs):
            add(tally.component_costs[parts + row], own.cost)


@inlined
def _add_up(plant: CycleState, history: History, index: int, own: Subtotal) -> None:
    gate = plant.wiring[index]
    failures, outages, outage_time, cost, downtime = 0, 0, 0.0, 0.0, 0.0
    for at in range(gate.first_input, gate.first_input + gate.input_count):
        below = plant.subtotals[plant.inputs[at]]
        failures, outages = failures + below.failures, outages + below.outages
        outage_time, cost = outage_time + below.outage_time, cost + below.cost
        downtime += below.downtime
    own.failures, own.outages, own.outage_time, own.cost = failures, outages, outage_time, cost
    is_series = gate.own_guard == NONE and gate.guard != NONE
    own.downtime = plant.overlaps[history.first_node + index] + (downtime if is_series else 0.0)
