"""The steps of a demand (rule 15). Those that the present supply meets are skipped."""

import math
from typing import Final

from simcore.compiler.instructions import larger, smaller, smaller_int
from simcore.compiler.jit import inlined, kernel
from simcore.model.production import MET
from simcore.solvers.event.event_calendar import flow_key
from simcore.solvers.event.flow_state import Cursor, Demand
from simcore.solvers.event.state import EventState
from simcore.solvers.event_queue import NEVER

_MOST_SUPPLY: Final = 1e300


@inlined
def is_stepped(demand: Demand) -> bool:
    return len(demand.steps) > 2


@inlined
def start_of(plant: EventState, cycle: float, step: int) -> float:
    return _time_in(plant, cycle, plant.production.demand.steps[step].start)


@inlined
def _time_in(plant: EventState, cycle: float, offset: float) -> float:
    return plant.time_zero + (cycle * plant.production.demand.cycle_length + offset)


@inlined
def _key_of(plant: EventState, cycle: float, step: int) -> int:
    return _key_at(plant, start_of(plant, cycle, step))


@inlined
def _key_at(plant: EventState, time: float) -> int:
    """A step at the mission's end comes after all else there, and so only if it is carried on."""
    # A step at the warm-up's start can miss it by rounding.
    key = flow_key(plant.calendar, time if time > 1e-12 * plant.time_zero else 0.0)
    is_at_end = key == plant.production.demand.end_key
    return key + plant.calendar.tag_mask + 1 if is_at_end else key


@inlined
def _move(demand: Demand, cursor: Cursor, steps: int) -> None:
    """Past the last step comes the next cycle, or else a step that never starts."""
    cursor.step = smaller_int(cursor.step + steps, len(demand.steps) - 1)
    if cursor.step == len(demand.steps) - 1 and demand.cycle_length:
        cursor.cycle, cursor.step = cursor.cycle + 1, 0


@inlined
def seek(plant: EventState, cursor: Cursor, time: float) -> None:
    """Go to a step that began shortly before this time's instant."""
    demand = plant.production.demand
    cursor.cycle, offset = _place_before(plant, time)
    last = len(demand.first_steps) - 1
    cursor.step = demand.first_steps[int(smaller(offset * demand.slices_per_time, last))]


@inlined
def _place_before(plant: EventState, time: float) -> tuple[float, float]:
    """The cycle, and the time in it, shortly before this time's instant."""
    length, offset = plant.production.demand.cycle_length, time * (1 - 1e-9) - plant.time_zero
    cycle = math.floor(offset / length) if length else 0.0
    return cycle, larger(offset - cycle * length, 0.0)


@inlined
def present_demand(plant: EventState) -> float:
    """Catch up with the steps that come before the present event."""
    demand, key = plant.production.demand, plant.production.key
    present = demand.present
    if is_stepped(demand) and _key_of(plant, present.cycle, present.step + 1) <= key:
        seek(plant, present, plant.now)
        # Far beyond the mission, whole cycles can fall within one instant.
        for _ in range(len(demand.steps)):
            if _key_of(plant, present.cycle, present.step + 1) > key:
                break
            _move(demand, present, 1)
    return demand.steps[present.step].value


@inlined
def next_step(plant: EventState) -> int:
    """Its key, once ``present_demand`` has caught up."""
    present = plant.production.demand.present
    return _key_of(plant, present.cycle, present.step + 1)


@inlined
def watch_steps(plant: EventState, supply: float) -> None:
    """From the present step on, those that need more than this supply are events."""
    demand = plant.production.demand
    # A step that stops or starts the ageing needs more than even an unlimited supply.
    demand.supply, demand.due = smaller(supply, _MOST_SUPPLY), NEVER
    if is_stepped(demand) and demand.supply < demand.most_need:
        demand.coming.cycle, demand.coming.step = demand.present.cycle, demand.present.step
        _move(demand, demand.coming, 1)
        demand.due = _key_of(plant, demand.coming.cycle, demand.coming.step)


@kernel
def meets_steps_ahead(plant: EventState, supply: float) -> bool:
    """Whether it meets the present step and many more. If so, they are skipped at one look."""
    demand = plant.production.demand
    cycle, offset = _place_before(plant, plant.now)
    last = len(demand.outlooks) - 1
    outlook = demand.outlooks[int(smaller(offset * demand.outlooks_per_time, last))]
    demand.coming.cycle, demand.coming.step = cycle, 0
    _move(demand, demand.coming, outlook.next_step)
    demand.supply = smaller(supply, _MOST_SUPPLY)
    demand.due = _key_at(plant, _time_in(plant, cycle, outlook.next_start))
    return (outlook.need <= demand.supply) & (demand.due > plant.production.key)


@inlined
def skip_steps(plant: EventState, limit: int) -> None:
    """Make the next step that matters due, looking no further than the key ``limit``."""
    demand = plant.production.demand
    coming = demand.coming
    while demand.due <= limit and demand.steps[coming.step].need <= demand.supply:
        can_leap = coming.step > 0 and demand.steps[coming.step].most_need <= demand.supply
        _move(demand, coming, coming.step & -coming.step if can_leap else 1)
        demand.due = _key_of(plant, coming.cycle, coming.step)


@kernel
def time_short(plant: EventState, flow: float, start: float, end: float) -> float:
    """For how long, in a stretch of time, this flow does not meet the demand."""
    demand = plant.production.demand
    if flow >= demand.peak * MET:
        return 0.0
    if flow < demand.trough * MET:
        return end - start
    cycles = math.floor((end - start) / demand.cycle_length) if demand.cycle_length else 0
    rest = _sum_steps_above(plant, flow, start + cycles * demand.cycle_length, end)
    if not cycles:
        return rest
    return rest + cycles * _sum_steps_above(plant, flow, start, start + demand.cycle_length)


@kernel
def _sum_steps_above(plant: EventState, flow: float, start: float, end: float) -> float:
    demand = plant.production.demand
    cursor, total = demand.past, 0.0
    seek(plant, cursor, start)
    while start < end:
        until = smaller(larger(start_of(plant, cursor.cycle, cursor.step + 1), start), end)
        total += until - start if flow < demand.steps[cursor.step].value * MET else 0.0
        start = until
        _move(demand, cursor, 1)
    return total
