"""The expected number of system failures in a mission, and each component's share of it.

The failure frequency is the sum, over the modules, of Birnbaum importance times failure intensity.
"""

from functools import partial

import numpy as np

from analytic.arguments import Floats
from analytic.effort import OutOfReach
from analytic.quadrature import gauss_panels, gauss_rule, graded_marks, integrals_by_period
from simcore.model.component import Component
from simcore.model.graph import Parity, Part
from simcore.solvers.exact.behaviour import Behaviour, Combination
from simcore.solvers.exact.decomposition import Decomposition
from simcore.solvers.exact.modules import PLANNED_STOPS, Module
from simcore.solvers.exact.single_component import SELF, check_none_missed
from simcore.solvers.exact.translation import analytic_law, outage_of

_MAX_MODULES = 2_000
_MAX_TIED = 40
JUST_BEFORE = 1 - 1e-10
COINCIDENCE = "fixed times make the events of several components coincide"


def expected_failures(
    model: Module, decomposition: Decomposition, combination: Combination, mission: float
) -> float:
    if model.has_planned_stops and (model.warm_up or not model.is_single_preventive):
        raise OutOfReach(PLANNED_STOPS)
    only = combination.behaviours[0]
    if len(model.graph.names) == 1 and (model.has_repair or model.is_single_preventive):
        # After a warm-up, the failure behind an outage at time zero is not among its own.
        earlier = combination.unreliability(np.zeros(1))[0] if model.warm_up else 0.0
        return float(earlier + only.details["component_failures"][SELF])
    _check_no_simultaneous_events(model, decomposition, combination, mission)
    distinct = _counted_apart(model, combination)

    def rates(times: Floats) -> Floats:
        return np.array([combination.density(times), *(one.intensity(times) for one in distinct)])

    total, *own = combination.integral(rates, mission)
    for one, integral in zip(distinct, own, strict=True):
        check_none_missed(one, mission, integral)
    at_start = combination.unreliability(np.zeros(1))[0]
    return float(at_start + total + _by_jumps(combination, mission).sum())


def failures_by_period(
    model: Module, combination: Combination, ends: Floats, total: float
) -> Floats:
    """``total`` is the count for the whole mission, which these must add up to."""
    if model.stays_down:
        return np.diff(combination.unreliability(ends), prepend=0.0)
    mission = ends[-1]
    rule = partial(gauss_panels, lambda times: combination.density(times)[None])
    marks = graded_marks(mission, combination.breakpoints())
    counts = integrals_by_period(rule, marks, ends, combination.tolerance / 20)[0]
    counts[0] += combination.unreliability(np.zeros(1))[0]
    sudden = _by_jumps(combination, mission).sum(axis=0)
    counts += sums_by_period(_jump_times(combination, mission), sudden, ends)
    if not np.isclose(counts.sum(), total, combination.tolerance, 0):
        raise OutOfReach("failures come at one instant, or in peaks too narrow to integrate")
    return np.asarray(counts)


def sums_by_period(times: Floats, counts: Floats, ends: Floats) -> Floats:
    """An event at a period's end counts in that period."""
    return np.bincount(np.searchsorted(ends, times * JUST_BEFORE), counts, len(ends)).astype(float)


def check_failures_can_be_counted(model: Module, combination: Combination, mission: float) -> None:
    """From the modules' intensities and jumps, by a caller that sees to jumps that coincide."""
    if model.has_planned_stops:
        raise OutOfReach(PLANNED_STOPS)
    _check_no_recovery_at_once(model)
    _check_no_life_of_zero(model)
    for one in _counted_apart(model, combination):
        check_none_missed(one, mission)


def failures_by_component(
    model: Module, decomposition: Decomposition, combination: Combination, mission: float
) -> dict[str, float]:
    """The system failures that each component causes, for those where that is known."""
    if len(decomposition.modules) > _MAX_MODULES:
        raise OutOfReach(f"the model has more than {_MAX_MODULES:,} independent modules")
    if combination.unreliability(np.zeros(1))[0] > 0:
        raise OutOfReach("the system can be down from the start")
    _check_no_simultaneous_events(model, decomposition, combination, mission)

    def rates_by_name(times: Floats) -> dict[str, Floats]:
        critical, own = combination.criticalities(times), combination.intensities(times)
        rates = {}
        for at, module in enumerate(decomposition.modules):
            if isinstance(module, Part):
                rates[module.name] = critical[at] * own[at]
            elif split := combination.behaviours[at].intensity_by_component:
                rates |= {name: critical[at] * rate for name, rate in split(times).items()}
        return rates

    names = list(rates_by_name(np.array([mission])))
    if not names:
        raise OutOfReach("the method does not tell components apart")
    totals = combination.integral(lambda t: np.array([*rates_by_name(t).values()]), mission)
    caused = dict(zip(names, totals, strict=True))
    by_jumps = _by_jumps(combination, mission).sum(axis=1)
    for module, sudden in zip(decomposition.modules, by_jumps, strict=True):
        if isinstance(module, Part):
            caused[module.name] += sudden
    return caused


def failures_at_start(decomposition: Decomposition, combination: Combination) -> Floats | None:
    """For each component that fails at time zero, the probability that it is the decisive one.

    Failures of one instant count as if each came at a uniform time from 0 to 1. The rate at which
    one is decisive is then a polynomial in that time, which Gauss's rule integrates exactly. None
    where components are coupled or negated, or where it would slow a large tree down.
    """
    is_coherent = not any(isinstance(gate, Parity) for gate in decomposition.gates)
    modules = decomposition.modules
    if not is_coherent or len(modules) > _MAX_TIED or not all(isinstance(m, Part) for m in modules):
        return None
    points, weights = gauss_rule(len(modules) // 2 + 1)
    failed = combination.states(np.zeros(1))[0]
    so_far = failed * (points + 1) / 2
    return np.asarray((failed * combination.structure.birnbaum(so_far, 1 - so_far)) @ weights / 2)


def _counted_apart(model: Module, combination: Combination) -> list[Behaviour]:
    """The single components whose count of failures can check an integral of their intensity."""
    if model.warm_up:  # They were checked over the whole history.
        return []
    return [
        one for one in combination.distinct if SELF in one.details.get("component_failures", {})
    ]


def _check_no_simultaneous_events(
    model: Module, decomposition: Decomposition, combination: Combination, mission: float
) -> None:
    """Refuse where the count depends on the order of events within an instant."""
    _check_no_recovery_at_once(model)
    has_parity = any(isinstance(gate, Parity) for gate in decomposition.gates)
    if len(combination.behaviours) == 1 and not has_parity:
        return
    if model.has_negation and model.has_repair:
        raise OutOfReach("under negation, a repair can take the system down")
    _check_no_life_of_zero(model)
    times = _jump_times(combination, mission)
    if times.size:
        change = combination.states(times)[0] - combination.states(times * JUST_BEFORE)[0]
        sudden = (np.abs(change) > 1e-7) | (_jumps_at(combination, times) > 0)
        if sudden.sum(axis=0).max() > 1:
            raise OutOfReach(COINCIDENCE)


def _check_no_recovery_at_once(model: Module) -> None:
    if any(_may_recover_at_once(part.component) for part in model.graph.parts):
        raise OutOfReach("a failure from the start can be repaired in no time")


def _check_no_life_of_zero(model: Module) -> None:
    lives = {part.component.life for part in model.graph.parts}
    if any(0 in analytic_law(life).atoms()[0] for life in lives if life):
        raise OutOfReach("a life can be zero, so events can coincide")


def _may_recover_at_once(component: Component) -> bool:
    if not (component.failed_at_start and component.repair):
        return False
    is_hidden = component.inspection is not None and component.inspection.start > 0
    return not is_hidden and all(0 in analytic_law(law).atoms()[0] for law in outage_of(component))


def _jump_times(combination: Combination, mission: float) -> Floats:
    return combination.jump_times[combination.jump_times * JUST_BEFORE <= mission]


def _jumps_at(combination: Combination, times: Floats) -> Floats:
    """For each module, the probability of going down at the instant of each time."""
    rows = []
    for one in combination.distinct:
        sums = np.append(0.0, np.cumsum(one.jumps[1]))
        before, after = np.searchsorted(one.jumps[0], [times * JUST_BEFORE, times / JUST_BEFORE])
        rows.append(sums[after] - sums[before])
    return np.array([rows[one] for one in combination.index_of])


def _by_jumps(combination: Combination, mission: float) -> Floats:
    """For each module, the system failures that it causes at each time at which any jumps."""
    times = _jump_times(combination, mission)
    if not times.size:
        return np.zeros((len(combination.behaviours), 0))
    critical = combination.criticalities(np.minimum(times, mission))
    return np.asarray(critical * _jumps_at(combination, times))
