"""The keys of a component that need a dynamic gate, or that cannot go with one."""

from collections.abc import Mapping, Sequence

from simcore.model.component import Component
from simcore.model.errors import KeyPath, error_at
from simcore.model.graph import Graph, Node, Spares
from simcore.model.maintenance import NO_TIME, Inspection, Preventive, takes_time

_NO_PLANNED_STOPS = (
    "dynamic gates, dependencies, sequences and exclusions cannot tell a planned stop from a "
    "failure, so with them planned work must take no time"
)


def check_dynamic_keys(
    graph: Graph,
    gates: Sequence[Node],
    components: Mapping[str, Component],
    parts_of: Mapping[str, Sequence[int]],
) -> None:
    """``gates`` are the graph's, and then those that its top does not reach."""
    spared = {node for gate in gates if isinstance(gate, Spares) for node in gate.inputs}
    for node in reversed(range(len(graph.parts), len(graph.parts) + len(gates))):
        if node in spared:
            spared.update(gates[node - len(graph.parts)].inputs)
    reads_order = graph.reads_order
    for name, component in components.items():
        if component.dormancy is not None and spared.isdisjoint(parts_of[name]):
            raise error_at(
                ("components", name, "dormancy"),
                "has no effect outside a spare_gate. A standby block has a dormancy of its own",
            )
        planned: dict[KeyPath, Inspection | Preventive | None] = {
            ("inspection",): component.inspection,
            ("preventive",): component.preventive,
        }
        for key, mode in (component.modes or {}).items():
            planned["modes", key, "inspection"] = mode.inspection
        for keys, work in planned.items():
            if reads_order and takes_time(work):
                raise error_at(("components", name, *keys, "duration"), _NO_PLANNED_STOPS)


def check_dynamic_shutdowns(graph: Graph) -> None:
    for one in graph.shutdowns if graph.reads_order else ():
        if one.shutdown.duration != NO_TIME:
            raise error_at(("shutdowns", one.name, "duration"), _NO_PLANNED_STOPS)
