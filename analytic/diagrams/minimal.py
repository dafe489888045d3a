"""The minimal sets of one module, as a zero-suppressed diagram made from its decision diagram."""

import numpy as np
from numpy.typing import NDArray

from analytic.diagrams import kernels
from analytic.diagrams.circuit import FALSE, TRUE
from analytic.diagrams.diagram import Diagram, Levels
from analytic.diagrams.family import EMPTY_SET, NO_SET, Family
from analytic.diagrams.forest import Forest
from analytic.diagrams.kernels import HIGH, LEVEL, LOW, Integers
from analytic.diagrams.program import STEP_BUDGET
from analytic.diagrams.solver import Floats
from analytic.effort import OutOfReach, check_time

_UNION_CELLS = 2**26


class MinimalSets:
    """The least sets of variables that change the top by leaving their state of rest."""

    def __init__(self, diagram: Diagram, rest: NDArray[np.bool_], is_monotone: bool) -> None:
        """``rest`` has the state of the top, and then of each variable."""
        self._variables, self._runner = diagram.variables, diagram.runner
        root = diagram.root ^ int(rest[0])
        steps, top = _steps(diagram.levels, root, rest[1:][self._variables], is_monotone)
        forest = Forest(diagram.levels.nodes[:1], steps, self._runner, kernels.minimise)
        nodes, roots = forest.finish(np.array([top], np.int32))
        self._levels = nodes[1:, LEVEL]
        self._low, self._high = _numbers(nodes[1:, LOW]), _numbers(nodes[1:, HIGH])
        self._root = int(_numbers(roots)[0])

    def add_to(self, family: Family, parts: list[int]) -> int:
        """Their node in a family, where each variable stands for the sets of its part."""
        made = [NO_SET, EMPTY_SET]
        columns = (self._low, self._variables[self._levels], self._high)
        for low, variable, high in zip(*(column.tolist() for column in columns), strict=True):
            made.append(family.add(made[low], parts[variable], made[high]))
        return made[self._root]

    def completions(self, chances: Floats) -> Floats:
        """For each variable, the chance that the others complete some set that holds it."""
        steps, tops = self._completion_steps()
        nodes, roots = Forest.of_variables(len(chances), steps, self._runner).finish(tops)
        by_level = Levels(nodes).values(chances[self._variables])[roots]
        by_variable: Floats = by_level[np.argsort(self._variables)]
        return by_variable

    def _completion_steps(self) -> tuple[Integers, Integers]:
        variables = len(self._variables)
        too_large = OutOfReach("the unions of its cut sets outgrow the node budget")
        if len(self._levels) * variables > _UNION_CELLS:
            raise too_large
        # For each node and level, the literal of "one of its sets lacks only that variable".
        # The last column is for "one of its sets is whole".
        literals = np.full((2 + len(self._levels), variables + 1), FALSE, np.int32)
        literals[EMPTY_SET, -1] = TRUE
        steps, slots = [np.empty(0, np.int32)], variables + 1
        for level in np.unique(self._levels)[::-1].tolist():
            check_time()
            rows = np.flatnonzero(self._levels == level)
            low, high = literals[self._low[rows]], literals[self._high[rows]]
            matters = high != FALSE
            either = 2 * (slots + 2 * np.arange(matters.sum()))
            if (slots := slots + 2 * len(either)) > STEP_BUDGET:
                raise too_large
            pairs = (high[matters], TRUE, low[matters], 2 * level + 2, either, low[matters])
            steps.append(np.column_stack(np.broadcast_arrays(*pairs)).astype(np.int32).ravel())
            low[matters], low[:, level] = either + 2, high[:, -1]
            literals[2 + rows] = low
        return np.concatenate(steps), literals[self._root, :-1]


def _numbers(edges: Integers) -> Integers:
    """No set is 0, the empty set 1, and the other nodes follow."""
    return (edges >> 1) + (edges > 0)


def _steps(
    diagram: Levels, root: int, swapped: NDArray[np.bool_], is_monotone: bool
) -> tuple[Integers, int]:
    """A step for each edge below the root, deepest first, and the literal of the root's result."""
    used = np.zeros(len(diagram.low), bool)
    used[root] = True
    for span in reversed(diagram.edges.values()):
        used[diagram.low[span][used[span]]] = used[diagram.high[span][used[span]]] = True
    used[[FALSE, TRUE]] = False
    literals = 2 * np.cumsum(used, dtype=np.int32)
    literals[TRUE] = TRUE
    edges = np.flatnonzero(used)
    levels = diagram.nodes[edges >> 1, LEVEL]
    branches = literals[np.array([diagram.low[edges], diagram.high[edges]])]
    low, high = np.where(swapped[levels], branches[::-1], branches)
    steps = np.column_stack([2 * levels + is_monotone, low, high])
    return steps.astype(np.int32).ravel(), int(literals[root])
