"""A failure, its delay and its repair in one step, when all else works and nothing else happens.

That is most outages of a reliable plant. What the plant passes meanwhile is known beforehand, and
afterwards it passes what it did, so no flow goes up the structure and no loss comes down.
"""

from simcore.compiler.instructions import either, larger, larger_int, smaller, smaller_int
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.model.outage_causes import LOGISTICS, REPAIR
from simcore.model.production import MET
from simcore.solvers.event import demand as steps
from simcore.solvers.event import standby, state, trains
from simcore.solvers.event.event_calendar import (
    end_of_life,
    is_failure,
    lives_of,
    next_key,
    set_life_clock,
    work_key,
)
from simcore.solvers.event.failures import resume_working, stop_working
from simcore.solvers.event.flow_state import Effect, LoneOutage
from simcore.solvers.event.losses import follow_duty_in_flow
from simcore.solvers.event.node_state import RUNNING
from simcore.solvers.event.outages import count_failure
from simcore.solvers.event.output import count_loss
from simcore.solvers.event.planned_work import resume_overdue_work
from simcore.solvers.event.repair_queue import begin_work
from simcore.solvers.event.state import EventState, has
from simcore.solvers.event_queue import runner_up, winner
from simcore.solvers.sampling.draws import next_bits, sample
from simcore.solvers.sampling.streams import mix
from simcore.solvers.tally import Tally, add, point_at


@inlined
def may_be_alone(plant: EventState) -> bool:
    # A switch-over that is still under way may have left the plant short.
    is_whole = len(plant.lone_outages) > 0 and not plant.parts_down
    return is_whole and plant.production.capacity >= plant.production.ample


@kernel
def take_lone_outages(plant: EventState, tally: Tally, most: int) -> int:
    """Returns the number of events taken, which is less than ``most``."""
    # Plain production gets its own copy of the loop, as in ``advance``.
    if plant.features == state.CREWS | state.FLOW:
        return _take_outages(plant, tally, most)
    return _take_outages(plant, tally, most)


@inlined
def _take_outages(plant: EventState, tally: Tally, most: int) -> int:
    taken = 0
    while taken + 3 < most:
        events = _take_if_alone(plant, tally, next_key(plant))
        if not events:
            break
        taken += events
    return taken


@inlined
def _take_if_alone(plant: EventState, tally: Tally, key: int) -> int:
    """Returns the number of events that the outage stands for, or zero."""
    index = key & plant.calendar.timer_mask
    if not is_failure(plant.calendar, key):
        return 0
    outage, repair = plant.lone_outages[index], plant.components[index].next_duration
    has_delay = has(plant, state.DELAYS) and outage.has_delay
    delay = _next_delay(plant, index) if has_delay else 0.0
    start = larger(plant.now, end_of_life(plant, index))
    start_of_work, duration = (start + delay, delay + repair) if has_delay else (start, repair)
    end_key = work_key(plant.calendar, index, start_of_work + repair)
    # A repair or a delay that takes no time is left to the event loop.
    is_in_time = (key < end_key) & (end_key <= plant.horizon)
    if not (outage.is_known & is_in_time & _ends_first(plant, index, duration, end_key)):
        return 0
    if has_delay and not key < work_key(plant.calendar, index, start_of_work) < end_key:
        return 0
    plant.now = start
    if not (_needs_no_wait(plant, index) and _suits_standby(plant, outage, index, duration)):
        return 0
    asked = _steady_demand(plant, outage, key, end_key) if outage.is_felt else 0.0
    if asked < 0:
        return 0
    stop_working(plant, index)
    if has_delay:
        _wait_out_delay(plant, tally, key, start_of_work, asked)
        key = work_key(plant.calendar, index, start_of_work)
    _repair(plant, tally, key, asked, has_delay)
    return 2 + has_delay


@kernel
def _next_delay(plant: EventState, index: int) -> float:
    """Without drawing it."""
    stream = plant.logistics[index].delay
    return sample(plant.laws, stream.law, mix(stream.counter))


@inlined
def _ends_first(plant: EventState, index: int, duration: float, end_key: int) -> bool:
    """Whether the repair ends before any other timer in the calendar."""
    if not has(plant, state.STOPS):
        return end_key < runner_up(plant.calendar.work, index)
    on_life_clock = work_key(plant.calendar, index, plant.components[index].due + duration)
    is_before_lives = on_life_clock < runner_up(lives_of(plant), index)
    return is_before_lives & (end_key < winner(plant.calendar.work))


@inlined
def _needs_no_wait(plant: EventState, index: int) -> bool:
    """While no part is down, only preventive work that is due can hold a crew."""
    if not has(plant, state.MAINTENANCE):
        return True
    crew, job_of = plant.components[index].crew, plant.maintenance[index].job_of
    has_crew = crew == NONE or plant.crews[crew].free > 0
    return has_crew and plant.maintenance[job_of].job == state.NO_JOB


@inlined
def _suits_standby(plant: EventState, outage: LoneOutage, index: int, duration: float) -> bool:
    """It must also end before the lives that are not in the calendar, or that it speeds up."""
    if not has(plant, state.STANDBY):
        return True
    if trains.is_in_train(plant, index) and trains.life_after_leader(plant, index) <= duration:
        return False
    derated = larger_int(outage.in_delay.derated_unit, outage.in_repair.derated_unit)
    if derated != NONE and plant.units[derated].duty != RUNNING:
        return False
    lost = outage.in_repair.lost_unit
    return lost == NONE or standby.cover_for(plant, lost) > duration


@inlined
def _steady_demand(plant: EventState, outage: LoneOutage, key: int, end_key: int) -> float:
    """Negative if it has a step meanwhile, or if a shortfall would come outside the mission."""
    production = plant.production
    production.key = larger_int(production.key, key)
    asked = steps.present_demand(plant)
    if steps.is_stepped(production.demand) and steps.next_step(plant) < end_key:
        return -1.0
    if (
        plant.past_mission
        and smaller(outage.in_delay.output, outage.in_repair.output) < asked * MET
    ):
        return -1.0
    return asked


@kernel
def _wait_out_delay(plant: EventState, tally: Tally, key: int, end: float, asked: float) -> None:
    index = key & plant.calendar.timer_mask
    effect = plant.lone_outages[index].in_delay
    next_bits(plant.logistics[index].delay)
    plant.components[index].stage = state.DELAYED
    if effect.lost_unit != NONE:
        _switch_over(plant, effect.lost_unit)
    if effect.output < asked * MET:
        _count_failure(plant, tally, key)
    _pass_time(plant, tally, effect, key, end, asked, LOGISTICS)


@inlined
def _repair(plant: EventState, tally: Tally, key: int, asked: float, was_delayed: bool) -> None:
    index = key & plant.calendar.timer_mask
    effect, before = plant.lone_outages[index].in_repair, plant.lone_outages[index].in_delay
    end = begin_work(plant, index)
    has_unit = has(plant, state.STANDBY) and effect.lost_unit != NONE
    if has_unit and not (was_delayed and before.lost_unit != NONE):
        _switch_over(plant, effect.lost_unit)
    if effect.output < asked * MET and not (was_delayed and before.output < asked * MET):
        _count_failure(plant, tally, key)
    _pass_time(plant, tally, effect, key, end, asked, REPAIR)
    resume_working(plant, index)
    if has_unit:
        standby.regain_unit(plant, effect.lost_unit)
        follow_duty_in_flow(plant, plant.units[effect.lost_unit].node)
    if has(plant, state.MODES) and has(plant, state.MAINTENANCE):
        resume_overdue_work(plant, index)


@kernel
def _switch_over(plant: EventState, unit: int) -> None:
    standby.lose_unit(plant, unit)
    standby.meet_demands(plant, plant.groups[plant.units[unit].group])


@inlined
def _count_failure(plant: EventState, tally: Tally, key: int) -> None:
    count_failure(plant, tally, key, NONE)
    plant.components[key & plant.calendar.timer_mask].outages += 1


@inlined
def _pass_time(
    plant: EventState, tally: Tally, effect: Effect, key: int, end: float, asked: float, cause: int
) -> None:
    """From the event that has this key until ``end``."""
    if effect.output < asked * MET:
        _count_shortfall(plant, tally, effect.output, key, end, asked, cause)
    for at in range(effect.first_block, effect.first_block + effect.block_count):
        block = plant.lone_blocks[at]
        time_short = either(block.flow < asked * MET, end - plant.now, 0.0)
        plant.outages[block.outage].downtime += time_short
    if has(plant, state.STOPS):
        set_life_clock(plant, effect.output == 0)
    plant.now = end
    if has(plant, state.STOPS):
        set_life_clock(plant, False)


@inlined
def _count_shortfall(
    plant: EventState, tally: Tally, output: float, key: int, end: float, asked: float, cause: int
) -> None:
    index, shortfall, duration = key & plant.calendar.timer_mask, asked - output, end - plant.now
    first = point_at(plant.grid, plant.now, key)
    last = point_at(plant.grid, end, work_key(plant.calendar, index, end))
    tally.curve[first].went_down += 1
    tally.curve[last].went_down -= 1
    # Whether it spans a point could not be predicted, so the first is entered in any case.
    point = smaller_int(first, len(tally.shortfalls) - 1)
    add(tally.shortfalls[point], either(first < last, shortfall, 0.0))
    for point in range(first + 1, last):
        add(tally.shortfalls[point], shortfall)
    plant.components[index].outage_time += duration
    plant.uptime, plant.changed_at = plant.uptime + (plant.now - plant.changed_at), end
    plant.downtime += duration
    plant.downtime_by_cause[cause] += duration
    plant.production.flows[index].loss += shortfall * duration
    plant.production.lost_by_cause[cause] += shortfall * duration
    count_loss(plant.production, asked, output, duration)
