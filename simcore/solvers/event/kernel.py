"""A chunk of histories, each from time zero to the mission's end, and on to its first failure."""

import math

from simcore.compiler.instructions import larger
from simcore.compiler.jit import entry, inlined, kernel
from simcore.compiler.records import NONE, Bits
from simcore.solvers.control import (
    EVENTS_BETWEEN_CHECKS,
    Chunk,
    chunk_at,
    found_life,
    has_ended,
    may_carry_on,
    may_go_on,
)
from simcore.solvers.event.ageing import failure_time, start_run
from simcore.solvers.event.calendar import failure_key, lives_of, schedule_plan
from simcore.solvers.event.dynamic_gates import block_breaches
from simcore.solvers.event.event_loop import advance
from simcore.solvers.event.failures import force_failure, spread_failures
from simcore.solvers.event.node_state import RUNNING, WAITING
from simcore.solvers.event.outages import blame_culprit, observe
from simcore.solvers.event.propagation import mark_pending, release_groups, settle
from simcore.solvers.event.state import (
    DELAYS,
    DYNAMIC,
    LOST,
    NO_JOB,
    STOPS,
    UPKEEP,
    WORKING,
    Plant,
    has,
    plant_at,
)
from simcore.solvers.event_queue import NEVER, clear, key_at, play_all_rounds, seat
from simcore.solvers.sampling.draws import draw, next_bits, rewind
from simcore.solvers.sampling.streams import history_key, uniform
from simcore.solvers.tally import (
    REPAIR,
    Tally,
    add,
    add_component,
    add_crew,
    add_outages,
    add_system,
    add_with_count,
    spread,
    tally_at,
)


@entry
def run_histories(plant_address: int, tally_address: int, chunk_address: int) -> None:
    plant, tally, chunk = plant_at(plant_address), tally_at(tally_address), chunk_at(chunk_address)
    for history in range(chunk.first, chunk.first + chunk.count):
        start_new(plant, history_key(chunk.seed_key, history))
        begin(plant, tally)
        run_until(plant, tally, chunk, plant.mission)
        if has_ended(chunk):
            return
        close_mission(plant, tally)
        if plant.failures or _carry_on(plant, tally, chunk):
            add(tally.system[0].life, plant.first_failure)
        else:
            chunk.lives_unknown += 1


@inlined
def _carry_on(plant: Plant, tally: Tally, chunk: Chunk) -> bool:
    """Run past the mission to the first failure. Returns whether its time is now known."""
    if not chunk.carry_limit:
        return False
    plant.past_mission, plant.horizon, plant.first_failure = True, NEVER - 1, math.inf
    events = 0
    while may_carry_on(chunk, events):
        taken = advance(plant, tally, EVENTS_BETWEEN_CHECKS)
        events += taken
        chunk.carried_events += taken
        if taken < EVENTS_BETWEEN_CHECKS:
            found_life(chunk, plant.first_failure)
            return True
    return False


@inlined
def begin(plant: Plant, tally: Tally) -> None:
    """Read the state at time zero, once all that is failed from the start has failed."""
    has_prelude = len(plant.chances) + len(plant.restrictions) + len(plant.unsettled) > 0
    observe(plant, tally, 0, apply_chances(plant) if has_prelude else NONE)


@inlined
def run_until(plant: Plant, tally: Tally, chunk: Chunk, time: float) -> None:
    plant.horizon = key_at(time, plant.calendar.tag_mask, plant.calendar.tag_mask)
    events = 0
    while True:
        taken = advance(plant, tally, EVENTS_BETWEEN_CHECKS)
        events += taken
        chunk.events += taken
        if taken < EVENTS_BETWEEN_CHECKS or not may_go_on(chunk, events, plant.now, plant.mission):
            return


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
        mark_pending(plant, plant.unsettled[at])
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


@kernel
def close_mission(plant: Plant, tally: Tally) -> None:
    rest = larger(plant.mission - plant.changed_at, 0.0)
    uptime = plant.uptime + (0.0 if plant.down else rest)
    downtime = plant.downtime + (rest if plant.down else 0.0)
    failures = float(plant.failures)
    excused = plant.excused_time + (rest if plant.excused else 0.0)
    add_system(tally, plant.mission, uptime, downtime, excused, failures)
    _add_causes(plant, tally, downtime)
    if plant.down:
        blame_culprit(plant, plant.mission)
    if has(plant, UPKEEP):
        _add_upkeep(plant, tally, downtime)

    for index in range(len(plant.components)):
        component, sums = plant.components[index], tally.components[index]
        if component.stage != WORKING:
            component.downtime += larger(plant.mission - component.down_since, 0.0)
        add_component(sums, component.failures, component.downtime)
        add_outages(sums, component.outages, component.outage_time, failures)

    for index in range(len(plant.crews)):
        crew = plant.crews[index]
        add_crew(tally.crews[index], crew.busy, crew.jobs, crew.wait)


@inlined
def _add_causes(plant: Plant, tally: Tally, downtime: float) -> None:
    if not plant.features:
        add(tally.causes[REPAIR], downtime)
        return
    if plant.down:
        plant.downtime_by_cause[plant.cause] += larger(plant.mission - plant.cause_since, 0.0)
    for cause in range(len(tally.causes)):
        add(tally.causes[cause], plant.downtime_by_cause[cause])


@kernel
def _add_upkeep(plant: Plant, tally: Tally, downtime: float) -> None:
    for index in range(len(plant.pools)):
        pool, sums = plant.pools[index], tally.pools[index]
        add(sums.taken, pool.taken)
        add(sums.stockouts, pool.stockouts)
        add_with_count(sums.wait, pool.wait, pool.taken)
    if not len(tally.costs):
        return
    spent, costs, lost = plant.spent, tally.costs[0], downtime * plant.downtime_cost
    whole = spent.repair + spent.preventive + spent.inspection + lost
    add(costs.whole, whole)
    add(costs.repair, spent.repair)
    add(costs.preventive, spent.preventive)
    add(costs.inspection, spent.inspection)
    add(costs.downtime, lost)
    spread(tally.cost_spread, whole, plant.most_cost, 1.0)
    for index in range(len(plant.components)):
        add(tally.component_costs[index], plant.upkeep[index].spent)
