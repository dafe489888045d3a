"""Split a circuit into modules: parts that meet the rest only through their top."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from analytic.diagrams.circuit import Circuit, bottom_up, depth_first


@dataclass(frozen=True, slots=True)
class Module:
    node: int
    leaves: tuple[int, ...]
    """The events and the modules below, which are variables 1, 2, ... of ``circuit``."""
    circuit: Circuit


def independent_nodes(circuit: Circuit) -> dict[int, None]:
    """The variables in use and the tops of modules, each after those below it.

    A gate tops a module if one depth-first walk meets all that is below it only while inside it.
    """
    first, last, left = [0] * circuit.size, [0] * circuit.size, {}
    for date, (node, done) in enumerate(depth_first(circuit.top >> 1, circuit.children), start=1):
        first[node] = first[node] or date
        last[node] = date
        if done:
            left[node] = date
    found: dict[int, None] = {}
    for node, date in left.items():
        if children := circuit.children(node):
            earliest = min(first[child] for child in children)
            latest = max(last[child] for child in children)
            if earliest < first[node] or latest > date:
                first[node], last[node] = min(first[node], earliest), max(last[node], latest)
                continue
        found[node] = None
    return found


def split(circuit: Circuit) -> Iterator[Module]:
    """The modules, each after those below it."""
    independent = independent_nodes(circuit)
    for node in filter(circuit.is_gate, independent):
        yield _module(circuit, node, independent)


def _module(circuit: Circuit, root: int, independent: dict[int, None]) -> Module:
    def inner_children(node: int) -> list[int]:
        return [child for child in circuit.children(node) if child not in independent]

    inner = bottom_up(root, inner_children)
    children = (child for node in inner for child in circuit.children(node))
    leaves = tuple(dict.fromkeys(child for child in children if child in independent))
    local = {node: 2 * number for number, node in enumerate((*leaves, *inner), start=1)}
    gates = tuple(
        replace(gate, inputs=tuple(local[literal >> 1] | (literal & 1) for literal in gate.inputs))
        for gate in map(circuit.gate, inner)
    )
    return Module(root, leaves, Circuit(len(leaves), gates, local[root]))
