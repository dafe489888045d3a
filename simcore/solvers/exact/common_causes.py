"""Common causes that need no chain."""

from collections import defaultdict
from dataclasses import replace

from simcore.model.component import Component
from simcore.model.graph import (
    Graph,
    Node,
    Priority,
    Spares,
    StandbyGroup,
    Trigger,
    Vote,
    renumbered,
)


def as_or_gates(graph: Graph) -> tuple[Graph, list[int]]:
    """Where a member only ever fails once, it is failed when its own cause or a shared one is.

    Returns the graph with those gates in place of the triggers, and the members concerned.
    """
    static = _static_causes(graph)
    if not static:
        return graph, []
    causes = defaultdict(list)
    for trigger in static:
        for member in trigger.fails:
            causes[member].append(trigger.node)
    first = len(graph.parts)
    position = {n: n if n < first else n + len(causes) for n in range(len(graph.names))}
    position |= {member: node for node, member in enumerate(causes, first)}
    gates: list[Node] = [Vote((member, *shared), 1) for member, shared in causes.items()]
    gates += [renumbered(gate, position) for gate in graph.gates]
    names = (*(graph.names[member] for member in causes), *graph.gate_names)
    rest = replace(graph, triggers=tuple(t for t in graph.triggers if t not in static))
    rewired = Graph(graph.parts, tuple(gates), names, position[graph.top])
    return with_side_effects(rewired, rest, position), list(causes)


def _static_causes(graph: Graph) -> dict[Trigger, None]:
    static = dict.fromkeys(trigger for trigger in graph.triggers if trigger.at_once)
    if not static:
        return static
    entangled = graph.below(
        *(n for n, g in graph.numbered_gates() if isinstance(g, StandbyGroup | Priority | Spares)),
        *(n for t in graph.triggers if not t.at_once for n in (t.node, *t.fails)),
        *(n for restriction in graph.restrictions for n in restriction.inputs),
        *(n for n, p in enumerate(graph.parts) if _is_tended(p.component)),
    )
    while lost := [trigger for trigger in static if not entangled.isdisjoint(trigger.fails)]:
        for trigger in lost:
            entangled.update(trigger.fails)
            del static[trigger]
    return static


def with_side_effects(graph: Graph, source: Graph, position: dict[int, int]) -> Graph:
    """The graph with those triggers and restrictions of ``source`` that have a place in it."""
    triggers = tuple(
        replace(
            trigger, node=position[trigger.node], fails=tuple(position[n] for n in trigger.fails)
        )
        for trigger in source.triggers
        if trigger.node in position
    )
    restrictions = tuple(
        replace(restriction, inputs=tuple(position[node] for node in restriction.inputs))
        for restriction in source.restrictions
        if restriction.inputs[0] in position
    )
    return replace(graph, triggers=triggers, restrictions=restrictions)


def _is_tended(component: Component) -> bool:
    return bool(component.repair or component.inspection or component.preventive)
