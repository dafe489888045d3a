"""A model, or a part of one, as the exact methods take it."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from analytic.effort import OutOfReach
from simcore.model.graph import (
    Graph,
    Node,
    Parity,
    StandbyGroup,
    Vote,
    has_slow_switch,
    is_timeless,
    renumbered,
)
from simcore.model.system import System, graph_of


@dataclass(frozen=True)
class Piece:
    """A model of its own. Its graph may hold parts that its top does not use."""

    graph: Graph
    crews: Mapping[str, int]
    """The size of each crew that has more components than members. Any other keeps none waiting."""
    ages_while_down: bool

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
    def is_timeless(self) -> bool:
        """Whether its state is settled at time zero."""
        return is_timeless(self.graph)

    @property
    def stays_down(self) -> bool:
        """Whether its first failure is final, so that its reliability is its availability."""
        can_recover = self.has_repair or self.has_negation or has_slow_switch(self.graph)
        return self.is_timeless or not can_recover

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
        return Piece.of(extracted, self.crews, self.ages_while_down)


def whole(system: System) -> Piece:
    graph = graph_of(system)
    _refuse_unknown(graph)
    graph = replace(graph, gates=tuple(map(_plainest, graph.gates)))
    return Piece.of(graph, system.crews, system.ages_while_system_down or len(graph.names) == 1)


def _plainest(gate: Node) -> Node:
    """Hot standby with a perfect switch is k of n."""
    if isinstance(gate, StandbyGroup):
        is_perfect = gate.switch_success == 1 and gate.switch is None
        if gate.dormancy == 1 and is_perfect and not gate.is_slow:
            return Vote(gate.inputs, failed=len(gate.inputs) - gate.need + 1)
    return gate


def _refuse_unknown(graph: Graph) -> None:
    if graph.is_dynamic:
        raise OutOfReach("it has a dynamic gate, a dependency, a restriction or a common cause")
    for part in graph.parts:
        features = {
            "an inspection": part.component.inspection,
            "failed_at_start": part.component.failed_at_start,
            "a common cause": part.presence < 1 or part.hazard_share < 1,
        }
        for feature in filter(features.get, features):
            raise OutOfReach(f"{part.name} has {feature}")
