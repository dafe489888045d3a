"""The state of a lumped Markov chain, in which interchangeable things are not told apart.

Equal components in equal places form a lumped class (``lump`` for short), and a state only counts
its members.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, TypeVar

from simcore.model.graph import (
    Connection,
    Graph,
    Node,
    Part,
    SharedLoad,
    StandbyGroup,
    depends_on,
    renumbered,
)
from simcore.solvers.exact.modules import Module
from simcore.solvers.exact.translation import INSTANT, PartFlows, at_start, flows_of, rate_of

T = TypeVar("T")


class UnitCounts(NamedTuple):
    """What the working units of one input of a standby group are doing."""

    running: int = 0
    incoming: int = 0
    waiting: int = 0


StandbyState = tuple[UnitCounts, ...]
"""A standby group, input by input."""

Losses = tuple[tuple[int, UnitCounts], ...]
"""For lumps of several standby units, what those that have just failed were doing."""


class State(NamedTuple):
    failed: tuple[int, ...]
    """For each lump, how many are not working, whatever they wait for."""
    delayed: tuple[int, ...]
    in_repair: tuple[int, ...]
    queues: tuple[tuple[int, ...], ...]
    """For each crew, the lump of each waiting job, in the order that they will be served."""
    standbys: tuple[StandbyState, ...]
    up: bool


def with_item(items: tuple[T, ...], index: int, item: T) -> tuple[T, ...]:
    changed = list(items)
    changed[index] = item
    return tuple(changed)


def added(counts: tuple[int, ...], index: int, change: int) -> tuple[int, ...]:
    return with_item(counts, index, counts[index] + change)


class LumpedClass(NamedTuple):
    """Components that can be swapped with no effect, so that a state only has to count them."""

    failure_rate: float
    delay_rate: float
    repair_rate: float
    crew: int | None
    priority: int
    at_start: tuple[float, float]
    """The probabilities of being failed and of working."""
    flows: PartFlows
    names: tuple[str, ...] = ()


@dataclass(frozen=True)
class LumpedGraph:
    """Nodes are numbered as in a Graph, with lumps for parts. An input stands for a whole lump."""

    lumps: tuple[LumpedClass, ...]
    gates: Mapping[int, Node]
    top: int
    crews: tuple[int, ...]
    ages_while_down: bool
    common_causes: Mapping[int, tuple[int, ...]]
    """For each common cause, the lumps that it fails."""

    @cached_property
    def has_capacity(self) -> bool:
        return any(lump.flows != PartFlows() for lump in self.lumps)

    @cached_property
    def shares_load(self) -> bool:
        return any(isinstance(gate, SharedLoad) for gate in self.gates.values())

    @cached_property
    def cause_members(self) -> set[int]:
        return {lump for lumps in self.common_causes.values() for lump in lumps}

    @cached_property
    def queued_in_order(self) -> set[int]:
        """The lumps whose members a common cause sends to a crew. The first is served first."""
        return {
            n for n in self.cause_members if self.sizes[n] > 1 and self.lumps[n].crew is not None
        }

    @cached_property
    def sizes(self) -> tuple[int, ...]:
        return (*(len(lump.names) for lump in self.lumps), *(1 for _ in self.gates))

    @cached_property
    def groups(self) -> dict[int, StandbyGroup]:
        return {node: gate for node, gate in self.gates.items() if isinstance(gate, StandbyGroup)}

    @cached_property
    def group_numbers(self) -> dict[int, int]:
        return {node: number for number, node in enumerate(self.groups)}

    @cached_property
    def uses(self) -> list[int]:
        uses = [0] * len(self.sizes)
        for gate in self.gates.values():
            for node in depends_on(gate):
                uses[node] += 1
        return uses

    @cached_property
    def pooled_units(self) -> set[int]:
        """The lumps of several standby units. The place of each in the list is lost."""
        return {n for group in self.groups.values() for n in group.inputs if self.sizes[n] > 1}


def lump_components(module: Module, *, pool_units: bool) -> LumpedGraph:
    graph = module.graph
    cause_members = {node for trigger in graph.triggers for node in trigger.fails}
    classes = [
        _class_of(part, list(module.crews), has_common_cause=node in cause_members)
        for node, part in enumerate(graph.parts)
    ]
    places = _places(graph, classes, pool_units)
    alike = defaultdict(list)
    for part, lump in enumerate(classes):
        alike[lump, *places[part]].append(part)
    leaders = [parts[0] for parts in alike.values()]
    kept = [*leaders, *(node for node, _ in graph.numbered_gates())]
    numbers = {node: number for number, node in enumerate(kept)}
    return LumpedGraph(
        lumps=tuple(
            classes[parts[0]]._replace(names=tuple(graph.names[part] for part in parts))
            for parts in alike.values()
        ),
        gates={numbers[node]: _renumbered(gate, numbers) for node, gate in graph.numbered_gates()},
        top=numbers[graph.top],
        crews=tuple(module.crews.values()),
        ages_while_down=module.ages_while_down,
        common_causes={
            numbers[trigger.node]: tuple(numbers[part] for part in trigger.fails if part in numbers)
            for trigger in graph.triggers
        },
    )


def _class_of(part: Part, crews: list[str], *, has_common_cause: bool) -> LumpedClass:
    component = part.component
    failure_rate = rate_of(component.life)
    if not (failure_rate or has_common_cause) or component.repair is None:
        return LumpedClass(failure_rate, INSTANT, 0.0, None, 0, at_start(component), flows_of(part))
    crew = crews.index(component.crew) if component.crew in crews else None
    return LumpedClass(
        failure_rate=failure_rate,
        delay_rate=rate_of(component.logistic_delay, absent=INSTANT),
        repair_rate=rate_of(component.repair),
        crew=crew,
        priority=0 if crew is None else component.priority,
        at_start=at_start(component),
        flows=flows_of(part),
    )


def _places(
    graph: Graph, classes: list[LumpedClass], pool_units: bool
) -> dict[int, list[Hashable]]:
    """Where each node is used. Equal parts with equal lists of places are interchangeable."""
    places: dict[int, list[Hashable]] = defaultdict(list, {graph.top: ["top"]})
    for node, gate in graph.numbered_gates():
        for position, item in enumerate(depends_on(gate)):
            if isinstance(gate, StandbyGroup):
                places[item].append((node, position))
            elif isinstance(gate, Connection):
                ends = gate.ends[position]
                places[item].append((node, ends if gate.directed else frozenset(ends)))
            else:
                places[item].append(node)
    for trigger in graph.triggers:
        # Members join a queue in the order listed, which tells them apart unless all are equal.
        kinds = {(classes[part], *places[part]) for part in trigger.fails}
        for part in (trigger.node, *trigger.fails):
            told_by = None if pool_units and len(kinds) == 1 else part
            places[part].append(("cause", trigger.node, told_by, part == trigger.node))
    for gate in graph.gates:
        if pool_units and isinstance(gate, StandbyGroup) and not reads_places(gate):
            # Only neighbours in the list: any other unit between two tells them apart.
            for first, second in pairwise(gate.inputs):
                are_own = all(n < len(classes) and len(places[n]) == 1 for n in (first, second))
                if are_own and classes[first] == classes[second]:
                    places[second] = places[first]
    return places


def reads_places(group: StandbyGroup) -> bool:
    """Whether the order of equal units matters: one that is back calls off a later one's switch."""
    return group.revert and group.is_slow


def _renumbered(gate: Node, numbers: Mapping[int, int]) -> Node:
    if isinstance(gate, Connection):
        links = zip(gate.inputs, gate.ends, strict=True)
        gate = replace(gate, ends=tuple(ends for node, ends in links if node in numbers))
    kept = tuple(node for node in gate.inputs if node in numbers)
    return renumbered(replace(gate, inputs=kept), numbers)
