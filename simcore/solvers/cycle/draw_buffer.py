"""Lives and repair times, drawn ahead four of each at a time from the event kernel's streams."""

import numpy as np

from simcore.compiler.jit import inlined, kernel
from simcore.compiler.lanes import LANES, alternating, lanes_at
from simcore.compiler.record_types import section
from simcore.compiler.records import Bits
from simcore.solvers.cycle.state import CycleState
from simcore.solvers.sampling.draws import draw, rewind
from simcore.solvers.sampling.lane_draws import locate, mix_lanes, read_located
from simcore.solvers.sampling.streams import STEP

LANE_STEPS = np.repeat(np.arange(LANES // 2, dtype=np.uint64), 2) * STEP
_STRIDE = np.uint64(int(STEP) * (LANES // 2) % 2**64)


@inlined
def start_draws(plant: CycleState, index: int, history: Bits) -> None:
    streams = plant.streams[index]
    # No repair comes before the first life, so that draw is one from before the stream's start.
    rewind(streams.repair, history - STEP)
    rewind(streams.life, history)
    _draw_ahead(plant, index, streams.batches)


@inlined
def next_cycle(plant: CycleState, index: int) -> tuple[float, float]:
    """A repair, and the life after it."""
    component = plant.components[index]
    if component.next_draw == component.end_of_draws:
        _draw_more(plant, index)
    at = component.next_draw
    component.next_draw = at + 2
    return plant.draws[at], plant.draws[at + 1]


@kernel
def _draw_more(plant: CycleState, index: int) -> None:
    _draw_ahead(plant, index, (plant.streams[index].batches + 3) >> 2)


@inlined
def _draw_ahead(plant: CycleState, index: int, batches: int) -> None:
    streams, component = plant.streams[index], plant.components[index]
    if not streams.is_smooth:
        _draw_one_cycle(plant, index)
        return
    repair, life = streams.repair.law, streams.life.law
    first = component.next_draw = component.end_of_draws - batches * LANES
    times, segments = section(plant.draws, first, batches * LANES), plant.segments
    tables = alternating(repair.start, life.start)
    counters = alternating(streams.repair.counter, streams.life.counter) + lanes_at(
        plant.lane_steps, 0
    )
    for batch in range(batches):
        locate(tables, mix_lanes(counters), segments, times, batch * LANES)
        counters = counters + _STRIDE
    read_located(plant.laws, repair, life, segments, times)
    streams.repair.counter += _STRIDE * np.uint64(batches)
    streams.life.counter += _STRIDE * np.uint64(batches)


@kernel
def _draw_one_cycle(plant: CycleState, index: int) -> None:
    streams, component = plant.streams[index], plant.components[index]
    at = component.next_draw = component.end_of_draws - 2
    plant.draws[at] = draw(plant.laws, streams.repair)
    plant.draws[at + 1] = draw(plant.laws, streams.life)
