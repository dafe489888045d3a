"""Build a module's binary decision diagram under several variable orders, and keep the first done.

A diagram's size depends on the order, and no one heuristic suits all trees. For each order, the
circuit is lowered to a program of if-then-else steps.
"""

from array import array
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytic.diagrams import circuit as circuits
from analytic.diagrams.bdd import Bdd
from analytic.diagrams.circuit import FALSE, TRUE, AtLeast, Circuit, Network, Parity
from analytic.diagrams.directed import directed_layers
from analytic.diagrams.frontier import layers
from analytic.diagrams.node_table import NodeTable
from analytic.diagrams.runner import Runner
from analytic.effort import OutOfReach, check_time

_Walk = Iterator[tuple[int, bool]]
_Rank = tuple[bool, float, int]

STEP_BUDGET = 5_000_000
# Each order first runs alone for this many tasks a step: a linear diagram needs no other.
_HEAD_START = 20
# Once the candidates have this many nodes in all, only the most advanced one goes on.
_MAX_SHARED_NODES = 6_000_000


@dataclass(frozen=True)
class _Candidate:
    order: list[int]
    table: NodeTable
    top: int
    penalty: int


def build_diagram(circuit: Circuit, runner: Runner, given: Sequence[int] = ()) -> Bdd:
    """``given`` is an order of the variables to try first, if any."""
    winner = _first_to_finish(_start(circuit, runner, given))
    nodes, (root,) = winner.table.extract(np.array([winner.top], np.int32))
    return Bdd(nodes, int(root), winner.order, _is_unate(circuit), runner)


def _start(circuit: Circuit, runner: Runner, given: Sequence[int]) -> list[_Candidate]:
    candidates = []
    for rank, order in enumerate(_candidate_orders(circuit, given)):
        steps, top = _lower(circuit, order)
        table = NodeTable.of_variables(circuit.variables, steps, runner)
        candidates.append(_Candidate(order, table, top, penalty=2**rank))
        head_start = _HEAD_START * table.steps_left
        while table.steps_left and table.tasks_done < head_start:
            table.advance()
        if not table.steps_left or _is_too_large(candidates):
            break
    return candidates


def _first_to_finish(candidates: list[_Candidate]) -> _Candidate:
    while True:
        leader = min(candidates, key=lambda each: each.table.steps_left)
        if not leader.table.steps_left:
            return leader
        if _is_too_large(candidates):
            candidates[:] = [leader]
        due = min(candidates, key=lambda each: each.table.tasks_done * each.penalty)
        due.table.advance()


def _is_too_large(candidates: list[_Candidate]) -> bool:
    return sum(each.table.size for each in candidates) > _MAX_SHARED_NODES


def _is_unate(circuit: Circuit) -> list[bool]:
    """For each variable, whether all paths to the top agree on negating it or not."""
    raises = circuits.positive_literals(circuit)
    return [not (raises[2 * v] and raises[2 * v + 1]) for v in range(1, circuit.variables + 1)]


def _candidate_orders(circuit: Circuit, given: Sequence[int]) -> Iterator[list[int]]:
    """Distinct orders, the one that most often wins first."""
    sizes = _tree_sizes(circuit)
    uses = Counter(child for node in range(circuit.size) for child in circuit.children(node))

    def small_gates_first(node: int) -> _Rank:
        return not circuit.is_gate(node), sizes[node], -uses[node]

    def variables_then_large_gates(node: int) -> _Rank:
        return circuit.is_gate(node), -sizes[node], -uses[node]

    tried = [list(given)] if given else []
    yield from tried
    heuristics = (
        (_as_met, small_gates_first),
        (_as_met, variables_then_large_gates),
        (_interleaved, small_gates_first),
    )
    # A given order keeps partners together, and the last heuristic is the one that does too.
    for arrange, key in heuristics[:0:-1] if given else heuristics:
        if (order := arrange(circuit, _walk(circuit, key))) not in tried:
            tried.append(order)
            yield order


def _tree_sizes(circuit: Circuit) -> list[float]:
    """The number of leaves below each node, were the circuit written out as a tree."""
    sizes = [1.0] * circuit.size
    for node, gate in circuit.numbered_gates():
        sizes[node] = sum(sizes[literal >> 1] for literal in gate.inputs)
    return sizes


def _walk(circuit: Circuit, key: Callable[[int], _Rank]) -> _Walk:
    def children(node: int) -> list[int]:
        if circuit.is_gate(node) and isinstance(circuit.gate(node), Network):
            return circuit.children(node)
        return sorted(circuit.children(node), key=key)

    return circuits.depth_first(circuit.top >> 1, children)


def _as_met(circuit: Circuit, walk: _Walk) -> list[int]:
    return [node for node, done in walk if done and not circuit.is_gate(node)]


def _interleaved(circuit: Circuit, walk: _Walk) -> list[int]:
    """Each new variable goes right after the one last met, which keeps partners together."""
    following = {0: 0}
    previous = 0
    for node, _ in walk:
        if not circuit.is_gate(node):
            if node not in following:
                following[node], following[previous] = following[previous], node
            previous = node
    order = [following[0]]
    while following[order[-1]]:
        order.append(following[order[-1]])
    return order


def _lower(circuit: Circuit, order: Sequence[int]) -> tuple[NDArray[np.int32], int]:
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

    def if_then_else(self, condition: int, then: int, otherwise: int) -> int:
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
                reaches[count] = self.if_then_else(literal, reaches[count - 1], reaches[count])
        return reaches[failed]

    def odd(self, inputs: list[int]) -> int:
        result = FALSE
        for literal in inputs:
            result = self.if_then_else(literal, result ^ 1, result)
        return result

    def cut(self, inputs: list[int], network: Network) -> int:
        outcomes = [FALSE, TRUE]
        found = directed_layers(network) if network.directed else layers(network)
        for literal, layer in zip(reversed(inputs), reversed(found), strict=True):
            check_time()
            outcomes[2:] = [
                self.if_then_else(literal, outcomes[down], outcomes[up]) for down, up in layer
            ]
        return outcomes[2]
