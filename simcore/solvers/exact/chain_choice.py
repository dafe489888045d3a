"""Which kind of Markov chain a piece gets: one that counts equal components, or a dynamic one."""

from dataclasses import replace

from simcore.solvers.exact import chains, dynamic
from simcore.solvers.exact.behaviour import Behaviour, FirstFailure
from simcore.solvers.exact.pieces import Piece


def obstacle(piece: Piece) -> str | None:
    """The first feature that keeps a piece from being a chain of either kind."""
    for part in piece.graph.parts:
        component = part.component
        if component.preventive or component.spare or component.restoration != 1:
            return f"{part.name} has preventive work, imperfect repair or spare parts"
    return dynamic.obstacle(piece) if _is_dynamic(piece) else chains.obstacle(piece)


def solve_chain(piece: Piece, mission: float) -> Behaviour:
    if _is_dynamic(piece):
        return dynamic.solve_chain(piece, mission)
    behaviour = chains.solve_chain(piece, mission)
    if piece.stays_down and not piece.is_timeless:
        # The mean life needs its state long after the mission.
        return replace(behaviour, state=chains.solve_first_failure(piece).state)
    return behaviour


def solve_first_failure(piece: Piece) -> FirstFailure:
    solve = dynamic.solve_first_failure if _is_dynamic(piece) else chains.solve_first_failure
    return solve(piece)


def _is_dynamic(piece: Piece) -> bool:
    return piece.reads_order or bool(chains.obstacle(piece) and not dynamic.obstacle(piece))
