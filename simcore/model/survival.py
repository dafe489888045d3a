"""Whether a system can escape failure for good, which makes its mean life infinite."""

import math

from simcore.model.component import Component
from simcore.model.graph import Connection, Graph, Node, Parity, StandbyGroup, Vote
from simcore.model.laws import Exponential, causes_of


def may_never_fail(graph: Graph) -> bool:
    """True where the structure proves it. False leaves the question to the histories."""
    lasting = [_may_last(part.component) for part in graph.parts]
    for gate in graph.gates:
        if isinstance(gate, Parity):
            return False
        lasting.append(_holds(gate, [lasting[node] for node in gate.inputs]))
    return lasting[graph.top]


def _may_last(component: Component) -> bool:
    if component.life is None:
        return component.fixed_probabilities[1] > 0
    causes = causes_of(component.life)
    return all(isinstance(law, Exponential) and law.scale == math.inf for law in causes)


def _holds(gate: Node, lasting: list[bool]) -> bool:
    match gate:
        case Vote():
            return lasting.count(False) < gate.failed
        case StandbyGroup():
            return all(lasting[: gate.need])
        case Connection():
            return gate.is_joined(lasting)
    return False
