"""The law of a system's first failure, which gives its reliability and its MTTF."""

from collections.abc import Hashable

import numpy as np

from analytic.diagrams import AtLeast, Structure
from analytic.effort import OutOfReach
from analytic.quadrature import mean_life
from simcore.model.never_failing import may_never_fail
from simcore.solvers.exact import method_choice
from simcore.solvers.exact.age_replacement import age_replaced
from simcore.solvers.exact.behaviour import EXACT_TOLERANCE, Behaviour, Combination, FirstFailure
from simcore.solvers.exact.decomposition import branches_of, decompose
from simcore.solvers.exact.modules import PLANNED_STOPS, Module, anonymous
from simcore.solvers.exact.single_component import component_obstacle, irreversible


def without_recovery(model: Module, combination: Combination, mission: float) -> FirstFailure:
    """For a system that stays down, being down is having failed."""

    def mean() -> float:
        only, *others = combination.behaviours
        if only.mean_life and not others:
            return only.mean_life()
        if may_never_fail(model.graph) or combination.long_run()[1] > 0:
            return np.inf
        tolerance = combination.tolerance / 20
        return mean_life(combination.reliability, combination.breakpoints(), mission, tolerance)

    method, tolerance = combination.method, combination.tolerance
    return FirstFailure(method, tolerance, combination.state, mean, combination.breakpoints())


def with_recovery(model: Module, mission: float) -> FirstFailure:
    """A system lasts as long as the first to fail of its independent branches in series."""
    if model.warm_up:
        raise OutOfReach("the system can fail and recover during the warm-up")
    first = model.graph.parts[0].component
    if model.is_single_preventive and not component_obstacle(first):
        life = age_replaced(first)
        state = irreversible("", EXACT_TOLERANCE, life).state
        return FirstFailure("closed form", EXACT_TOLERANCE, state, life.mean)
    if model.has_planned_stops:
        raise OutOfReach(PLANNED_STOPS)
    if model.has_negation and not model.has_repair:
        raise OutOfReach("a tree with negation can recover, so its diagram gives only availability")
    branches = list(branches_of(model))
    for branch in branches:
        if not branch.stays_down and (reason := method_choice.obstacle(branch)):
            raise OutOfReach(f"{method_choice.describe_coupling(branch)}, and {reason}")
    solved: dict[Hashable, FirstFailure] = {}
    signatures = list(map(_signature, branches))
    for signature, branch in zip(signatures, branches, strict=True):
        if signature not in solved and branch.stays_down:
            combination = method_choice.combine(decompose(branch), mission)
            solved[signature] = without_recovery(branch, combination, mission)
        elif signature not in solved:
            solved[signature] = method_choice.solve_first_failure(branch)
    if len(branches) == 1:
        return solved[signatures[0]]
    behaviours = {signature: _as_behaviour(one) for signature, one in solved.items()}
    series = Structure(len(branches), [AtLeast(tuple(range(len(branches))), 1)], len(branches))
    combination = Combination(series, [behaviours[signature] for signature in signatures])
    return without_recovery(model, combination, mission)


def _as_behaviour(first: FirstFailure) -> Behaviour:
    def long_run() -> tuple[float, float]:
        # Only whether it can last for ever matters here.
        return (0.5, 0.5) if first.state(np.array([1e300]))[1][0] > 0 else (1.0, 0.0)

    return Behaviour(
        first.method,
        first.tolerance,
        first.state,
        np.zeros_like,
        long_run,
        breakpoints=first.breakpoints,
    )


def _signature(module: Module) -> Hashable:
    """Equal for modules that differ only in their names."""
    graph = module.graph
    parts = tuple(map(anonymous, graph.parts))
    return parts, graph.gates, graph.top, graph.triggers, graph.restrictions
