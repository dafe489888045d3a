"""Whether anything in a model is left to chance."""

from collections.abc import Iterator

from simcore.model.graph import Graph, StandbyGroup
from simcore.model.laws import Fixed, Law
from simcore.model.value import Value


def has_chance(graph: Graph) -> bool:
    components = {id(part.component): part.component for part in graph.parts}.values()
    groups = [gate for gate in graph.gates if isinstance(gate, StandbyGroup)]
    laws = [law for component in components for law in laws_in(component)]
    laws += [group.switch_delay for group in groups]
    odds = [component.fixed_probabilities[0] for component in components]
    odds += [group.switch_success for group in groups]
    return any(not isinstance(law, Fixed) for law in laws) or any(0 < odd < 1 for odd in odds)


def laws_in(value: Value) -> Iterator[Law]:
    for _, field in value:
        if isinstance(field, Law):
            yield field
        elif isinstance(field, Value):
            yield from laws_in(field)
