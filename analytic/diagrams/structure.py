"""A structure, solved module by module."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analytic.diagrams.circuit import Circuit, is_conjunction
from analytic.diagrams.gates import AtLeast, Gate
from analytic.diagrams.modules import split
from analytic.diagrams.race import build_diagram
from analytic.diagrams.runner import Runner
from analytic.diagrams.simplify import simplify
from analytic.diagrams.solver import Floats, Solver, batches
from analytic.diagrams.tally import Product, Tally

# In numbers: for the chances of all nodes, and for the work of one solver.
_STRUCTURE_ROOM = 2**23
_SOLVER_ROOM = 2**23


class Structure:
    """A top event over independent events.

    Nodes are numbered: the events first, then the gates, each after its inputs. Building does the
    expensive work once, and raises OutOfReach past the node budget.
    """

    def __init__(self, events: int, gates: Sequence[Gate], top: int) -> None:
        _check_numbers(events, gates, top)
        circuit = simplify(events, gates, top)
        self._events, self._top, self._literals = events, circuit.top, 2 * circuit.size
        self._stages = _stages(circuit)

    def probabilities(self, failed: ArrayLike, working: ArrayLike) -> tuple[Floats, Floats]:
        """That the top is down and that it is up, from arrays (events, points)."""
        failed, working = self._checked(failed, working)
        result = np.empty((2, failed.shape[1]))
        for points, chances in self._chances(failed, working):
            result[:, points] = chances[[self._top, self._top ^ 1]]
        down, up = np.minimum(result, 1)
        return down, up

    def criticalities(self, failed: ArrayLike, working: ArrayLike) -> tuple[Floats, Floats]:
        """That the others leave each event's failure, and its repair, to take the top down."""
        failed, working = self._checked(failed, working)
        by_failure, by_repair = np.empty(failed.shape), np.empty(failed.shape)
        for points, chances in self._chances(failed, working):
            # For each literal, the chance that its becoming true takes the top down.
            critical = np.zeros_like(chances)
            critical[self._top] = 1
            for stage in reversed(self._stages):
                stage.hand_down(chances, critical)
            by_failure[:, points], by_repair[:, points] = self._of_events(critical)
        return by_failure, by_repair

    def birnbaum(self, failed: ArrayLike, working: ArrayLike) -> Floats:
        """The first criticality less the second. With negation it is far cheaper than either."""
        failed, working = self._checked(failed, working)
        result = np.empty(failed.shape)
        for points, chances in self._chances(failed, working):
            slopes = np.zeros((self._literals // 2, chances.shape[1]))
            slopes[self._top >> 1] = _sign(self._top)
            for stage in reversed(self._stages):
                stage.hand_down_slopes(chances, slopes)
            result[:, points] = slopes[1 : 1 + self._events]
        return result + 0.0  # No negative zeros.

    def _checked(self, failed: ArrayLike, working: ArrayLike) -> tuple[Floats, Floats]:
        down, up = np.asarray(failed, np.float64), np.asarray(working, np.float64)
        if down.ndim != 2 or len(down) != self._events or down.shape != up.shape:
            raise ValueError(
                f"expected two arrays of shape ({self._events}, points), "
                f"got {down.shape} and {up.shape}"
            )
        return down, up

    def _of_events(self, by_literal: Floats) -> tuple[Floats, Floats]:
        events = by_literal[2 : 2 + 2 * self._events]
        return events[::2], events[1::2]

    def _chances(self, failed: Floats, working: Floats) -> Iterator[tuple[slice, Floats]]:
        """The probability of every literal, for a batch of points at a time."""
        for points in batches(failed.shape[1], self._literals, _STRUCTURE_ROOM):
            chances = np.zeros((self._literals, failed[:, points].shape[1]))
            chances[1] = 1
            down, up = self._of_events(chances)
            down[:], up[:] = failed[:, points], working[:, points]
            for stage in self._stages:
                stage.hand_up(chances)
            yield points, chances


@dataclass(frozen=True)
class _Stage:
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
        slopes[inputs >> 1] = own * _sign(inputs)[..., None] * slopes[self.outputs[0] >> 1]

    def _solve(self, method: Callable[[Floats], Floats], chances: Floats) -> Floats:
        given = chances.take(self.inputs, axis=0).reshape(len(self.inputs), 2, -1)
        parts = batches(given.shape[-1], self.solver.cells, _SOLVER_ROOM)
        result = np.concatenate([method(given[..., part]) for part in parts], axis=-1)
        return result.reshape(*result.shape[:-1], -1, chances.shape[-1])


def _sign(literals: ArrayLike) -> NDArray[np.int_]:
    return np.where(np.asarray(literals) & 1, -1, 1)


def _stages(circuit: Circuit) -> list[_Stage]:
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
        stages.append(_Stage(solver, literals[1:], literals[0]))
    return stages


def _check_numbers(events: int, gates: Sequence[Gate], top: int) -> None:
    for node, gate in enumerate(gates, start=events):
        if not all(0 <= source < node for source in gate.inputs):
            raise ValueError(f"gate {node} must come after all of its inputs")
    if not 0 <= top < events + len(gates):
        raise ValueError(f"the top, {top}, is no event or gate")
