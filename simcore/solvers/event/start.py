"""The start of a history: everything is new, and fixed probabilities are drawn (rule 1)."""

import math

from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE, Bits
from simcore.solvers.event import hooks, state, trains
from simcore.solvers.event.ageing import failure_time, plan_run, run_from_start, start_aged
from simcore.solvers.event.controls import follow_first_lives
from simcore.solvers.event.crews import reset_crews
from simcore.solvers.event.criticality import note_failure, open_instant, settle_ties
from simcore.solvers.event.draws_ahead import draw_ahead, draw_life, draw_repair, rewind_draws
from simcore.solvers.event.dynamic_gates import enforce_restrictions, reset_dynamic_gates
from simcore.solvers.event.event_calendar import failure_key, lives_of
from simcore.solvers.event.failures import fail_dependents, follow_restaged, force_failure
from simcore.solvers.event.flow import reset_flows
from simcore.solvers.event.networks.changes import reset_networks
from simcore.solvers.event.outages import observe
from simcore.solvers.event.output import reset_output
from simcore.solvers.event.pending import mark_pending
from simcore.solvers.event.planned_work import reset_tasks
from simcore.solvers.event.propagation import propagate, resume_switching
from simcore.solvers.event.spares import reset_pools
from simcore.solvers.event.standby import reset_groups
from simcore.solvers.event.state import EventState, has
from simcore.solvers.event_queue import clear_tree, rebuild_tree, set_leaf
from simcore.solvers.sampling.draws import next_bits, rewind
from simcore.solvers.sampling.streams import uniform
from simcore.solvers.tally import Tally


@kernel
def reset_history(plant: EventState, history: Bits) -> None:
    plant.now = plant.changed_at = plant.uptime = plant.downtime = 0.0
    plant.down = plant.past_mission = plant.in_planned_outage = False
    plant.failures = plant.planned_jobs = plant.parts_down = 0
    plant.planned_downtime, plant.initiator = 0.0, NONE
    clock = plant.life_clock
    clock.is_stopped, clock.changed_at, clock.running_time, clock.stopped_time = (
        False,
        0.0,
        0.0,
        0.0,
    )
    for number in range(len(plant.outages)):
        outage = plant.outages[number]
        outage.down, outage.since, outage.downtime = 0, 0.0, 0.0
    for index in range(len(plant.nodes)):
        node = plant.nodes[index]
        node.failed, node.failed_inputs = node.failed_at_start, node.failed_inputs_at_start
    for index in range(len(plant.ageing)):
        plant.ageing[index].speed = plant.ageing[index].speed_at_start
    if has(plant, state.DELAYS | state.STOPS | state.MAINTENANCE):
        clear_tree(plant.calendar.work)
        for index in range(len(plant.logistics)):
            rewind(plant.logistics[index].delay, history)
    for cause in range(len(plant.downtime_by_cause)):
        plant.downtime_by_cause[cause] = 0.0
    reset_crews(plant)
    reset_groups(plant, history)
    hooks.history_starts(plant, history)
    _reset_components(plant, history)
    if has(plant, state.DYNAMIC):
        reset_dynamic_gates(plant, history)
    if has(plant, state.MAINTENANCE):
        _reset_maintenance(plant, history)
    if has(plant, state.FLOW):
        reset_flows(plant)
        reset_output(plant)
    else:
        reset_networks(plant)
    if len(plant.start_draws):
        _draw_start_states(plant, history)
    for number in range(len(plant.start_ages)):
        start_aged(plant, plant.start_ages[number])
    if has(plant, state.CONTROLS):
        follow_first_lives(plant)
    if len(plant.ties):
        plant.history = history
        open_instant(plant, 0)


@inlined
def _reset_components(plant: EventState, history: Bits) -> None:
    lives = lives_of(plant)
    if len(plant.batches):
        draw_ahead(plant, history)
    for index in range(len(plant.components)):
        component = plant.components[index]
        rewind_draws(component, history)
        life = draw_life(plant, component)
        if len(plant.initial_failures):
            component.starts_failed = life == 0
        due = component.due = failure_time(plant, index, life)
        if trains.is_in_train(plant, index):
            trains.enter_first_life(plant, index, life)
            due = math.inf
        set_leaf(lives, index, failure_key(plant.calendar, index, due))
        if component.after_failure != state.UNREPAIRABLE:
            component.next_duration = draw_repair(plant, component)
        component.stage, component.downtime, component.outage_time = state.WORKING, 0.0, 0.0
        component.failures = component.outages = 0
    rebuild_tree(lives, len(plant.components))
    if has(plant, state.TRAINS):
        trains.start_trains(plant)


@kernel
def _reset_maintenance(plant: EventState, history: Bits) -> None:
    state.reset_costs(plant.spent)
    reset_tasks(plant, history)
    for index in range(len(plant.maintenance)):
        maintenance = plant.maintenance[index]
        maintenance.job, maintenance.age, maintenance.spent = state.NO_JOB, 0.0, 0.0
        maintenance.has_spare = maintenance.awaits_spare = maintenance.is_overdue = False
        rewind(maintenance.renewal_duration, history)
        life = plant.ageing[index].life_left
        if plan_run(plant, index, life, maintenance.renewal_age) < life:
            run_from_start(plant, index, life)
    reset_pools(plant, history)


@kernel
def _draw_start_states(plant: EventState, history: Bits) -> None:
    for index in range(len(plant.start_draws)):
        start = plant.start_draws[index]
        rewind(start.stream, history)
        number = uniform(next_bits(start.stream))
        plant.components[start.component].is_absent = number > start.presence
        if number > start.presence:
            run_from_start(plant, start.component, math.inf)
        plant.components[start.component].starts_failed = number < start.failed * start.presence


@inlined
def start_mission(plant: EventState, tally: Tally) -> None:
    """Read the state at time zero, once all that is failed from the start has failed."""
    changes = len(plant.initial_failures) + len(plant.restrictions) + len(plant.pending_at_start)
    observe(plant, tally, 0, _apply_initial_failures(plant) if changes else NONE)
    hooks.event_ends(plant)
    if len(plant.ties):
        settle_ties(plant)


@kernel
def _apply_initial_failures(plant: EventState) -> int:
    """Fail the components that start failed. Returns the one that takes the system down, if any."""
    initiator = NONE
    top = plant.nodes[plant.top]
    plant.defers_switching = True
    for at in range(len(plant.pending_at_start)):
        mark_pending(plant, plant.pending_at_start[at])
    propagate(plant)
    for at in range(len(plant.initial_failures)):
        index = plant.initial_failures[at]
        if not plant.components[index].starts_failed:
            continue
        if has(plant, state.DYNAMIC) and len(plant.restrictions):
            enforce_restrictions(plant)
            if plant.details[index].blocked:
                run_from_start(plant, index, 0.0)
                continue
        was_down = top.failed
        force_failure(plant, index)
        if len(plant.ties):
            note_failure(plant, index)
        if top.failed != was_down:
            initiator = index if top.failed else NONE
    resume_switching(plant)
    if has(plant, state.DYNAMIC):
        fail_dependents(plant)
    if has(plant, state.FLOW):
        follow_restaged(plant)
        return NONE
    return initiator
