"""What a model leaves to chance."""

from collections.abc import Iterator

from simcore.model.graph import StandbyGroup
from simcore.model.laws import Exponential, Fixed, Law
from simcore.model.system import System, graph_of
from simcore.model.value import Value, cached


@cached
def has_chance(system: System) -> bool:
    """Whether two histories can differ."""
    is_timed_by_chance = not all(_is_certain(law) for _, law in laws_of(system))
    return is_timed_by_chance or any(0 < odd < 1 for odd in _odds_of(system))


def laws_of(system: System) -> Iterator[tuple[str, Law]]:
    """Every law that a history draws from, with its place in the model."""
    for name, component in system.components.items():
        yield from _laws_in(component, f"components.{name}")
    drawn_on = {component.spare for component in system.components.values()}
    for name, pool in system.spares.items():
        if name in drawn_on:
            yield from _laws_in(pool, f"spares.{name}")
    graph = graph_of(system)
    for name, gate in zip(graph.gate_names, graph.gates, strict=True):
        if isinstance(gate, StandbyGroup):
            yield f"{name}.switch_delay", gate.switch_delay


def _laws_in(value: Value, place: str) -> Iterator[tuple[str, Law]]:
    for key, field in vars(value).items():
        if field is None or not isinstance(field, Value):
            continue
        if isinstance(field, Law):
            yield f"{place}.{key}", field
        else:
            yield from _laws_in(field, f"{place}.{key}")


def _odds_of(system: System) -> Iterator[float]:
    graph = graph_of(system)
    for part in graph.parts:
        component = part.component
        yield from (component.fixed_probabilities[0], component.failed_at_start, part.presence)
    yield from (trigger.probability for trigger in graph.triggers)
    yield from (gate.switch_success for gate in graph.gates if isinstance(gate, StandbyGroup))


def _is_certain(law: Law) -> bool:
    return isinstance(law, Fixed) or (isinstance(law, Exponential) and law.rate == 0)
