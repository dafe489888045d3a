"""The dates of planned work, shifts, phases and steps of demand, on the clock of the results."""

import math
from itertools import count


def dates_of(plan, warm_up):
    """The dates of inspections, preventive work or a shutdown, without end."""
    if plan is not None and plan.every:
        first = plan.every if plan.first is None else plan.first
        rounding = 1e-11 * (first + warm_up)
        for k in range(math.ceil((first + warm_up) / plan.every), 0, -1):
            if -warm_up + rounding < first - k * plan.every <= rounding:
                yield first - k * plan.every
        yield from (first + k * plan.every for k in count())
    elif plan is not None and plan.first is not None:
        yield plan.first
    yield math.inf


def changes_of(shifts, warm_up):
    """Each start (True) and end (False) of a shift, with its date, from before the history."""
    starts, ends = ({window[side] % shifts.every for window in shifts.windows} for side in (0, 1))
    # Where windows touch, nothing changes.
    changes = sorted((time, time in starts) for time in starts ^ ends)
    for turn in count(-math.ceil(warm_up / shifts.every) - 1) if changes else ():
        yield from ((turn * shifts.every + time, is_on) for time, is_on in changes)
    yield math.inf, True


def repeated(steps, repeat, warm_up, mission):
    turns = range(-math.ceil(warm_up / repeat), math.ceil(mission / repeat))
    return [(turn * repeat + time, value) for turn in turns for time, value in steps]


def from_the_start(steps, warm_up, mission):
    """The value at the history's start, and each later step before the mission's end."""
    rounding = 1e-11 * (mission + warm_up)
    begun = [value for time, value in steps if time <= -warm_up + rounding]
    later = [step for step in steps if -warm_up + rounding < step[0] < mission - rounding]
    return begun[-1] if begun else steps[0][1], later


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
        steps = repeated(steps, repeat, warm_up, mission)
    return from_the_start(steps, warm_up, mission)
