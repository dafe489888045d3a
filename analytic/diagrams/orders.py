"""Orders of the variables. A diagram's size hangs on the order, and no one rule suits all trees."""

from collections import Counter
from collections.abc import Callable, Iterator

from analytic.diagrams.circuit import Circuit, depth_first
from analytic.diagrams.gates import Network

Walk = Iterator[tuple[int, bool]]
Rank = tuple[bool, float, int]


def candidate_orders(circuit: Circuit) -> Iterator[list[int]]:
    """Distinct orders, the one that most often wins first."""
    sizes = _tree_sizes(circuit)
    uses = Counter(child for node in range(circuit.size) for child in circuit.children(node))

    def small_gates_first(node: int) -> Rank:
        return not circuit.is_gate(node), sizes[node], -uses[node]

    def variables_then_large_gates(node: int) -> Rank:
        return circuit.is_gate(node), -sizes[node], -uses[node]

    tried: list[list[int]] = []
    for arrange, key in (
        (_as_met, small_gates_first),
        (_as_met, variables_then_large_gates),
        (_interleaved, small_gates_first),
    ):
        if (order := arrange(circuit, _walk(circuit, key))) not in tried:
            tried.append(order)
            yield order


def _tree_sizes(circuit: Circuit) -> list[float]:
    """The number of leaves below each node, were the circuit written out as a tree."""
    sizes = [1.0] * circuit.size
    for node, gate in circuit.numbered_gates():
        sizes[node] = sum(sizes[literal >> 1] for literal in gate.inputs)
    return sizes


def _walk(circuit: Circuit, key: Callable[[int], Rank]) -> Walk:
    def children(node: int) -> list[int]:
        if circuit.is_gate(node) and isinstance(circuit.gate(node), Network):
            return circuit.children(node)
        return sorted(circuit.children(node), key=key)

    return depth_first(circuit.top >> 1, children)


def _as_met(circuit: Circuit, walk: Walk) -> list[int]:
    return [node for node, done in walk if done and not circuit.is_gate(node)]


def _interleaved(circuit: Circuit, walk: Walk) -> list[int]:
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
