"""The state of a dynamic fault tree, packed in one integer, and its reduction to what matters.

Bit n says that node n is failed. ``Encoding`` allots the other bits.
"""

from collections.abc import Iterable
from typing import NamedTuple

from simcore.model.component import Component
from simcore.model.graph import Graph, Priority, Spares, Vote, activators
from simcore.solvers.exact.translation import at_start, outage_of, stages_of


def mask_of(nodes: Iterable[int]) -> int:
    return sum(1 << node for node in set(nodes))


class Unit(NamedTuple):
    """A component, whose life and outage are each a series of exponential stages."""

    life: list[float]
    outage: list[float] | None
    dormancy: float
    one_stage: int
    stages: int
    """The bits that count the stages passed, of which ``one_stage`` is the lowest."""
    deferred: int
    """Set while a restriction holds back a failure from the start."""
    held_back: int
    """Set while a restriction holds back a failure that a dependency has brought."""
    absent: int
    """Set if it cannot fail by itself."""


class Encoding:
    """Which bits of a state belong to which node, and the tables that propagation reads."""

    def __init__(self, graph: Graph) -> None:
        self.graph, self.size = graph, len(graph.names)
        self.nodes = (1 << self.size) - 1
        self.gates = dict(graph.numbered_gates())
        self.inputs = {node: mask_of(gate.inputs) for node, gate in self.gates.items()}
        self.activators = dict(sorted(activators(graph).items(), reverse=True))
        # Bit size + n says that node n is frozen: it will never change again.
        self._bits_used = 2 * self.size
        self.memory = [0] * self.size
        """For each node, the bits of its internal state."""
        self.units = [self._unit(node) for node in range(len(graph.parts))]
        self.claims = {
            node: {item: self._allot(node) for item in gate.inputs}
            for node, gate in self.gates.items()
            if isinstance(gate, Spares)
        }
        """For each spare gate and input, the bit that says that the gate holds it."""
        self.orders = {
            node: [self._allot(node) for _ in gate.inputs[1:]]
            for node, gate in self.gates.items()
            if isinstance(gate, Priority) and gate.needs_all
        }
        """For each priority-and, a bit for each pair of neighbours that have failed in order."""
        self.held = [0] * self.size
        for claims in self.claims.values():
            for item, bit in claims.items():
                self.held[item] |= bit
        self.above: list[list[int]] = [[] for _ in graph.parts]
        for node in self.gates:
            for part in self.parts_below(node):
                self.above[part].append(node)
        self.restrictions: list[list[int]] = [[] for _ in graph.parts]
        for number, restriction in enumerate(graph.restrictions):
            for part in self.parts_below(*restriction.inputs):
                self.restrictions[part].append(number)

    def parts_below(self, *nodes: int) -> list[int]:
        return [node for node in self.graph.below(*nodes) if node < len(self.graph.parts)]

    def _allot(self, node: int, width: int = 1) -> int:
        bits = (1 << width) - 1 << self._bits_used
        self._bits_used += width
        self.memory[node] |= bits
        return bits

    def _unit(self, node: int) -> Unit:
        component = self.graph.parts[node].component
        life, outage = erlang_stages(component)
        stages = self._allot(node, max(len(life), len(outage)).bit_length())
        has_dormancy = component.life is not None and component.dormancy is not None
        return Unit(
            life=life,
            outage=outage if component.repair else None,
            dormancy=(component.dormancy or 0.0) if has_dormancy else 1.0,
            one_stage=stages & -stages,
            stages=stages,
            deferred=self._allot(node),
            held_back=self._allot(node),
            absent=self._allot(node),
        )


def erlang_stages(component: Component) -> tuple[list[float], list[float]]:
    """The rates of the stages of its life, and of its outage."""
    life = stages_of(component.life) if component.life else [0.0]
    return life, [rate for law in outage_of(component) for rate in stages_of(law)]


def may_defer_failure(graph: Graph) -> bool:
    """Whether a restriction can hold back a failure from the start."""
    restricted = graph.below(*(node for each in graph.restrictions for node in each.inputs))
    return any(at_start(p.component)[0] for n, p in enumerate(graph.parts) if n in restricted)


class Pruning:
    """Don't-care propagation, for a tree with no repair.

    A node that can no longer change the top is marked failed and frozen, so that states which
    differ only in such nodes become one.
    """

    def __init__(self, encoding: Encoding) -> None:
        self._encoding, graph = encoding, encoding.graph
        self._users = [mask_of(encoding.activators.get(node, ())) for node in range(encoding.size)]
        self._causes = [encoding.inputs.get(node, 0) for node in range(encoding.size)]
        """For each node, those whose failures bear on its own."""
        for trigger in graph.triggers:
            for part in trigger.fails:
                self._causes[part] |= 1 << trigger.node
        for part, numbers in enumerate(encoding.restrictions):
            self._causes[part] |= mask_of(n for k in numbers for n in graph.restrictions[k].inputs)
        self._has_priority_gate = any(isinstance(gate, Priority) for gate in graph.gates)

    def __call__(self, state: int) -> int:
        encoding = self._encoding
        failed = state & encoding.nodes
        safe = self._safe(state) if self._has_priority_gate else 0
        settled = failed | safe
        wanted = unvisited = 1 << encoding.graph.top
        memory = 0
        while unvisited:
            node = unvisited.bit_length() - 1
            unvisited ^= 1 << node
            # Whatever decides that a node is in use matters, even if it has failed.
            needed = self._users[node]
            if not settled >> node & 1:
                needed |= self._causes[node] & ~failed
                memory |= encoding.memory[node]
            unvisited |= needed & ~wanted
            wanted |= needed
        failed |= encoding.nodes & ~wanted
        return failed | (failed | safe) << encoding.size | state & memory

    def _safe(self, state: int) -> int:
        """The fail-safe gates: they can never fail, because something has failed out of order."""
        encoding = self._encoding
        safe = state >> encoding.size & ~state & encoding.nodes
        for node, gate in encoding.gates.items():
            if (state | safe) >> node & 1:
                continue
            if isinstance(gate, Vote):
                n_safe = (safe & encoding.inputs[node]).bit_count()
                safe |= (len(gate.inputs) - n_safe < gate.failed) << node
            elif isinstance(gate, Priority) and gate.needs_all:
                pairs = zip(gate.inputs[1:], encoding.orders[node], strict=True)
                is_late = any(state >> right & 1 and not state & order for right, order in pairs)
                safe |= bool(is_late or safe & encoding.inputs[node]) << node
            elif isinstance(gate, Priority):
                safe |= bool(state & encoding.inputs[node] or safe >> gate.inputs[0] & 1) << node
        return safe
