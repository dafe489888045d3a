"""Spare parts: shelves, orders, and the line for an empty shelf (rule 12)."""

from simcore.engine.compiler.jit import inlined, kernel
from simcore.engine.compiler.record_types import section
from simcore.engine.compiler.records import NONE
from simcore.engine.kernels.event import log
from simcore.engine.kernels.event.calendar import cancel_work, schedule_work
from simcore.engine.kernels.event.plant import Plant
from simcore.engine.kernels.event.upkeep import Pool
from simcore.engine.kernels.sampling import draw


@kernel
def get_spare(plant: Plant, index: int) -> bool:
    """Ask for the part that a job needs. Returns whether it is at hand."""
    upkeep = plant.upkeep[index]
    if upkeep.pool == NONE or upkeep.has_spare or upkeep.awaits_spare:
        return not upkeep.awaits_spare
    pool = plant.pools[upkeep.pool]
    _order(plant, pool, plant.now + draw(plant.laws, pool.lead_time))
    schedule_work(plant, plant.first_pool + upkeep.pool, plant.orders[pool.first_order])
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
        schedule_work(plant, plant.first_pool + number, plant.orders[pool.first_order])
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
def _order(plant: Plant, pool: Pool, arrival: float) -> None:
    at = pool.orders
    pool.orders += 1
    heap = section(plant.orders, pool.first_order, pool.orders)
    while at > 0 and heap[(at - 1) >> 1] > arrival:
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at] = arrival


@inlined
def _drop_earliest_order(plant: Plant, pool: Pool) -> None:
    heap = section(plant.orders, pool.first_order, pool.orders)
    pool.orders -= 1
    last, at, child = heap[pool.orders], 0, 1
    while child < pool.orders:
        if child + 1 < pool.orders and heap[child + 1] < heap[child]:
            child += 1
        if last <= heap[child]:
            break
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    heap[at] = last
