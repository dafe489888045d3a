"""Which models the lifetime kernel takes: those whose life is an order statistic or a sum."""

from collections import Counter

from simcore.model.features import features_of
from simcore.model.graph import Graph, Node, StandbyGroup, Vote, depends_on
from simcore.model.laws import Law, is_never_zero
from simcore.model.support import OPERATIONS, Support
from simcore.model.system import System, graph_of

# Past this, sorting by insertion costs more than the event kernel does.
_MAX_ROWS_IN_A_GATE = 64

SUPPORT = Support(
    supports="laws fixed_probability crew_list modes",
    partly={
        "static_logic": f"in each k of n, k or n - k + 1 is at most {_MAX_ROWS_IN_A_GATE}, and the "
        "structure is not very wide",
        "standby": "one unit is needed, and each is a single component that is used nowhere else "
        "and whose life is never zero",
        "common_cause": "the members have fixed probabilities",
    },
    ignores="labels",
    declines="failed_at_start stopped_ageing repair imperfect_repair logistic_delay crew pool_list "
    "spare_part preventive preventive_calendar preventive_duration inspection inspection_duration "
    "standby_dormancy switch_success switch_delay switch network negation priority_gate spare_gate "
    "dependency restriction costs staggered revert directed renewed_modes derating capacity "
    f"demand stepped_demand tank warm_up age {OPERATIONS}",
)


def takes(system: System) -> bool:
    graph = graph_of(system)
    if SUPPORT.first_declined(features_of(system)) or graph.triggers:
        return False
    readers = count_readers(graph)
    return all(part.presence == 1 for part in graph.parts) and all(
        _is_order_or_sum(gate, graph, readers) for gate in graph.gates
    )


def count_readers(graph: Graph) -> Counter[int]:
    return Counter(node for gate in graph.gates for node in depends_on(gate))


def rows_kept(gate: Vote) -> int:
    """How many of its earliest or latest inputs a vote has to keep."""
    return min(gate.failed, len(gate.inputs) - gate.failed + 1)


def is_positive(life: Law | None) -> bool:
    """A spare that fails as it starts needs the event kernel's order within an instant."""
    return life is not None and is_never_zero(life)


def _is_order_or_sum(gate: Node, graph: Graph, readers: Counter[int]) -> bool:
    if isinstance(gate, Vote):
        return rows_kept(gate) <= _MAX_ROWS_IN_A_GATE
    return (
        isinstance(gate, StandbyGroup)
        and gate.need == 1
        and all(unit < len(graph.parts) and readers[unit] == 1 for unit in gate.inputs)
        and all(is_positive(graph.parts[unit].component.life) for unit in gate.inputs)
    )
