"""All that the future of a module depends on."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple, TypeVar

from simcore.model.component import Component
from simcore.model.graph import Connection, Graph, Node, StandbyGroup, Vote, depends_on
from simcore.solvers.exact.modules import Module
from simcore.solvers.exact.translation import INSTANT, at_start, rate_of

T = TypeVar("T")


class UnitCounts(NamedTuple):
    """What the working units of one input of a standby group are doing."""

    running: int = 0
    incoming: int = 0
    waiting: int = 0


StandbyState = tuple[UnitCounts, ...]
"""A standby group, input by input."""

Losses = tuple[tuple[int, UnitCounts], ...]
"""For lumps of several standby units, the units of those that have just failed."""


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


class Parameters(NamedTuple):
    """All that the chain knows of a component."""

    failure_rate: float
    delay_rate: float
    repair_rate: float
    crew: int | None
    priority: int
    at_start: tuple[float, float]
    """The probabilities of being failed and of working."""


class LumpedClass(NamedTuple):
    """Components that can be swapped with no effect, so that a state only has to count them."""

    parameters: Parameters
    names: tuple[str, ...]


@dataclass(frozen=True)
class LumpedGraph:
    """Nodes are numbered as in a Graph, with lumps for parts. An input stands for a whole lump."""

    lumps: tuple[LumpedClass, ...]
    gates: Mapping[int, Node]
    top: int
    crews: tuple[int, ...]
    ages_while_down: bool
    strikes: Mapping[int, tuple[int, ...]]
    """For each common cause, the lumps that it fails."""

    @cached_property
    def struck(self) -> set[int]:
        return {lump for lumps in self.strikes.values() for lump in lumps}

    @cached_property
    def queued_in_order(self) -> set[int]:
        """The lumps whose members a common cause sends to a crew. The first is served first."""
        return {
            n
            for n in self.struck
            if self.sizes[n] > 1 and self.lumps[n].parameters.crew is not None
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
    struck = {node for trigger in graph.triggers for node in trigger.fails}
    all_parameters = [
        _parameters_of(part.component, list(module.crews), is_struck=node in struck)
        for node, part in enumerate(graph.parts)
    ]
    places = _places(graph, all_parameters, pool_units)
    alike = defaultdict(list)
    for part, parameters in enumerate(all_parameters):
        alike[parameters, *places[part]].append(part)
    leaders = [parts[0] for parts in alike.values()]
    kept = [*leaders, *(node for node, _ in graph.numbered_gates())]
    numbers = {node: number for number, node in enumerate(kept)}
    return LumpedGraph(
        lumps=tuple(
            LumpedClass(all_parameters[parts[0]], tuple(graph.names[part] for part in parts))
            for parts in alike.values()
        ),
        gates={numbers[node]: _renumbered(gate, numbers) for node, gate in graph.numbered_gates()},
        top=numbers[graph.top],
        crews=tuple(module.crews.values()),
        ages_while_down=module.ages_while_down,
        strikes={
            numbers[trigger.node]: tuple(numbers[part] for part in trigger.fails if part in numbers)
            for trigger in graph.triggers
        },
    )


def _parameters_of(component: Component, crews: list[str], *, is_struck: bool) -> Parameters:
    failure_rate = rate_of(component.life)
    if not (failure_rate or is_struck) or component.repair is None:
        return Parameters(failure_rate, INSTANT, 0.0, None, 0, at_start(component))
    crew = crews.index(component.crew) if component.crew in crews else None
    return Parameters(
        failure_rate=failure_rate,
        delay_rate=rate_of(component.logistic_delay, absent=INSTANT),
        repair_rate=rate_of(component.repair),
        crew=crew,
        priority=0 if crew is None else component.priority,
        at_start=at_start(component),
    )


def _places(
    graph: Graph, all_parameters: list[Parameters], pool_units: bool
) -> dict[int, list[Hashable]]:
    """Where each node is used, told so that equal parts in equal places can be swapped."""
    places: dict[int, list[Hashable]] = defaultdict(list, {graph.top: ["top"]})
    for node, gate in graph.numbered_gates():
        for position, item in enumerate(depends_on(gate)):
            if isinstance(gate, StandbyGroup):
                places[item].append((node, position))
            elif isinstance(gate, Connection):
                places[item].append((node, frozenset(gate.ends[position])))
            else:
                places[item].append(node)
    for trigger in graph.triggers:
        # Members join a queue in the order listed, which tells them apart unless all are equal.
        are_equal = (
            pool_units
            and len({(all_parameters[part], *places[part]) for part in trigger.fails}) == 1
        )
        for part in (trigger.node, *trigger.fails):
            places[part].append(
                ("cause", trigger.node, None if are_equal else part, part == trigger.node)
            )
    for gate in graph.gates:
        if pool_units and isinstance(gate, StandbyGroup):
            # Only neighbours in the list: any other unit between two tells them apart.
            for first, second in zip(gate.inputs, gate.inputs[1:], strict=False):
                are_own = all(
                    n < len(all_parameters) and len(places[n]) == 1 for n in (first, second)
                )
                if are_own and all_parameters[first] == all_parameters[second]:
                    places[second] = places[first]
    return places


def _renumbered(gate: Node, numbers: Mapping[int, int]) -> Node:
    if isinstance(gate, Connection):
        links = zip(gate.inputs, gate.ends, strict=True)
        gate = replace(gate, ends=tuple(ends for node, ends in links if node in numbers))
    if isinstance(gate, StandbyGroup) and gate.switch is not None:
        gate = replace(gate, switch=numbers[gate.switch])
    return replace(gate, inputs=tuple(numbers[node] for node in gate.inputs if node in numbers))


class Block(NamedTuple):
    """What belongs to one block alone, in an order that equal blocks share."""

    lumps: tuple[int, ...] = ()
    groups: tuple[int, ...] = ()
    seat: tuple[int, int] | None = None
    """Its group and its position there, if it is a standby unit."""


Condition = tuple[list[tuple[int, int, int, list[int]]], list[StandbyState], UnitCounts]


class Symmetry:
    def __init__(self, lumped: LumpedGraph, *, pool_units: bool) -> None:
        self._lumped = lumped
        self._catalogue: dict[Hashable, int] = {}
        self._forms: list[int] = []
        self._blocks: list[Block] = []
        self.families: list[list[Block]] = []
        """Inner ones come first."""
        for node, lump in enumerate(lumped.lumps):
            self._add(node, (lump.parameters, len(lump.names)), Block(lumps=(node,)))
        for node, gate in lumped.gates.items():
            self._add_gate(node)
            if not isinstance(gate, StandbyGroup):
                self._find_equal_inputs(node)
            elif pool_units:
                self._find_equal_trains(node)

    def sorted(self, state: State) -> State:
        for family in self.families:
            conditions = _conditions(family, state)
            if any(first > second for first, second in pairwise(conditions)):
                order = sorted(range(len(family)), key=conditions.__getitem__)
                state = _rearranged(state, [family[index] for index in order], family)
        return state

    def weights(self, state: State) -> list[int]:
        """Of blocks in one condition, one acts for all: for each lump, for how many it acts."""
        weights = [1] * len(self._lumped.lumps)
        for family in self.families:
            pairs = zip(_conditions(family, state), family, strict=True)
            for _, run in groupby(pairs, key=lambda pair: pair[0]):
                blocks = [block for _, block in run]
                for index, block in enumerate(blocks):
                    for lump in block.lumps:
                        weights[lump] *= 0 if index else len(blocks)
        return weights

    def orbits(self) -> list[list[int]]:
        """Sets of lumps whose components all fare alike. Pooled standby units do not."""
        leaders = list(range(len(self._lumped.lumps)))
        unlike = self._lumped.pooled_units | self._lumped.queued_in_order
        for family in self.families:
            for block in family:
                for lump, first in zip(block.lumps, family[0].lumps, strict=True):
                    leaders[lump] = leaders[first]
                unlike.update(block.lumps if block.seat else ())
        orbits = defaultdict(list)
        for lump, leader in enumerate(leaders):
            if lump not in unlike:
                orbits[leader].append(lump)
        return list(orbits.values())

    def _add(self, node: int, form: Hashable, block: Block) -> None:
        if self._lumped.uses[node] > 1 or node == self._lumped.top or node in self._lumped.struck:
            form, block = node, Block()
        self._forms.append(self._catalogue.setdefault(form, len(self._catalogue)))
        self._blocks.append(block)

    def _add_gate(self, node: int) -> None:
        gate = self._lumped.gates[node]
        items, rule = list(depends_on(gate)), replace(gate, inputs=())
        groups = []
        if isinstance(rule, StandbyGroup):
            rule = replace(rule, switch=None if rule.switch is None else 0)
            groups.append(self._lumped.group_numbers[node])
        elif isinstance(rule, Vote):
            items.sort(key=self._forms.__getitem__)
        lumps = tuple(lump for item in items for lump in self._blocks[item].lumps)
        groups += [group for item in items for group in self._blocks[item].groups]
        self._add(node, (rule, *(self._forms[item] for item in items)), Block(lumps, tuple(groups)))

    def _find_equal_inputs(self, node: int) -> None:
        gate = self._lumped.gates[node]
        alike = defaultdict(list)
        for item in gate.inputs if isinstance(gate, Vote) else ():
            if self._blocks[item].lumps:
                alike[self._forms[item]].append(self._blocks[item])
        self.families += [family for family in alike.values() if len(family) > 1]

    def _find_equal_trains(self, node: int) -> None:
        """Neighbours in the list that have one way to work, so any spare is like the first."""
        units, number = self._lumped.groups[node].inputs, self._lumped.group_numbers[node]
        for _, run in groupby(enumerate(units), key=lambda pair: self._forms[pair[1]]):
            family = [
                self._blocks[unit]._replace(seat=(number, position))
                for position, unit in run
                if unit in self._lumped.gates and self._is_own_series(unit)
            ]
            if len(family) > 1:
                self.families.append(family)

    def _is_own_series(self, node: int) -> bool:
        if self._lumped.uses[node] > 1:
            return False
        if (gate := self._lumped.gates.get(node)) is None:
            return True
        is_series = isinstance(gate, Vote) and gate.failed == 1
        return is_series and all(map(self._is_own_series, gate.inputs))


def _conditions(family: list[Block], state: State) -> list[Condition]:
    failed, delayed, in_repair, queues, standbys, _ = state
    places = defaultdict(list)
    for queue in queues:
        for place, lump in enumerate(queue):
            places[lump].append(place)
    return [
        (
            [(failed[lump], delayed[lump], in_repair[lump], places[lump]) for lump in lumps],
            [standbys[group] for group in groups],
            standbys[seat[0]][seat[1]] if seat else UnitCounts(),
        )
        for lumps, groups, seat in family
    ]


def _rearranged(state: State, sources: list[Block], targets: list[Block]) -> State:
    origins, standbys = list(range(len(state.failed))), list(state.standbys)
    moved = {}
    for source, target in zip(sources, targets, strict=True):
        for old, new in zip(source.lumps, target.lumps, strict=True):
            origins[new], moved[old] = old, new
        for old, new in zip(source.groups, target.groups, strict=True):
            standbys[new] = state.standbys[old]
        if source.seat and target.seat:
            group, position = target.seat
            units = state.standbys[group][source.seat[1]]
            standbys[group] = with_item(standbys[group], position, units)
    return State(
        failed=tuple(map(state.failed.__getitem__, origins)),
        delayed=tuple(map(state.delayed.__getitem__, origins)),
        in_repair=tuple(map(state.in_repair.__getitem__, origins)),
        queues=tuple(tuple(moved.get(lump, lump) for lump in queue) for queue in state.queues),
        standbys=tuple(standbys),
        up=state.up,
    )
