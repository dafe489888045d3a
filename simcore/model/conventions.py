"""The points on which tools for dynamic trees disagree, as notes on a model that meets them."""

from collections import Counter
from collections.abc import Iterator

from simcore.model.errors import listing
from simcore.model.graph import Graph, Priority, Spares, activators, top_module


def conventions_met(graph: Graph) -> Iterator[str]:
    if graph.is_dynamic:
        yield from _of_spares(graph)
        yield from _of_restrictions(graph)
        yield from _of_dependents(graph)


def _spare_gates(graph: Graph) -> dict[int, Spares]:
    return {node: gate for node, gate in graph.numbered_gates() if isinstance(gate, Spares)}


def _restricted(graph: Graph) -> list[int]:
    return [node for restriction in graph.restrictions for node in restriction.inputs]


def _of_spares(graph: Graph) -> Iterator[str]:
    if not _spare_gates(graph).keys().isdisjoint(activators(graph)):
        yield (
            "Spare gates are nested, and tools differ there. Here an inner gate claims spares "
            "even while it is not in use, and they stay dormant until it is."
        )
    parts = [graph.parts[node] for node in sorted(top_module(graph)) if node < len(graph.parts)]
    if in_use := [part.name for part in parts if part.component.dormancy not in (None, 1)]:
        yield (
            f"The dormancy of {listing(in_use)} has no effect: what the top also reaches without "
            "a spare gate is in use from the start."
        )


def _of_restrictions(graph: Graph) -> Iterator[str]:
    dependents = [node for each in graph.triggers if not each.at_once for node in each.fails]
    if not graph.below(*_restricted(graph)).isdisjoint(dependents):
        yield (
            "A sequence or an exclusion may hold back a dependent, and tools differ there. Here it "
            "fails as soon as it is allowed to, as in Storm."
        )
    if any(
        sum(len(graph.below(node)) for node in each.inputs) > len(graph.below(*each.inputs))
        for each in graph.restrictions
        if each.is_sequence
    ):
        yield (
            "Items of a sequence share a component, and tools differ there. Here items that fail "
            "together are in order. Storm may forbid that failure."
        )


def _of_dependents(graph: Graph) -> Iterator[str]:
    spares = _spare_gates(graph)
    holders = Counter(node for gate in spares.values() for node in gate.inputs)
    contested = [n for n, gate in spares.items() if any(holders[used] > 1 for used in gate.inputs)]
    ordered = [node for node, gate in graph.numbered_gates() if isinstance(gate, Priority)]
    sensitive = graph.below(*contested, *ordered, *_restricted(graph))
    if sum(node in sensitive for trigger in graph.triggers for node in trigger.fails) > 1:
        yield (
            "The order of dependents may matter, and tools differ there. Here they fail one at "
            "a time, in the order of the file."
        )
