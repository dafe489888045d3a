"""The behaviour of a lone component whose failures stay hidden between inspections."""

import math

from analytic.convolution import Lifetime
from analytic.effort import OutOfReach
from analytic.hazard_share import HazardShare
from analytic.inspection import AnyLife, Calendar, ConstantRates
from simcore.model.component import Component
from simcore.model.laws import Fixed
from simcore.solvers.exact.behaviour import EXACT, Behaviour
from simcore.solvers.exact.chains.rates import INSTANT, outage_of, rate_of, stages_of


def inspected(component: Component, life: Lifetime, mission: float) -> Behaviour:
    course = _course(component, life, mission)
    return Behaviour(
        method="recursion over inspections",
        tolerance=EXACT,
        state=course.state,
        intensity=course.intensity,
        long_run=course.long_run,
        breakpoints=course.breakpoints(),
    )


def _course(component: Component, life: Lifetime, mission: float) -> ConstantRates | AnyLife:
    plan = component.inspection
    assert plan is not None
    if not isinstance(plan.duration, Fixed):
        raise OutOfReach("its inspections take a random time")
    calendar = Calendar(plan.start, plan.every, plan.duration.value)
    setting = calendar, component.failed_at_start, mission
    outage = outage_of(component)
    stages = [rate for law in outage for rate in stages_of(law)] if outage else [0.0]
    rate = rate_of(component.life) * (life.share if isinstance(life, HazardShare) else 1.0)
    if rate < INSTANT and not any(map(math.isnan, stages)):
        return ConstantRates(rate, stages, *setting)
    fixed = [law.value for law in outage if isinstance(law, Fixed)]
    if len(fixed) < len(outage):
        raise OutOfReach("it is inspected, and its times are neither all exponential nor fixed")
    return AnyLife(life, sum(fixed) if outage else math.inf, *setting)
