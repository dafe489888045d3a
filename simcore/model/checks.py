"""Checks on a finished graph: what nothing uses, and what cannot go together."""

from collections.abc import Iterator, Mapping, Sequence

from simcore.model.component import Component
from simcore.model.errors import Problem, error_at
from simcore.model.graph import Graph, Node, Priority, Spares
from simcore.model.laws import Fixed

Components = Mapping[str, Component]
NodesOf = Mapping[str, Sequence[int]]


def slips_in(graph: Graph, components: Components, nodes_of: NodesOf) -> Iterator[Problem]:
    used = graph.below(
        graph.top,
        *(trigger.node for trigger in graph.triggers),
        *(node for restriction in graph.restrictions for node in restriction.inputs),
        *(node for node, gate in graph.numbered_gates() if isinstance(gate, Spares)),
    )
    for name in components:
        if idle := [graph.names[node] for node in nodes_of[name] if node not in used]:
            whole = len(idle) == len(nodes_of[name])
            listed = name if whole else ", ".join(idle[:5]) + (", ..." if idle[5:] else "")
            yield Problem(f"nothing uses {listed}", ("components", name))


def check_dynamics(
    graph: Graph, components: Components, nodes_of: NodesOf, gates: Sequence[Node]
) -> None:
    """``gates`` has also those that the top does not reach."""
    spared = {node for gate in gates if isinstance(gate, Spares) for node in gate.inputs}
    for node in reversed(range(len(graph.parts), len(graph.parts) + len(gates))):
        if node in spared:
            spared.update(gates[node - len(graph.parts)].inputs)
    reads_order = (
        graph.restrictions
        or any(isinstance(gate, Priority | Spares) for gate in graph.gates)
        or not all(trigger.at_once for trigger in graph.triggers)
    )
    for name, component in components.items():
        if component.dormancy is not None and spared.isdisjoint(nodes_of[name]):
            raise error_at(
                ("components", name, "dormancy"),
                "has no effect outside a spare_gate. A standby block has a dormancy of its own",
            )
        for key, work in (
            ("inspection", component.inspection),
            ("preventive", component.preventive),
        ):
            if reads_order and work and work.duration != Fixed(value=0):
                raise error_at(
                    ("components", name, key, "duration"),
                    "dynamic gates, dependencies, sequences and exclusions cannot tell a planned "
                    "stop from a failure, so with them planned work must take no time",
                )
