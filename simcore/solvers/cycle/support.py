"""Which models the cycle kernel takes: plain trees of components that come back by themselves."""

from collections import Counter, defaultdict
from collections.abc import Container

from simcore.model.component import Component
from simcore.model.features import features_of
from simcore.model.graph import Graph, Node, StandbyGroup, Vote, detached_series
from simcore.model.laws import Empirical, Fixed, Law, SingleLaw, causes_of, kind_without_hazard
from simcore.model.support import OPERATIONS, Support
from simcore.model.system import System, crew_sizes, graph_of
from simcore.model.value import cached
from simcore.solvers.ties import has_atoms

# Past these, looking through inputs or members costs more than the event kernel's counting does.
_MAX_VOTE_INPUTS = 24
_MAX_QUEUEING_IN_SERIES = 200
_MAX_UNITS = 8
_MAX_MEMBERS = 100
# Each lane has its own copy of every component.
_MAX_PARTS = 30_000

SUPPORT = Support(
    supports="repair imperfect_repair logistic_delay crew_list preventive preventive_calendar "
    "staggered preventive_duration standby_dormancy switch_success costs modes",
    partly={
        "static_logic": "nothing is used twice, a block that is no series has at most "
        f"{_MAX_VOTE_INPUTS} items, and there are at most {_MAX_PARTS:,} components",
        "laws": "lives have a hazard rate, and a standby unit's repair is never instant",
        "crew": "one that does not serve in the order of the failures has at most "
        f"{_MAX_MEMBERS} members, no instant repair and no standby unit",
        "inspection": "the component has no preventive work",
        "standby": f"a group has at most {_MAX_UNITS} units, each a single component without "
        "planned work or imperfect repair",
        "common_cause": "no failure is shared, as with `beta: 0`",
    },
    ignores="labels",
    declines="fixed_probability failed_at_start stopped_ageing pool_list spare_part "
    "inspection_duration switch_delay switch network negation priority_gate spare_gate dependency "
    "restriction revert directed renewed_modes derating capacity demand stepped_demand tank "
    f"warm_up age {OPERATIONS}",
)


def takes(system: System) -> bool:
    if SUPPORT.first_declined(features_of(system)):
        return False
    graph, queueing = graph_of(system), queueing_crews(system)
    return (
        max(len(graph.parts), len(system.crews)) <= _MAX_PARTS
        and not graph.triggers
        and all(part.presence == 1 for part in graph.parts)
        and all(_has_plain_cycles(one, queueing) for one in distinct_components(graph))
        and all(busy_crews(system)[name] <= _MAX_MEMBERS for name in queueing)
        and _is_plain_tree(graph, queueing)
    )


@cached
def distinct_components(graph: Graph) -> list[Component]:
    return list({id(part.component): part.component for part in graph.parts}.values())


@cached
def busy_crews(system: System) -> dict[str, int]:
    """The size of each crew that can have more jobs than members."""
    users = Counter(part.component.crew for part in graph_of(system).parts)
    return {name: size for name, size in crew_sizes(system).items() if size < users[name]}


@cached
def queueing_crews(system: System) -> dict[str, list[Component]]:
    """The crews that may not serve in the order of the failures, with their components."""
    served = defaultdict(list)
    for component in distinct_components(graph_of(system)):
        served[component.crew].append(component)
    return {name: served[name] for name in busy_crews(system) if not _come_in_order(served[name])}


def _come_in_order(components: list[Component]) -> bool:
    calls = {(component.priority, component.logistic_delay) for component in components}
    return (
        len(calls) == 1
        and all(delay is None or isinstance(delay, Fixed) for _, delay in calls)
        and not any(component.preventive or component.inspection for component in components)
    )


def _has_plain_cycles(component: Component, queueing: Container[str | None]) -> bool:
    """Whether it fails at no exact instant, and its returns need no order within one."""
    return (
        component.life is not None
        and not has_atoms(component.life)
        and not (component.preventive and component.inspection)
        and not (can_be_instant(component.repair) and component.crew in queueing)
    )


def _is_plain_tree(graph: Graph, queueing: Container[str | None]) -> bool:
    detached = detached_series(graph)
    gates = [gate for node, gate in graph.numbered_gates() if node not in detached]
    inputs = [node for gate in gates for node in gate.inputs]
    is_tree = len({graph.top, *detached, *inputs}) == 1 + len(detached) + len(inputs)
    units = {unit for gate in gates if isinstance(gate, StandbyGroup) for unit in gate.inputs}
    return (
        is_tree
        and not any(graph.parts[unit].is_mode for unit in units if unit < len(graph.parts))
        and all(_is_plain_gate(gate, graph, queueing) for gate in gates)
    )


def _is_plain_gate(gate: Node, graph: Graph, queueing: Container[str | None]) -> bool:
    if isinstance(gate, Vote) and len(gate.inputs) <= _MAX_VOTE_INPUTS:
        return True
    components = [graph.parts[node].component for node in gate.inputs if node < len(graph.parts)]
    if isinstance(gate, Vote):
        queued = sum(component.crew in queueing for component in components)
        return gate.failed == 1 and queued <= _MAX_QUEUEING_IN_SERIES
    return (
        isinstance(gate, StandbyGroup)
        and len(components) == len(gate.inputs) <= _MAX_UNITS
        and all(_is_plain_unit(unit) and unit.crew not in queueing for unit in components)
    )


def _is_plain_unit(unit: Component) -> bool:
    is_maintained = unit.preventive or unit.inspection or unit.restoration != 1
    return not is_maintained and not can_be_instant(unit.repair)


def can_be_instant(duration: Law | None) -> bool:
    return duration is not None and any(map(_can_be_zero, causes_of(duration)))


def _can_be_zero(law: SingleLaw) -> bool:
    if isinstance(law, Fixed | Empirical):
        return 0 in (law.values if isinstance(law, Empirical) else [law.value])
    return bool(kind_without_hazard(law))
