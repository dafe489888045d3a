"""Whether anything in a model is left to chance."""

from collections.abc import Iterator

from simcore.model.graph import Graph, StandbyGroup
from simcore.model.laws import Exponential, Fixed, Law
from simcore.model.value import Value


def has_chance(graph: Graph) -> bool:
    components = {id(part.component): part.component for part in graph.parts}.values()
    groups = [gate for gate in graph.gates if isinstance(gate, StandbyGroup)]
    laws = [law for component in components for law in laws_in(component)]
    laws += [group.switch_delay for group in groups]
    odds = [component.fixed_probabilities[0] for component in components]
    odds += [component.failed_at_start for component in components]
    odds += [part.presence for part in graph.parts] + [t.probability for t in graph.triggers]
    odds += [group.switch_success for group in groups]
    return not all(map(_is_certain, laws)) or any(0 < odd < 1 for odd in odds)


def _is_certain(law: Law) -> bool:
    return isinstance(law, Fixed) or (isinstance(law, Exponential) and law.rate == 0)


def laws_in(value: Value) -> Iterator[Law]:
    for _, field in value:
        if isinstance(field, Law):
            yield field
        elif isinstance(field, Value):
            yield from laws_in(field)
