"""The lives and repair times that a history will probably need, drawn at its start on lanes.

A stream that runs out goes on one draw at a time. Drawing eight more would take as long, since
lanes are quick only when many batches follow one another.
"""

import numpy as np

from simcore.compiler import lanes
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.lanes import LANES
from simcore.compiler.records import Bits
from simcore.solvers.event.draw_state import DrawsAhead
from simcore.solvers.event.state import Component, EventState
from simcore.solvers.sampling.draws import Stream, draw, rewind
from simcore.solvers.sampling.lane_draws import locate, mix_lanes
from simcore.solvers.sampling.streams import STEP


@kernel
def draw_ahead(plant: EventState, history: Bits) -> None:
    times, numbers = plant.draws, lanes.counting_from(0)
    for at in range(len(plant.batches)):
        batch = plant.batches[at]
        bits = mix_lanes(numbers * STEP + (history + batch.key))
        locate(numbers * 0 + batch.table, bits, plant.segments, times, at * LANES)
    for at in range(len(plant.batches)):
        values = lanes.polynomials_at(plant.laws.numbers, plant.segments, times, at * LANES)
        values = values * plant.batches[at].scale + plant.batches[at].offset
        lanes.put_lanes(times, at * LANES, lanes.if_above(values, 0.0, values, 0.0))


@inlined
def rewind_draws(component: Component, history: Bits) -> None:
    _rewind(component.life, component.lives, history)
    _rewind(component.repair, component.repairs, history)


@inlined
def _rewind(stream: Stream, ahead: DrawsAhead, history: Bits) -> None:
    ahead.next = ahead.first
    rewind(stream, history + np.uint64(ahead.end - ahead.first) * STEP)


@inlined
def draw_life(plant: EventState, component: Component) -> float:
    return _next(plant, component.life, component.lives)


@inlined
def draw_repair(plant: EventState, component: Component) -> float:
    return _next(plant, component.repair, component.repairs)


@inlined
def _next(plant: EventState, stream: Stream, ahead: DrawsAhead) -> float:
    at = ahead.next
    if at == ahead.end:
        return draw(plant.laws, stream)
    ahead.next = at + 1
    return plant.draws[at]
