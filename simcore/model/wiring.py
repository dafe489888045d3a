"""From names and nested blocks to the graph, with every check that needs the whole model."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain

from simcore.model import limits
from simcore.model.component import Component
from simcore.model.errors import KeyPath, Problem, did_you_mean, error_at, spell
from simcore.model.fault_tree import And, AtLeast, Gate, Not, Or, Xor
from simcore.model.graph import Connection, Graph, Node, Parity, Part, StandbyGroup, Vote
from simcore.model.structure import Block, KOfN, Majority, Network, Parallel, Series, Standby

Entry = str | Block | Gate


@dataclass
class Wiring:
    """Builds the graph of one model. ``named`` is its blocks or gates, found at ``named_at``."""

    components: Mapping[str, Component]
    named: Mapping[str, Entry]
    named_at: KeyPath
    parts: list[Part] = field(default_factory=list)
    gates: list[Node] = field(default_factory=list)
    gate_names: list[str] = field(default_factory=list)
    nodes_of: dict[str, range] = field(default_factory=dict)
    standby_of: dict[int, KeyPath] = field(default_factory=dict)
    input_count: int = 0
    doubts: list[Problem] = field(default_factory=list)

    def graph(self, top: Entry, top_at: KeyPath) -> Graph:
        self._add_parts()
        self._define(_names_in(top))
        top_node = self._one_node(top, top_at)
        graph = Graph(tuple(self.parts), tuple(self.gates), tuple(self.gate_names), top_node)
        self._note_unused(graph)
        # What the top does not reach stays out of the graph, but must still make sense.
        self.standby_of.clear()
        self._define(iter(self.named))
        return graph

    def _add_parts(self) -> None:
        total = sum(component.count or 1 for component in self.components.values())
        if total > limits.COMPONENTS:
            cause = f"{total:,} components, and the limit is {limits.COMPONENTS:,}"
            raise error_at(("components",), cause)
        for name, component in self.components.items():
            first, count = len(self.parts), component.count or 1
            self._claim(name, name, range(first, first + count))
            if component.count is None:
                stream = name if f"{name}.1" in self.components else f"{name}.1"
                self.parts.append(Part(name, component, stream))
                continue
            for index in range(count):
                member = f"{name}.{index + 1}"
                self._claim(member, name, range(first + index, first + index + 1))
                self.parts.append(Part(member, component, member))

    def _claim(self, name: str, component: str, nodes: range) -> None:
        if name in self.nodes_of:
            raise error_at(("components", component), f"two components are named '{name}'")
        if name in self.named:
            raise error_at((*self.named_at, name), f"'{name}' is already a component's name")
        self.nodes_of[name] = nodes

    def _define(self, names: Iterator[str]) -> None:
        """Build these named entries, inputs first. No recursion: chains can be very long."""
        open_names = {"": names}
        while open_names:
            name, inputs = next(reversed(open_names.items()))
            needed = next((n for n in inputs if n in self.named and n not in self.nodes_of), None)
            if needed is None:
                open_names.popitem()
                if name:
                    self.nodes_of[name] = self._nodes(
                        self.named[name], (*self.named_at, name), name
                    )
            elif needed in open_names:
                raise error_at((*self.named_at, name), _describe_cycle([*open_names], needed))
            else:
                open_names[needed] = _names_in(self.named[needed])

    def _nodes(self, entry: Entry, path: KeyPath, name: str | None = None) -> range:
        if not isinstance(entry, str):
            self.gates.append(self._gate(entry, (*path, entry.key)))
            self.gate_names.append(name or spell((*path, entry.key)))
            node = len(self.parts) + len(self.gates) - 1
            return range(node, node + 1)
        if entry not in self.nodes_of:
            hint = did_you_mean(entry, chain(self.components, self.named))
            family = entry.rpartition(".")[0]
            if family in self.components and (count := self.components[family].count):
                hint = f" '{family}' goes from {family}.1 to {family}.{count}."
            raise error_at(path, f"undefined name '{entry}'.{hint}")
        return self.nodes_of[entry]

    def _one_node(self, entry: Entry, path: KeyPath) -> int:
        nodes = self._nodes(entry, path)
        if len(nodes) > 1:
            raise error_at(
                path,
                f"'{entry}' stands for {len(nodes)} components, and one is needed here. "
                f"Name one ({self.parts[nodes[0]].name}), or list them in a block or gate",
            )
        return nodes[0]

    def _inputs(self, entries: tuple[Entry, ...], path: KeyPath) -> tuple[int, ...]:
        inputs = [self._nodes(entry, (*path, index)) for index, entry in enumerate(entries)]
        self.input_count += sum(map(len, inputs))
        if self.input_count > limits.GATE_INPUTS:
            raise error_at(path, f"the structure has more than {limits.GATE_INPUTS:,} inputs")
        return tuple(chain.from_iterable(inputs))

    def _gate(self, entry: Block | Gate, path: KeyPath) -> Node:
        if isinstance(entry, Network):
            return self._connection(entry, path)
        inputs = self._inputs(entry.of, path if entry.bare_field else (*path, "of"))
        match entry:
            case Series() | Or():
                return Vote(inputs, failed=1)
            case Parallel() | And():
                return Vote(inputs, failed=len(inputs))
            case Majority():
                return Vote(inputs, failed=(len(inputs) + 1) // 2)
            case KOfN():
                _check_enough(entry.need, inputs, (*path, "need"))
                return Vote(inputs, failed=len(inputs) - entry.need + 1)
            case AtLeast():
                _check_enough(entry.failed, inputs, (*path, "failed"))
                return Vote(inputs, failed=entry.failed)
            case Xor():
                return Parity(inputs, odd=True)
            case Not():
                if len(inputs) > 1:
                    raise error_at(path, f"takes one input, got {len(inputs)}")
                return Parity(inputs, odd=False)
            case Standby():
                return self._standby_group(entry, inputs, path)

    def _connection(self, network: Network, path: KeyPath) -> Connection:
        junctions = network.reachable()
        inputs, ends = [], []
        for index, (start, end, item) in enumerate(network.links):
            if start not in junctions:
                cause = f"no path leads from '{network.source}' to this link"
                raise error_at((*path, "links", index), cause)
            inputs.append(self._one_node(item, (*path, "links", index, 2)))
            ends.append((junctions[start], junctions[end]))
        return Connection(tuple(inputs), tuple(ends), junctions[network.sink])

    def _standby_group(self, block: Standby, units: tuple[int, ...], path: KeyPath) -> StandbyGroup:
        _check_enough(block.need, units, (*path, "need"))
        for unit in units:
            if (other := self.standby_of.get(unit)) is not None:
                where = "listed twice" if other == path else f"already a unit of {spell(other)}"
                cause = (
                    f"'{self._name(unit)}' is {where}. A unit has one place in one standby block"
                )
                raise error_at((*path, "of"), cause)
            self.standby_of[unit] = path
        switch = None
        if block.switch is not None:
            if block.switch in self.named:
                raise error_at((*path, "switch"), f"'{block.switch}' is a block, not a component")
            switch = self._one_node(block.switch, (*path, "switch"))
        return StandbyGroup(
            units, block.need, block.dormancy, block.switch_success, block.switch_delay, switch
        )

    def _name(self, node: int) -> str:
        gate = node - len(self.parts)
        return self.parts[node].name if gate < 0 else self.gate_names[gate]

    def _note_unused(self, graph: Graph) -> None:
        used = graph.below(graph.top)
        for name in self.components:
            if idle := [self._name(node) for node in self.nodes_of[name] if node not in used]:
                whole = len(idle) == len(self.nodes_of[name])
                listed = name if whole else ", ".join(idle[:5]) + (", ..." if idle[5:] else "")
                self.doubts.append(Problem(f"nothing uses {listed}", ("components", name)))
        self.doubts += [
            Problem(f"nothing uses {name}", (*self.named_at, name))
            for name in self.named
            if name not in self.nodes_of
        ]


def _names_in(entry: Entry) -> Iterator[str]:
    if isinstance(entry, str):
        yield entry
    else:
        for item in entry.inputs:
            yield from _names_in(item)


def _check_enough(wanted: int, inputs: tuple[int, ...], path: KeyPath) -> None:
    if wanted > len(inputs):
        raise error_at(path, f"{wanted} is above the number of units listed, {len(inputs)}")


def _describe_cycle(open_names: list[str], repeated: str) -> str:
    cycle = [*open_names[open_names.index(repeated) :], repeated]
    if len(cycle) > 10:
        cycle[5:-4] = ["..."]
    return f"a cycle: {' -> '.join(cycle)}"
