"""The expected number of system failures in a mission, and each component's share of it.

The failure frequency is the sum, over the modules, of Birnbaum importance times failure intensity.
"""

import numpy as np

from analytic.arguments import Floats
from analytic.diagrams import Parity
from analytic.effort import OutOfReach
from analytic.quadrature import gauss_rule
from simcore.model.component import Component
from simcore.model.graph import Part
from simcore.solvers.exact.behaviour import Behaviour, Combination
from simcore.solvers.exact.decomposition import Decomposition
from simcore.solvers.exact.modules import PLANNED_STOPS, Module
from simcore.solvers.exact.single_component import SELF
from simcore.solvers.exact.translation import analytic_law, outage_of

_MAX_MODULES = 2_000
_MAX_TIED = 40
_JUST_BEFORE = 1 - 1e-10


def expected_failures(
    model: Module, decomposition: Decomposition, combination: Combination, mission: float
) -> float:
    if model.has_planned_stops and not model.is_single_preventive:
        raise OutOfReach(PLANNED_STOPS)
    only = combination.behaviours[0]
    if len(model.graph.names) == 1 and (model.has_repair or model.is_single_preventive):
        return only.details["component_failures"][SELF]
    _check_no_simultaneous_events(model, decomposition, combination, mission)
    distinct = [
        one for one in combination.distinct if SELF in one.details.get("component_failures", {})
    ]

    def rates(times: Floats) -> Floats:
        return np.array([combination.density(times), *(one.intensity(times) for one in distinct)])

    total, *own = combination.integral(rates, mission)
    for one, integral in zip(distinct, own, strict=True):
        _check_none_missed(one, integral, mission)
    at_start = combination.unreliability(np.zeros(1))[0]
    return float(at_start + total + _by_jumps(combination, mission).sum())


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
    for module, sudden in zip(decomposition.modules, _by_jumps(combination, mission), strict=True):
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


def _check_none_missed(one: Behaviour, integral: float, mission: float) -> None:
    """A narrow peak of failures can slip between the points of an integral."""
    times, masses = one.jumps
    found = one.state(np.zeros(1))[0][0] + integral + masses[times <= mission].sum()
    if not np.isclose(found, one.details["component_failures"][SELF], one.tolerance, 0):
        raise OutOfReach("failures come in peaks too narrow to integrate")


def _check_no_simultaneous_events(
    model: Module, decomposition: Decomposition, combination: Combination, mission: float
) -> None:
    """Refuse where the count depends on the order of events within an instant."""
    if any(_may_recover_at_once(part.component) for part in model.graph.parts):
        raise OutOfReach("a failure from the start can be repaired in no time")
    has_parity = any(isinstance(gate, Parity) for gate in decomposition.gates)
    if len(combination.behaviours) == 1 and not has_parity:
        return
    if model.has_negation and model.has_repair:
        raise OutOfReach("under negation, a repair can take the system down")
    lives = {part.component.life for part in model.graph.parts}
    if any(0 in analytic_law(life).atoms()[0] for life in lives if life):
        raise OutOfReach("a life can be zero, so events can coincide")
    times = _jump_times(combination, mission)
    if times.size:
        change = combination.states(times)[0] - combination.states(times * _JUST_BEFORE)[0]
        sudden = (np.abs(change) > 1e-7) | (_jumps_at(combination, times) > 0)
        if sudden.sum(axis=0).max() > 1:
            raise OutOfReach("fixed times make the events of several components coincide")


def _may_recover_at_once(component: Component) -> bool:
    if not (component.failed_at_start and component.repair):
        return False
    is_hidden = component.inspection is not None and component.inspection.start > 0
    return not is_hidden and all(0 in analytic_law(law).atoms()[0] for law in outage_of(component))


def _jump_times(combination: Combination, mission: float) -> Floats:
    return combination.jump_times[combination.jump_times * _JUST_BEFORE <= mission]


def _jumps_at(combination: Combination, times: Floats) -> Floats:
    """For each module, the probability of going down at the instant of each time."""
    rows = []
    for one in combination.distinct:
        sums = np.append(0.0, np.cumsum(one.jumps[1]))
        before, after = np.searchsorted(one.jumps[0], [times * _JUST_BEFORE, times / _JUST_BEFORE])
        rows.append(sums[after] - sums[before])
    return np.array([rows[one] for one in combination.index_of])


def _by_jumps(combination: Combination, mission: float) -> Floats:
    times = _jump_times(combination, mission)
    if not times.size:
        return np.zeros(len(combination.behaviours))
    critical = combination.criticalities(np.minimum(times, mission))
    return np.asarray((critical * _jumps_at(combination, times)).sum(axis=1))
