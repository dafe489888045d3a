"""The behaviour of an independent component: unrepaired, repaired, inspected or maintained."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from analytic.arguments import Floats
from analytic.effort import OutOfReach
from analytic.inspection import AnyLife, Calendar, ConstantRates
from analytic.laws.derived import HazardShare
from analytic.laws.law import Lifetime
from analytic.quadrature import graded_marks, integrate
from analytic.renewal import alternating
from simcore.model import laws
from simcore.model.component import Component
from simcore.model.features import features_in_graph
from simcore.model.graph import Graph, Part
from simcore.solvers.exact import translation
from simcore.solvers.exact.age_replacement import AgeReplacement
from simcore.solvers.exact.behaviour import EXACT_TOLERANCE, GRID_TOLERANCE, Behaviour
from simcore.solvers.exact.support import SINGLE_COMPONENT
from simcore.solvers.exact.translation import INSTANT, analytic_law, first_life, outage_of, rate_of
from simcore.solvers.exact.warm_up import after_warm_up, dated_from_start

SELF = ""
"""The name under which a single component's details stand, since equal ones share a behaviour."""

RENEWALS = "renewals"
"""A detail that is not reported: the number of preventive jobs, which gives their cost."""

_LATEST = np.array([1e300])


def component_obstacle(component: Component) -> str | None:
    """The first feature for which a component on its own has no method."""
    alone = Graph((Part("it", component, ""),), (), (), top=0)
    if use := SINGLE_COMPONENT.first_declined(features_in_graph(alone)):
        return use.clause
    if component.preventive and (component.inspection or component.failed_at_start):
        return "it has both preventive work and an inspection or a failure at the start"
    if component.preventive and not isinstance(component.preventive.duration, laws.Fixed):
        return "its preventive work has a random length"
    if component.age and (component.preventive or (component.inspection and first_life(component))):
        return "it has both a starting age and planned work"
    return None


def part_behaviour(part: Part, mission: float, warm_up: float = 0.0) -> Behaviour:
    """The behaviour of a component's independent failures, which exclude its common causes."""
    if warm_up:
        dated = replace(part, component=dated_from_start(part.component, warm_up))
        whole = part_behaviour(dated, warm_up + mission)
        if whole.tolerance > EXACT_TOLERANCE:
            check_none_missed(whole, warm_up + mission)
        behaviour = after_warm_up(whole, warm_up)
        return _integrated(behaviour, sudden_failures(behaviour, mission), mission)
    if part.component.preventive and min(part.presence, part.hazard_share) < 1:
        raise OutOfReach("it has both preventive work and a common cause")
    present = component_behaviour(part.component, mission, part.hazard_share)
    if part.presence == 1:
        return present
    absent = _constant(0.0, 1.0)
    if part.component.inspection:
        never_fails = {"life": laws.Exponential(rate=0), "failed_at_start": 0.0}
        absent = component_behaviour(part.component.model_copy(update=never_fails), mission)
    return _mixture(present, part.presence, absent, 1 - part.presence)


def component_behaviour(
    component: Component, mission: float, hazard_share: float = 1.0
) -> Behaviour:
    if reason := component_obstacle(component):
        raise OutOfReach(reason)
    if component.life is None:
        return _constant(*component.fixed_probabilities)
    if component.preventive:
        return _age_replaced(component, mission)
    life: Lifetime = first_life(component) or analytic_law(component.life)
    if hazard_share < 1:
        life = HazardShare(life, hazard_share)
    failed = component.failed_at_start
    if component.inspection:
        return _integrated(_inspected(component, life, mission), failed, mission)
    new = _repaired(component, mission) if component.repair else _unrepaired(life, mission)
    if not failed:
        return new
    return _mixture(new, 1 - failed, _failed_at_start(component, mission), failed)


def irreversible(method: str, tolerance: float, life: Lifetime) -> Behaviour:
    """The behaviour of anything whose failure is final."""

    def state(times: Floats) -> tuple[Floats, Floats]:
        return life.unreliability(times), life.reliability(times)

    times, masses = life.atoms()
    return Behaviour(
        method,
        tolerance,
        state,
        intensity=life.density,
        long_run=lambda: np.array(state(_LATEST))[:, 0],
        jumps=(times[times > 0], masses[times > 0]),
        breakpoints=life.breakpoints(),
    )


def _repaired(component: Component, mission: float) -> Behaviour:
    assert component.life is not None
    outage = outage_of(component)
    life, stages = analytic_law(component.life), [*map(analytic_law, outage)]
    process = alternating(life, stages, mission, first_life(component))
    is_closed = len(outage) == 1 and all(
        isinstance(translation.simplest_law(law), laws.Exponential)
        for law in (component.life, *outage)
    )
    behaviour = Behaviour(
        method="closed form" if is_closed else "renewal equation",
        tolerance=EXACT_TOLERANCE if is_closed else GRID_TOLERANCE,
        state=process.state,
        intensity=process.intensity,
        long_run=process.long_run,
        jumps=process.failure_atoms(),
        breakpoints=process.breakpoints(),
    )
    return _with_details(behaviour, process.failures(), process.downtime() / mission)


def _age_replaced(component: Component, mission: float) -> Behaviour:
    policy = AgeReplacement(component, mission)
    behaviour = _integrated(policy.behaviour(), 0.0, mission)
    return replace(behaviour, details={**behaviour.details, RENEWALS: {SELF: policy.renewals()}})


def _unrepaired(life: Lifetime, mission: float) -> Behaviour:
    behaviour = irreversible("closed form", EXACT_TOLERANCE, life)
    downtime = _over_mission(lambda times: behaviour.state(times)[0], behaviour, mission)
    return _with_details(behaviour, behaviour.state(np.array([mission]))[0][0], downtime / mission)


def _failed_at_start(component: Component, mission: float) -> Behaviour:
    if component.repair is None:
        return _constant(1.0, 0.0)
    failure = rate_of(component.life)
    stages = [rate for law in outage_of(component) if (rate := rate_of(law)) != INSTANT]
    if first_life(component):
        raise OutOfReach("it has both failed_at_start and a starting age")
    if not stages:
        new = _repaired(component, mission)
        own = {name: values[SELF] for name, values in new.details.items()}
        return _with_details(new, own["component_failures"] + 1, own["component_unavailability"])
    if len(stages) > 1 or not math.isfinite(total_rate := failure + stages[0]):
        raise OutOfReach("it has failed_at_start, and its life and outage are not both exponential")
    down, up = (failure / total_rate, stages[0] / total_rate) if total_rate else (1.0, 0.0)

    def state(times: Floats) -> tuple[Floats, Floats]:
        return down + up * np.exp(-total_rate * times), -up * np.expm1(-total_rate * times)

    def intensity(times: Floats) -> Floats:
        return failure * state(times)[1]

    behaviour = Behaviour("closed form", EXACT_TOLERANCE, state, intensity, lambda: (down, up))
    return _integrated(behaviour, 1.0, mission)


def _constant(failed: float, working: float) -> Behaviour:
    behaviour = Behaviour(
        "fixed probability",
        EXACT_TOLERANCE,
        state=lambda times: (np.full(len(times), failed), np.full(len(times), working)),
        intensity=np.zeros_like,
        long_run=lambda: (failed, working),
    )
    return _with_details(behaviour, failed, failed)


def _mixture(main: Behaviour, weight: float, other: Behaviour, other_weight: float) -> Behaviour:
    """One of two behaviours, drawn at time zero with these probabilities."""

    def mixed(first: object, second: object) -> Floats:
        return np.asarray(weight * np.asarray(first) + other_weight * np.asarray(second))

    times = np.append(main.jumps[0], other.jumps[0])
    masses = np.append(weight * main.jumps[1], other_weight * other.jumps[1])
    return replace(
        main,
        state=lambda times: mixed(main.state(times), other.state(times)),
        intensity=lambda times: mixed(main.intensity(times), other.intensity(times)),
        long_run=lambda: mixed(main.long_run(), other.long_run()),
        jumps=(np.sort(times), masses[np.argsort(times)]),
        breakpoints=np.union1d(main.breakpoints, other.breakpoints),
        details={
            name: {SELF: float(mixed(values[SELF], other.details[name][SELF]))}
            for name, values in main.details.items()
        },
    )


def sudden_failures(behaviour: Behaviour, mission: float) -> float:
    """The expected failures at fixed times after zero."""
    times, masses = behaviour.jumps
    return float(masses[times <= mission * (1 + 1e-12)].sum())


def check_none_missed(behaviour: Behaviour, mission: float, integral: float | None = None) -> None:
    """A narrow peak of failures can slip between the points of an integral."""
    if integral is None:
        integral = _over_mission(behaviour.intensity, behaviour, mission)
    counted = behaviour.details["component_failures"][SELF]
    found = sudden_failures(behaviour, mission) + integral
    if not np.isclose(behaviour.state(np.zeros(1))[0][0] + found, counted, behaviour.tolerance, 0):
        raise OutOfReach("failures come in peaks too narrow to integrate")


def _integrated(behaviour: Behaviour, sudden: float, mission: float) -> Behaviour:
    failures = sudden + _over_mission(behaviour.intensity, behaviour, mission)
    downtime = _over_mission(lambda times: behaviour.state(times)[0], behaviour, mission)
    return _with_details(behaviour, failures, downtime / mission)


def _over_mission(at: Callable[[Floats], Floats], behaviour: Behaviour, mission: float) -> float:
    marks = graded_marks(mission, behaviour.breakpoints)
    return float(integrate(lambda times: at(times)[None], marks, behaviour.tolerance / 20)[0])


def _with_details(behaviour: Behaviour, failures: float, unavailability: float) -> Behaviour:
    details = {
        "component_failures": {SELF: failures},
        "component_unavailability": {SELF: unavailability},
    }
    return replace(behaviour, details=details)


def _inspected(component: Component, life: Lifetime, mission: float) -> Behaviour:
    plan = component.inspection
    assert plan is not None
    if not isinstance(plan.duration, laws.Fixed):
        raise OutOfReach("its inspections take a random time")
    calendar = Calendar(plan.start, plan.every, plan.duration.value, mission)
    setting = calendar, component.failed_at_start
    outage = outage_of(component)
    stages = [rate for law in outage for rate in translation.stages_of(law)] if outage else [0.0]
    rate = rate_of(component.life) * (life.share if isinstance(life, HazardShare) else 1.0)
    fixed = [law.value for law in outage if isinstance(law, laws.Fixed)]
    if rate < INSTANT and not any(map(math.isnan, stages)):
        process: ConstantRates | AnyLife = ConstantRates(rate, stages, *setting)
    elif len(fixed) == len(outage):
        process = AnyLife(life, sum(fixed) if outage else math.inf, *setting)
    else:
        raise OutOfReach("it is inspected, and its times are neither all exponential nor fixed")
    return Behaviour(
        method="recursion over inspections",
        tolerance=EXACT_TOLERANCE,
        state=process.state,
        intensity=process.intensity,
        long_run=process.long_run,
        breakpoints=process.breakpoints(),
    )
