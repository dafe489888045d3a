"""The system's output against the demand, and the production that is lost (rule 15)."""

import math

from simcore.compiler.instructions import either, larger, larger_int, smaller, smaller_int
from simcore.compiler.jit import inlined, kernel
from simcore.model import outage_causes
from simcore.model.production import MET
from simcore.solvers import tally as tallies
from simcore.solvers.event import demand as steps
from simcore.solvers.event import log, tanks
from simcore.solvers.event.event_calendar import set_life_clock
from simcore.solvers.event.flow_state import Production
from simcore.solvers.event.losses import charge_loss, find_culprit, settle_all_losses
from simcore.solvers.event.state import LOG, STOPS, EventState, has
from simcore.solvers.event_queue import NEVER, key_at
from simcore.solvers.tally import OUTPUT_BANDS, Tally, add


@kernel
def reset_output(plant: EventState) -> None:
    production = plant.production
    # With this key, a step at the very start has begun.
    production.key, production.due, production.failed_by_step = (
        plant.calendar.tag_mask,
        NEVER,
        NEVER,
    )
    production.capacity, production.uneventful = -1.0, math.nan
    production.shortfall = production.above_design = 0.0
    production.is_sharing = False
    steps.seek(plant, production.demand.present, 0.0)
    tanks.reset_tanks(plant)
    reset_losses(plant)


@kernel
def reset_losses(plant: EventState) -> None:
    production = plant.production
    production.since = production.charged_until = plant.now
    production.lost, production.point = 0.0, 0
    for cause in range(len(production.lost_by_cause)):
        production.lost_by_cause[cause] = 0.0
    for band in range(len(production.time_in_band)):
        production.time_in_band[band] = 0.0


@inlined
def follow_output(plant: EventState, tally: Tally, key: int) -> bool:
    """After each event. Returns False if the system surely was up, and still is."""
    production, capacity = plant.production, plant.production.flows[plant.top].flow
    production.key = larger_int(production.key, key)
    if capacity >= production.uneventful:
        production.capacity, production.due = capacity, NEVER
        return False
    if production.shortfall or len(production.tanks) or has(plant, LOG):
        update_output(plant, tally)
    elif capacity != production.capacity:
        if _is_enough_for_now(plant, capacity):
            production.capacity, production.due = capacity, production.demand.due
        else:
            update_output(plant, tally)
    return True


@inlined
def _is_enough_for_now(plant: EventState, capacity: float) -> bool:
    """A capacity below zero asks for the output to be worked out in any case."""
    is_open = steps.is_stepped(plant.production.demand) and plant.production.capacity >= 0
    return is_open and steps.meets_steps_ahead(plant, capacity)


@kernel
def update_output(plant: EventState, tally: Tally) -> None:
    # The first branch gets a copy without the steps and the tanks.
    if not (len(plant.production.tanks) or steps.is_stepped(plant.production.demand)):
        _update_output(plant, tally)
        return
    _update_output(plant, tally)


@inlined
def _update_output(plant: EventState, tally: Tally) -> None:
    production, top, limiting = plant.production, plant.production.flows[plant.top], plant.top
    _count_until_now(plant, tally)
    production.capacity = supply = steady = top.flow
    asked, design = steps.present_demand(plant), production.stages[0].design
    if len(production.tanks):
        supply = tanks.supply_through_tanks(plant)
        limiting = tanks.run_stages(plant, smaller(supply, asked))
        steady, design = tanks.steady_supply(plant), tanks.design_through_tanks(plant)
    production.asked, production.output = asked, smaller(supply, asked)
    if has(plant, STOPS):
        set_life_clock(plant, production.output == 0)
    is_followed = (supply < asked * MET) | (len(production.tanks) > 0) | has(plant, LOG)
    production.uneventful = either(is_followed, math.nan, production.ample)
    if supply < asked * MET:
        _set_shortfall(plant, design, limiting)
        steady, production.is_sharing = -1.0, not production.is_sole_culprit
    else:
        production.shortfall = production.above_design = 0.0
        production.is_sharing = False
    steps.watch_steps(plant, steady)
    production.due = smaller_int(production.demand.due, tanks.next_limit(plant)[0])


@inlined
def _set_shortfall(plant: EventState, design: float, limiting: int) -> None:
    production = plant.production
    if not (production.shortfall or len(production.tanks) or plant.past_mission):
        instant = key_at(plant.now, 0, plant.calendar.tag_mask)
        production.point = tallies.point_at(plant.grid, plant.now, instant)
    production.shortfall = production.above_design = production.asked - production.output
    production.is_beyond_design = design < production.asked * MET
    if production.output < design * MET:
        production.above_design = production.asked - design if production.is_beyond_design else 0.0
        find_culprit(plant, limiting)
    else:
        production.is_beyond_design = True


@kernel
def count_until_now(plant: EventState, tally: Tally) -> None:
    """Bring the losses, the levels and the curves up to date, at the rates that held so far."""
    _count_until_now(plant, tally)


@inlined
def _count_until_now(plant: EventState, tally: Tally) -> None:
    production = plant.production
    if production.shortfall or len(production.tanks):
        _count_stretch(plant, tally)
    production.since = production.charged_until = plant.now


@inlined
def _count_stretch(plant: EventState, tally: Tally) -> None:
    production, elapsed = plant.production, plant.now - plant.production.since
    if not plant.past_mission:
        _read_points(plant, tally, key_at(plant.now, 0, plant.calendar.tag_mask))
    tanks.move_levels(plant, elapsed)
    if production.shortfall:
        charge_loss(plant)
        count_loss(production, production.asked, production.output, elapsed)
        by_cause = production.lost_by_cause
        by_cause[outage_causes.DEMAND] += production.above_design * elapsed
        by_cause[production.cause] += (production.shortfall - production.above_design) * elapsed


@inlined
def count_loss(production: Production, asked: float, output: float, elapsed: float) -> None:
    production.lost += (asked - output) * elapsed
    band = int(output / (asked * MET) * OUTPUT_BANDS)
    production.time_in_band[smaller_int(band, OUTPUT_BANDS - 1)] += elapsed


@inlined
def _read_points(plant: EventState, tally: Tally, key: int) -> None:
    """Enter the present shortfall and levels at the points of the grid before this key."""
    production, points = plant.production, len(tally.shortfalls)
    while plant.grid.ends[production.point] < key:
        point = production.point
        add(tally.shortfalls[point], production.shortfall)
        for number in range(len(production.tanks)):
            tank = production.tanks[number]
            level = tanks.level_after(tank, plant.grid.times[point] - production.since)
            add(tally.ullages[number * points + point], tank.volume - level)
        production.point += 1


@inlined
def next_change(plant: EventState, limit: int) -> int:
    """The key of the next step that matters or limit of a tank, if it is not beyond ``limit``."""
    production = plant.production
    steps.skip_steps(plant, limit)
    production.due = smaller_int(production.demand.due, tanks.next_limit(plant)[0])
    return production.due


@inlined
def take_change(plant: EventState, tally: Tally, key: int) -> None:
    """The step of demand and the limits of tanks that have this key."""
    production, demand = plant.production, plant.production.demand
    time = tanks.next_limit(plant)[1]
    if demand.due == key:
        demand.present.cycle, demand.present.step = demand.coming.cycle, demand.coming.step
        time = steps.start_of(plant, demand.coming.cycle, demand.coming.step)
        plant.now = larger(plant.now, time)
        if (
            demand.present.step
            or demand.steps[0].value != demand.steps[len(demand.steps) - 2].value
        ):
            log.note(plant, log.DEMAND_CHANGED, 0)
    plant.now = larger(plant.now, time)
    count_until_now(plant, tally)
    tanks.reach_limits(plant, key)
    production.capacity = -1.0


@kernel
def tally_production(plant: EventState, tally: Tally) -> None:
    """At the mission's end."""
    production = plant.production
    count_until_now(plant, tally)
    if production.shortfall or len(production.tanks):
        _read_points(plant, tally, NEVER)
    add(tally.lost[0], production.lost)
    tallies.add_to_histogram(tally.lost_spread, production.lost, production.demanded, 1.0)
    if not production.lost:
        return
    settle_all_losses(plant)
    for index in range(len(plant.components)):
        add(tally.losses[index], production.flows[index].loss)
    for cause in range(len(production.lost_by_cause)):
        add(tally.losses_by_cause[cause], production.lost_by_cause[cause])
    for band in range(OUTPUT_BANDS):
        add(tally.output_bands[band], production.time_in_band[band])
