"""The event loop: take the next event, apply it, and read the system's state (rule 7)."""

from simcore.compiler.instructions import larger, larger_int, smaller_int
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers.event import hooks, planned_work, state
from simcore.solvers.event.criticality import follow_ties
from simcore.solvers.event.event_calendar import end_of_life, is_failure, next_key
from simcore.solvers.event.failures import fail, fail_dependents, finish_repair, follow_restaged
from simcore.solvers.event.lone_outages import may_be_alone, take_lone_outages
from simcore.solvers.event.losses import settle_loss
from simcore.solvers.event.outages import observe
from simcore.solvers.event.output import next_change, take_change
from simcore.solvers.event.pending import mark_pending
from simcore.solvers.event.prefetching import prefetch_next_part
from simcore.solvers.event.propagation import propagate
from simcore.solvers.event.repair_queue import deliver_spare, end_delay
from simcore.solvers.event.spares import next_arrival
from simcore.solvers.event.standby import finish_switch
from simcore.solvers.event.state import EventState, has
from simcore.solvers.tally import Tally


@kernel
def advance(plant: EventState, tally: Tally, most: int) -> int:
    """Take events up to the horizon, but no more than ``most``. Returns how many."""
    # Plain production gets its own copy of the loop, without the features that are off.
    if plant.features == state.CREWS | state.FLOW:
        return _take_events(plant, tally, most)
    return _take_events(plant, tally, most)


@kernel
def advance_in_one_loop(plant: EventState, tally: Tally, most: int) -> int:
    """For a variant of the kernel whose models would not take the short loop."""
    return _take_events(plant, tally, most)


@inlined
def _take_events(plant: EventState, tally: Tally, most: int) -> int:
    taken = 0
    while taken < most:
        if has(plant, state.FLOW) and may_be_alone(plant):
            taken += take_lone_outages(plant, tally, most - taken)
        taken += 1
        key = next_key(plant)
        if (
            has(plant, state.FLOW)
            and plant.production.due < key
            and _take_change(plant, tally, key)
        ):
            continue
        if key > plant.horizon:
            return taken - 1
        stamp_instant(plant, key)
        hooks.event_starts(plant, key)
        timer = key & plant.calendar.timer_mask
        if is_failure(plant.calendar, key):
            plant.now = larger(plant.now, end_of_life(plant, timer))
            fail(plant, timer)
            finish_event(plant, tally, key, timer)
            if has(plant, state.TIES):
                follow_ties(plant, key, timer)
        elif has(plant, state.DELAYS | state.MAINTENANCE) and not _is_repair(plant, timer):
            _take_other_event(plant, tally, key, timer)
        else:
            plant.now = larger(plant.now, plant.components[timer].due)
            finish_repair(plant, timer)
            finish_event(plant, tally, key, NONE)
        if len(plant.rows_above):
            prefetch_next_part(plant, timer)
    return most


@inlined
def stamp_instant(plant: EventState, key: int) -> None:
    if has(plant, state.DYNAMIC) and key & ~plant.calendar.tag_mask != plant.stamped_instant:
        plant.stamp, plant.stamped_instant = plant.stamp + 1, key & ~plant.calendar.tag_mask


@inlined
def finish_event(plant: EventState, tally: Tally, key: int, initiator: int) -> None:
    if has(plant, state.DYNAMIC) and (plant.fired.head != NONE or len(plant.restrictions)):
        fail_dependents(plant)
    if has(plant, state.DERATING) and plant.production.restaged_count:
        follow_restaged(plant)
    observe(plant, tally, key, initiator)
    hooks.event_ends(plant)


@kernel
def _take_change(plant: EventState, tally: Tally, limit: int) -> bool:
    """Take a step of demand or the limit of a tank, if one comes before the next other event."""
    limit = smaller_int(limit, plant.horizon)
    key = next_change(plant, limit)
    if key > limit:
        return False
    is_step, failures = plant.production.demand.due == key, plant.failures
    hooks.event_starts(plant, key)
    take_change(plant, tally, key)
    finish_event(plant, tally, key, NONE)
    if is_step and plant.failures > failures:
        plant.production.failed_by_step = key
    return True


@inlined
def _is_repair(plant: EventState, timer: int) -> bool:
    return timer < len(plant.components) and plant.components[timer].stage == state.IN_REPAIR


@kernel
def _take_other_event(plant: EventState, tally: Tally, key: int, timer: int) -> None:
    plant.latest_planned_key = larger_int(plant.latest_planned_key, key)
    if hooks.take_timer(plant, tally, key, timer):
        return
    if timer >= plant.first_task:
        planned_work.take_task(plant, timer)
    elif timer >= plant.first_pool:
        pool = timer - plant.first_pool
        plant.now = larger(plant.now, next_arrival(plant, plant.pools[pool]))
        deliver_spare(plant, pool)
    elif timer >= len(plant.components):
        _end_switch(plant, timer - len(plant.components))
    else:
        _end_stage(plant, timer)
    finish_event(plant, tally, key, NONE)


@inlined
def _end_stage(plant: EventState, index: int) -> None:
    component = plant.components[index]
    is_working = component.stage == state.WORKING
    plant.now = larger(plant.now, end_of_life(plant, index) if is_working else component.due)
    if is_working:
        planned_work.reach_renewal_age(plant, index)
    elif component.stage == state.DELAYED:
        end_delay(plant, index)
    elif component.stage == state.IN_RENEWAL:
        planned_work.end_renewal(plant, index)
    else:
        planned_work.end_inspection(plant, index)


@kernel
def _end_switch(plant: EventState, index: int) -> None:
    unit = plant.units[index]
    plant.now = larger(plant.now, unit.due)
    if has(plant, state.FLOW):
        settle_loss(plant, unit.node)
    finish_switch(plant, index)
    mark_pending(plant, plant.groups[unit.group].node)
    propagate(plant)
