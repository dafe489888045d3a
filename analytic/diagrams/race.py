"""Build a module's diagram under several variable orders at once, and keep the first to finish."""

from dataclasses import dataclass

import numpy as np

from analytic.diagrams.circuit import Circuit
from analytic.diagrams.diagram import Diagram
from analytic.diagrams.forest import Forest
from analytic.diagrams.gates import Parity
from analytic.diagrams.orders import candidate_orders
from analytic.diagrams.program import lower
from analytic.diagrams.runner import Runner

# The first order runs alone for this many tasks a step: a linear diagram needs no rivals.
_HEAD_START = 20
# Once a rival has this many nodes, only the order that has come furthest goes on.
_RIVALRY_NODES = 2**21


@dataclass(frozen=True)
class _Entrant:
    order: list[int]
    forest: Forest
    top: int
    steps: int


def build_diagram(circuit: Circuit, runner: Runner) -> Diagram:
    entrants: list[_Entrant] = []
    for order in candidate_orders(circuit):
        steps, top = lower(circuit, order)
        forest = Forest.of_variables(circuit.variables, steps, runner)
        entrants.append(_Entrant(order, forest, top, forest.steps_left))
        while forest.steps_left and forest.tasks_done < _HEAD_START * entrants[-1].steps:
            forest.advance()
        if not forest.steps_left:
            break
    winner = _winner(entrants)
    nodes, (root,) = winner.forest.extract(np.array([winner.top], np.int32))
    return Diagram(nodes, int(root), winner.order, _signs(circuit), runner)


def _winner(entrants: list[_Entrant]) -> _Entrant:
    while (
        leader := min(entrants, key=lambda entrant: entrant.forest.steps_left)
    ).forest.steps_left:
        if any(entrant.forest.size > _RIVALRY_NODES for entrant in entrants):
            entrants[:] = [leader]
        min(entrants, key=lambda entrant: entrant.forest.tasks_done).forest.advance()
    return leader


def _signs(circuit: Circuit) -> list[bool]:
    """For each literal of a variable, whether its becoming true may make the top true."""
    raises = [False] * (2 * circuit.size)
    raises[circuit.top] = True
    for node, gate in reversed(list(circuit.numbered_gates())):
        plain, negated = raises[2 * node], raises[2 * node + 1]
        if isinstance(gate, Parity):
            plain = negated = True
        for literal in gate.inputs:
            raises[literal] |= plain
            raises[literal ^ 1] |= negated
    return raises[2 : 2 * circuit.variables + 2]
