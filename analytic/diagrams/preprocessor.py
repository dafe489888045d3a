"""Rewrite a structure as a smaller circuit with the same truth table, and split it into modules.

A module is a part of the circuit that meets the rest only through its top.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from analytic.diagrams import circuit as circuits
from analytic.diagrams.circuit import FALSE, TRUE, AtLeast, Circuit, Gate, Network, Parity
from analytic.diagrams.directed import arcs_in_sweep_order, reduce_arcs
from analytic.diagrams.frontier import in_sweep_order, reduce_links
from analytic.effort import check_time

# Each round can open the way for the next, but gains little after the first few.
_ROUNDS = 3


def simplify(events: int, gates: Sequence[Gate], top: int) -> Circuit:
    """Event i becomes variable i + 1. Only the gates that the top depends on are kept."""
    over_literals = [replace(gate, inputs=tuple(2 * i + 2 for i in gate.inputs)) for gate in gates]
    circuit = _rebuilt(Circuit(events, tuple(over_literals), 2 * top + 2))
    for _ in range(_ROUNDS):
        before, circuit = circuit, _grouped(_flattened(circuit))
        if circuit is before:
            break
    return circuit


class _Builder:
    """Adds gates with no constant inputs, none twice, and every or as a negated and."""

    def __init__(self, variables: int) -> None:
        self.gates: list[Gate] = []
        self._first = variables + 1
        self._known: dict[Gate, int] = {}

    def add(self, gate: Gate) -> int:
        if isinstance(gate, AtLeast):
            return self._at_least(gate.inputs, gate.failed)
        if isinstance(gate, Parity):
            return self._parity(gate.inputs, gate.odd)
        return self._network(gate)

    def _all(self, inputs: Iterable[int]) -> int:
        distinct = dict.fromkeys(literal for literal in inputs if literal != TRUE)
        if FALSE in distinct or any(literal ^ 1 in distinct for literal in distinct):
            return FALSE
        if len(distinct) < 2:
            return next(iter(distinct), TRUE)
        return self._stored(circuits.conjunction(distinct))

    def _any(self, inputs: Iterable[int]) -> int:
        return self._all(literal ^ 1 for literal in inputs) ^ 1

    def _at_least(self, inputs: tuple[int, ...], failed: int) -> int:
        failed -= inputs.count(TRUE)
        inputs = tuple(literal for literal in inputs if literal > TRUE)
        if not 0 < failed <= len(inputs):
            return TRUE if failed <= 0 else FALSE
        if failed == 1:
            return self._any(inputs)
        return self._all(inputs) if failed == len(inputs) else self._stored(AtLeast(inputs, failed))

    def _parity(self, inputs: tuple[int, ...], odd: bool) -> int:
        negated = (sum(inputs) + (not odd)) & 1
        counts = Counter(literal & ~1 for literal in inputs if literal > TRUE)
        left = tuple(literal for literal, count in counts.items() if count & 1)
        if len(left) < 2:
            return next(iter(left), FALSE) ^ negated
        return self._stored(Parity(left, odd=True)) ^ negated

    def _network(self, network: Network) -> int:
        if network.sink == 0:
            return FALSE
        reduce = reduce_arcs if network.directed else reduce_links
        network = reduce(network, in_series=self._any, in_parallel=self._all)
        if len(network.inputs) < 2:
            return next(iter(network.inputs), TRUE)
        return self._stored((arcs_in_sweep_order if network.directed else in_sweep_order)(network))

    def _stored(self, gate: Gate) -> int:
        key = gate
        if not isinstance(gate, Network):
            key = replace(gate, inputs=tuple(sorted(gate.inputs)))
        if key not in self._known:
            self._known[key] = 2 * (self._first + len(self.gates))
            self.gates.append(gate)
        return self._known[key]


def _rebuilt(circuit: Circuit) -> Circuit:
    """Takes gates in any order."""
    builder = _Builder(circuit.variables)
    new = list(range(0, 2 * circuit.size, 2))
    for node in _used_gates(circuit):
        check_time()
        gate = circuit.gate(node)
        inputs = tuple(new[literal >> 1] ^ (literal & 1) for literal in gate.inputs)
        new[node] = builder.add(replace(gate, inputs=inputs))
    top = new[circuit.top >> 1] ^ (circuit.top & 1)
    return Circuit(circuit.variables, tuple(builder.gates), top)


def _used_gates(circuit: Circuit) -> list[int]:
    below = circuits.bottom_up(
        circuit.top >> 1, lambda node: filter(circuit.is_gate, circuit.children(node))
    )
    return list(filter(circuit.is_gate, below))


def _flattened(circuit: Circuit) -> Circuit:
    """Merges each conjunction into the conjunction that is its only user."""
    used = _used_gates(circuit)
    uses = Counter(child for node in used for child in circuit.children(node))
    conjunctions = [node for node in used if circuits.is_conjunction(circuit.gate(node))]
    mergeable = {2 * node for node in conjunctions if uses[node] == 1}
    merged = mergeable & {literal for node in conjunctions for literal in circuit.gate(node).inputs}
    if not merged:
        return circuit

    def leaves(root: int) -> list[int]:
        def opened(literal: int) -> tuple[int, ...]:
            return circuit.gate(literal >> 1).inputs if literal == root or literal in merged else ()

        return [
            literal for literal in circuits.bottom_up(root, opened)[:-1] if literal not in merged
        ]

    changed = {node: leaves(2 * node) for node in conjunctions if 2 * node not in merged}
    return _with_conjunctions(circuit, changed)


def _grouped(circuit: Circuit) -> Circuit:
    """Gives independent inputs that always occur together a gate of their own: a new module."""
    if len(circuit.gates) < 2:
        return circuit
    changed: dict[int, list[int]] = {}
    stand_in: dict[int, int] = {}
    users: set[int] = set()
    for parents, group in _common_arguments(circuit).items():
        if len(group) < 2 or not all(
            circuits.is_conjunction(circuit.gate(node)) for node in parents
        ):
            continue
        if len(parents) > 1 or len(group) < len(circuit.gate(parents[0]).inputs):
            node = circuit.size + len(changed)
            changed[node] = group
            stand_in |= dict.fromkeys(group, 2 * node)
            users.update(parents)
    for node in users:
        changed[node] = [stand_in.get(literal, literal) for literal in circuit.gate(node).inputs]
    return _with_conjunctions(circuit, changed) if changed else circuit


def _common_arguments(circuit: Circuit) -> dict[tuple[int, ...], list[int]]:
    """The independent literals whose negation is unused, by the gates that use them."""
    independent = _independent_nodes(circuit)
    parents = defaultdict(list)
    for node in _used_gates(circuit):
        for literal in circuit.gate(node).inputs:
            parents[literal].append(node)
    groups = defaultdict(list)
    for literal, nodes in parents.items():
        if literal >> 1 in independent and literal ^ 1 not in parents:
            groups[tuple(nodes)].append(literal)
    return groups


def _with_conjunctions(circuit: Circuit, inputs: dict[int, list[int]]) -> Circuit:
    gates = dict(circuit.numbered_gates())
    gates |= {node: circuits.conjunction(literals) for node, literals in inputs.items()}
    return _rebuilt(replace(circuit, gates=tuple(gates.values())))


@dataclass(frozen=True, slots=True)
class Module:
    node: int
    leaves: tuple[int, ...]
    """The events and the modules below, which are variables 1, 2, ... of ``circuit``."""
    circuit: Circuit


def _independent_nodes(circuit: Circuit) -> dict[int, None]:
    """The variables in use and the tops of modules, each after those below it.

    A gate tops a module if one depth-first walk meets all that is below it only while inside it.
    """
    first, last, left = [0] * circuit.size, [0] * circuit.size, {}
    for date, (node, done) in enumerate(
        circuits.depth_first(circuit.top >> 1, circuit.children), start=1
    ):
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
    independent = _independent_nodes(circuit)
    for node in filter(circuit.is_gate, independent):
        yield _module(circuit, node, independent)


def _module(circuit: Circuit, root: int, independent: dict[int, None]) -> Module:
    def inner_children(node: int) -> list[int]:
        return [child for child in circuit.children(node) if child not in independent]

    inner = circuits.bottom_up(root, inner_children)
    children = (child for node in inner for child in circuit.children(node))
    leaves = tuple(dict.fromkeys(child for child in children if child in independent))
    local = {node: 2 * number for number, node in enumerate((*leaves, *inner), start=1)}
    gates = tuple(
        replace(gate, inputs=tuple(local[literal >> 1] | (literal & 1) for literal in gate.inputs))
        for gate in map(circuit.gate, inner)
    )
    return Module(root, leaves, Circuit(len(leaves), gates, local[root]))
