"""Which models the rare method can take, and which of their failures it can settle in advance."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain

from simcore.model import laws
from simcore.model.errors import ModelError, spell
from simcore.model.features import features_of
from simcore.model.graph import Graph, Parity, Spares, StandbyGroup
from simcore.model.laws import kind_without_hazard
from simcore.model.support import OPERATIONS, Support
from simcore.model.system import System, graph_of

SUPPORT = Support(
    supports="static_logic fixed_probability stopped_ageing repair imperfect_repair logistic_delay "
    "crew preventive preventive_calendar inspection standby standby_dormancy switch_success "
    "network priority_gate common_cause modes staggered revert",
    partly={
        "laws": "a life that is repaired, renewed, in standby, under a common cause or a "
        "`first_of` must have a hazard rate: it is not fixed or empirical, and never below zero",
        "negation": "no `not` has a `not` or an `xor` below it, and neither stands over events "
        "that are more than 99% certain",
        "spare_gate": "they share no spare",
    },
    ignores="labels crew_list pool_list costs",
    declines="failed_at_start spare_part preventive_duration inspection_duration switch_delay "
    "switch dependency restriction directed renewed_modes derating capacity "
    f"demand stepped_demand tank warm_up age {OPERATIONS}",
)


def check_can_be_forced(system: System) -> None:
    if (obstacle := obstacle_to_forcing(system)) is not None:
        raise refusal(*obstacle)


def refusal(place: str, feature: str) -> ModelError:
    return ModelError(
        f"{place}: the rare method cannot handle {feature}. Use the plain method, or exact"
    )


def obstacle_to_forcing(system: System) -> tuple[str, str] | None:
    """The place and the name of the first feature that the method cannot handle."""
    if use := SUPPORT.first_declined(features_of(system)):
        return spell(use.path), use.words
    graph = graph_of(system)
    return next(chain(_in_structure(graph), _in_lives(graph)), None)


def parts_that_fail_once(graph: Graph) -> set[int]:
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


def _in_lives(graph: Graph) -> Iterator[tuple[str, str]]:
    failing_once = parts_that_fail_once(graph)
    for index, part in enumerate(graph.parts):
        if part.component.life is not None and index not in failing_once:
            for kind in filter(None, map(kind_without_hazard, laws.causes_of(part.component.life))):
                yield f"components.{part.name}", f"{kind}, which has no hazard rate"
