"""The components' sums over a chunk, eight components at a time."""

from simcore.compiler.jit import inlined, kernel
from simcore.compiler.lane_records import records_at
from simcore.compiler.lanes import (
    LANES,
    all_of,
    counting_from,
    lanes_at,
    minimum,
    put_lanes,
    to_reals,
)
from simcore.solvers.cycle.state import CycleState, History, component_sums_at, components_sums_at
from simcore.solvers.tally import Tally, add_sums


@inlined
def _batches(plant: CycleState) -> int:
    return (len(plant.parts) + LANES - 1) // LANES


@kernel
def reset_component_sums(plant: CycleState) -> None:
    for at in range(len(plant.component_sums)):
        plant.component_sums[at] = 0


@inlined
def reset_outages(plant: CycleState, history: History) -> None:
    zeros = all_of(0.0)
    for batch in range(_batches(plant)):
        put_lanes(plant.outages, history.first_node + batch * LANES, zeros)
        put_lanes(plant.outage_times, history.first_node + batch * LANES, zeros)


@inlined
def add_components(plant: CycleState, history: History) -> None:
    for batch in range(_batches(plant)):
        first, sums = batch * LANES, components_sums_at(plant.component_sums, batch * LANES)
        indices = minimum(counting_from(first), len(plant.parts) - 1)
        component = records_at(plant.components, indices + history.first_component)
        failures, down = to_reals(component.failures), component.downtime
        outages = lanes_at(plant.outages, history.first_node + first)
        time = lanes_at(plant.outage_times, history.first_node + first)
        sums.failures = sums.failures + failures
        sums.failure_squares = sums.failure_squares + failures * failures
        sums.down, sums.down_squares = sums.down + down, sums.down_squares + down * down
        sums.outages = sums.outages + outages
        sums.outage_squares = sums.outage_squares + outages * outages
        sums.outage_cross = sums.outage_cross + outages * float(history.failures)
        sums.outage_time = sums.outage_time + time
        sums.outage_time_squares = sums.outage_time_squares + time * time


@kernel
def tally_components(plant: CycleState, tally: Tally) -> None:
    for index in range(len(plant.parts)):
        own, sums = component_sums_at(plant.component_sums, index), tally.components[index]
        add_sums(sums.failures, own.failures, own.failure_squares, 0.0)
        add_sums(sums.down, own.down, own.down_squares, 0.0)
        add_sums(sums.outages, own.outages, own.outage_squares, own.outage_cross)
        add_sums(sums.outage_time, own.outage_time, own.outage_time_squares, 0.0)
