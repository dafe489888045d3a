"""Spare parts: shelves, orders, and the line for an empty shelf (rule 12)."""

from simcore.compiler.instructions import bits_of, float_from
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.record_types import section
from simcore.compiler.records import NONE
from simcore.solvers.event import log
from simcore.solvers.event.calendar import cancel_work, schedule_work
from simcore.solvers.event.state import Plant, Pool
from simcore.solvers.event_queue import heap_pop, heap_push
from simcore.solvers.sampling.draws import draw


@kernel
def get_spare(plant: Plant, index: int) -> bool:
    """Ask for the part that a job needs. Returns whether it is at hand."""
    upkeep = plant.upkeep[index]
    if upkeep.pool == NONE or upkeep.has_spare or upkeep.awaits_spare:
        return not upkeep.awaits_spare
    pool = plant.pools[upkeep.pool]
    _order(plant, pool, plant.now + draw(plant.laws, pool.lead_time))
    schedule_work(plant, plant.first_pool + upkeep.pool, next_arrival(plant, pool))
    if pool.on_shelf:
        pool.on_shelf -= 1
        pool.taken += 1
        upkeep.has_spare = True
        return True
    log.note(plant, log.OUT_OF_STOCK, index)
    pool.stockouts += 1
    upkeep.awaits_spare, upkeep.asked_at, upkeep.next_in_line = True, plant.now, NONE
    if pool.head == NONE:
        pool.head = index
    else:
        plant.upkeep[pool.tail].next_in_line = index
    pool.tail = index
    return False


@kernel
def receive_order(plant: Plant, number: int) -> int:
    """Returns the component that was first in line for the part, if any."""
    pool = plant.pools[number]
    _drop_earliest_order(plant, pool)
    if pool.orders:
        schedule_work(plant, plant.first_pool + number, next_arrival(plant, pool))
    else:
        cancel_work(plant, plant.first_pool + number)
    index = pool.head
    if index == NONE:
        pool.on_shelf += 1
        return NONE
    upkeep = plant.upkeep[index]
    log.note(plant, log.SPARE_ARRIVED, index)
    pool.head = upkeep.next_in_line
    pool.taken += 1
    pool.wait += plant.now - upkeep.asked_at
    upkeep.awaits_spare, upkeep.has_spare = False, True
    return index


@inlined
def next_arrival(plant: Plant, pool: Pool) -> float:
    return float_from(plant.orders[pool.first_order])


@inlined
def _order(plant: Plant, pool: Pool, arrival: float) -> None:
    heap_push(
        section(plant.orders, pool.first_order, pool.orders + 1), pool.orders, bits_of(arrival)
    )
    pool.orders += 1


@inlined
def _drop_earliest_order(plant: Plant, pool: Pool) -> None:
    heap_pop(section(plant.orders, pool.first_order, pool.orders), pool.orders)
    pool.orders -= 1
