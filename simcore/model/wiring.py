"""From names and nested blocks to the graph, with every check that needs the whole model."""

from collections import Counter
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain

from simcore.model import fault_tree, limits
from simcore.model import graph as graphs
from simcore.model.common_causes import CommonCause, split_causes
from simcore.model.component import Component
from simcore.model.dynamic_keys import check_dynamic_keys
from simcore.model.errors import KeyPath, Problem, did_you_mean, error_at, spell
from simcore.model.fault_tree import FaultTree, Gate, SpareGate
from simcore.model.graph import Graph, Node, Parity, Part, Spares, Trigger, Vote
from simcore.model.numbering import Numbering
from simcore.model.revert_advice import may_want_revert
from simcore.model.structure import (
    Block,
    KOfN,
    LoadSharing,
    Majority,
    Network,
    Parallel,
    Restart,
    RideThrough,
    Series,
    Standby,
    Tank,
)

Entry = str | Block | Gate
Top = tuple[int, tuple[int | None, ...], tuple[graphs.Store, ...]]
"""The top node and, with tanks, the stages and the tanks."""


@dataclass
class Wiring:
    """Builds the graph of one model. ``named`` is its blocks or gates, found at ``named_at``."""

    components: Mapping[str, Component]
    common_causes: Mapping[str, CommonCause]
    named: Mapping[str, Entry]
    named_at: KeyPath
    groups: Container[str] = ()
    """Named entries that may serve only to name their components, as for a shutdown."""
    parts: list[Part] = field(default_factory=list)
    own_parts: int = 0
    """Common causes follow these."""
    gates: list[Node] = field(default_factory=list)
    gate_names: list[str] = field(default_factory=list)
    triggers: list[Trigger] = field(default_factory=list)
    nodes_of: dict[str, Sequence[int]] = field(default_factory=dict)
    part_nodes_of: dict[str, Sequence[int]] = field(default_factory=dict)
    standby_of: dict[int, KeyPath] = field(default_factory=dict)
    undecided_groups: dict[int, KeyPath] = field(default_factory=dict)
    """The standby groups that do not say ``revert`` either way."""
    limited: dict[int, str] = field(default_factory=dict)
    """For each node that has a capacity in it, a component with one."""
    place_of: dict[int | str, KeyPath] = field(default_factory=dict)
    """Where each such node stands. The modes of a component share one place, under its name."""
    shared_causes: list[tuple[int, tuple[int, ...]]] = field(default_factory=list)
    input_count: int = 0
    warnings: list[Problem] = field(default_factory=list)

    def graph(self, top: Entry, top_at: KeyPath, tree: FaultTree | None = None) -> Graph:
        return self._finished(self._start(), self._top(top, top_at), tree)

    def parts_under(self, name: str, path: KeyPath) -> list[int]:
        """The components and modes that a name stands for, once the graph is built."""
        whole = Graph(tuple(self.parts), tuple(self.gates), (), 0) if name in self.named else None
        nodes = self._nodes(name, path)
        under = whole.below(*nodes) if whole else self.part_nodes_of[name]
        return sorted(at for at in under if at < self.own_parts and not self.parts[at].renews)

    def _start(self) -> tuple[graphs.Assembly, ...]:
        """Number the parts. Returns the components with modes."""
        numbered = Numbering(self.components, self.named, self.named_at)
        self.parts, self.nodes_of = numbered.parts, numbered.nodes_of
        self.limited, self.own_parts = numbered.limited, len(numbered.parts)
        self._add_common_causes()
        return self._join_modes(numbered.parts_of)

    def _finished(
        self, with_modes: tuple[graphs.Assembly, ...], top: Top, tree: FaultTree | None = None
    ) -> Graph:
        top_node, stages, tanks = top
        restrictions = self._add_side_effects(tree) if tree else ()
        gates, names, triggers = tuple(self.gates), tuple(self.gate_names), tuple(self.triggers)
        blocks = tuple(
            (name, nodes[0])
            for name in (() if tree else self.named)
            if len(nodes := self.nodes_of.get(name, ())) == 1
        )
        graph = Graph(
            *(tuple(self.parts), gates, names, top_node, triggers, restrictions),
            *(with_modes, blocks, tanks, stages, tuple(self.shared_causes)),
        )
        self.warnings += may_want_revert(graph, self.undecided_groups)
        self.warnings += self._unused_components(graph)
        self.warnings += [
            Problem(f"nothing uses {name}", (*self.named_at, name))
            for name in self.named
            if name not in self.nodes_of and name not in self.groups
        ]
        # What the top does not reach stays out of the graph, but must still make sense.
        self.standby_of.clear()
        for name in self.named:
            self.place_of.clear()
            self._define(iter([name]))
        check_dynamic_keys(graph, self.gates, self.components, self.part_nodes_of)
        return graph

    def _join_modes(self, parts_of: Mapping[str, range]) -> tuple[graphs.Assembly, ...]:
        """From here on, the name of a component with modes means the series of them."""
        joined = {}
        for name, parts in parts_of.items():
            modes = [self.parts[node].name for node in parts if self.parts[node].is_mode]
            series = Vote(tuple(self.nodes_of[mode][0] for mode in modes), failed=1)
            joined[name] = graphs.Assembly(name, self._add_gate(series, name), tuple(parts))
        for key, component in self.components.items():
            if component.modes:
                owners = dict.fromkeys(self.parts[n].mode_of for n in self.part_nodes_of[key])
                self.nodes_of[key] = [joined[str(owner)].node for owner in owners]
        self.nodes_of |= {name: [assembly.node] for name, assembly in joined.items()}
        return tuple(joined.values())

    def _top(self, top: Entry, path: KeyPath) -> Top:
        return self._joined(*self._stages(top, path), spell((*path, "series")))

    def _joined(
        self, stages: tuple[int | None, ...], tanks: tuple[graphs.Store, ...], name: str
    ) -> Top:
        nodes = tuple(stage for stage in stages if stage is not None)
        if not tanks:
            return nodes[0], (), ()
        return self._add_gate(Vote(nodes, failed=1), name), stages, tanks

    def _stages(
        self, top: Entry, path: KeyPath
    ) -> tuple[tuple[int | None, ...], tuple[graphs.Store, ...]]:
        """Tanks cut a series into stages. Anything else is one stage."""
        self._define(_names_in(top))
        if not (isinstance(top, Series) and any(isinstance(item, Tank) for item in top.of)):
            return (self._one_node(top, path),), ()
        path, tanks = (*path, top.key), dict[str, graphs.Store]()
        items: list[list[int]] = [[]]
        for place, item in enumerate(top.of):
            if not isinstance(item, Tank):
                items[-1] += self._placed(self._nodes(item, (*path, place)), (*path, place))
            elif item.name in tanks or len(tanks) == limits.TANKS:
                many = f"more than {limits.TANKS} tanks"
                cause = f"two tanks are named '{item.name}'" if item.name in tanks else many
                raise error_at((*path, place, "tank"), cause)
            else:
                tanks[item.name] = graphs.Store(item, place)
                items.append([])
        if not any(items):
            raise error_at(path, "a series needs a component besides its tanks")
        stages = tuple(
            self._add_gate(Vote(tuple(nodes), failed=1), f"stage {number}") if nodes else None
            for number, nodes in enumerate(items, 1)
        )
        return stages, tuple(tanks.values())

    def _placed(self, nodes: Sequence[int], path: KeyPath) -> Sequence[int]:
        """A capacity that stood in two places would be counted twice."""
        for node in filter(self.limited.__contains__, nodes if self.limited else ()):
            name = self.limited[node]
            is_whole = f"{self._name(node)}/".startswith(f"{name}/")
            if (other := self.place_of.get(key := name if is_whole else node)) is not None:
                raise error_at(
                    path,
                    f"'{name}' has a capacity, so it can stand in one place only, and it is "
                    f"already in {spell(other)}. A shared pipe or supply is a link of a network",
                )
            self.place_of[key] = path
        return nodes

    def _add_common_causes(self) -> None:
        self.part_nodes_of = dict(self.nodes_of)
        members_of = {
            name: self._parts_named(group.of, ("common_causes", name, "of"))
            for name, group in self.common_causes.items()
        }
        shared: dict[int, list[int]] = {}
        for cause in split_causes(self.common_causes, members_of, self.parts):
            if cause.strikes:
                self.triggers.append(Trigger(cause.node, cause.members, 1.0, at_once=True))
            else:
                self.shared_causes.append((cause.node, cause.members))
            for member in () if cause.strikes else cause.members:
                shared.setdefault(member, []).append(cause.node)
        if not shared:
            return
        # From here on, a member's name means its own failure or that of any of its causes.
        whole = {
            member: self._add_gate(Vote((member, *causes), failed=1), self.parts[member].name)
            for member, causes in shared.items()
        }
        self.nodes_of = {
            name: [whole.get(n, n) for n in nodes] for name, nodes in self.nodes_of.items()
        }

    def _add_side_effects(self, tree: FaultTree) -> tuple[graphs.Restriction, ...]:
        """Wire what acts on the tree from beside it."""
        # A spare gate that the top does not reach can still take a spare from one that it does.
        self._define(name for name, entry in self.named.items() if _holds_spares(entry))
        for index, dependency in enumerate(tree.dependencies):
            path = ("fault_tree", "dependencies", index)
            self._define(iter([dependency.trigger]))
            trigger = self._one_node(dependency.trigger, (*path, "trigger"))
            fails = self._parts_named(dependency.fails, (*path, "fails"))
            self.triggers.append(Trigger(trigger, fails, dependency.probability, at_once=False))
        restrictions = []
        for key, lists in (("sequences", tree.sequences), ("exclusions", tree.exclusions)):
            for index, names in enumerate(lists):
                self._define(iter(names))
                inputs = self._distinct_inputs(names, ("fault_tree", key, index))
                restrictions.append(graphs.Restriction(inputs, is_sequence=key == "sequences"))
        return tuple(restrictions)

    def _parts_named(self, names: tuple[str, ...], path: KeyPath) -> tuple[int, ...]:
        for index, name in enumerate(names):
            if name in self.named:
                raise error_at((*path, index), f"'{name}' is not a component")
            self._nodes(name, (*path, index))
            first = self.parts[self.part_nodes_of[name][0]]
            if first.mode_of and (name in self.components or name == first.mode_of):
                mode = name + first.name.removeprefix(first.mode_of)
                raise error_at((*path, index), f"'{name}' has modes. Name one, such as '{mode}'")
        return tuple(node for name in names for node in self.part_nodes_of[name])

    def _distinct_inputs(self, entries: tuple[Entry, ...], path: KeyPath) -> tuple[int, ...]:
        inputs = self._inputs(entries, path)
        node, times = Counter(inputs).most_common(1)[0]
        if times > 1:
            raise error_at(path, f"'{self._name(node)}' is listed twice")
        return inputs

    def _add_gate(self, gate: Node, name: str) -> int:
        self.gates.append(gate)
        self.gate_names.append(name)
        node = len(self.parts) + len(self.gates) - 1
        if self.limited and (inside := [*filter(None, map(self.limited.get, gate.inputs))]):
            self.limited[node] = inside[0]
        return node

    def _define(self, names: Iterator[str]) -> None:
        """Build these named entries, inputs first. No recursion: chains can be very long."""
        open_names = {"": names}
        while open_names:
            name, inputs = next(reversed(open_names.items()))
            needed = next((n for n in inputs if n in self.named and n not in self.nodes_of), None)
            if needed is None:
                open_names.popitem()
                if name:
                    path = (*self.named_at, name)
                    self.nodes_of[name] = self._nodes(self.named[name], path, name)
            elif needed in open_names:
                raise error_at((*self.named_at, name), _describe_cycle([*open_names], needed))
            else:
                open_names[needed] = _names_in(self.named[needed])

    def _nodes(self, entry: Entry, path: KeyPath, name: str | None = None) -> Sequence[int]:
        if not isinstance(entry, str):
            path = (*path, entry.key)
            node = self._add_gate(self._gate(entry, path), name or spell(path))
            if isinstance(entry, Standby) and entry.revert is None:
                self.undecided_groups[node] = path
            return [node]
        if entry not in self.nodes_of:
            modes = (f"{key}/{m}" for key, one in self.components.items() for m in one.modes or ())
            hint = did_you_mean(entry, chain(self.components, self.named, modes))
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
                f"Name one ({self._name(nodes[0])}), or list them in a block or gate",
            )
        return nodes[0]

    def _inputs(self, entries: tuple[Entry, ...], path: KeyPath) -> tuple[int, ...]:
        inputs = [
            self._placed(self._nodes(entry, (*path, index)), (*path, index))
            for index, entry in enumerate(entries)
        ]
        self.input_count += sum(map(len, inputs))
        if self.input_count > limits.GATE_INPUTS:
            raise error_at(path, f"the structure has more than {limits.GATE_INPUTS:,} inputs")
        return tuple(chain.from_iterable(inputs))

    def _gate(self, entry: Block | Gate, path: KeyPath) -> Node:
        if isinstance(entry, Tank):
            raise error_at(path, "a tank can stand only in the top-level series, not in a block")
        if isinstance(entry, Network):
            return self._connection(entry, path)
        if isinstance(entry, SpareGate):
            return Spares(self._distinct_inputs(entry.of, path))
        if isinstance(entry, RideThrough | Restart):
            item = tuple(self._placed([self._one_node(entry.of, (*path, "of"))], (*path, "of")))
            if isinstance(entry, Restart):
                return graphs.Restarter(item, entry.time)
            return graphs.Reserve(item, entry.time, entry.recharge)
        if isinstance(entry, LoadSharing):
            units = self._distinct_inputs(entry.of, (*path, "of"))
            _check_enough(entry.need, units, (*path, "need"))
            return graphs.SharedLoad(units, len(units) - entry.need + 1, entry.exponent)
        inputs = self._inputs(entry.of, path if entry.bare_field else (*path, "of"))
        if isinstance(entry, KOfN | fault_tree.AtLeast | Majority):
            self.warnings += [
                Problem(f"'{self._name(node)}' is listed {times} times, and counts each time", path)
                for node, times in Counter(inputs).items()
                if times > 1
            ]
        match entry:
            case Standby():
                return self._standby_group(entry, inputs, path)
            case Series() | fault_tree.Or():
                return Vote(inputs, failed=1)
            case Parallel() | fault_tree.And():
                return Vote(inputs, failed=len(inputs))
            case Majority():
                return self._vote(inputs, failed=(len(inputs) + 1) // 2)
            case KOfN():
                _check_enough(entry.need, inputs, (*path, "need"))
                return self._vote(inputs, failed=len(inputs) - entry.need + 1)
            case fault_tree.AtLeast():
                _check_enough(entry.failed, inputs, (*path, "failed"))
                return Vote(inputs, failed=entry.failed)
            case fault_tree.Xor():
                return Parity(inputs, odd=True)
            case fault_tree.Not():
                if len(inputs) > 1:
                    raise error_at(path, f"takes one input, got {len(inputs)}")
                return Parity(inputs, odd=False)
            case fault_tree.PriorityAnd() | fault_tree.PriorityOr():
                return graphs.Priority(
                    inputs, isinstance(entry, fault_tree.PriorityAnd), entry.strict
                )

    def _vote(self, inputs: tuple[int, ...], failed: int) -> Vote:
        adds_up = failed == 1 and not self.limited.keys().isdisjoint(inputs)
        return Vote(inputs, failed, adds_up)

    def _connection(self, network: Network, path: KeyPath) -> graphs.Connection:
        junctions = network.reachable()
        inputs: list[int] = []
        ends = []
        for index, (start, end, item) in enumerate(network.links):
            if start not in junctions:
                cause = f"no path leads from '{network.source}' to this link"
                raise error_at((*path, "links", index), cause)
            place = (*path, "links", index, 2)
            inputs += self._placed([self._one_node(item, place)], place)
            ends.append((junctions[start], junctions[end]))
        sink = junctions[network.sink]
        return graphs.Connection(tuple(inputs), tuple(ends), sink, network.directed)

    def _standby_group(
        self, block: Standby, units: tuple[int, ...], path: KeyPath
    ) -> graphs.StandbyGroup:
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
        return graphs.StandbyGroup(
            *(units, block.need, block.dormancy, block.switch_success, block.switch_delay, switch),
            revert=bool(block.revert),
        )

    def _unused_components(self, graph: Graph) -> Iterator[Problem]:
        used = graph.below(
            graph.top,
            *(trigger.node for trigger in graph.triggers),
            *(node for restriction in graph.restrictions for node in restriction.inputs),
            *(node for node, gate in graph.numbered_gates() if isinstance(gate, Spares)),
        )
        used |= {at for at, part in enumerate(graph.parts) if not used.isdisjoint(part.renews)}
        for name in self.components:
            if idle := [graph.names[node] for node in self.part_nodes_of[name] if node not in used]:
                whole = len(idle) == len(self.part_nodes_of[name])
                listed = name if whole else ", ".join(idle[:5]) + (", ..." if idle[5:] else "")
                yield Problem(f"nothing uses {listed}", ("components", name))

    def _name(self, node: int) -> str:
        gate = node - len(self.parts)
        return self.parts[node].name if gate < 0 else self.gate_names[gate]


def _names_in(entry: Entry) -> Iterator[str]:
    if isinstance(entry, str):
        yield entry
    else:
        for item in entry.inputs:
            yield from _names_in(item)


def _describe_cycle(open_names: list[str], repeated: str) -> str:
    cycle = [*open_names[open_names.index(repeated) :], repeated]
    if len(cycle) > 10:
        cycle[5:-4] = ["..."]
    return f"a cycle: {' -> '.join(cycle)}"


def _holds_spares(entry: Entry) -> bool:
    if isinstance(entry, str):
        return False
    return isinstance(entry, SpareGate) or any(map(_holds_spares, entry.inputs))


def _check_enough(wanted: int, inputs: tuple[int, ...], path: KeyPath) -> None:
    if wanted > len(inputs):
        raise error_at(path, f"{wanted} is above the number of units listed, {len(inputs)}")
