"""A model as a static fault tree over basic events, for cut sets and importance measures.

The events are the parts, and then the modules: blocks that stand as one event, because the states
of their components do not settle their own, or because those components depend on one another.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple

from analytic.diagrams import Structure
from analytic.diagrams.circuit import bottom_up
from analytic.effort import OutOfReach
from simcore.model.errors import ModelError
from simcore.model.features import features_in_graph, features_of
from simcore.model.flow import is_series
from simcore.model.graph import Graph, Node, StandbyGroup, Vote, renumbered
from simcore.model.support import Support
from simcore.model.system import System, demand_of, graph_of
from simcore.solvers.exact.decomposition import couplings_of, dependent_groups, static_gate
from simcore.solvers.exact.modules import common_cause_gates, module_of
from simcore.solvers.exact.shortfall_logic import ALWAYS, NEVER, Logic, shortfall_logic

_DYNAMIC = {"priority_gate", "spare_gate", "dependency", "restriction"}
_MOST_ITEMS = 16
"""Of a group's items in series, each of which takes a solution of the whole group."""
_MOST_IN_A_NAME = 4


@contextmanager
def refusing(what: str) -> Iterator[None]:
    try:
        yield
    except OutOfReach as reason:
        raise ModelError(f"no {what}: {reason}. Use simulate (simcore run) instead") from None


def check_support(support: Support, system: System) -> None:
    if use := support.first_declined(features_of(system)):
        if use.feature in _DYNAMIC:
            node = features_in_graph(graph_of(system))[use.feature][0]
            raise OutOfReach(f"{node.clause}, so the order of failures matters")
        raise OutOfReach(use.in_the_model)


def house_events(graph: Graph) -> dict[int, bool]:
    """The parts with a fixed probability of 0 or 1, and whether each is failed."""
    components = (part.component for part in graph.parts)
    return {
        node: component.fixed_probabilities[1] == 0
        for node, component in enumerate(components)
        if component.life is None and 0 in component.fixed_probabilities
    }


class Group(NamedTuple):
    """Nodes that depend on one another, and on no others."""

    nodes: frozenset[int]
    items: tuple[int, ...]
    """The rest of the model sees only whether any of these is down."""

    @property
    def has_few_items(self) -> bool:
        return len(self.items) <= _MOST_ITEMS


class StaticTree:
    """The model must have passed ``check_support``.

    With ``whole_groups``, the items of all dependent groups are events. Without, the logic goes
    down to the parts wherever it can, and ``groups`` says which events are not independent.
    """

    def __init__(self, system: System, *, whole_groups: bool) -> None:
        self.system, self.model = system, module_of(system)
        graph, demand = self.model.graph, demand_of(system)
        self._gates, self.needs = shortfall_logic(graph, demand.peak) if demand else _logic(graph)
        shift = len(self.model.split_members)
        self._components = {whole.node + shift: whole for whole in graph_of(system).with_modes}
        self._reached = set(self._nodes_down_to(()))
        self.without_logic = {
            node for node in self._reached - self._gates.keys() if node >= len(graph.parts)
        }
        self.groups = self._find_groups()
        self._items = {item for group in self.groups for item in group.items if whole_groups}
        self._nodes = self._nodes_down_to(self._items)
        self.used = {n for n in self._nodes if n in self._items or n not in self._gates}
        """The nodes that the logic reads as events."""
        causes = {} if whole_groups else common_cause_gates(graph.triggers)
        self.struck = {part: gate for part, gate in causes.items() if part in self.used}
        """For each part that a common cause strikes within a group, the "or" of its causes."""
        self.used.update(*(gate.inputs for gate in self.struck.values()))
        self.modules = sorted(node for node in self.used if node >= len(graph.parts))
        self.events = [*range(len(graph.parts)), *self.modules]
        """The node of each event."""
        self.place_of = {node: place for place, node in enumerate(self.events)}

    @property
    def is_inspected(self) -> bool:
        """Whether one instant says little, since it may fall just before a test or just after."""
        return any(part.component.inspection for part in graph_of(self.system).parts)

    def structure(self, constants: Mapping[int, bool]) -> Structure:
        graph, position = self.model.graph, dict(self.place_of)
        houses = {part: ALWAYS if failed else NEVER for part, failed in constants.items()}
        of_parts = self.struck | houses
        gates: list[Node] = [*of_parts.values()]
        position |= {part: node for node, part in enumerate(of_parts, len(self.events))}
        for node in self._nodes:
            if node not in self.used:
                gates.append(renumbered(self._gates[node], position))
                position[node] = len(self.events) + len(gates) - 1
        return Structure(len(self.events), [*map(static_gate, gates)], position[graph.top])

    @cached_property
    def names(self) -> list[str]:
        """Of each event. Modules that would have the same keep the keys that lead to them."""
        graph, names = self.model.graph, [*map(self.name_of, self.events)]
        uses = Counter(names)
        pairs = zip(self.events, names, strict=True)
        return [name if uses[name] == 1 else graph.names[node] for node, name in pairs]

    def name_of(self, node: int) -> str:
        """A block that has none is called after its components, as in ``standby[A, B]``."""
        graph, tree = self.model.graph, self.system.fault_tree
        name, first = graph.names[node], len(graph.parts)
        given = tree.gates if tree else self.system.blocks
        if node < first or name in given or node in self._components:
            return name
        parts = (graph.parts[below] for below in sorted(graph.below(node)) if below < first)
        inside = [*dict.fromkeys(part.mode_of or part.name for part in parts)]
        # As in a model's own lists, Pump stands for all of Pump.1, Pump.2 and so on.
        stems, known = [name.rpartition(".")[0] for name in inside], self.system.components
        whole = {
            stem for stem, n in Counter(stems).items() if stem in known and known[stem].count == n
        }
        inside = [
            *dict.fromkeys(s if s in whole else n for s, n in zip(stems, inside, strict=True))
        ]
        if len(inside) > _MOST_IN_A_NAME:
            inside = [inside[0], "...", inside[-1]]
        return f"{name.rpartition('.')[2]}[{', '.join(inside)}]"

    def only_cut_set(self, node: int) -> tuple[int, ...]:
        """The parts of a gate that needs them all to fail, if nothing else reads them."""
        gate = self._gates.get(node)
        if node in self.used or not (isinstance(gate, Vote) and gate.failed == len(gate.inputs)):
            return ()
        parts = self.model.graph.parts
        is_own = (
            part < len(parts) and parts[part].component.life and self._readers[part] == 1
            for part in gate.inputs
        )
        is_plain = all(is_own) and self.used.issuperset(gate.inputs)
        return gate.inputs if is_plain and self.struck.keys().isdisjoint(gate.inputs) else ()

    @cached_property
    def _readers(self) -> Counter[int]:
        gates = (self._gates[node] for node in self._nodes if node not in self.used)
        return Counter(item for gate in gates for item in gate.inputs)

    def _nodes_down_to(self, events: Iterable[int]) -> list[int]:
        """Each after its inputs and, but for new gates, in the order of the graph."""
        gates, ends, top = self._gates, set(events), self.model.graph.top
        nodes = bottom_up(top, lambda n: gates[n].inputs if n in gates and n not in ends else ())
        return list(nodes) if self.needs else sorted(nodes)

    def _find_groups(self) -> list[Group]:
        graph = self.model.graph
        couplings: list[Sequence[int]] = [[node] for node in sorted(self.without_logic)]
        if not self.model.is_timeless:
            couplings += [*couplings_of(self.model), *_sharing_spares(graph)]
        while True:
            groups = dependent_groups(graph, couplings)
            inside = {node for group in groups for node in group.nodes}
            # A component is not split between modules, and only a series has items of its own.
            more = [
                node
                for node, whole in self._components.items()
                if node not in inside and not inside.isdisjoint(whole.parts)
            ]
            readers = (group.readers[0] for group in groups if len(group.outputs) > 1)
            more += [node for node in readers if not self._is_series(node)]
            if not more:
                return [Group(frozenset(g.nodes), self._items_of(g.outputs)) for g in groups]
            couplings += [[node] for node in more]

    def _items_of(self, outputs: set[int]) -> tuple[int, ...]:
        def inputs(node: int) -> tuple[int, ...]:
            is_open = node not in self._components and self._is_series(node)
            return self._gates[node].inputs if is_open and node in self._gates else ()

        seen = sorted(outputs & self._reached)
        items = {node for top in seen for node in bottom_up(top, inputs) if not inputs(node)}
        items = {node for node in items if self._gates.get(node) not in (ALWAYS, NEVER)}
        return tuple(seen if len(items) > _MOST_ITEMS else sorted(items))

    def _is_series(self, node: int) -> bool:
        gate = self.model.graph.gate(node)
        return gate is not None and is_series(gate)


def _logic(graph: Graph) -> Logic:
    """A failed switch-over leaves a group down with a spare that works, so it has no logic."""
    gates: dict[int, Node] = {
        node: gate.as_vote() if isinstance(gate, StandbyGroup) else gate
        for node, gate in graph.numbered_gates()
        if not isinstance(gate, StandbyGroup) or gate.has_perfect_switch
    }
    return Logic(gates, {})


def _sharing_spares(graph: Graph) -> Iterable[list[int]]:
    users = defaultdict(list)
    for node, part in enumerate(graph.parts):
        if part.component.spare:
            users[part.component.spare].append(node)
    return users.values()
