"""Lower a circuit to a list of if-then-else steps, in the order that suits a variable order."""

from array import array
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from analytic.diagrams.circuit import FALSE, TRUE, Circuit
from analytic.diagrams.frontier import layers
from analytic.diagrams.gates import AtLeast, Network, Parity
from analytic.effort import OutOfReach, check_time

STEP_BUDGET = 5_000_000


def lower(circuit: Circuit, order: Sequence[int]) -> tuple[NDArray[np.int32], int]:
    """Three literals for each step, and the literal of the top.

    Literals refer to slots: the constant, the variables in ``order``, then each step's result.
    """
    program = _Program(circuit.variables)
    literals, levels = [FALSE] * circuit.size, [0] * circuit.size
    for level, variable in enumerate(order):
        literals[variable], levels[variable] = 2 * level + 2, level
    for node, gate in circuit.numbered_gates():
        levels[node] = min(levels[literal >> 1] for literal in gate.inputs)
        sources = list(gate.inputs)
        if not isinstance(gate, Network):
            # Deepest first: each input then goes on top of what is built, without copying it.
            sources.sort(key=lambda literal: -levels[literal >> 1])
        inputs = [literals[literal >> 1] ^ (literal & 1) for literal in sources]
        if isinstance(gate, AtLeast):
            literals[node] = program.at_least(inputs, gate.failed)
        elif isinstance(gate, Parity):
            literals[node] = program.odd(inputs)
        else:
            literals[node] = program.cut(inputs, gate)
    return np.array(program.steps, np.int32), literals[circuit.top >> 1]


class _Program:
    def __init__(self, variables: int) -> None:
        self.steps = array("i")
        self._last = 2 * variables

    def choose(self, condition: int, then: int, otherwise: int) -> int:
        if then == otherwise:
            return then
        self.steps.extend((condition, then, otherwise))
        self._last += 2
        return self._last

    def at_least(self, inputs: list[int], failed: int) -> int:
        if failed * (len(inputs) - failed + 1) + self._last // 2 > STEP_BUDGET:
            raise OutOfReach(f"its votes on shared inputs need over {STEP_BUDGET:,} steps")
        reaches = [TRUE] + [FALSE] * failed
        for taken, literal in enumerate(inputs, start=1):
            check_time()
            lowest_useful = max(1, failed - (len(inputs) - taken))
            for count in range(min(taken, failed), lowest_useful - 1, -1):
                reaches[count] = self.choose(literal, reaches[count - 1], reaches[count])
        return reaches[failed]

    def odd(self, inputs: list[int]) -> int:
        result = FALSE
        for literal in inputs:
            result = self.choose(literal, result ^ 1, result)
        return result

    def cut(self, inputs: list[int], network: Network) -> int:
        outcomes = [FALSE, TRUE]
        for literal, layer in zip(reversed(inputs), reversed(layers(network)), strict=True):
            check_time()
            outcomes[2:] = [
                self.choose(literal, outcomes[down], outcomes[up]) for down, up in layer
            ]
        return outcomes[2]
