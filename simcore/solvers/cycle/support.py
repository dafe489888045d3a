"""Which models the cycle kernel takes: those in which a repair's end is known at the failure."""

from collections import Counter

from simcore.model.features import features_of
from simcore.model.graph import Graph, Node, StandbyGroup, Vote, detached_series
from simcore.model.laws import Fixed, Law, causes_of, kind_without_hazard
from simcore.model.support import OPERATIONS, Support
from simcore.model.system import System, graph_of

# Past these, looking through a gate's inputs costs more than the event kernel's counting does.
_MAX_VOTE_INPUTS = 12
_MAX_UNITS = 8

SUPPORT = Support(
    supports="repair crew_list standby_dormancy switch_success modes",
    partly={
        "static_logic": "nothing is used twice, and a block that is no series has at most "
        f"{_MAX_VOTE_INPUTS} items",
        "laws": "lives have a hazard rate, and a standby unit's repair has one or is fixed above 0",
        "crew": "each serves one priority",
        "standby": f"a group has at most {_MAX_UNITS} units, each a single component",
        "common_cause": "no failure is shared, as with `beta: 0`",
    },
    ignores="labels",
    declines="fixed_probability failed_at_start stopped_ageing imperfect_repair logistic_delay "
    "pool_list spare_part preventive preventive_calendar preventive_duration inspection "
    "inspection_duration switch_delay switch network negation priority_gate spare_gate dependency "
    "restriction costs staggered revert directed renewed_modes derating capacity demand "
    f"stepped_demand tank warm_up age {OPERATIONS}",
)


def takes(system: System) -> bool:
    if SUPPORT.first_declined(features_of(system)):
        return False
    graph = graph_of(system)
    return _has_plain_cycles(graph) and _is_plain_tree(graph)


def _has_plain_cycles(graph: Graph) -> bool:
    """Whether no two failures fall at one instant, and each crew serves in order of failure."""
    components = {id(part.component): part.component for part in graph.parts}.values()
    levels = Counter(crew for crew, _ in {(c.crew, c.priority) for c in components} if crew)
    return (
        max(levels.values(), default=1) == 1
        and not graph.triggers
        and all(part.presence == 1 for part in graph.parts)
        and all(c.life and not any(map(kind_without_hazard, causes_of(c.life))) for c in components)
    )


def _is_plain_tree(graph: Graph) -> bool:
    detached = detached_series(graph)
    gates = [gate for node, gate in graph.numbered_gates() if node not in detached]
    inputs = [node for gate in gates for node in gate.inputs]
    is_tree = len({graph.top, *inputs}) == 1 + len(inputs)
    return is_tree and all(_is_plain_gate(gate, graph) for gate in gates)


def _is_plain_gate(gate: Node, graph: Graph) -> bool:
    if isinstance(gate, Vote):
        return gate.failed == 1 or len(gate.inputs) <= _MAX_VOTE_INPUTS
    return (
        isinstance(gate, StandbyGroup)
        and len(gate.inputs) <= _MAX_UNITS
        and max(gate.inputs) < len(graph.parts)
        and all(_is_never_instant(graph.parts[unit].component.repair) for unit in gate.inputs)
    )


def _is_never_instant(repair: Law | None) -> bool:
    """Repairs that end at one instant would need the event kernel's order among them."""
    return repair is None or all(
        not kind_without_hazard(cause) or (isinstance(cause, Fixed) and cause.value > 0)
        for cause in causes_of(repair)
    )
