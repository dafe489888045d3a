"""The gates of a structure, and the Boolean circuit in which it is simplified and split.

A node is true while it is failed. In a circuit, inputs are literals: twice a node's number, plus
one if it is negated. Node 0 is the constant, nodes 1 to n are the variables, and the gates follow,
each after its inputs.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from analytic.effort import check_time

FALSE, TRUE = 0, 1


@dataclass(frozen=True, slots=True)
class AtLeast:
    """Failed while at least ``failed`` inputs are."""

    inputs: tuple[int, ...]
    failed: int


@dataclass(frozen=True, slots=True)
class Parity:
    """Failed while the number of failed inputs is odd (xor), or even (not)."""

    inputs: tuple[int, ...]
    odd: bool


@dataclass(frozen=True, slots=True)
class Network:
    """Failed while no working links join junction 0 to ``sink``. Input i is link i."""

    inputs: tuple[int, ...]
    ends: tuple[tuple[int, int], ...]
    sink: int
    directed: bool = False
    """Whether each link carries only from its first end to its second."""


Gate = AtLeast | Parity | Network


@dataclass(frozen=True)
class Circuit:
    variables: int
    gates: tuple[Gate, ...]
    top: int

    @property
    def size(self) -> int:
        return 1 + self.variables + len(self.gates)

    def is_gate(self, node: int) -> bool:
        return node > self.variables

    def gate(self, node: int) -> Gate:
        return self.gates[node - self.variables - 1]

    def numbered_gates(self) -> Iterator[tuple[int, Gate]]:
        for numbered in enumerate(self.gates, start=self.variables + 1):
            check_time()
            yield numbered

    def children(self, node: int) -> list[int]:
        return [literal >> 1 for literal in self.gate(node).inputs] if self.is_gate(node) else []


def is_conjunction(gate: Gate) -> bool:
    return isinstance(gate, AtLeast) and gate.failed == len(gate.inputs)


def conjunction(inputs: Iterable[int]) -> AtLeast:
    literals = tuple(inputs)
    return AtLeast(literals, len(literals))


def positive_literals(circuit: Circuit) -> list[bool]:
    """For each literal, whether some path lets its turning true make the top true."""
    raises = [False] * (2 * circuit.size)
    raises[circuit.top] = True
    for node, gate in reversed(list(circuit.numbered_gates())):
        plain, negated = raises[2 * node], raises[2 * node + 1]
        if isinstance(gate, Parity):
            plain = negated = True
        for literal in gate.inputs:
            raises[literal] |= plain
            raises[literal ^ 1] |= negated
    return raises


def depth_first(root: int, children: Callable[[int], Iterable[int]]) -> Iterator[tuple[int, bool]]:
    """Each arrival at a node as (node, False), and (node, True) once all below it is done."""
    seen = {root}
    path = [(root, iter(children(root)))]
    yield root, False
    while path:
        check_time()
        for child in path[-1][1]:
            yield child, False
            if child not in seen:
                seen.add(child)
                path.append((child, iter(children(child))))
                break
        else:
            yield path.pop()[0], True


def bottom_up(root: int, children: Callable[[int], Iterable[int]]) -> list[int]:
    return [node for node, done in depth_first(root, children) if done]
