"""Minimal cut sets, module by module, as zero-suppressed diagrams made from binary ones.

A node's nominal state is the one that it has while no event has failed. Its sets are the least
that change that state, so a module's sets are made of its inputs' sets, negated or not.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from analytic.arguments import Floats
from analytic.diagrams import kernels
from analytic.diagrams.bdd import Bdd, Levels
from analytic.diagrams.circuit import FALSE, TRUE
from analytic.diagrams.construction import STEP_BUDGET
from analytic.diagrams.k_of_n import KOutOfN
from analytic.diagrams.kernels import HIGH, LEVEL, LOW, Integers
from analytic.diagrams.node_table import NodeTable
from analytic.diagrams.stages import Stage
from analytic.diagrams.zbdd import EMPTY_SET, FIRST_EVENT, NO_SET, Family
from analytic.effort import OutOfReach, check_time

_UNION_CELLS = 2**26
Flags = NDArray[np.bool_]


class _MinimalSets:
    """The least sets of variables that change the top by leaving their nominal state."""

    def __init__(self, diagram: Bdd, nominal: Flags, is_monotone: bool) -> None:
        """``nominal`` has the state of the top, and then of each variable."""
        self._variables, self._runner = diagram.variables, diagram.runner
        root = diagram.root ^ int(nominal[0])
        steps, top = _steps(diagram.levels, root, nominal[1:][self._variables], is_monotone)
        table = NodeTable(diagram.levels.nodes[:1], steps, self._runner, kernels.minimise)
        nodes, roots = table.finish(np.array([top], np.int32))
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

    def completions(self, marginals: Floats) -> Floats:
        """For each variable, the probability that the others complete some set that holds it."""
        steps, tops = self._completion_steps()
        nodes, roots = NodeTable.of_variables(len(marginals), steps, self._runner).finish(tops)
        by_level = Levels(nodes).values(marginals[self._variables])[roots]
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


def all_cut_sets(
    events: int, stages: Sequence[Stage], top: int, nominal: Flags, is_monotone: bool
) -> Family:
    """``nominal`` has the state of each literal."""
    family = Family(events)
    if nominal[top]:
        family.root = EMPTY_SET
        return family
    sets_of = np.full(len(nominal) // 2, NO_SET)
    sets_of[1 : 1 + events] = FIRST_EVENT + np.arange(events)
    for stage in stages:
        solver, inputs, outputs = stage.solver, stage.inputs[:, 0], stage.outputs[0]
        if isinstance(solver, Bdd):
            for minimal, modules in _minimal_sets(stage, solver, nominal, is_monotone):
                for module in modules:
                    parts = sets_of[inputs[:, module] >> 1].tolist()
                    sets_of[outputs[module] >> 1] = minimal.add_to(family, parts)
            continue
        assert isinstance(solver, KOutOfN)
        for output, literals in zip(outputs, inputs.T, strict=True):
            # Only inputs in the gate's own state can help to change it.
            parts = sets_of[literals[nominal[literals] == nominal[output]] >> 1].tolist()
            surplus = int(nominal[literals].sum()) - solver.failed
            wanted = surplus + 1 if nominal[output] else -surplus
            sets_of[output >> 1] = _choices(family, parts, wanted)
    family.root = int(sets_of[top >> 1])
    return family


def cut_set_unions(stages: Sequence[Stage], top: int, nominal: Flags, marginals: Floats) -> Floats:
    """For each literal of a monotone structure, that a cut set through it has failed."""
    # The probability that what lies outside a node completes such a set.
    outside = np.zeros_like(marginals)
    outside[top] = 1
    for stage in reversed(stages):
        inputs, outputs = (each ^ nominal[each] for each in (stage.inputs[:, 0], stage.outputs[0]))
        if isinstance(stage.solver, Bdd):
            own = np.empty(marginals[inputs].shape)
            for minimal, modules in _minimal_sets(stage, stage.solver, nominal, is_monotone=True):
                given = marginals[inputs[:, None, modules] ^ np.array([[0], [1]])]
                found = minimal.completions(given.reshape(len(given), 2, -1))
                own[:, modules] = found.reshape(given[:, 0].shape)
        else:
            # In a vote, a failed input and any others that fail the gate make a set with it.
            table = stage.conditionals(marginals)
            own = np.where(nominal[stage.outputs[0], None], table[:, 1, 1], table[:, 0, 0])
        outside[inputs] = own * outside[outputs]
    return outside * marginals


def _minimal_sets(
    stage: Stage, diagram: Bdd, nominal: Flags, is_monotone: bool
) -> Iterator[tuple[_MinimalSets, NDArray[np.intp]]]:
    """The modules of a stage share their sets where their nominal states are equal."""
    states = nominal[np.vstack([stage.outputs[0], stage.inputs[:, 0]])].T
    for state in np.unique(states, axis=0):
        modules = np.flatnonzero((states == state).all(axis=1))
        yield _MinimalSets(diagram, state, is_monotone), modules


def _choices(family: Family, parts: list[int], wanted: int) -> int:
    """The node for any ``wanted`` of these parts."""
    if wanted * (len(parts) - wanted + 1) > STEP_BUDGET:
        raise OutOfReach(f"a vote of {wanted:,} out of {len(parts):,} is too large")
    # With this many parts passed over, the node for as many chosen as the rounds so far.
    passing = [EMPTY_SET] * (len(parts) - wanted + 1)
    for chosen in range(wanted):
        check_time()
        sets = NO_SET
        for passed, fewer in enumerate(passing):
            sets = passing[passed] = family.add(sets, parts[-1 - chosen - passed], fewer)
    return passing[-1]


def _numbers(edges: Integers) -> Integers:
    """No set is 0, the empty set 1, and the other nodes follow."""
    return (edges >> 1) + (edges > 0)


def _steps(diagram: Levels, root: int, swapped: Flags, is_monotone: bool) -> tuple[Integers, int]:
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
