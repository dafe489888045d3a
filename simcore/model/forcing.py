"""Which models the rare method can take, and which of their failures it can settle in advance."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain

from simcore.model import laws
from simcore.model.errors import ModelError
from simcore.model.graph import Graph, Parity, Part, Spares, StandbyGroup
from simcore.model.laws import kind_without_hazard
from simcore.model.system import System, graph_of


def check_can_be_forced(system: System) -> None:
    if (obstacle := obstacle_to_forcing(system)) is not None:
        raise refusal(*obstacle)


def refusal(place: str, feature: str) -> ModelError:
    return ModelError(
        f"{place}: the rare method cannot handle {feature}. Use the plain method, or exact"
    )


def obstacle_to_forcing(system: System) -> tuple[str, str] | None:
    """The place and the name of the first feature that the method cannot handle."""
    graph = graph_of(system)
    return next(chain(_in_structure(graph), _in_components(graph)), None)


def lasting_parts(graph: Graph) -> set[int]:
    """The parts that fail once at most, at a time drawn at the start that nothing moves."""
    switched = [gate for gate in graph.gates if isinstance(gate, StandbyGroup | Spares)]
    moved = graph.below(*(node for gate in switched for node in gate.inputs))
    moved |= {node for trigger in graph.triggers for node in (trigger.node, *trigger.fails)}
    return {
        index
        for index, part in enumerate(graph.parts)
        if index not in moved
        and isinstance(part.component.life, laws.SingleLaw)
        and part.component.repair is None
        and part.component.preventive is None
    }


def _in_structure(graph: Graph) -> Iterator[tuple[str, str]]:
    if any(not trigger.at_once for trigger in graph.triggers):
        yield "fault_tree.dependencies", "dependencies"
    for restriction in graph.restrictions:
        key = "sequences" if restriction.is_sequence else "exclusions"
        yield f"fault_tree.{key}", key
    spare_gates = [gate for gate in graph.gates if isinstance(gate, Spares)]
    holders = Counter(node for gate in spare_gates for node in gate.inputs)
    negated = [False] * len(graph.parts)
    for name, gate in zip(graph.gate_names, graph.gates, strict=True):
        has_negation = any(negated[node] for node in gate.inputs)
        negated.append(has_negation or isinstance(gate, Parity))
        if isinstance(gate, Parity) and not gate.odd and has_negation:
            yield name, "a not with another not or an xor below it"
        if isinstance(gate, Spares) and any(holders[node] > 1 for node in gate.inputs):
            yield name, "a spare_gate that shares its spares"
        if isinstance(gate, StandbyGroup) and gate.switch is not None:
            yield name, "a switch component"
        if isinstance(gate, StandbyGroup) and gate.is_slow:
            yield name, "a switch_delay"


def _in_components(graph: Graph) -> Iterator[tuple[str, str]]:
    lasting = lasting_parts(graph)
    for index, part in enumerate(graph.parts):
        for feature in _in_part(part, is_lasting=index in lasting):
            yield f"components.{part.name}", feature


def _in_part(part: Part, *, is_lasting: bool) -> Iterator[str]:
    component = part.component
    if component.spare is not None:
        yield "spare parts"
    if component.failed_at_start:
        yield "failed_at_start"
    for key, work in ("preventive", component.preventive), ("inspection", component.inspection):
        if work is not None and work.duration != laws.Fixed(value=0):
            yield f"{key} work with a duration"
    if component.life is not None and not is_lasting:
        for cause in laws.causes_of(component.life):
            if (kind := kind_without_hazard(cause)) is not None:
                yield f"{kind}, which has no hazard rate"
