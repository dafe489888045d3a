"""A model, or a part of one, as the exact methods take it."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from simcore.model.graph import (
    Graph,
    Node,
    Parity,
    Part,
    Priority,
    Spares,
    StandbyGroup,
    Vote,
    has_slow_switch,
    is_timeless,
    renumbered,
)
from simcore.model.laws import Fixed
from simcore.model.maintenance import Inspection, Preventive
from simcore.model.system import System, graph_of
from simcore.solvers.exact.common_causes import as_or_gates, with_side_effects

PLANNED_STOPS = "planned work takes time, and such a stop is no failure"


@dataclass(frozen=True)
class Piece:
    """A model of its own. Its graph may hold parts that its top does not use."""

    graph: Graph
    crews: Mapping[str, int]
    """The size of each crew that has more components than members. Any other keeps none waiting."""
    ages_while_down: bool
    split_members: tuple[int, ...] = ()
    """Parts that are only a component's own cause of failure, beside its shared ones in a gate."""

    @classmethod
    def of(cls, graph: Graph, crews: Mapping[str, int], ages_while_down: bool) -> "Piece":
        """A piece with only the crews that can be short of hands."""
        served = Counter(part.component.crew for part in graph.parts)
        short = {name: size for name, size in crews.items() if served[name] > size}
        return cls(graph, short, ages_while_down)

    @property
    def has_repair(self) -> bool:
        return any(part.component.repair for part in self.graph.parts)

    @property
    def has_negation(self) -> bool:
        return any(isinstance(gate, Parity) for gate in self.graph.gates)

    @property
    def has_planned_stops(self) -> bool:
        components = (part.component for part in self.graph.parts)
        return any(_takes_time(one.inspection) or _takes_time(one.preventive) for one in components)

    @property
    def is_one_renewed(self) -> bool:
        """Whether it is a lone component with preventive work, whose stops hide no failure."""
        component = self.graph.parts[0].component
        return len(self.graph.names) == 1 and component.preventive is not None

    @property
    def reads_order(self) -> bool:
        """Whether it has a dynamic gate, a dependency, a sequence or an exclusion."""
        graph = self.graph
        has_gate = any(isinstance(gate, Priority | Spares) for gate in graph.gates)
        return has_gate or bool(graph.restrictions) or not all(t.at_once for t in graph.triggers)

    @property
    def is_timeless(self) -> bool:
        """Whether its state is settled at time zero."""
        return is_timeless(self.graph)

    @property
    def stays_down(self) -> bool:
        """Whether its first failure is final, so that its reliability is its availability."""
        can_recover = self.has_repair or self.has_negation or has_slow_switch(self.graph)
        return self.is_timeless or not (can_recover or self.has_planned_stops)

    def extract(self, nodes: Iterable[int], top: int | Vote) -> "Piece":
        """These nodes as a piece. The top is one of them, or a new gate over some."""
        graph, kept = self.graph, sorted(nodes)
        position = {node: index for index, node in enumerate(kept)}
        first_gate = len(graph.parts)
        parts = tuple(graph.parts[node] for node in kept if node < first_gate)
        gates = [graph.gates[node - first_gate] for node in kept[len(parts) :]]
        names = [graph.names[node] for node in kept[len(parts) :]]
        if isinstance(top, Vote):
            gates.append(top)
            names.append(graph.names[graph.top])
        gates = [renumbered(gate, position) for gate in gates]
        new_top = len(kept) if isinstance(top, Vote) else position[top]
        extracted = Graph(parts, tuple(gates), tuple(names), new_top)
        return Piece.of(
            with_side_effects(extracted, graph, position), self.crews, self.ages_while_down
        )


def whole(system: System) -> Piece:
    graph = graph_of(system)
    parts = tuple(map(_without_idle_inspection, graph.parts))
    graph, members = as_or_gates(
        replace(graph, parts=parts, gates=tuple(map(_plainest, graph.gates)))
    )
    piece = Piece.of(graph, system.crews, system.ages_while_system_down or len(graph.names) == 1)
    return replace(piece, split_members=tuple(members))


def nameless(part: Part) -> Part:
    """Equal for parts that behave alike."""
    return Part("", part.component, "", part.presence, part.hazard_share)


def _takes_time(work: Inspection | Preventive | None) -> bool:
    return work is not None and work.duration != Fixed(value=0)


def _without_idle_inspection(part: Part) -> Part:
    """With no repair to follow, an inspection that takes no time changes nothing."""
    component = part.component
    if component.inspection is None or component.repair or _takes_time(component.inspection):
        return part
    return replace(part, component=component.model_copy(update={"inspection": None, "costs": None}))


def _plainest(gate: Node) -> Node:
    """Hot standby with a perfect switch is k of n."""
    if isinstance(gate, StandbyGroup):
        is_perfect = gate.switch_success == 1 and gate.switch is None
        if gate.dormancy == 1 and is_perfect and not gate.is_slow:
            return Vote(gate.inputs, failed=len(gate.inputs) - gate.need + 1)
    return gate
