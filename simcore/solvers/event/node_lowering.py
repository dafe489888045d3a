"""Lowering the graph to the event kernel's nodes, standby groups and dynamic gates."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from simcore.compiler.records import NONE
from simcore.model import graph as graphs
from simcore.model.graph import Connection, Graph, Parity, Priority, Spares, StandbyGroup, Vote
from simcore.model.system import System, demand_of, graph_of
from simcore.solvers.event import node_state
from simcore.solvers.event.bit_sets import words_for
from simcore.solvers.event.flow_state import Stage
from simcore.solvers.event.networks.lowering import NetworkTables
from simcore.solvers.event.node_state import Ageing, Group, Node, Unit, Use
from simcore.solvers.event.support import has_maintenance
from simcore.solvers.sampling.draws import Stream
from simcore.solvers.sampling.samplers import Samplers, bit_stream

T = TypeVar("T")


def append_rows(table: list[T], rows: Sequence[T]) -> tuple[int, int]:
    """Add rows to a table. Returns where they start, and how many they are."""
    table += rows
    return len(table) - len(rows), len(rows)


def unit_stream(first: graphs.Part, number: int) -> str:
    """A unit's streams are keyed by its first component, whose name other designs share."""
    return f"{first.stream}/{number}"


def trigger_streams(graph: Graph) -> Iterator[Stream]:
    """For each trigger, the stream that decides whether it acts."""
    seen: Counter[str] = Counter()
    for owner in (graph.names[trigger.node] for trigger in graph.triggers):
        seen[owner] += 1
        yield bit_stream(owner, "dependency", seen[owner])


class NodeTables:
    """The graph's nodes, plus one for each standby unit, just before its group.

    So the units of a group react in the order of their list, and the group after them all.
    """

    def __init__(
        self, system: System, samplers: Samplers, *, counts_blocks: bool, merges_chains: bool
    ) -> None:
        graph = graph_of(system)
        self.nodes = [Node(node_state.PART) for _ in graph.parts]
        self.position = list(range(len(graph.parts)))
        """Of each node of the graph."""
        self.parents: list[int] = []
        self.places: list[int] = []
        self.stages: list[Stage] = []
        self.outage_of_block: dict[int, int] = {}
        self.networks = NetworkTables(
            has_flow=demand_of(system) is not None, merges_chains=merges_chains
        )
        self.units: list[Unit] = []
        self.unit_names: list[str] = []
        self.timer_names: list[str] = []
        self.groups: list[Group] = []
        self.duty_words = 0
        self.spare_gates: list[node_state.SpareGate] = []
        self.inputs_of: list[Sequence[int]] = [() for _ in graph.parts]
        self.members: list[int] = []
        self.ageing: list[Ageing] = []
        self.uses: list[Use] = []

        self._graph, self._samplers = graph, samplers
        self._has_maintenance = has_maintenance(system)
        self._has_flow = demand_of(system) is not None
        self._parents_of: list[list[tuple[int, int]]] = [[] for _ in graph.parts]
        self._uses_of: dict[int, list[Use]] = {}
        self._stream_owners: Counter[str] = Counter()
        self._loads = 0
        # Modes may be used one by one, and their component's series is then no use of them.
        idle = set() if graph.reads_order else graphs.detached_series(graph)
        for number, gate in graph.numbered_gates():
            self.position.append(self._add_gate(gate, is_use=number not in idle))
        for number, trigger in enumerate(graph.triggers):
            # A trigger that is failed in a new plant, as under a "not", does not fire for that.
            source = self.position[trigger.node]
            failed = self.nodes[source].failed_at_start
            node = Node(node_state.TRIGGER, row=number)
            node.failed_inputs_at_start = node.failed_at_start = failed
            self._add(node, [source])
        self.top = self.position[graph.top]
        for _, block in graph.named_blocks if counts_blocks else ():
            self._add_block(self.position[block])
        for stage in graph.stages:
            self._add_stage(stage, can_stop=not system.ages_while_system_down)
        self._list_parents()
        if self.members or graph.is_dynamic or self._has_maintenance or graph.phases or self._loads:
            self._list_uses()

    def add_members(self, nodes: Iterable[int]) -> tuple[int, int]:
        """Each goes before its inputs."""
        return append_rows(self.members, sorted(nodes, reverse=True))

    def members_of(self, owner: Unit | Stage) -> list[int]:
        return self.members[owner.first_member : owner.first_member + owner.member_count]

    def governed_by(self, unit: Unit) -> list[int]:
        return self.members[unit.first_governed : unit.first_governed + unit.governed_count]

    @property
    def has_operated_speeds(self) -> bool:
        return bool(self._graph.shutdowns or self._graph.phases or self._loads)

    def find_only_governed(self) -> None:
        varying = set(self.members)
        for unit in () if self.has_operated_speeds else self.units:
            if unit.governed_count == 1 and self.groups[unit.group].node not in varying:
                node = self.members[unit.first_governed]
                unit.only_governed = node if self.ageing[node].use_count == 1 else NONE

    def uses_of(self, index: int) -> range:
        ageing = self.ageing[index]
        return range(ageing.first_use, ageing.first_use + ageing.use_count)

    def use_by(self, parent: int, index: int) -> int:
        return next(use for use in self.uses_of(index) if self.uses[use].parent == parent)

    def _add_gate(self, gate: graphs.Node, *, is_use: bool) -> int:
        inputs = [self.position[node] for node in gate.inputs]
        failed = sum(self.nodes[node].failed_at_start for node in inputs)
        match gate:
            case Vote():
                node = Node(node_state.VOTE, gate.failed, failed_at_start=failed >= gate.failed)
            case Parity():
                node = Node(node_state.PARITY, gate.odd, failed_at_start=failed % 2 == gate.odd)
            case Connection():
                node = Node(node_state.NETWORK, 1, self.networks.add(len(self.nodes), gate, inputs))
            case Priority():
                kind = node_state.PRIORITY_AND if gate.needs_all else node_state.PRIORITY_OR
                node = Node(kind, gate.strict)
            case Spares():
                node = Node(node_state.SPARES, row=len(self.spare_gates))
                self.spare_gates.append(node_state.SpareGate(len(self.nodes)))
            case StandbyGroup():
                return self._add_group(gate, inputs)
            case graphs.SharedLoad():
                node = Node(node_state.SHARED_LOAD, gate.failed, self._loads)
                self._loads += 1
            case graphs.Reserve() | graphs.Restarter():
                is_restart = isinstance(gate, graphs.Restarter)
                kind = node_state.RESTART if is_restart else node_state.RIDE_THROUGH
                node = Node(kind, 1, len(self.timer_names))
                self.timer_names.append(self._graph.names[len(self.position)])
            case graphs.During():
                node = Node(node_state.DURING, 1, gate.phase)
        node.failed_inputs_at_start = failed
        index = self._add(node, inputs)
        for used in inputs if is_use else ():
            self._uses_of.setdefault(used, []).append(Use(index, NONE))
        return index

    def _add(self, node: Node, inputs: Sequence[int]) -> int:
        for place, index in enumerate(inputs):
            self._parents_of[index].append((len(self.nodes), place))
        self.nodes.append(node)
        node.latest_input = inputs[0]
        self.inputs_of.append(inputs)
        self._parents_of.append([])
        return len(self.nodes) - 1

    def _add_block(self, node: int) -> None:
        """Its row of outages follows those of the components with modes."""
        if node not in self.outage_of_block:
            row = self.outage_of_block[node] = len(self._graph.with_modes) + len(
                self.outage_of_block
            )
            if not self._has_flow:
                self._add(Node(node_state.BLOCK, row=row), [node])

    def _add_stage(self, stage: int | None, *, can_stop: bool) -> None:
        if stage is None or not can_stop:
            self.stages.append(Stage(NONE if stage is None else self.position[stage], 0, 0))
            return
        node, inside = self.position[stage], self._graph.below(stage) - {stage}
        for shock in self._graph.triggers:
            if not inside.isdisjoint(shock.fails):
                inside.add(shock.node)
                self._uses_of.setdefault(shock.node, []).append(Use(node, NONE))
        self.stages.append(Stage(node, *self.add_members(self.position[at] for at in inside)))

    def _add_group(self, gate: StandbyGroup, inputs: list[int]) -> int:
        first_unit, index = len(self.units), len(self.nodes) + len(inputs)
        unit_nodes = []
        for unit, node in zip(gate.inputs, inputs, strict=True):
            self._uses_of.setdefault(node, []).append(Use(index, len(self.units)))
            unit_nodes.append(self._add(Node(node_state.UNIT, row=len(self.units)), [node]))
            self._add_unit(gate, unit)
        switch = NONE if gate.switch is None else self.position[gate.switch]
        if switch != NONE:
            self._uses_of.setdefault(switch, []).append(Use(index, NONE))
        listed = {
            node_state.WAITING: True,
            node_state.RUNNING: gate.revert,
            node_state.SWITCHING: gate.revert,
            node_state.FAILED_WAITING: self._has_maintenance,
        }
        group = Group(
            node=index,
            first_unit=first_unit,
            unit_count=len(inputs),
            need=gate.need,
            switch=switch,
            switch_success=gate.switch_success,
            is_slow=gate.is_slow,
            reverts=gate.revert,
            listed_duties=sum(is_listed << duty for duty, is_listed in listed.items()),
            first_word=self.duty_words,
            words_in_set=words_for(len(inputs)),
        )
        self.groups.append(group)
        self.duty_words += len(listed) * group.words_in_set
        return self._add(Node(node_state.GROUP, row=len(self.groups) - 1), unit_nodes)

    def _add_unit(self, gate: StandbyGroup, unit: int) -> None:
        inside = sorted(self._graph.below(unit), reverse=True)
        members = (
            [self.position[node] for node in inside]
            if gate.dormancy != 1 or self._has_maintenance
            else []
        )
        first = self._graph.parts[inside[-1]]
        self._stream_owners[first.stream] += 1
        owner = unit_stream(first, self._stream_owners[first.stream])
        stream = bit_stream(owner, "switch")
        delay = self._samplers.stream(owner, "switch delay", gate.switch_delay)
        run = append_rows(self.members, members)
        node = len(self.nodes) - 1
        governed = run if gate.dormancy != 1 else (0, 0)
        self.units.append(
            Unit(node, len(self.groups), *run, *governed, NONE, gate.dormancy, stream, delay)
        )
        self.unit_names.append(self._graph.names[unit])

    def _list_parents(self) -> None:
        # The short way through a standby group knows nothing of phases.
        direct = (node_state.VOTE,) if self._graph.phases else (node_state.VOTE, node_state.UNIT)
        for node, edges in zip(self.nodes, self._parents_of, strict=True):
            parents = [parent for parent, _ in edges]
            self.places += [place for _, place in edges]
            node.first_parent, node.parent_count = append_rows(self.parents, parents)
            if len(parents) == 1 and self.nodes[parents[0]].kind in direct:
                node.only_parent = parents[0]

    def _list_uses(self) -> None:
        graph = self._graph
        # Shutdowns and phases set every part's speed, so each needs a use. That of one which
        # nothing uses is by an extra row, which always ages.
        is_governed = bool(graph.shutdowns or graph.phases)
        for part in range(len(graph.parts)) if is_governed else ():
            if graph.phases or part not in self._uses_of:
                self._uses_of.setdefault(part, []).append(Use(len(self.nodes), NONE))
        self.ageing = [
            Ageing(*append_rows(self.uses, self._uses_of.get(index, [])), speed_at_start=1.0)
            for index in range(len(self.nodes) + is_governed)
        ]
        for index in sorted(self._uses_of, reverse=True):
            speeds = map(self._speed_at_start, self._uses_of[index])
            self.ageing[index].speed_at_start = max(speeds)
        self.find_only_governed()

    def _speed_at_start(self, use: Use) -> float:
        speed = self.ageing[use.parent].speed_at_start
        if use.unit == NONE:
            return speed
        unit = self.units[use.unit]
        group = self.groups[unit.group]
        return speed if use.unit - group.first_unit < group.need else speed * unit.dormancy


class DynamicTables:
    """Each node's inputs, and the tables of dynamic trees and common causes.

    It adds to ``nodes``. A tree has no standby units, so its gates keep the graph's numbers.
    """

    def __init__(self, graph: Graph, nodes: NodeTables) -> None:
        self.inputs: list[int] = []
        self.details = [
            node_state.NodeDetails(*append_rows(self.inputs, inputs)) for inputs in nodes.inputs_of
        ]
        self.triggers: list[node_state.Trigger] = []
        self.restrictions: list[node_state.Restriction] = []
        self.restricted: list[int] = []
        self.pending_at_start = [
            index
            for index, node in enumerate(nodes.nodes)
            if node.kind in (node_state.PRIORITY_AND, node_state.PRIORITY_OR, node_state.SPARES)
            and node.failed_inputs_at_start
        ]
        self._graph, self._nodes = graph, nodes
        if graph.is_dynamic:
            self._add_spares()
            self._add_triggers()
            self._add_restrictions()

    def _add_spares(self) -> None:
        graph, nodes = self._graph, self._nodes
        for gate in nodes.spare_gates:
            self.details[nodes.inputs_of[gate.node][0]].holders_at_start += 1
        users = graphs.activators(graph)
        for node in {node for gate in nodes.spare_gates for node in nodes.inputs_of[gate.node]}:
            members = sorted(graph.below(node) & users.keys(), reverse=True)
            details = self.details[node]
            details.first_member, details.member_count = append_rows(nodes.members, members)
        for node, parents in sorted(users.items(), reverse=True):
            uses = [Use(parent, self._spare_gate_at(parent)) for parent in parents]
            details, ageing = self.details[node], nodes.ageing[node]
            ageing.first_use, ageing.use_count = append_rows(nodes.uses, uses)
            details.is_always_in_use = False
            details.in_use_at_start = any(
                self.details[use.parent].in_use_at_start
                and (use.unit == NONE or nodes.inputs_of[use.parent][0] == node)
                for use in uses
            )
            if node < len(graph.parts):
                component = graph.parts[node].component
                if component.life is not None and component.dormancy is not None:
                    details.dormancy = component.dormancy
                ageing.speed_at_start = 1.0 if details.in_use_at_start else details.dormancy

    def _spare_gate_at(self, node: int) -> int:
        gate = self._nodes.nodes[node]
        return gate.row if gate.kind == node_state.SPARES else NONE

    def _add_triggers(self) -> None:
        for trigger, stream in zip(self._graph.triggers, trigger_streams(self._graph), strict=True):
            dependents = append_rows(self._nodes.members, trigger.fails)
            self.triggers.append(
                node_state.Trigger(*dependents, trigger.probability, trigger.at_once, stream)
            )

    def _add_restrictions(self) -> None:
        restricted = set()
        for restriction in self._graph.restrictions:
            members = sorted(self._graph.below(*restriction.inputs))
            components = [node for node in members if node < len(self._graph.parts)]
            restricted.update(components)
            inputs = append_rows(self.inputs, restriction.inputs)
            first, count = append_rows(self._nodes.members, members)
            first_gate = first + len(components)
            self.restrictions.append(
                node_state.Restriction(restriction.is_sequence, *inputs, first, count, first_gate)
            )
        self.restricted = sorted(restricted)
