"""Which parts each shutdown stops (rule 20)."""

from collections.abc import Mapping
from dataclasses import replace

from simcore.model.dynamic_keys import check_dynamic_shutdowns
from simcore.model.errors import KeyPath, error_at
from simcore.model.graph import Graph, WiredShutdown
from simcore.model.shutdowns import Shutdown
from simcore.model.wiring import Wiring


def with_shutdowns(graph: Graph, wiring: Wiring, shutdowns: Mapping[str, Shutdown]) -> Graph:
    if not shutdowns:
        return graph
    wired = []
    for name, shutdown in shutdowns.items():
        parts = _stopped_by(shutdown, graph, wiring, ("shutdowns", name, "of"))
        causes = [node for node, members in graph.common_causes if parts.issuperset(members)]
        wired.append(WiredShutdown(name, shutdown, tuple(sorted(parts)), tuple(sorted(causes))))
    graph = replace(graph, shutdowns=tuple(wired))
    check_dynamic_shutdowns(graph)
    return graph


def _stopped_by(shutdown: Shutdown, graph: Graph, wiring: Wiring, path: KeyPath) -> set[int]:
    """A block that has one mode of a component stops all of them."""
    parts: set[int] = set()
    for index, name in enumerate(shutdown.of or wiring.components):
        if name.casefold() == "all" and name not in (*wiring.components, *wiring.named):
            raise error_at(path, f"undefined name '{name}'. To stop everything, leave out 'of'")
        under = wiring.parts_under(name, (*path, index))
        first = graph.parts[under[0]]
        if name not in wiring.named and first.mode_of and _names_a_mode(name, wiring):
            whole = name[: len(name) - len(first.name) + len(first.mode_of)]
            cause = f"'{name}' is a mode, and a shutdown stops a whole component: '{whole}'"
            raise error_at((*path, index), cause)
        parts.update(under)
    touched = (whole.parts for whole in graph.with_modes if not parts.isdisjoint(whole.parts))
    return parts | {part for modes in touched for part in modes if graph.parts[part].is_mode}


def _names_a_mode(name: str, wiring: Wiring) -> bool:
    owner = wiring.parts[wiring.part_nodes_of[name][0]].mode_of
    return name not in wiring.components and name != owner
