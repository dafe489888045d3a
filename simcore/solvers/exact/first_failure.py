"""The law of a system's first failure, which gives its reliability and its MTTF."""

from collections.abc import Hashable

import numpy as np

from analytic.arguments import Floats
from analytic.diagrams import AtLeast, Structure
from analytic.effort import OutOfReach
from analytic.quadrature import mean_life
from simcore.model.graph import may_never_fail
from simcore.solvers.exact.age_replacement import age_replaced
from simcore.solvers.exact.behaviour import EXACT_TOLERANCE, Behaviour, Combination, FirstFailure
from simcore.solvers.exact.decomposition import branches_of, decompose
from simcore.solvers.exact.method_choice import (
    combine,
    describe_coupling,
    obstacle,
    solve_first_failure,
)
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

    def state(times: Floats) -> tuple[Floats, Floats]:
        down, up = combination.state(times)
        return down, up

    method, tolerance = combination.method, combination.tolerance
    return FirstFailure(method, tolerance, state, mean, combination.breakpoints())


def with_recovery(model: Module, mission: float) -> FirstFailure:
    """A system lasts as long as the first to fail of its independent branches in series."""
    if model.is_single_preventive and not component_obstacle(
        single := model.graph.parts[0].component
    ):
        life = age_replaced(single)
        return FirstFailure(
            "closed form", EXACT_TOLERANCE, irreversible("", EXACT_TOLERANCE, life).state, life.mean
        )
    if model.has_planned_stops:
        raise OutOfReach(PLANNED_STOPS)
    if model.has_negation and not model.has_repair:
        raise OutOfReach("a tree with negation can recover, so its diagram gives only availability")
    solved: dict[Hashable, FirstFailure] = {}
    branches = [(_signature(branch), branch) for branch in branches_of(model)]
    for _, branch in branches:
        if not branch.stays_down and (reason := obstacle(branch)):
            raise OutOfReach(f"{describe_coupling(branch)}, and {reason}")
    for signature, branch in branches:
        if signature not in solved and branch.stays_down:
            solved[signature] = without_recovery(
                branch, combine(decompose(branch), mission), mission
            )
        elif signature not in solved:
            solved[signature] = solve_first_failure(branch)
    if len(branches) == 1:
        return solved[branches[0][0]]
    behaviours = {signature: _as_behaviour(first) for signature, first in solved.items()}
    series = Structure(len(branches), [AtLeast(tuple(range(len(branches))), 1)], len(branches))
    return without_recovery(
        model, Combination(series, [behaviours[s] for s, _ in branches]), mission
    )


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
