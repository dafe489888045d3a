"""A failure and its repair in one step, when all else works and nothing happens between them.

That is most outages of a reliable plant. What the plant passes meanwhile is known beforehand, and
afterwards it passes what it did, so no flow goes up the structure and no loss comes down.
"""

from simcore.compiler.instructions import either, larger, larger_int, smaller_int
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.model.outage_causes import REPAIR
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
from simcore.solvers.event.flow_state import LoneOutage
from simcore.solvers.event.losses import follow_duty_in_flow
from simcore.solvers.event.outages import count_failure
from simcore.solvers.event.output import count_loss
from simcore.solvers.event.planned_work import resume_overdue_work
from simcore.solvers.event.repair_queue import begin_work
from simcore.solvers.event.state import EventState, has
from simcore.solvers.event_queue import runner_up, winner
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
    outages_at_most = (most - 1) // 2
    for outages in range(outages_at_most):
        if not _take_if_alone(plant, tally, next_key(plant)):
            return 2 * outages
    return 2 * outages_at_most


@inlined
def _take_if_alone(plant: EventState, tally: Tally, key: int) -> bool:
    production, index = plant.production, key & plant.calendar.timer_mask
    if not is_failure(plant.calendar, key):
        return False
    outage, duration = plant.lone_outages[index], plant.components[index].next_duration
    start = larger(plant.now, end_of_life(plant, index))
    end_key = work_key(plant.calendar, index, start + duration)
    is_in_time = (key < end_key) & (end_key <= plant.horizon)
    if not (outage.is_known & is_in_time & _ends_first(plant, index, end_key)):
        return False
    plant.now = start
    if not (_starts_at_once(plant, index) and _leaves_lives_alone(plant, outage, index)):
        return False
    is_felt = (outage.output < production.ample) | (outage.block_count > 0)
    if is_felt and not _count_effects(plant, tally, outage, key, end_key):
        return False
    _fail_and_repair(plant, outage, index)
    return True


@inlined
def _count_effects(
    plant: EventState, tally: Tally, outage: LoneOutage, key: int, end_key: int
) -> bool:
    """On the output and on named blocks. Returns False, and counts nothing, if it cannot."""
    production = plant.production
    production.key = larger_int(production.key, key)
    asked = steps.present_demand(plant)
    if steps.is_stepped(production.demand) and steps.next_step(plant) < end_key:
        return False
    if outage.output < asked * MET:
        if plant.past_mission:
            return False
        _count_shortfall(plant, tally, outage, key, end_key, asked)
    duration = plant.components[key & plant.calendar.timer_mask].next_duration
    for at in range(outage.first_block, outage.first_block + outage.block_count):
        block = plant.lone_blocks[at]
        plant.outages[block.outage].downtime += either(block.flow < asked * MET, duration, 0.0)
    return True


@inlined
def _ends_first(plant: EventState, index: int, end_key: int) -> bool:
    """Whether the repair ends before any other timer in the calendar."""
    if not has(plant, state.STOPS):
        return end_key < runner_up(plant.calendar.work, index)
    component = plant.components[index]
    on_life_clock = work_key(plant.calendar, index, component.due + component.next_duration)
    is_before_lives = on_life_clock < runner_up(lives_of(plant), index)
    return is_before_lives & (end_key < winner(plant.calendar.work))


@inlined
def _starts_at_once(plant: EventState, index: int) -> bool:
    """While no part is down, only preventive work that is due can hold a crew."""
    if not has(plant, state.MAINTENANCE):
        return True
    crew, job_of = plant.components[index].crew, plant.maintenance[index].job_of
    has_crew = crew == NONE or plant.crews[crew].free > 0
    return has_crew and plant.maintenance[job_of].job == state.NO_JOB


@inlined
def _leaves_lives_alone(plant: EventState, outage: LoneOutage, index: int) -> bool:
    """Whether it ends before the lives that are not in the calendar, or that it speeds up."""
    if not has(plant, state.STANDBY):
        return True
    duration = plant.components[index].next_duration
    if trains.is_in_train(plant, index) and trains.life_after_leader(plant, index) <= duration:
        return False
    return outage.unit == NONE or standby.cover_for(plant, outage.unit) > duration


@inlined
def _count_shortfall(
    plant: EventState, tally: Tally, outage: LoneOutage, key: int, end_key: int, asked: float
) -> None:
    index, shortfall = key & plant.calendar.timer_mask, asked - outage.output
    component = plant.components[index]
    end = plant.now + component.next_duration
    duration = end - plant.now
    first, last = point_at(plant.grid, plant.now, key), point_at(plant.grid, end, end_key)
    tally.curve[first].went_down += 1
    tally.curve[last].went_down -= 1
    # Whether it spans a point could not be predicted, so the first is entered in any case.
    point = smaller_int(first, len(tally.shortfalls) - 1)
    add(tally.shortfalls[point], either(first < last, shortfall, 0.0))
    for point in range(first + 1, last):
        add(tally.shortfalls[point], shortfall)
    count_failure(plant, tally, key, NONE)
    component.outages += 1
    component.outage_time += duration
    plant.uptime, plant.changed_at = plant.uptime + (plant.now - plant.changed_at), end
    plant.downtime += duration
    plant.downtime_by_cause[REPAIR] += duration
    plant.production.flows[index].loss += shortfall * duration
    plant.production.lost_by_cause[REPAIR] += shortfall * duration
    count_loss(plant.production, asked, outage.output, duration)


@inlined
def _fail_and_repair(plant: EventState, outage: LoneOutage, index: int) -> None:
    stop_working(plant, index)
    end = begin_work(plant, index)
    has_unit = has(plant, state.STANDBY) and outage.unit != NONE
    if has_unit:
        standby.lose_unit(plant, outage.unit)
        standby.meet_demands(plant, plant.groups[plant.units[outage.unit].group])
    if has(plant, state.STOPS):
        set_life_clock(plant, outage.output == 0)
    plant.now = end
    if has(plant, state.STOPS):
        set_life_clock(plant, False)
    resume_working(plant, index)
    if has_unit:
        standby.regain_unit(plant, outage.unit)
        follow_duty_in_flow(plant, plant.units[outage.unit].node)
    if has(plant, state.MODES) and has(plant, state.MAINTENANCE):
        resume_overdue_work(plant, index)
