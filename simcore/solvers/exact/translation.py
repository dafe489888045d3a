"""The laws of a model as the exact methods take them: as analytic laws, or as constant rates."""

import math
from functools import lru_cache
from typing import NamedTuple

import analytic
from analytic.laws.derived import RemainingLife
from analytic.laws.scipy_law import RandomVariable
from simcore.model.component import Component
from simcore.model.graph import Part
from simcore.model.laws import Empirical, Exponential, FirstOf, Fixed, Law, Scipy, as_erlang

INSTANT = math.inf
"""The rate of a time of zero."""
MAX_STAGES = 100


def simplest_law(law: Law) -> Law:
    """SciPy's exponential law is ours, which has closed forms and chains."""
    if isinstance(law, Scipy) and law.name == "expon" and law.can_be_saved:
        _, location, scale = law.standardised()
        if location == 0:
            return Exponential(mean=scale)
    return law


@lru_cache(maxsize=1024)
def analytic_law(law: Law) -> analytic.Law:
    match law := simplest_law(law):
        case FirstOf():
            return analytic.FirstOf([analytic_law(cause) for cause in law.causes()])
        case Scipy():
            from simcore.model.random_variables import wrapped_variable  # It loads scipy.stats.

            variable = wrapped_variable(frozen := law.frozen())
            return analytic.Scipy(frozen) if variable is None else RandomVariable(variable)
    same_name: type[analytic.Law] = getattr(analytic, type(law).__name__)
    return same_name(**{key: value for key, value in law if value is not None})


def rate_of(law: Law | None, absent: float = 0.0) -> float:
    """NaN if the law has no constant rate."""
    match law := law and simplest_law(law):
        case None:
            return absent
        case _ if (erlang := as_erlang(law)) and erlang.stages == 1:
            return erlang.rate
        case Fixed(value=0):
            return INSTANT
        case Empirical() if not any(law.values):
            return INSTANT
        case FirstOf():
            return sum(map(rate_of, law.laws))
    return math.nan


def stages_of(law: Law) -> list[float]:
    """The rates of exponential stages that add up to the law: none for zero, NaN if none will."""
    if (erlang := as_erlang(law)) and 1 < erlang.stages <= MAX_STAGES:
        return [erlang.rate] * erlang.stages
    return [] if (rate := rate_of(law)) == INSTANT else [rate]


def first_life(component: Component) -> analytic.Law | None:
    """What its age leaves of its life. None if it starts as good as new."""
    if not component.age or component.life is None or not math.isnan(rate_of(component.life)):
        return None
    return RemainingLife(analytic_law(component.life), component.age)


class PartFlows(NamedTuple):
    """What a part passes while it works, from its failure until its repair, and during that."""

    working: float = math.inf
    waiting: float = 0.0
    in_repair: float = 0.0


def flows_of(part: Part) -> PartFlows:
    if (capacity := part.component.capacity) is None:
        return PartFlows()
    in_repair = part.output_in_repair if part.component.repair else part.output
    return PartFlows(capacity, capacity * part.output, capacity * in_repair)


def outage_of(component: Component) -> list[Law]:
    return [law for law in (component.logistic_delay, component.repair) if law is not None]


def at_start(component: Component) -> tuple[float, float]:
    """The probabilities of being failed and of working at time zero."""
    if component.life is None:
        return component.fixed_probabilities
    return component.failed_at_start, 1 - component.failed_at_start
