"""Spare parts: stock, orders, and the queue during a stock-out (rule 12)."""

from simcore.compiler.instructions import bits_of, float_from
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.record_types import section
from simcore.compiler.records import NONE, Bits
from simcore.solvers.event import log
from simcore.solvers.event.event_calendar import cancel_work, schedule_work
from simcore.solvers.event.state import EventState, Pool
from simcore.solvers.event_queue import heap_pop, heap_push
from simcore.solvers.sampling.draws import draw, rewind


@inlined
def reset_pools(plant: EventState, history: Bits) -> None:
    for number in range(len(plant.pools)):
        pool = plant.pools[number]
        pool.on_shelf, pool.orders, pool.head = pool.stock, 0, NONE
        pool.taken = pool.stockouts = pool.wait = 0.0
        rewind(pool.lead_time, history)


@inlined
def request_spare(plant: EventState, index: int) -> bool:
    """Ask for the part that a job needs. Returns whether it is at hand."""
    return plant.maintenance[index].pool == NONE or _request_from_pool(plant, index)


@kernel
def _request_from_pool(plant: EventState, index: int) -> bool:
    maintenance = plant.maintenance[index]
    if maintenance.has_spare or maintenance.awaits_spare:
        return not maintenance.awaits_spare
    pool = plant.pools[maintenance.pool]
    _order(plant, pool, plant.now + draw(plant.laws, pool.lead_time))
    schedule_work(plant, plant.first_pool + maintenance.pool, next_arrival(plant, pool))
    if pool.on_shelf:
        pool.on_shelf -= 1
        pool.taken += 1
        maintenance.has_spare = True
        return True
    log.note(plant, log.OUT_OF_STOCK, index)
    pool.stockouts += 1
    maintenance.awaits_spare, maintenance.asked_at, maintenance.next_waiting = True, plant.now, NONE
    if pool.head == NONE:
        pool.head = index
    else:
        plant.maintenance[pool.tail].next_waiting = index
    pool.tail = index
    return False


@kernel
def receive_order(plant: EventState, number: int) -> int:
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
    maintenance = plant.maintenance[index]
    log.note(plant, log.SPARE_ARRIVED, index)
    pool.head = maintenance.next_waiting
    pool.taken += 1
    pool.wait += plant.now - maintenance.asked_at
    maintenance.awaits_spare, maintenance.has_spare = False, True
    return index


@kernel
def hand_over_spare(plant: EventState, index: int, other: int) -> None:
    """Give a job's spare, or its place in line, to another part that needs one from that pool."""
    giver, taker = plant.maintenance[index], plant.maintenance[other]
    if giver.pool != taker.pool or taker.has_spare or taker.awaits_spare:
        return
    taker.has_spare, taker.awaits_spare = giver.has_spare, giver.awaits_spare
    giver.has_spare = giver.awaits_spare = False
    if not taker.awaits_spare:
        return
    pool = plant.pools[giver.pool]
    taker.asked_at, taker.next_waiting = giver.asked_at, giver.next_waiting
    pool.head = other if pool.head == index else pool.head
    pool.tail = other if pool.tail == index else pool.tail
    waiting = pool.head
    while waiting != other:
        ahead = plant.maintenance[waiting]
        waiting = ahead.next_waiting = other if ahead.next_waiting == index else ahead.next_waiting


@inlined
def next_arrival(plant: EventState, pool: Pool) -> float:
    return float_from(plant.orders[pool.first_order])


@inlined
def _order(plant: EventState, pool: Pool, arrival: float) -> None:
    heap_push(
        section(plant.orders, pool.first_order, pool.orders + 1), pool.orders, bits_of(arrival)
    )
    pool.orders += 1


@inlined
def _drop_earliest_order(plant: EventState, pool: Pool) -> None:
    heap_pop(section(plant.orders, pool.first_order, pool.orders), pool.orders)
    pool.orders -= 1
