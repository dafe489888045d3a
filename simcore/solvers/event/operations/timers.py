"""Ride-through and restart (rule 22)."""

from simcore.compiler.instructions import larger, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE, Bits
from simcore.solvers.event import log
from simcore.solvers.event.losses import settle_loss
from simcore.solvers.event.operation_state import Timer
from simcore.solvers.event.operations import blame
from simcore.solvers.event.operations.alarms import cancel_alarm, instant_of, set_alarm
from simcore.solvers.event.pending import mark_pending
from simcore.solvers.event.state import FLOW, EventState, has
from simcore.solvers.sampling.draws import draw, rewind


@inlined
def reset_timers(plant: EventState, history: Bits) -> None:
    for row in range(len(plant.operations.timers)):
        timer = plant.operations.timers[row]
        timer.item_is_stopped = timer.is_running = timer.is_planned = False
        timer.reserve, timer.filling_since = timer.capacity, 0.0
        # With flows, it is first read when they are reset.
        timer.passing, timer.instant = (-1.0 if has(plant, FLOW) else 1.0), NONE
        rewind(timer.restart_time, history)


@kernel
def ride_through(plant: EventState, row: int, inflow: float) -> float:
    """What the block passes, when its item passes this."""
    timer, now = plant.operations.timers[row], instant_of(plant, plant.now)
    if now != timer.instant and timer.passing >= 0:
        timer.instant, timer.passed_before = now, timer.passing
    if inflow == 0 and not timer.item_is_stopped:
        _draw_on_reserve(plant, timer, row)
    elif inflow > 0 and timer.item_is_stopped:
        left = plant.operations.alarms[timer.alarm].due - plant.now
        timer.reserve, timer.filling_since = larger(left, 0.0), plant.now
        _cancel(plant, timer)
    timer.item_is_stopped = inflow == 0
    if not timer.is_running:
        timer.passing = inflow
    return timer.passing


@inlined
def _draw_on_reserve(plant: EventState, timer: Timer, row: int) -> None:
    refilled = (plant.now - timer.filling_since) / timer.recharge if timer.recharge else 1.0
    reserve = smaller(timer.reserve + refilled * timer.capacity, timer.capacity)
    plant.operations.alarms[timer.alarm].due = plant.now
    # What rounding leaves of an empty reserve is none.
    if instant_of(plant, plant.now + reserve) > instant_of(plant, plant.now):
        log.note(plant, log.ON_RESERVE, row)
        timer.is_running = True
        timer.passing = timer.passed_before if timer.passed_before else timer.passing
        set_alarm(plant, timer.alarm, plant.now + reserve)


@kernel
def restart(plant: EventState, row: int, inflow: float) -> float:
    """What the block passes, when its item passes this."""
    timer = plant.operations.timers[row]
    if inflow == 0 and not timer.item_is_stopped:
        _cancel(plant, timer)
        blame.record_stop(plant, timer)
        event, timer.has_just_stopped = plant.operations.event, True
        event.first_stopped = min(event.first_stopped, row) if event.end_of_stopped else row
        event.end_of_stopped = max(event.end_of_stopped, row + 1)
    elif inflow > 0 and timer.item_is_stopped:
        _start_restart(plant, timer, row)
    timer.item_is_stopped = inflow == 0
    if has(plant, FLOW):
        # With no claim on a loss, the item leaves it to those that stopped it.
        slot = plant.production.flows[timer.node].first_slot
        plant.production.trees.weights[slot] = 0.0 if timer.is_running else 1.0
    return 0.0 if timer.is_running else inflow


@kernel
def review_stops(plant: EventState) -> None:
    """Parts that one event stops in turn, as a common cause does, all have a share in the stop."""
    event = plant.operations.event
    end, event.end_of_stopped = event.end_of_stopped, 0
    for row in range(event.first_stopped, end):
        timer = plant.operations.timers[row]
        if timer.has_just_stopped and timer.item_is_stopped:
            blame.record_stop(plant, timer)
        timer.has_just_stopped = False


@inlined
def _start_restart(plant: EventState, timer: Timer, row: int) -> None:
    time = draw(plant.laws, timer.restart_time)
    if time > 0:
        log.note(plant, log.RESTART_STARTED, row)
        timer.is_running, timer.is_planned = True, plant.operations.event.ends_planned_work
        plant.planned_jobs += timer.is_planned
        set_alarm(plant, timer.alarm, plant.now + time)


@inlined
def _cancel(plant: EventState, timer: Timer) -> None:
    if timer.is_running:
        cancel_alarm(plant, timer.alarm)
        plant.planned_jobs -= timer.is_planned
        timer.is_running = timer.is_planned = False


@kernel
def run_out(plant: EventState, row: int) -> None:
    """The end of a reserve or of a restart. The caller lets the gates react."""
    timer = plant.operations.timers[row]
    log.note(plant, log.RESERVE_EMPTY if timer.item_is_stopped else log.RESTARTED, row)
    if has(plant, FLOW):
        settle_loss(plant, timer.item)
    plant.operations.event.ends_planned_work = timer.is_planned
    _cancel(plant, timer)
    mark_pending(plant, timer.node)
