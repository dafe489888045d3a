"""The state of a lumped Markov chain, in which interchangeable things are not told apart.

Equal components in equal places form a lumped class (``lump`` for short), and a state only counts
its members. Equal blocks are kept in sorted order, so that their permutations are one state.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple, TypeVar

from simcore.model.graph import (
    Connection,
    Graph,
    Node,
    Part,
    StandbyGroup,
    Vote,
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
        if pool_units and isinstance(gate, StandbyGroup) and not _reads_places(gate):
            # Only neighbours in the list: any other unit between two tells them apart.
            for first, second in pairwise(gate.inputs):
                are_own = all(n < len(classes) and len(places[n]) == 1 for n in (first, second))
                if are_own and classes[first] == classes[second]:
                    places[second] = places[first]
    return places


def _reads_places(group: StandbyGroup) -> bool:
    """Whether the order of equal units matters: one that is back calls off a later one's switch."""
    return group.revert and group.is_slow


def _renumbered(gate: Node, numbers: Mapping[int, int]) -> Node:
    if isinstance(gate, Connection):
        links = zip(gate.inputs, gate.ends, strict=True)
        gate = replace(gate, ends=tuple(ends for node, ends in links if node in numbers))
    kept = tuple(node for node in gate.inputs if node in numbers)
    return renumbered(replace(gate, inputs=kept), numbers)


class _Block(NamedTuple):
    """What belongs to one block alone, in an order that equal blocks share."""

    lumps: tuple[int, ...] = ()
    groups: tuple[int, ...] = ()
    standby_place: tuple[int, int] | None = None
    """Its group and its position there, if it is a standby unit."""


_BlockState = tuple[list[tuple[int, int, int, list[int]]], list[StandbyState], UnitCounts]


class Symmetry:
    """The families of equal blocks that can be permuted."""

    def __init__(self, lumped: LumpedGraph, *, pool_units: bool) -> None:
        self._lumped = lumped
        self._signatures: dict[Hashable, int] = {}
        self._signature_of: list[int] = []
        self._blocks: list[_Block] = []
        self.families: list[list[_Block]] = []
        """Inner families come first."""
        for node, lump in enumerate(lumped.lumps):
            self._add(node, (lump._replace(names=()), len(lump.names)), _Block(lumps=(node,)))
        for node, gate in lumped.gates.items():
            self._add_gate(node)
            if not isinstance(gate, StandbyGroup):
                self._find_equal_inputs(node)
            elif pool_units and not _reads_places(gate):
                self._find_equal_trains(node)

    def sorted(self, state: State) -> State:
        for family in self.families:
            block_states = _block_states(family, state)
            if any(first > second for first, second in pairwise(block_states)):
                order = sorted(range(len(family)), key=block_states.__getitem__)
                state = _permuted(state, [family[index] for index in order], family)
        return state

    def weights(self, state: State) -> list[int]:
        """A factor on each lump's rates: of blocks in equal states, one has the rates of all."""
        weights = [1] * len(self._lumped.lumps)
        for family in self.families:
            pairs = zip(_block_states(family, state), family, strict=True)
            for _, run in groupby(pairs, key=lambda pair: pair[0]):
                blocks = [block for _, block in run]
                for index, block in enumerate(blocks):
                    for lump in block.lumps:
                        weights[lump] *= 0 if index else len(blocks)
        return weights

    def orbits(self) -> list[list[int]]:
        """Sets of lumps whose components have equal results. Pooled standby units do not."""
        leaders = list(range(len(self._lumped.lumps)))
        unlike = self._lumped.pooled_units | self._lumped.queued_in_order
        for family in self.families:
            for block in family:
                for lump, first in zip(block.lumps, family[0].lumps, strict=True):
                    leaders[lump] = leaders[first]
                unlike.update(block.lumps if block.standby_place else ())
        orbits = defaultdict(list)
        for lump, leader in enumerate(leaders):
            if lump not in unlike:
                orbits[leader].append(lump)
        return list(orbits.values())

    def _add(self, node: int, signature: Hashable, block: _Block) -> None:
        lumped = self._lumped
        if lumped.uses[node] > 1 or node == lumped.top or node in lumped.cause_members:
            signature, block = node, _Block()
        self._signature_of.append(self._signatures.setdefault(signature, len(self._signatures)))
        self._blocks.append(block)

    def _add_gate(self, node: int) -> None:
        gate = self._lumped.gates[node]
        items, rule = list(depends_on(gate)), replace(gate, inputs=())
        groups = []
        if isinstance(rule, StandbyGroup):
            rule = replace(rule, switch=None if rule.switch is None else 0)
            groups.append(self._lumped.group_numbers[node])
        elif isinstance(rule, Vote):
            items.sort(key=self._signature_of.__getitem__)
        lumps = tuple(lump for item in items for lump in self._blocks[item].lumps)
        groups += [group for item in items for group in self._blocks[item].groups]
        signature = rule, *(self._signature_of[item] for item in items)
        self._add(node, signature, _Block(lumps, tuple(groups)))

    def _find_equal_inputs(self, node: int) -> None:
        gate = self._lumped.gates[node]
        alike = defaultdict(list)
        for item in gate.inputs if isinstance(gate, Vote) else ():
            if self._blocks[item].lumps:
                alike[self._signature_of[item]].append(self._blocks[item])
        self.families += [family for family in alike.values() if len(family) > 1]

    def _find_equal_trains(self, node: int) -> None:
        """Neighbouring standby units that are series: they have only one working state."""
        units, number = self._lumped.groups[node].inputs, self._lumped.group_numbers[node]
        for _, run in groupby(enumerate(units), key=lambda pair: self._signature_of[pair[1]]):
            family = [
                self._blocks[unit]._replace(standby_place=(number, position))
                for position, unit in run
                if unit in self._lumped.gates and self._is_own_series(unit)
            ]
            if len(family) > 1:
                self.families.append(family)

    def _is_own_series(self, node: int) -> bool:
        if self._lumped.uses[node] > 1:
            return False
        if (gate := self._lumped.gates.get(node)) is None:
            return not any(self._lumped.lumps[node].flows[1:])
        is_series = isinstance(gate, Vote) and gate.failed == 1
        return is_series and all(map(self._is_own_series, gate.inputs))


def _block_states(family: list[_Block], state: State) -> list[_BlockState]:
    failed, delayed, in_repair, queues, standbys, _ = state
    places = defaultdict(list)
    for queue in queues:
        for place, lump in enumerate(queue):
            places[lump].append(place)
    return [
        (
            [(failed[lump], delayed[lump], in_repair[lump], places[lump]) for lump in lumps],
            [standbys[group] for group in groups],
            standbys[standby_place[0]][standby_place[1]] if standby_place else UnitCounts(),
        )
        for lumps, groups, standby_place in family
    ]


def _permuted(state: State, sources: list[_Block], targets: list[_Block]) -> State:
    origins, standbys = list(range(len(state.failed))), list(state.standbys)
    moved = {}
    for source, target in zip(sources, targets, strict=True):
        for old, new in zip(source.lumps, target.lumps, strict=True):
            origins[new], moved[old] = old, new
        for old, new in zip(source.groups, target.groups, strict=True):
            standbys[new] = state.standbys[old]
        if source.standby_place and target.standby_place:
            group, position = target.standby_place
            units = state.standbys[group][source.standby_place[1]]
            standbys[group] = with_item(standbys[group], position, units)
    return State(
        failed=tuple(map(state.failed.__getitem__, origins)),
        delayed=tuple(map(state.delayed.__getitem__, origins)),
        in_repair=tuple(map(state.in_repair.__getitem__, origins)),
        queues=tuple(tuple(moved.get(lump, lump) for lump in queue) for queue in state.queues),
        standbys=tuple(standbys),
        up=state.up,
    )
