"""A piece's graph with its interchangeable components gathered into banks."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from simcore.model.component import Component
from simcore.model.graph import Connection, Graph, Node, StandbyGroup, depends_on
from simcore.solvers.exact.chains.rates import INSTANT, at_start, rate_of
from simcore.solvers.exact.pieces import Piece


class Kind(NamedTuple):
    """All that the chain knows of a component."""

    failure_rate: float
    delay_rate: float
    repair_rate: float
    crew: int | None
    priority: int
    at_start: tuple[float, float]
    """The probabilities of being failed and of working."""


class Bank(NamedTuple):
    """Components that can be swapped with no effect, so that a state only has to count them."""

    kind: Kind
    names: tuple[str, ...]


@dataclass(frozen=True)
class Layout:
    """Nodes are numbered as in a Graph, with banks for parts. An input stands for a whole bank."""

    banks: tuple[Bank, ...]
    gates: Mapping[int, Node]
    top: int
    crews: tuple[int, ...]
    ages_while_down: bool
    strikes: Mapping[int, tuple[int, ...]]
    """For each common cause, the banks that it fails."""

    @cached_property
    def struck(self) -> set[int]:
        return {bank for banks in self.strikes.values() for bank in banks}

    @cached_property
    def queued_in_order(self) -> set[int]:
        """The banks whose members a common cause sends to a crew. The first is served first."""
        return {n for n in self.struck if self.sizes[n] > 1 and self.banks[n].kind.crew is not None}

    @cached_property
    def sizes(self) -> tuple[int, ...]:
        return (*(len(bank.names) for bank in self.banks), *(1 for _ in self.gates))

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
        """The banks of several standby units. The place of each in the list is lost."""
        return {n for group in self.groups.values() for n in group.inputs if self.sizes[n] > 1}


def lay_out(piece: Piece, *, pool_units: bool) -> Layout:
    graph = piece.graph
    struck = {node for trigger in graph.triggers for node in trigger.fails}
    kinds = [
        _kind(part.component, list(piece.crews), is_struck=node in struck)
        for node, part in enumerate(graph.parts)
    ]
    places = _places(graph, kinds, pool_units)
    alike = defaultdict(list)
    for part, kind in enumerate(kinds):
        alike[kind, *places[part]].append(part)
    leaders = [parts[0] for parts in alike.values()]
    kept = [*leaders, *(node for node, _ in graph.numbered_gates())]
    numbers = {node: number for number, node in enumerate(kept)}
    return Layout(
        banks=tuple(
            Bank(kinds[parts[0]], tuple(graph.names[part] for part in parts))
            for parts in alike.values()
        ),
        gates={numbers[node]: _renumbered(gate, numbers) for node, gate in graph.numbered_gates()},
        top=numbers[graph.top],
        crews=tuple(piece.crews.values()),
        ages_while_down=piece.ages_while_down,
        strikes={
            numbers[trigger.node]: tuple(numbers[part] for part in trigger.fails if part in numbers)
            for trigger in graph.triggers
        },
    )


def _kind(component: Component, crews: list[str], *, is_struck: bool) -> Kind:
    failure_rate = rate_of(component.life)
    if not (failure_rate or is_struck) or component.repair is None:
        return Kind(failure_rate, INSTANT, 0.0, None, 0, at_start(component))
    crew = crews.index(component.crew) if component.crew in crews else None
    return Kind(
        failure_rate=failure_rate,
        delay_rate=rate_of(component.logistic_delay, absent=INSTANT),
        repair_rate=rate_of(component.repair),
        crew=crew,
        priority=0 if crew is None else component.priority,
        at_start=at_start(component),
    )


def _places(graph: Graph, kinds: list[Kind], pool_units: bool) -> dict[int, list[Hashable]]:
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
            pool_units and len({(kinds[part], *places[part]) for part in trigger.fails}) == 1
        )
        for part in (trigger.node, *trigger.fails):
            places[part].append(
                ("cause", trigger.node, None if are_equal else part, part == trigger.node)
            )
    for gate in graph.gates:
        if pool_units and isinstance(gate, StandbyGroup):
            # Only neighbours in the list: any other unit between two tells them apart.
            for first, second in zip(gate.inputs, gate.inputs[1:], strict=False):
                are_own = all(n < len(kinds) and len(places[n]) == 1 for n in (first, second))
                if are_own and kinds[first] == kinds[second]:
                    places[second] = places[first]
    return places


def _renumbered(gate: Node, numbers: Mapping[int, int]) -> Node:
    if isinstance(gate, Connection):
        links = zip(gate.inputs, gate.ends, strict=True)
        gate = replace(gate, ends=tuple(ends for node, ends in links if node in numbers))
    if isinstance(gate, StandbyGroup) and gate.switch is not None:
        gate = replace(gate, switch=numbers[gate.switch])
    return replace(gate, inputs=tuple(numbers[node] for node in gate.inputs if node in numbers))
