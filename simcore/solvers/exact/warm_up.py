"""A warm-up: the history is solved from its own start, and read from time zero on (rule 18)."""

from dataclasses import replace

import numpy as np

from analytic.arguments import Floats
from analytic.effort import OutOfReach
from simcore.model.component import Component
from simcore.solvers.exact.behaviour import Behaviour

_SAME_INSTANT = 1e-12


def dated_from_start(component: Component, warm_up: float) -> Component:
    """With its calendar, which runs backwards through the warm-up, dated from the start of that."""
    if (plan := component.inspection) is None:
        return component
    if plan.start > plan.every:
        raise OutOfReach("after the warm-up, its first inspection comes later than its interval")
    first = (plan.start + warm_up) % plan.every
    if first <= _SAME_INSTANT * (plan.start + warm_up):
        first = plan.every
    return component.model_copy(update={"inspection": plan.model_copy(update={"first": first})})


def is_counted(times: Floats, warm_up: float) -> np.ndarray:
    """Which times since the start are after time zero. What happens at zero is not."""
    return times > warm_up * (1 + _SAME_INSTANT)


def after_warm_up(behaviour: Behaviour, warm_up: float) -> Behaviour:
    """It has no details, since those of the whole history include the warm-up."""
    if not warm_up:
        return behaviour
    (times, masses), corners = behaviour.jumps, behaviour.breakpoints
    return replace(
        behaviour,
        state=lambda times: behaviour.state(times + warm_up),
        intensity=lambda times: behaviour.intensity(times + warm_up),
        jumps=(times[is_counted(times, warm_up)] - warm_up, masses[is_counted(times, warm_up)]),
        breakpoints=corners[is_counted(corners, warm_up)] - warm_up,
        details={},
    )
