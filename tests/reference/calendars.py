"""The dates of planned work and the steps of demand, on the clock of the results (rules 15, 18)."""

import math
from itertools import count


def dates_of(plan, warm_up):
    """The dates of inspections or of preventive work, without end."""
    if plan is not None and plan.every:
        first = plan.every if plan.first is None else plan.first
        rounding = 1e-11 * (first + warm_up)
        for k in range(math.ceil((first + warm_up) / plan.every), 0, -1):
            if -warm_up + rounding < first - k * plan.every <= rounding:
                yield first - k * plan.every
        yield from (first + k * plan.every for k in count())
    yield math.inf


def steps_of(demand, warm_up, mission):
    """The demand at the history's start, and each later step as (time, value)."""
    if isinstance(demand, float):
        return demand, []
    if demand.values:
        steps = [(n * demand.step, value) for n, value in enumerate(demand.values)]
        repeat = len(steps) * demand.step
    else:
        steps, repeat = demand.steps, demand.repeat
    if repeat:
        turns = range(-math.ceil(warm_up / repeat), math.ceil(mission / repeat))
        steps = [(turn * repeat + time, value) for turn in turns for time, value in steps]
    rounding = 1e-11 * (mission + warm_up)
    begun = [value for time, value in steps if time <= -warm_up + rounding]
    later = [step for step in steps if -warm_up + rounding < step[0] < mission - rounding]
    return begun[-1] if begun else steps[0][1], later
