"""Whether a system may never fail, so that its mean time to failure is infinite."""

from collections import Counter

from simcore.model.graph import (
    Connection,
    During,
    Graph,
    Node,
    Parity,
    Part,
    Priority,
    Reserve,
    Restarter,
    SharedLoad,
    Spares,
    StandbyGroup,
    Vote,
    in_series,
)
from simcore.model.laws import causes_of, is_endless, is_never_zero
from simcore.model.maintenance import NO_TIME, takes_time
from simcore.model.value import cached


@cached
def may_never_fail(graph: Graph) -> bool:
    """True where the structure proves it. False leaves the question to the histories."""
    if graph.has_limited_flow:
        return False
    struck = {node for trigger in graph.triggers for node in trigger.fails}
    sound = lasting_parts(graph) - struck - stopped_while_up(graph)
    lasting = [node in sound for node in range(len(graph.parts))]
    for gate in graph.gates:
        if isinstance(gate, Parity):
            return False
        lasting.append(_holds(gate, [lasting[node] for node in gate.inputs]))
    return lasting[graph.top]


def lasting_parts(graph: Graph) -> set[int]:
    """Those that may never fail of themselves: by their laws, or since no phase ages them."""
    idle = Counter(part for one in graph.phases for part, factor in one.factors if not factor)
    ageless = {part for part, phases in idle.items() if phases == len(graph.phases)}
    return {node for node, part in enumerate(graph.parts) if _may_last(part, node in ageless)}


def stopped_while_up(graph: Graph) -> set[int]:
    """The parts that planned work may take out while the others have to keep the system up."""
    timed = [set(one.parts) for one in graph.shutdowns if one.shutdown.duration != NO_TIME]
    timed += [
        {node}
        for node, part in enumerate(graph.parts)
        if takes_time(part.component.preventive) or takes_time(part.component.inspection)
        if not part.renews
    ]
    if not timed:
        return set()
    critical, causes = in_series(graph), {node for node, _ in graph.common_causes}
    used = {node for node in graph.below(graph.top) if node < len(graph.parts)} - causes
    return set().union(*(one for one in timed if one.isdisjoint(critical) and not one >= used))


def _may_last(part: Part, is_ageless: bool) -> bool:
    component = part.component
    if part.presence < 1 or component.failed_at_start == 1:
        return part.presence < 1
    if component.life is None:
        return component.fixed_probabilities[1] > 0
    if is_ageless and is_never_zero(component.life):
        return True
    return all(map(is_endless, causes_of(component.life)))


def _holds(gate: Node, lasting: list[bool]) -> bool:
    match gate:
        case Vote() | SharedLoad():
            return lasting.count(False) < gate.failed
        case StandbyGroup():
            return all(lasting[: gate.need])
        case Priority():
            return any(lasting) if gate.needs_all else lasting[0]
        case Spares() | Reserve() | Restarter() | During():
            return lasting[0]
        case Connection():
            return gate.is_joined(lasting)
    return False
