"""The law of a system's first failure."""

from collections.abc import Hashable

import numpy as np

from analytic.diagrams import AtLeast, Structure
from analytic.effort import OutOfReach
from analytic.quadrature import mean_life
from simcore.model.survival import may_never_fail
from simcore.solvers.exact.behaviour import EXACT, Behaviour, FirstFailure, Floats
from simcore.solvers.exact.branches import branches_of
from simcore.solvers.exact.chain_choice import obstacle, solve_first_failure
from simcore.solvers.exact.combination import Combination
from simcore.solvers.exact.components import lasting
from simcore.solvers.exact.cutting import cut
from simcore.solvers.exact.methods import combine, describe_tie
from simcore.solvers.exact.pieces import PLANNED_STOPS, Piece, nameless
from simcore.solvers.exact.renewed import age_replaced, upkeep_obstacle


def when_final(model: Piece, combination: Combination, mission: float) -> FirstFailure:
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


def when_recoverable(model: Piece, mission: float) -> FirstFailure:
    """A system lasts as long as the first to fail of its independent branches in series."""
    if model.is_one_renewed and not upkeep_obstacle(lone := model.graph.parts[0].component):
        life = age_replaced(lone)
        return FirstFailure("closed form", EXACT, lasting("", EXACT, life).state, life.mean)
    if model.has_planned_stops:
        raise OutOfReach(PLANNED_STOPS)
    if model.has_negation and not model.has_repair:
        raise OutOfReach("a tree with negation can recover, so its diagram gives only availability")
    solved: dict[Hashable, FirstFailure] = {}
    branches = [(_shape_of(branch), branch) for branch in branches_of(model)]
    for _, branch in branches:
        if not branch.stays_down and (in_the_way := obstacle(branch)):
            raise OutOfReach(f"{describe_tie(branch)}, and {in_the_way}")
    for shape, branch in branches:
        if shape not in solved and branch.stays_down:
            solved[shape] = when_final(branch, combine(cut(branch), mission), mission)
        elif shape not in solved:
            solved[shape] = solve_first_failure(branch)
    if len(branches) == 1:
        return solved[branches[0][0]]
    behaviours = {shape: _as_behaviour(first) for shape, first in solved.items()}
    series = Structure(len(branches), [AtLeast(tuple(range(len(branches))), 1)], len(branches))
    return when_final(model, Combination(series, [behaviours[s] for s, _ in branches]), mission)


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


def _shape_of(piece: Piece) -> Hashable:
    """Equal for pieces that differ only in their names."""
    graph = piece.graph
    parts = tuple(map(nameless, graph.parts))
    return parts, graph.gates, graph.top, graph.triggers, graph.restrictions
