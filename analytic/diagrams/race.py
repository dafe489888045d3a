"""Build a module's diagram under several variable orders at once, and keep the first to finish."""

from dataclasses import dataclass

import numpy as np

from analytic.diagrams.circuit import Circuit, raising_literals
from analytic.diagrams.diagram import Diagram
from analytic.diagrams.forest import Forest
from analytic.diagrams.orders import candidate_orders
from analytic.diagrams.program import lower
from analytic.diagrams.runner import Runner

# Each order first runs alone for this many tasks a step: a linear diagram needs no rivals.
_HEAD_START = 20
# Once the rivals have this many nodes between them, only the one that has come furthest goes on.
_RIVALRY_NODES = 6_000_000


@dataclass(frozen=True)
class _Entrant:
    order: list[int]
    forest: Forest
    top: int
    handicap: int


def build_diagram(circuit: Circuit, runner: Runner) -> Diagram:
    winner = _race(_start(circuit, runner))
    nodes, (root,) = winner.forest.extract(np.array([winner.top], np.int32))
    return Diagram(nodes, int(root), winner.order, _acts_one_way(circuit), runner)


def _start(circuit: Circuit, runner: Runner) -> list[_Entrant]:
    entrants = []
    for rank, order in enumerate(candidate_orders(circuit)):
        steps, top = lower(circuit, order)
        forest = Forest.of_variables(circuit.variables, steps, runner)
        entrants.append(_Entrant(order, forest, top, handicap=2**rank))
        head_start = _HEAD_START * forest.steps_left
        while forest.steps_left and forest.tasks_done < head_start:
            forest.advance()
        if not forest.steps_left or _is_crowded(entrants):
            break
    return entrants


def _race(entrants: list[_Entrant]) -> _Entrant:
    while True:
        leader = min(entrants, key=lambda entrant: entrant.forest.steps_left)
        if not leader.forest.steps_left:
            return leader
        if _is_crowded(entrants):
            entrants[:] = [leader]
        due = min(entrants, key=lambda entrant: entrant.forest.tasks_done * entrant.handicap)
        due.forest.advance()


def _is_crowded(entrants: list[_Entrant]) -> bool:
    return sum(entrant.forest.size for entrant in entrants) > _RIVALRY_NODES


def _acts_one_way(circuit: Circuit) -> list[bool]:
    """For each variable, whether all paths to the top agree on negating it or not."""
    raises = raising_literals(circuit)
    return [not (raises[2 * v] and raises[2 * v + 1]) for v in range(1, circuit.variables + 1)]
