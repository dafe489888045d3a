"""The modules of a circuit, each with its solver, from the bottom up."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analytic.diagrams.circuit import Circuit, is_conjunction
from analytic.diagrams.gates import AtLeast
from analytic.diagrams.modules import split
from analytic.diagrams.race import build_diagram
from analytic.diagrams.runner import Runner
from analytic.diagrams.solver import Floats, Solver, batches
from analytic.diagrams.tally import Product, Tally

# In numbers, for the work of one solver.
_SOLVER_ROOM = 2**23


@dataclass(frozen=True)
class Stage:
    """Modules of one shape and height, which one solver takes as if they were more points."""

    solver: Solver
    inputs: NDArray[np.intp]
    """Literals and their negations: (variables, 2, modules)."""
    outputs: NDArray[np.intp]
    """(2, modules)."""

    def hand_up(self, chances: Floats) -> None:
        chances[self.outputs] = self._solve(self.solver.probabilities, chances)

    def hand_down(self, chances: Floats, critical: Floats) -> None:
        own, above = self._solve(self.solver.criticalities, chances), critical[self.outputs]
        critical[self.inputs] = own * above[0] + own[:, ::-1] * above[1]

    def hand_down_slopes(self, chances: Floats, slopes: Floats) -> None:
        own, inputs = self._solve(self.solver.slopes, chances), self.inputs[:, 0]
        slopes[inputs >> 1] = own * sign(inputs)[..., None] * slopes[self.outputs[0] >> 1]

    def conditionals(self, chances: Floats) -> Floats:
        """(variables, 2, 2, modules, points), as the solver has them."""
        return self._solve(self.solver.conditionals, chances)

    def _solve(self, method: Callable[[Floats], Floats], chances: Floats) -> Floats:
        given = chances.take(self.inputs, axis=0).reshape(len(self.inputs), 2, -1)
        parts = batches(given.shape[-1], self.solver.cells, _SOLVER_ROOM)
        result = np.concatenate([method(given[..., part]) for part in parts], axis=-1)
        return result.reshape(*result.shape[:-1], -1, chances.shape[-1])


def sign(literals: ArrayLike) -> NDArray[np.int_]:
    return np.where(np.asarray(literals) & 1, -1, 1)


def stages_of(circuit: Circuit) -> list[Stage]:
    runner = Runner()
    diagram = cache(lambda module: build_diagram(module, runner))
    heights = [0] * circuit.size
    alike: dict[tuple[int, Solver], list[tuple[int, ...]]] = defaultdict(list)
    for module in split(circuit):
        heights[module.node] = 1 + max(heights[leaf] for leaf in module.leaves)
        gate = circuit.gate(module.node)
        is_read_once = len(module.circuit.gates) == 1 and len(gate.inputs) == len(module.leaves)
        solver: Solver
        if isinstance(gate, AtLeast) and is_read_once:
            inputs, count = gate.inputs, len(gate.inputs)
            solver = Product(count) if is_conjunction(gate) else Tally(count, gate.failed)
        else:
            solver, inputs = diagram(module.circuit), tuple(2 * leaf for leaf in module.leaves)
        alike[heights[module.node], solver].append((2 * module.node, *inputs))
    stages = []
    for (_, solver), rows in sorted(alike.items(), key=lambda item: item[0][0]):
        literals = np.array(rows).T[:, None] ^ np.array([[0], [1]])
        stages.append(Stage(solver, literals[1:], literals[0]))
    return stages
