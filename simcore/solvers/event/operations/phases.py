"""Phased missions (rule 25)."""

from simcore.compiler.instructions import larger
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers.event import log
from simcore.solvers.event.ageing import update_speeds
from simcore.solvers.event.losses import settle_before_many_changes
from simcore.solvers.event.operations.alarms import instant_of
from simcore.solvers.event.operations.shifts import follow_hours
from simcore.solvers.event.output import count_until_now, next_change, take_change
from simcore.solvers.event.pending import mark_pending
from simcore.solvers.event.periods import downtime_until
from simcore.solvers.event.propagation import propagate
from simcore.solvers.event.standby import first_waiting, take_position
from simcore.solvers.event.state import FLOW, EventState, has
from simcore.solvers.event_queue import NEVER, set_key
from simcore.solvers.tally import Tally, add


@inlined
def reset_phases(plant: EventState) -> None:
    phasing = plant.operations.phasing
    plant.operations.repairs_until = NEVER
    if len(phasing.phases):
        phasing.cycle, phasing.present = phasing.first_cycle, phasing.first_phase
        plant.production.failed_by_step = NEVER
        reset_accounts(plant)
        _enter_phase(plant)


@kernel
def reset_accounts(plant: EventState) -> None:
    phasing = plant.operations.phasing
    phasing.downtime_before, phasing.failures_before, phasing.lost_before = 0.0, 0, 0.0
    for number in range(len(phasing.phases)):
        phase = phasing.phases[number]
        phase.downtime, phase.failures, phase.lost = 0.0, 0, 0.0


@kernel
def change_phase(plant: EventState, tally: Tally, key: int) -> None:
    """It is one event with the step of demand, and the limits of tanks, that have this key."""
    phasing = plant.operations.phasing
    if has(plant, FLOW):
        if plant.production.due <= key and next_change(plant, key) <= key:
            take_change(plant, tally, key)
        count_until_now(plant, tally)
        plant.production.capacity = -1.0
    _close_account(plant, plant.now)
    settle_before_many_changes(plant)
    _mark_gates(plant)
    phasing.present += 1
    if phasing.present == len(phasing.phases):
        phasing.cycle, phasing.present = phasing.cycle + 1, 0
    log.note(plant, log.PHASE_STARTED, phasing.present)
    _enter_phase(plant)
    _mark_gates(plant)
    for row in range(len(plant.groups)):
        if is_idle(plant, row):
            mark_pending(plant, plant.groups[row].node)
    propagate(plant)
    for crew in range(len(plant.operations.rosters)):
        follow_hours(plant, crew)


@inlined
def _mark_gates(plant: EventState) -> None:
    phase = plant.operations.phasing.phases[plant.operations.phasing.present]
    for at in range(phase.first_gate, phase.first_gate + phase.gate_count):
        mark_pending(plant, plant.members[at])


@kernel
def _enter_phase(plant: EventState) -> None:
    operations, phasing = plant.operations, plant.operations.phasing
    parts, uses, stages = len(phasing.parts), len(phasing.uses), plant.production.stages
    for at in range(parts):
        operations.parts[phasing.parts[at]].stress = phasing.stresses[phasing.present * parts + at]
    for at in range(uses):
        operations.use_factors[phasing.uses[at]] = phasing.use_factors[phasing.present * uses + at]
    update_speeds(plant, phasing.first_member, phasing.member_count)
    for number in range(len(stages)):
        stages[number].design = phasing.designs[phasing.present * len(stages) + number]
    _await_next_phase(plant)


@inlined
def _await_next_phase(plant: EventState) -> None:
    operations, phasing = plant.operations, plant.operations.phasing
    is_last = phasing.present + 1 == len(phasing.phases)
    following = phasing.phases[0 if is_last else phasing.present + 1]
    time = plant.time_zero + ((phasing.cycle + is_last) * phasing.length + following.start)
    instant = instant_of(plant, time)
    # One that would begin at the mission's end comes just after, if the history is carried on.
    if instant == instant_of(plant, plant.mission):
        instant += plant.calendar.tag_mask + 1
    timer = operations.first_alarm + phasing.alarm
    operations.alarms[phasing.alarm].due = time
    set_key(plant.calendar.work, timer, instant | timer)
    operations.repairs_until = NEVER if following.repairs else instant
    if not phasing.phases[phasing.present].repairs:
        operations.repairs_until = NONE


@inlined
def is_idle(plant: EventState, group: int) -> bool:
    """Whether a standby group is outside its phases."""
    phasing = plant.operations.phasing
    if not len(phasing.phases):
        return False
    return phasing.idle_groups[phasing.present * len(plant.groups) + group]


@kernel
def fill_positions(plant: EventState, row: int) -> None:
    """Outside its phases, a group makes no demands."""
    if plant.defers_switching:
        return
    group = plant.groups[row]
    group.demands = 0
    while group.waiting and group.running + group.reserved < group.need:
        take_position(plant, group, first_waiting(plant, group))


@kernel
def _close_account(plant: EventState, end: float) -> None:
    """Give the present phase what the history's running totals have gained in it."""
    phasing, downtime = plant.operations.phasing, downtime_until(plant, end)
    phase = phasing.phases[phasing.present]
    phase.downtime += larger(downtime - phasing.downtime_before, 0.0)
    phase.failures += plant.failures - phasing.failures_before
    phase.lost += plant.production.lost - phasing.lost_before
    phasing.downtime_before, phasing.failures_before = downtime, plant.failures
    phasing.lost_before = plant.production.lost


@inlined
def tally_phases(plant: EventState, tally: Tally) -> None:
    if len(tally.phases):
        _close_account(plant, plant.mission)
    for number in range(len(tally.phases)):
        phase = plant.operations.phasing.phases[number]
        add(tally.phases[number].down, phase.downtime)
        add(tally.phases[number].failures, float(phase.failures))
        if has(plant, FLOW):
            add(tally.phase_losses[number], phase.lost)
