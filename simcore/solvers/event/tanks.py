"""Tanks, and the rates of the stages between them (rule 16).

Only an event of its own makes a tank empty or full, and it stays so until its level moves. So
rounding cannot make it chatter: each such event can only slow a stage down.
"""

import math
from typing import Final

from simcore.compiler.instructions import larger, smaller, smaller_int
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.model.production import MET
from simcore.solvers.event import log
from simcore.solvers.event.ageing import update_speeds
from simcore.solvers.event.event_calendar import flow_key
from simcore.solvers.event.flow_state import Stage, Tank
from simcore.solvers.event.state import EventState
from simcore.solvers.event_queue import NEVER

_ROUNDING: Final = 1e-12


@inlined
def reset_tanks(plant: EventState) -> None:
    for number in range(len(plant.production.tanks)):
        tank = plant.production.tanks[number]
        _set_level(tank, tank.start)
        tank.net_rate = 0.0


@inlined
def _set_level(tank: Tank, level: float) -> None:
    tank.level, tank.is_empty, tank.is_full = level, level == 0, level == tank.volume
    tank.due = NEVER


@inlined
def level_after(tank: Tank, elapsed: float) -> float:
    return smaller(larger(tank.level + tank.net_rate * elapsed, 0.0), tank.volume)


@inlined
def move_levels(plant: EventState, elapsed: float) -> None:
    for number in range(len(plant.production.tanks)):
        tank = plant.production.tanks[number]
        # Within one instant, a tank that is empty or full stays so.
        if tank.net_rate and elapsed > _ROUNDING * plant.now:
            tank.level, tank.is_empty, tank.is_full = level_after(tank, elapsed), False, False


@inlined
def next_limit(plant: EventState) -> tuple[int, float]:
    """The key and the time at which a tank next runs empty or full."""
    due, time = NEVER, math.inf
    for number in range(len(plant.production.tanks)):
        tank = plant.production.tanks[number]
        if tank.due < due:
            due, time = tank.due, tank.time
    return due, time


@inlined
def reach_limits(plant: EventState, key: int) -> None:
    for number in range(len(plant.production.tanks)):
        tank = plant.production.tanks[number]
        if tank.due <= key:
            _set_level(tank, 0.0 if tank.runs_empty else tank.volume)
            log.note(plant, log.TANK_EMPTY if tank.runs_empty else log.TANK_FULL, number)


@inlined
def _flow_of(plant: EventState, stage: Stage) -> float:
    return math.inf if stage.node == NONE else plant.production.flows[stage.node].flow


@inlined
def _most_drawn(tank: Tank) -> float:
    return 0.0 if tank.is_empty else tank.draw


@kernel
def supply_through_tanks(plant: EventState) -> float:
    """What the last stage can pass."""
    production, supply = plant.production, math.inf
    for number in range(len(production.stages)):
        stage = production.stages[number]
        if number:
            supply += _most_drawn(production.tanks[number - 1])
        supply = stage.rate = smaller(supply, _flow_of(plant, stage))
    return supply


@inlined
def design_through_tanks(plant: EventState) -> float:
    """The same with every stage at its design. A tank that has begun to fill is not empty."""
    production, design = plant.production, math.inf
    for number in range(len(production.stages)):
        if number:
            tank = production.tanks[number - 1]
            design += tank.draw if tank.net_rate > 0 else _most_drawn(tank)
        design = smaller(design, production.stages[number].design)
    return design


@kernel
def run_stages(plant: EventState, output: float) -> int:
    """Slow each stage to what the next can take. Returns the last stage that limits the output."""
    production, rate, drawn, limiting = plant.production, output, 0.0, NONE
    production.limiting_stages = 0
    for number in range(len(production.stages) - 1, -1, -1):
        stage = production.stages[number]
        if number < len(production.tanks):
            tank, outflow = production.tanks[number], rate
            rate = smaller(stage.rate, outflow + (0.0 if tank.is_full else tank.fill))
            drawn += _most_drawn(tank)
            _set_net_rate(plant, tank, rate, outflow)
        stage.is_limiting = (_flow_of(plant, stage) + drawn) * MET <= output
        production.limiting_stages += stage.is_limiting
        limiting = stage.node if stage.is_limiting and limiting == NONE else limiting
        if stage.member_count and (rate > 0) != (plant.ageing[stage.node].speed > 0):
            plant.ageing[stage.node].speed = 1.0 if rate > 0 else 0.0
            update_speeds(plant, stage.first_member, stage.member_count)
    return limiting


@inlined
def _set_net_rate(plant: EventState, tank: Tank, inflow: float, outflow: float) -> None:
    net = inflow - outflow
    tank.net_rate = net if abs(net) > _ROUNDING * outflow else 0.0
    # A limit that it has come to in this instant is reached, whatever the rates are now.
    if tank.due > plant.production.key | plant.calendar.tag_mask:
        tank.runs_empty = net < 0
        to_go = -tank.level if net < 0 else tank.volume - tank.level
        tank.time = plant.now + to_go / net if tank.net_rate else math.inf
        tank.due = smaller_int(flow_key(plant.calendar, tank.time), NEVER)


@inlined
def steady_supply(plant: EventState) -> float:
    """The greatest demand that would move no level, or less than nothing if any could."""
    for number in range(len(plant.production.tanks)):
        tank = plant.production.tanks[number]
        if tank.net_rate or not tank.is_full:
            return -1.0
    return plant.production.flows[plant.top].flow
