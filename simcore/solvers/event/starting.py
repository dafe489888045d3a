"""Time zero: everything new, and the fixed probabilities drawn (rule 1)."""

import math

from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE, Bits
from simcore.solvers.event import pending
from simcore.solvers.event.ageing import failure_time, start_run
from simcore.solvers.event.calendar import failure_key, lives_of, schedule_plan
from simcore.solvers.event.gates import release_groups, settle
from simcore.solvers.event.logic import RUNNING, WAITING
from simcore.solvers.event.plant import DELAYS, DYNAMIC, LOST, STOPS, UPKEEP, WORKING, Plant, has
from simcore.solvers.event.repair import force_failure
from simcore.solvers.event.restrictions import block_breaches
from simcore.solvers.event.triggers import spread_failures
from simcore.solvers.event.upkeep import NO_JOB
from simcore.solvers.sampling.draws import draw, next_bits, rewind
from simcore.solvers.sampling.streams import uniform
from simcore.solvers.tournament import clear, play_all_rounds, seat


@kernel
def start_new(plant: Plant, history: Bits) -> None:
    plant.now = plant.changed_at = plant.uptime = plant.downtime = 0.0
    plant.down = plant.past_mission = plant.excused = False
    plant.failures = plant.planned_jobs = 0
    plant.excused_time, plant.culprit = 0.0, NONE
    for index in range(len(plant.nodes)):
        node = plant.nodes[index]
        node.failed, node.failed_inputs = node.failed_at_start, node.failed_inputs_at_start
    for index in range(len(plant.ageing)):
        plant.ageing[index].speed = plant.ageing[index].speed_at_start
    if has(plant, DELAYS | STOPS | UPKEEP):
        clear(plant.calendar.work)
        for index in range(len(plant.logistics)):
            rewind(plant.logistics[index].delay, history)
    for cause in range(len(plant.downtime_by_cause)):
        plant.downtime_by_cause[cause] = 0.0
    _gather_crews(plant)
    _assign_duties(plant, history)
    _install_components(plant, history)
    if has(plant, DYNAMIC):
        _reset_dynamics(plant, history)
    if has(plant, UPKEEP):
        _start_upkeep(plant, history)
    if len(plant.coins):
        _toss_coins(plant, history)


@inlined
def _gather_crews(plant: Plant) -> None:
    for index in range(len(plant.crews)):
        crew = plant.crews[index]
        crew.free, crew.queued = crew.size, 0
        crew.jobs = crew.busy = crew.wait = 0.0
    for index in range(len(plant.queues)):
        plant.queues[index].head = NONE


@inlined
def _assign_duties(plant: Plant, history: Bits) -> None:
    for index in range(len(plant.groups)):
        group = plant.groups[index]
        group.running, group.waiting = group.need, group.unit_count - group.need
        group.reserved = group.demands = group.waiting_sum = 0
        for place in range(group.unit_count):
            unit = plant.units[group.first_unit + place]
            unit.duty = RUNNING if place < group.need else WAITING
            group.waiting_sum += 0 if place < group.need else group.first_unit + place
            rewind(unit.switch_luck, history)
            rewind(unit.switch_delay, history)


@inlined
def _install_components(plant: Plant, history: Bits) -> None:
    lives = lives_of(plant)
    for index in range(len(plant.components)):
        component = plant.components[index]
        rewind(component.life, history)
        rewind(component.repair, history)
        life = draw(plant.laws, component.life)
        if len(plant.chances):
            component.is_doomed = life == 0
        due = component.due = failure_time(plant, index, life)
        seat(lives, index, failure_key(plant.calendar, index, due))
        if component.after_failure != LOST:
            component.next_duration = draw(plant.laws, component.repair)
        component.stage, component.downtime, component.outage_time = WORKING, 0.0, 0.0
        component.failures = component.outages = 0
    play_all_rounds(lives, len(plant.components))


@kernel
def _reset_dynamics(plant: Plant, history: Bits) -> None:
    plant.stamp = plant.stamped_instant = 0
    plant.pulled.head = NONE
    for index in range(len(plant.fans)):
        fan = plant.fans[index]
        fan.holders, fan.in_use = fan.holders_at_start, fan.in_use_at_start
        fan.stamp, fan.blocked = 0, False
    for index in range(len(plant.spare_gates)):
        gate = plant.spare_gates[index]
        gate.holds = plant.inputs[plant.fans[gate.node].first_input]
    for index in range(len(plant.triggers)):
        plant.triggers[index].is_pulled = False
        rewind(plant.triggers[index].luck, history)


@kernel
def _start_upkeep(plant: Plant, history: Bits) -> None:
    plant.spent.repair = plant.spent.preventive = plant.spent.inspection = 0.0
    for index in range(len(plant.upkeep)):
        upkeep = plant.upkeep[index]
        upkeep.job, upkeep.age, upkeep.spent = NO_JOB, 0.0, 0.0
        upkeep.has_spare = upkeep.awaits_spare = False
        rewind(upkeep.renewal_duration, history)
        run_from_start(plant, index, plant.ageing[index].life_left)
    for number in range(len(plant.plans)):
        plan = plant.plans[number]
        plan.done, plan.due = 0, plan.first
        rewind(plan.duration, history)
        schedule_plan(plant, plant.first_plan + number, plan.first)
    for number in range(len(plant.pools)):
        pool = plant.pools[number]
        pool.on_shelf, pool.orders, pool.head = pool.stock, 0, NONE
        pool.taken = pool.stockouts = pool.wait = 0.0
        rewind(pool.lead_time, history)


@kernel
def _toss_coins(plant: Plant, history: Bits) -> None:
    for index in range(len(plant.coins)):
        coin = plant.coins[index]
        rewind(coin.luck, history)
        luck = uniform(next_bits(coin.luck))
        plant.components[coin.component].is_absent = luck > coin.presence
        if luck > coin.presence:
            run_from_start(plant, coin.component, math.inf)
        plant.components[coin.component].is_doomed = luck < coin.failed * coin.presence


@kernel
def run_from_start(plant: Plant, index: int, life: float) -> None:
    """One copy of ``start_run`` for all that happens at time zero."""
    start_run(plant, index, life)


@kernel
def apply_chances(plant: Plant) -> int:
    """Fail the components that are failed from the start. Returns the one to blame, if any."""
    culprit = NONE
    top = plant.nodes[plant.top]
    plant.holding = True
    for at in range(len(plant.unsettled)):
        pending.push(plant, plant.unsettled[at])
    settle(plant)
    for at in range(len(plant.chances)):
        index = plant.chances[at]
        if not plant.components[index].is_doomed:
            continue
        if has(plant, DYNAMIC) and len(plant.restrictions):
            block_breaches(plant)
            if plant.fans[index].blocked:
                run_from_start(plant, index, 0.0)
                continue
        was_down = top.failed
        force_failure(plant, index)
        if top.failed != was_down:
            culprit = index if top.failed else NONE
    release_groups(plant)
    if has(plant, DYNAMIC):
        spread_failures(plant)
    return culprit
