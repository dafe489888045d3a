"""The figures of components with modes, and of named blocks."""

from simcore.compiler.instructions import larger, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers.cycle.state import Component, CycleState, Subtotal
from simcore.solvers.tally import ComponentSums, Tally, add_component, add_outages


@kernel
def reset_subtotals(plant: CycleState) -> None:
    for index in range(len(plant.components), len(plant.subtotals)):
        subtotal = plant.subtotals[index]
        subtotal.failures = subtotal.outages = 0
        subtotal.downtime = subtotal.outage_time = 0.0


@inlined
def count_downtime(plant: CycleState, index: int, before: float, up_at: float, now: float) -> None:
    """A gate's outage now ends at ``up_at``. That can be sooner than it did ``before``."""
    counted_to = smaller(larger(before, now), plant.mission)
    plant.subtotals[index].downtime += smaller(up_at, plant.mission) - counted_to


@inlined
def fail_detached_series(plant: CycleState, mode: int, up_at: float, now: float) -> None:
    index = plant.detached_series[mode]
    if index != NONE and up_at > plant.nodes[index].up_at:
        count_downtime(plant, index, plant.nodes[index].up_at, up_at, now)
        plant.nodes[index].up_at = up_at


@kernel
def tally_assemblies(plant: CycleState, tally: Tally) -> None:
    """Each gate comes after its inputs, so one pass adds up the whole tree."""
    parts = len(plant.components)
    for index in range(parts):
        _add_part(plant, plant.nodes[index].parent, plant.components[index])
    for index in range(len(plant.detached_series)):
        _add_part(plant, plant.detached_series[index], plant.components[index])
    for index in range(parts, len(plant.nodes)):
        _add_gate(plant, plant.nodes[index].parent, plant.subtotals[index])
    for row in range(len(plant.assemblies)):
        _tally_node(plant, tally.assemblies[row], plant.assemblies[row])


@inlined
def _tally_node(plant: CycleState, sums: ComponentSums, index: int) -> None:
    if index < len(plant.components):
        part = plant.components[index]
        add_component(sums, part.failures, part.downtime)
        add_outages(sums, part.outages, part.outage_time, float(plant.failures))
    else:
        gate = plant.subtotals[index]
        add_component(sums, gate.failures, larger(gate.downtime, 0.0))
        add_outages(sums, gate.outages, gate.outage_time, float(plant.failures))


@inlined
def _add_part(plant: CycleState, gate: int, part: Component) -> None:
    if gate != NONE:
        _add_to(plant.subtotals[gate], part.failures, part.outages, part.outage_time)


@inlined
def _add_gate(plant: CycleState, gate: int, below: Subtotal) -> None:
    if gate != NONE:
        _add_to(plant.subtotals[gate], below.failures, below.outages, below.outage_time)


@inlined
def _add_to(subtotal: Subtotal, failures: int, outages: int, outage_time: float) -> None:
    subtotal.failures += failures
    subtotal.outages += outages
    subtotal.outage_time += outage_time
