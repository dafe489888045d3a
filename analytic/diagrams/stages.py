"""The modules of a circuit, each with its solver, in stages from the bottom up."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analytic.arguments import Floats
from analytic.diagrams.circuit import AtLeast, Circuit, is_conjunction
from analytic.diagrams.construction import build_diagram
from analytic.diagrams.k_of_n import Conjunction, KOutOfN
from analytic.diagrams.preprocessor import split
from analytic.diagrams.runner import Runner
from analytic.effort import batches

_SOLVER_MEMORY = 2**23
"""In numbers, for the work of one solver."""


class Solver(Protocol):
    """Takes ``marginals`` as (variables, 2, points): that each is true, and that it is false."""

    @property
    def cells(self) -> int:
        """The working memory for one point, in numbers."""

    def probabilities(self, marginals: Floats) -> Floats:
        """That the top is true and that it is false: (2, points)."""

    def criticalities(self, marginals: Floats) -> Floats:
        """That a variable turning true, and turning false, makes the top true; as ``marginals``."""

    def birnbaum(self, marginals: Floats) -> Floats:
        """The first criticality less the second: (variables, points)."""

    def conditionals(self, marginals: Floats) -> Floats:
        """``probabilities``, given each variable true and false: (variables, 2, 2, points)."""


@dataclass(frozen=True)
class Stage:
    """Modules of one shape and height, which one solver takes as if they were more points."""

    solver: Solver
    inputs: NDArray[np.intp]
    """Literals and their negations: (variables, 2, modules)."""
    outputs: NDArray[np.intp]
    """(2, modules)."""

    def evaluate(self, marginals: Floats) -> None:
        marginals[self.outputs] = self._solve(self.solver.probabilities, marginals)

    def propagate_criticalities(self, marginals: Floats, critical: Floats) -> None:
        own, above = self._solve(self.solver.criticalities, marginals), critical[self.outputs]
        critical[self.inputs] = own * above[0] + own[:, ::-1] * above[1]

    def propagate_birnbaum(self, marginals: Floats, birnbaum: Floats) -> None:
        own, inputs = self._solve(self.solver.birnbaum, marginals), self.inputs[:, 0]
        birnbaum[inputs >> 1] = own * sign(inputs)[..., None] * birnbaum[self.outputs[0] >> 1]

    def conditionals(self, marginals: Floats) -> Floats:
        """(variables, 2, 2, modules, points), as the solver has them."""
        return self._solve(self.solver.conditionals, marginals)

    def _solve(self, method: Callable[[Floats], Floats], marginals: Floats) -> Floats:
        given = marginals.take(self.inputs, axis=0).reshape(len(self.inputs), 2, -1)
        parts = batches(given.shape[-1], self.solver.cells, _SOLVER_MEMORY)
        result = np.concatenate([method(given[..., part]) for part in parts], axis=-1)
        return result.reshape(*result.shape[:-1], -1, marginals.shape[-1])


def sign(literals: ArrayLike) -> NDArray[np.int_]:
    return np.where(np.asarray(literals) & 1, -1, 1)


def stages_of(circuit: Circuit, *, is_ordered: bool = False) -> list[Stage]:
    """If it ``is_ordered``, each diagram first tries its variables as the circuit numbers them."""
    runner = Runner()
    diagram = cache(lambda module, order: build_diagram(module, runner, order))
    heights, firsts = [0] * circuit.size, list(range(circuit.size))
    alike: dict[tuple[int, Solver], list[tuple[int, ...]]] = defaultdict(list)
    for module in split(circuit):
        heights[module.node] = 1 + max(heights[leaf] for leaf in module.leaves)
        firsts[module.node] = min(firsts[leaf] for leaf in module.leaves)
        gate = circuit.gate(module.node)
        is_read_once = len(module.circuit.gates) == 1 and len(gate.inputs) == len(module.leaves)
        solver: Solver
        if isinstance(gate, AtLeast) and is_read_once:
            vote = Conjunction if is_conjunction(gate) else KOutOfN
            solver, inputs = vote(len(gate.inputs), gate.failed), gate.inputs
        else:
            order = 1 + np.argsort([firsts[leaf] for leaf in module.leaves])
            solver = diagram(module.circuit, tuple(order.tolist()) if is_ordered else ())
            inputs = tuple(2 * leaf for leaf in module.leaves)
        alike[heights[module.node], solver].append((2 * module.node, *inputs))
    stages = []
    for (_, solver), rows in sorted(alike.items(), key=lambda item: item[0][0]):
        literals = np.array(rows).T[:, None] ^ np.array([[0], [1]])
        stages.append(Stage(solver, literals[1:], literals[0]))
    return stages
