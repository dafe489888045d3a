"""What each independent module passes over the mission, level by level."""

import math

import numpy as np

from analytic.arguments import Floats
from analytic.effort import OutOfReach
from analytic.renewal import cycle_stages
from simcore.model.graph import Part
from simcore.model.maintenance import takes_time
from simcore.solvers.exact.behaviour import Behaviour, Combination, Flow
from simcore.solvers.exact.decomposition import Decomposition
from simcore.solvers.exact.modules import Module
from simcore.solvers.exact.translation import (
    INSTANT,
    PartFlows,
    analytic_law,
    first_life,
    flows_of,
    outage_of,
    rate_of,
)
from simcore.solvers.exact.warm_up import is_counted


def module_flows(
    decomposition: Decomposition, combination: Combination, mission: float
) -> list[Flow]:
    """Parts that behave alike and pass the same share one flow."""
    known: dict[tuple[int, PartFlows], Flow] = {}

    def flow(module: Part | Module, behaviour: Behaviour) -> Flow:
        if isinstance(module, Module):
            return behaviour.flow or _two_levels(behaviour, 0.0, math.inf)
        if (kind := (id(behaviour), flows_of(module))) not in known:
            known[kind] = _of_part(module, behaviour, mission, decomposition.warm_up)
        return known[kind]

    return list(map(flow, decomposition.modules, combination.behaviours))


def _of_part(part: Part, behaviour: Behaviour, mission: float, warm_up: float) -> Flow:
    component, (working, waiting, in_repair) = part.component, flows_of(part)
    if (waiting or in_repair) and takes_time(component.inspection):
        raise OutOfReach(f"{part.name} leaves some output, and its inspections take time")
    is_delayed = rate_of(component.logistic_delay, absent=INSTANT) != INSTANT
    if waiting == in_repair or not (is_delayed or component.inspection):
        return _two_levels(behaviour, in_repair, working)
    if component.inspection:
        raise OutOfReach(f"{part.name} is inspected, and its output changes when its repair starts")
    return _three_levels(part, mission, warm_up)


def _two_levels(behaviour: Behaviour, low: float, high: float) -> Flow:
    times, masses = behaviour.jumps
    return Flow(
        levels=np.array([low, high]),
        probabilities=lambda times: np.asarray(behaviour.state(times)),
        drift=lambda times: np.outer([1, -1], behaviour.intensity(times)),
        jumps=(times, np.outer([1, -1], masses)),
        breakpoints=behaviour.breakpoints,
    )


def _three_levels(part: Part, mission: float, warm_up: float) -> Flow:
    """A mode whose repair starts after a delay, and changes what it leaves."""
    component, flows = part.component, flows_of(part)
    assert component.life is not None
    delay, repair = map(analytic_law, outage_of(component))
    if delay.unreliability(0.0) > 0:
        raise OutOfReach(f"{part.name} leaves some output, and its delay may or may not be zero")
    life, first = analytic_law(component.life), first_life(component)
    stages = cycle_stages(life, [delay, repair], warm_up + mission, first)
    # A column for the failure and one for the start of the repair, if that is a fall.
    falls = part.presence * np.array([[-1, 0], [1, -1], [0, 1]])
    falls[:, 1] *= flows.in_repair < flows.waiting

    def probabilities(times: Floats) -> Floats:
        rows = np.array([stage.probability.after(times + warm_up) for stage in stages])
        rows[1:, times + warm_up == 0] *= (first or life).unreliability(0.0) > 0
        rows *= part.presence / rows.sum(axis=0)
        rows[0] += 1 - part.presence
        return rows

    def drift(times: Floats) -> Floats:
        return np.asarray(falls @ [stage.rate.after(times + warm_up) for stage in stages[1:]])

    times = np.concatenate([stage.atoms.times for stage in stages[1:]])
    masses = np.hstack([np.outer(falls[:, n], stages[n + 1].atoms.weights) for n in range(2)])
    corners, kept = np.concatenate([s.breakpoints for s in stages]), is_counted(times, warm_up)
    jumps = times[kept] - warm_up, masses[:, kept]
    breakpoints = corners[is_counted(corners, warm_up)] - warm_up
    return Flow(np.array(flows), probabilities, drift, jumps, breakpoints)
