"""Whether a system can escape failure for good, which makes its mean life infinite."""

from simcore.model.graph import (
    Connection,
    Graph,
    Node,
    Parity,
    Part,
    Priority,
    Spares,
    StandbyGroup,
    Vote,
)
from simcore.model.laws import causes_of, is_endless
from simcore.model.remembering import remembered


@remembered
def may_never_fail(graph: Graph) -> bool:
    """True where the structure proves it. False leaves the question to the histories."""
    struck = {node for trigger in graph.triggers for node in trigger.fails}
    lasting = [node not in struck and _may_last(part) for node, part in enumerate(graph.parts)]
    for gate in graph.gates:
        if isinstance(gate, Parity):
            return False
        lasting.append(_holds(gate, [lasting[node] for node in gate.inputs]))
    return lasting[graph.top]


def _may_last(part: Part) -> bool:
    component = part.component
    if part.presence < 1 or component.failed_at_start == 1:
        return part.presence < 1
    if component.life is None:
        return component.fixed_probabilities[1] > 0
    return all(map(is_endless, causes_of(component.life)))


def _holds(gate: Node, lasting: list[bool]) -> bool:
    match gate:
        case Vote():
            return lasting.count(False) < gate.failed
        case StandbyGroup():
            return all(lasting[: gate.need])
        case Priority():
            return any(lasting) if gate.needs_all else lasting[0]
        case Spares():
            return lasting[0]
        case Connection():
            return gate.is_joined(lasting)
    return False
