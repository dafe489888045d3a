"""The event kernel for models with operations: each hook, and the features that it leads to."""

import math

from simcore.compiler.instructions import larger, larger_int
from simcore.compiler.jit import entry_with, inlined, kernel
from simcore.compiler.records import NONE, Bits
from simcore.compiler.variants import Step
from simcore.model import outage_causes
from simcore.solvers.event import event_loop, hooks, lone_outages, node_state, state
from simcore.solvers.event import operation_state as records
from simcore.solvers.event.event_loop import finish_event
from simcore.solvers.event.kernel import PRODUCTION, UP_OR_DOWN, run_chunk
from simcore.solvers.event.operations import blame, condition, phases, shifts, shutdowns, timers
from simcore.solvers.event.operations.alarms import cancel_alarm
from simcore.solvers.event.operations.load_sharing import reset_loads, share_load
from simcore.solvers.event.operations.opportunity import take_opportunities
from simcore.solvers.event.propagation import propagate
from simcore.solvers.event.state import FLOW, EventState, has
from simcore.solvers.tally import Tally, add


@kernel
def _history_starts(plant: EventState, history: Bits) -> None:
    # With this key, a shift that starts with the history has begun.
    plant.operations.latest_key = plant.calendar.timer_mask
    for index in range(len(plant.components)):
        part = plant.operations.parts[index]
        part.stops = part.pauses = 0
    shutdowns.reset_shutdowns(plant)
    shifts.reset_rosters(plant, history)
    timers.reset_timers(plant, history)
    reset_loads(plant)
    condition.reset_checks(plant, history)
    phases.reset_phases(plant)


@inlined
def _history_ends(plant: EventState, tally: Tally) -> None:
    if len(tally.shutdown_costs):
        add(tally.shutdown_costs[0], plant.spent.shutdown)
    phases.tally_phases(plant, tally)


@inlined
def _event_starts(plant: EventState, key: int) -> None:
    plant.operations.latest_key = larger_int(plant.operations.latest_key, key)


@kernel
def _take_timer(plant: EventState, tally: Tally, key: int, timer: int) -> bool:
    event = plant.operations.event
    if timer < len(plant.components):
        event.ends_planned_work = state.is_in_planned_work(plant.components[timer].stage)
    if timer >= plant.operations.first_alarm:
        _take_alarm(plant, tally, key, timer - plant.operations.first_alarm)
        return True
    if timer < plant.first_task:
        return False
    task = plant.tasks[timer - plant.first_task]
    if task.kind != state.SHUTDOWN_DATE and task.kind != state.CHECK:
        return False
    plant.now = larger(plant.now, task.due)
    if task.kind == state.CHECK:
        condition.make_check(plant, timer)
    else:
        event.has_no_component = True
        shutdowns.start_shutdown(plant, timer)
    _finish_event(plant, tally, key)
    return True


@inlined
def _take_alarm(plant: EventState, tally: Tally, key: int, number: int) -> None:
    alarm, failures = plant.operations.alarms[number], plant.failures
    plant.now = larger(plant.now, alarm.due)
    cancel_alarm(plant, number)
    if alarm.kind == records.SHUTDOWN_END:
        shutdowns.end_shutdown(plant, alarm.subject)
    elif alarm.kind == records.CALL_OUT_END:
        shifts.end_call_out(plant, alarm.subject)
    elif alarm.kind == records.SHIFT_CHANGE:
        shifts.change_shift(plant, alarm.subject)
    elif alarm.kind == records.PHASE_CHANGE:
        # From here on it has the key of a step of demand.
        plant.operations.event.has_no_component, key = True, key | plant.calendar.timer_mask
        phases.change_phase(plant, tally, key)
    else:
        plant.operations.event.has_no_component = True
        timers.run_out(plant, alarm.subject)
        propagate(plant)
    _finish_event(plant, tally, key)
    if alarm.kind == records.PHASE_CHANGE and plant.failures > failures:
        plant.production.failed_by_step = key


@kernel
def _finish_event(plant: EventState, tally: Tally, key: int) -> None:
    finish_event(plant, tally, key, NONE)


@inlined
def _event_ends(plant: EventState) -> None:
    if plant.operations.event.end_of_stopped:
        timers.review_stops(plant)
    event = plant.operations.event
    event.ends_planned_work = event.has_no_component = event.stops_nothing = False


@kernel
def _outage_starts(
    plant: EventState, failed: int, credited: int, by_plan: bool
) -> tuple[int, bool]:
    take_opportunities(plant)
    if failed != NONE:
        return credited, by_plan
    return blame.blame_outage(plant, credited, by_plan)


@inlined
def _life_starts(plant: EventState, index: int, life: float) -> None:
    plant.operations.parts[index].is_released = False
    condition.watch_life(plant, index, life)


@inlined
def _ageing_factor(plant: EventState, index: int, use: int) -> float:
    factor = plant.operations.use_factors[use]
    if index >= len(plant.components):
        return factor
    part = plant.operations.parts[index]
    return 0.0 if part.pauses else factor * part.stress


@kernel
def _gate_passes(plant: EventState, index: int) -> float:
    node = plant.nodes[index]
    inflow = plant.production.flows[index].inflow if has(plant, FLOW) else 1.0
    if node.kind == node_state.UNIT:
        return inflow if _unit_gives_way(plant, index) else hooks.USUAL_RULE
    if node.kind == node_state.GROUP and phases.is_idle(plant, node.row):
        phases.fill_positions(plant, node.row)
    if node.kind < node_state.SHARED_LOAD:
        return hooks.USUAL_RULE
    inflow = 0.0 if node.failed_inputs >= node.threshold else inflow
    if node.kind == node_state.SHARED_LOAD:
        share_load(plant, index)
        return inflow
    if node.kind == node_state.RIDE_THROUGH:
        return timers.ride_through(plant, node.row, inflow)
    if node.kind == node_state.RESTART:
        return timers.restart(plant, node.row, inflow)
    return inflow if node.row == plant.operations.phasing.present else math.inf


@inlined
def _unit_gives_way(plant: EventState, index: int) -> bool:
    node, event = plant.nodes[index], plant.operations.event
    is_lost = node.failed_inputs > 0 and not node.failed
    if is_lost:
        shutdowns.keep_place(plant, node.row)
    if is_lost and event.has_no_component and has(plant, FLOW):
        # Its group keeps the part that stopped it.
        culprit = blame.follow_stop(plant, index)[0]
        plant.production.changing = plant.production.changing if culprit == NONE else culprit
    is_back = node.failed and not node.failed_inputs
    return (
        is_back and len(plant.operations.keeps_place) > 0 and shutdowns.gives_way(plant, node.row)
    )


@kernel
def _cause_at(plant: EventState, index: int, cause: int) -> int:
    if cause == outage_causes.SWITCHING:
        return cause
    if index >= len(plant.components):
        return outage_causes.RESTART if plant.nodes[index].kind == node_state.RESTART else cause
    if shutdowns.is_stopped(plant, index):
        return outage_causes.SHUTDOWN
    return shifts.cause_of_job(plant, index, cause)


@inlined
def _take_no_outages(plant: EventState, tally: Tally, most: int) -> int:
    """With operations none is lone, so that step need not be compiled."""
    return 0


_HOOKS: dict[Step, Step] = {
    hooks.history_starts: _history_starts,
    hooks.counting_starts: phases.reset_accounts,
    hooks.history_ends: _history_ends,
    hooks.event_starts: _event_starts,
    hooks.take_timer: _take_timer,
    hooks.event_ends: _event_ends,
    hooks.outage_starts: _outage_starts,
    hooks.life_starts: _life_starts,
    hooks.ageing_factor: _ageing_factor,
    hooks.is_stopped: shutdowns.is_stopped,
    hooks.is_held: shutdowns.is_held,
    hooks.request_crew: shifts.request_crew,
    hooks.release_crew: shifts.release_crew,
    hooks.gate_passes: _gate_passes,
    hooks.cause_at: _cause_at,
    hooks.take_loss: blame.take_loss,
    lone_outages.take_lone_outages: _take_no_outages,
    event_loop.advance: event_loop.advance_in_one_loop,
}


@entry_with(_HOOKS, known=UP_OR_DOWN)
def run_operated_histories(state_address: int, tally_address: int, chunk_address: int) -> None:
    run_chunk(state_address, tally_address, chunk_address)


@entry_with(_HOOKS, known=PRODUCTION)
def run_operated_production(state_address: int, tally_address: int, chunk_address: int) -> None:
    run_chunk(state_address, tally_address, chunk_address)
