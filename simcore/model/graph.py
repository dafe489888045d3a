"""The one form that block diagrams and fault trees both take, for kernels and exact methods.

Nodes are numbered: the parts first, in the order of the file, then the gates, each after all
of its inputs. A node is either failed or not.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import TypeVar

from simcore.model.component import Component
from simcore.model.laws import Law
from simcore.model.maintenance import NO_TIME
from simcore.model.phases import Phase
from simcore.model.shutdowns import Shutdown
from simcore.model.structure import Tank
from simcore.model.value import cached


@dataclass(frozen=True, slots=True)
class Part:
    """One physical component, or one of its modes: Pump.2, where the file says Pump."""

    name: str
    component: Component
    stream: str
    """The name that its random numbers are keyed by."""
    presence: float = 1.0
    """The probability, drawn once, that it can fail at all: a common cause's share of it."""
    hazard_share: float = 1.0
    """Its reliability is its law's to this power: a common cause's share of the hazard."""
    mode_of: str | None = None
    """For a mode, the physical component."""
    output: float = 0.0
    output_in_repair: float = 0.0
    """The shares of its capacity that its failure leaves, before its repair and during it."""
    renews: tuple[int, ...] = ()
    """If any, it never fails, and stands for the preventive work on these modes."""

    @property
    def is_mode(self) -> bool:
        return self.mode_of is not None and not self.renews


@dataclass(frozen=True, slots=True)
class Assembly:
    """A component with modes, or a named block: a node whose results add up those of its parts."""

    name: str
    node: int
    parts: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Store:
    tank: Tank
    place: int
    """Its index in the top-level series."""


@dataclass(frozen=True, slots=True)
class Vote:
    """Failed while at least ``failed`` inputs are: series, parallel, k of n, or, and."""

    inputs: tuple[int, ...]
    failed: int
    adds_up: bool = False
    """It fails with any input, as a series does, yet passes the sum of limited flows: n of n."""


@dataclass(frozen=True, slots=True)
class Parity:
    """Failed while the number of failed inputs is odd (xor), or even (not)."""

    inputs: tuple[int, ...]
    odd: bool


@dataclass(frozen=True, slots=True)
class Connection:
    """Failed while no working links join junction 0 to ``sink``. Input i is link i."""

    inputs: tuple[int, ...]
    ends: tuple[tuple[int, int], ...]
    sink: int
    directed: bool = False

    def is_joined(self, working: Sequence[bool]) -> bool:
        neighbours = defaultdict(list)
        for start, end in compress(self.ends, working):
            neighbours[start].append(end)
            if not self.directed:
                neighbours[end].append(start)
        unvisited = [0]
        while unvisited and (junction := unvisited.pop()) != self.sink:
            unvisited += neighbours.pop(junction, [])
        return junction == self.sink


@dataclass(frozen=True, slots=True)
class StandbyGroup:
    """Failed while fewer than ``need`` of its inputs, the units, are running."""

    inputs: tuple[int, ...]
    need: int = 1
    dormancy: float = 0.0
    switch_success: float = 1.0
    switch_delay: Law = NO_TIME
    switch: int | None = None
    revert: bool = False

    @property
    def is_slow(self) -> bool:
        return self.switch_delay != NO_TIME

    @property
    def has_perfect_switch(self) -> bool:
        return self.switch_success == 1 and self.switch is None and not self.is_slow

    def as_vote(self) -> Vote:
        """The k of n that it amounts to if it is hot and its switch is perfect."""
        return Vote(self.inputs, failed=len(self.inputs) - self.need + 1)


@dataclass(frozen=True, slots=True)
class Priority:
    """Failed while all inputs are, in order (and), or while the first is, and came first (or)."""

    inputs: tuple[int, ...]
    needs_all: bool
    strict: bool


@dataclass(frozen=True, slots=True)
class Spares:
    """Failed while it holds none of its inputs, which other such gates may share."""

    inputs: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class SharedLoad:
    """Failed while at least ``failed`` inputs are. The fewer work, the faster they age."""

    inputs: tuple[int, ...]
    failed: int
    exponent: float

    def speed(self, working: int) -> float:
        return float((len(self.inputs) / working) ** self.exponent)


@dataclass(frozen=True, slots=True)
class Reserve:
    """A ride-through: failed while its one input is, and its reserve has run out."""

    inputs: tuple[int, ...]
    time: float
    recharge: float


@dataclass(frozen=True, slots=True)
class Restarter:
    """Failed while its one input is, and for a time afterwards."""

    inputs: tuple[int, ...]
    time: Law


@dataclass(frozen=True, slots=True)
class During:
    """In one phase it is as its one input. In the others it works, and passes any amount.

    The top of a phased model is a series of these, and so is each stage between its tanks.
    """

    inputs: tuple[int, ...]
    phase: int


WithState = StandbyGroup | Priority | Spares
Operated = SharedLoad | Reserve | Restarter | During
Node = Vote | Parity | Connection | WithState | Operated
G = TypeVar("G", bound=Node)


@dataclass(frozen=True, slots=True)
class WiredShutdown:
    name: str
    shutdown: Shutdown
    parts: tuple[int, ...]
    """The components and modes that it stops."""
    causes: tuple[int, ...]
    """The common causes of which it stops all members. They do not age meanwhile."""


@dataclass(frozen=True, slots=True)
class WiredPhase:
    name: str
    phase: Phase
    stages: tuple[int | None, ...]
    """The nodes that must all work in it: its top or, with tanks, its stages."""
    factors: tuple[tuple[int, float], ...]
    """Each part that ages at another speed in it, with its factor."""

    @property
    def nodes(self) -> tuple[int, ...]:
        return tuple(stage for stage in self.stages if stage is not None)


@dataclass(frozen=True, slots=True)
class Trigger:
    """When ``node`` fails, so do the working parts among ``fails``."""

    node: int
    fails: tuple[int, ...]
    probability: float
    at_once: bool
    """All together, as under a common cause, and not one after another."""


@dataclass(frozen=True, slots=True)
class Restriction:
    """Nodes that fail only from left to right, or of which only one can be failed."""

    inputs: tuple[int, ...]
    is_sequence: bool


@dataclass(frozen=True)
class Graph:
    parts: tuple[Part, ...]
    gates: tuple[Node, ...]
    gate_names: tuple[str, ...]
    """The name of each gate, or the keys that lead to it if it has none."""
    top: int
    triggers: tuple[Trigger, ...] = ()
    restrictions: tuple[Restriction, ...] = ()
    with_modes: tuple[Assembly, ...] = ()
    """The components that have modes."""
    named_blocks: tuple[tuple[str, int], ...] = ()
    tanks: tuple[Store, ...] = ()
    stages: tuple[int | None, ...] = ()
    """With tanks, the series before each and after the last. None where nothing stands there."""
    shared_causes: tuple[tuple[int, tuple[int, ...]], ...] = ()
    """Each common cause that splits the probability, with its members."""
    shutdowns: tuple[WiredShutdown, ...] = ()
    phases: tuple[WiredPhase, ...] = ()

    @cached_property
    def names(self) -> tuple[str, ...]:
        return (*(part.name for part in self.parts), *self.gate_names)

    @cached_property
    def blocks(self) -> tuple[Assembly, ...]:
        """The named blocks. A common cause is among the parts of one that has all its members."""
        renewals = [(at, part.renews) for at, part in enumerate(self.parts) if part.renews]
        whole, blocks = [*renewals, *self.shocks.items()], []
        for name, node in self.named_blocks:
            parts = {below for below in self.below(node) if below < len(self.parts)}
            parts |= {part for part, members in whole if parts.issuperset(members)}
            parts -= {part for part, members in self.shared_causes if not parts.issuperset(members)}
            blocks.append(Assembly(name, node, tuple(sorted(parts))))
        return tuple(blocks)

    @cached_property
    def shocks(self) -> dict[int, tuple[int, ...]]:
        """Each common cause that strikes, with its members."""
        return {one.node: one.fails for one in self.triggers if one.at_once}

    @cached_property
    def common_causes(self) -> list[tuple[int, tuple[int, ...]]]:
        """Each with its members, however it is split."""
        return [*self.shocks.items(), *self.shared_causes]

    @property
    def assemblies(self) -> tuple[Assembly, ...]:
        return self.with_modes + self.blocks

    @cached_property
    def has_limited_flow(self) -> bool:
        """If so, the system can be down although its top node works."""
        return bool(self.tanks) or any(part.component.capacity for part in self.parts)

    @property
    def reads_order(self) -> bool:
        """Whether it has a dynamic gate, a dependency, a sequence or an exclusion."""
        has_gate = any(isinstance(gate, Priority | Spares) for gate in self.gates)
        return has_gate or bool(self.restrictions) or not all(t.at_once for t in self.triggers)

    @property
    def is_dynamic(self) -> bool:
        """Whether it reads the order of failures, or has a common cause that strikes."""
        return self.reads_order or bool(self.triggers)

    def numbered_gates(self) -> enumerate[Node]:
        return enumerate(self.gates, start=len(self.parts))

    def gates_of(self, kind: type[G]) -> list[tuple[int, G]]:
        return [(node, gate) for node, gate in self.numbered_gates() if isinstance(gate, kind)]

    def gate(self, node: int) -> Node | None:
        """None for a part."""
        return self.gates[node - len(self.parts)] if node >= len(self.parts) else None

    def below(self, *nodes: int) -> set[int]:
        """These nodes and all that they depend on."""
        found, unvisited = set(nodes), list(nodes)
        while unvisited:
            if (index := unvisited.pop() - len(self.parts)) >= 0:
                new = set(depends_on(self.gates[index])) - found
                found |= new
                unvisited += new
        return found


def depends_on(gate: Node) -> tuple[int, ...]:
    """A gate's inputs, and the switch device of a standby group."""
    if isinstance(gate, StandbyGroup) and gate.switch is not None:
        return (*gate.inputs, gate.switch)
    return gate.inputs


def renumbered(gate: Node, position: Mapping[int, int]) -> Node:
    gate = replace(gate, inputs=tuple(position[node] for node in gate.inputs))
    if isinstance(gate, StandbyGroup) and gate.switch is not None:
        return replace(gate, switch=position[gate.switch])
    return gate


def has_slow_switch(graph: Graph) -> bool:
    return any(isinstance(gate, StandbyGroup) and gate.is_slow for gate in graph.gates)


def recurring_shocks(graph: Graph) -> list[int]:
    """The common causes of repaired members. Each is over at once, and can strike again."""
    return [node for node in graph.shocks if graph.parts[node].component.repair]


@cached
def renewing_shutdowns(graph: Graph) -> dict[int, Shutdown]:
    """For each part that shutdowns renew again and again, the most frequent."""
    renewing = [one for one in graph.shutdowns if one.shutdown.renews and one.shutdown.every]
    renewing.sort(key=lambda one: one.shutdown.every or 0.0, reverse=True)
    return {node: one.shutdown for one in renewing for node in (*one.parts, *one.causes)}


def is_timeless(graph: Graph) -> bool:
    """Whether fixed probabilities settle everything at time zero, so that no mission is needed."""
    if graph.shutdowns or any(isinstance(gate, Operated) for gate in graph.gates):
        return False
    return not (any(part.component.life for part in graph.parts) or has_slow_switch(graph))


def in_series(graph: Graph) -> set[int]:
    """The nodes whose failure alone is the system's."""
    found, opened, unvisited = set(), set(), [graph.top]
    while unvisited:
        node = unvisited.pop()
        gate = graph.gates[node - len(graph.parts)] if node >= len(graph.parts) else None
        if not (isinstance(gate, Vote) and gate.failed == 1):
            found.add(node)
        elif node not in opened:
            opened.add(node)
            unvisited += gate.inputs
    return found


def activators(graph: Graph) -> dict[int, list[int]]:
    """For each node that can be dormant, the gates through which it can be in use.

    What the top reaches without a spare gate is always in use. Any other input of spare gates is
    in use only while one of them holds it. Below that, a node is in use while any gate above it,
    under some spare gate, is.
    """
    found: dict[int, list[int]] = {}
    gates, always_in_use = list(graph.numbered_gates()), top_module(graph)
    for node, gate in gates:
        for held in gate.inputs if isinstance(gate, Spares) else ():
            if held not in always_in_use:
                found.setdefault(held, []).append(node)
    settled = always_in_use.union(found)
    for node, gate in reversed(gates):
        for used in gate.inputs if node in found else ():
            if used not in settled:
                found.setdefault(used, []).append(node)
    return found


def detached_series(graph: Graph) -> set[int]:
    """The gates of components with modes that the top does not reach, though a mode may be used."""
    wholes = {whole.node for whole in graph.with_modes}
    return wholes and wholes - graph.below(graph.top)


def top_module(graph: Graph) -> set[int]:
    """The nodes that the top reaches without passing through a spare gate."""
    reached = {graph.top}
    for node, gate in reversed(list(graph.numbered_gates())):
        if node in reached and not isinstance(gate, Spares):
            reached.update(gate.inputs)
    return reached
