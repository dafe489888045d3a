"""Lives and repairs, drawn ahead four of each at a time, from the event kernel's own bits."""

import numpy as np

from simcore.compiler.jit import inlined, kernel
from simcore.compiler.lanes import LANES, in_turn, lanes_at
from simcore.compiler.record_types import section
from simcore.compiler.records import Bits
from simcore.solvers.cycle.state import Works
from simcore.solvers.sampling.draws import draw, rewind
from simcore.solvers.sampling.lane_draws import locate, mix_lanes, read_located
from simcore.solvers.sampling.streams import STEP

LANE_STEPS = np.repeat(np.arange(LANES // 2, dtype=np.uint64), 2) * STEP
_STRIDE = np.uint64(int(STEP) * (LANES // 2) % 2**64)


@inlined
def start_draws(works: Works, index: int, history: Bits) -> None:
    source = works.sources[index]
    # No repair comes before the first life, so that draw is one from before the stream's start.
    rewind(source.repair, history - STEP)
    rewind(source.life, history)
    _draw_ahead(works, index, source.batches)


@inlined
def next_cycle(works: Works, index: int) -> tuple[float, float]:
    """A repair, and the life after it."""
    component = works.components[index]
    if component.next_draw == component.end_of_draws:
        _draw_more(works, index)
    at = component.next_draw
    component.next_draw = at + 2
    return works.draws[at], works.draws[at + 1]


@kernel
def _draw_more(works: Works, index: int) -> None:
    _draw_ahead(works, index, (works.sources[index].batches + 3) >> 2)


@inlined
def _draw_ahead(works: Works, index: int, batches: int) -> None:
    source, component = works.sources[index], works.components[index]
    if not source.is_smooth:
        _draw_one_cycle(works, index)
        return
    repair, life = source.repair.law, source.life.law
    first = component.next_draw = component.end_of_draws - batches * LANES
    times, segments = section(works.draws, first, batches * LANES), works.segments
    tables = in_turn(repair.start, life.start)
    counters = in_turn(source.repair.counter, source.life.counter) + lanes_at(works.lane_steps, 0)
    for batch in range(batches):
        locate(tables, mix_lanes(counters), segments, times, batch * LANES)
        counters = counters + _STRIDE
    read_located(works.laws, repair, life, segments, times)
    source.repair.counter += _STRIDE * np.uint64(batches)
    source.life.counter += _STRIDE * np.uint64(batches)


@kernel
def _draw_one_cycle(works: Works, index: int) -> None:
    source, component = works.sources[index], works.components[index]
    at = component.next_draw = component.end_of_draws - 2
    works.draws[at] = draw(works.laws, source.repair)
    works.draws[at + 1] = draw(works.laws, source.life)
