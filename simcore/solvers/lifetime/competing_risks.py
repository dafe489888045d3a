"""Identical components in series that seldom fail in the mission are taken as competing risks.

The one with the lowest bits fails first, so one life is computed for them all. Only the components'
own tallies need the others, and only those whose bits are low enough to fail in the mission.
"""

import math
from collections import Counter, defaultdict

from simcore.model import laws
from simcore.model.graph import Graph, Part, Vote
from simcore.solvers.lifetime.dormancy import dormancy_in
from simcore.solvers.lifetime.support import negated_nodes

Rivals = dict[int, list[int]]
"""For the first of each set of competing risks, the whole set."""

_MAX_PROBABILITY = 0.25


def rivals_in(graph: Graph, mission: float) -> Rivals:
    """Modes do not compete, since their component counts their failures history by history."""
    readers = Counter(node for gate in graph.gates for node in gate.inputs)
    involved = {graph.top, *dormancy_in(graph).unit_of}
    involved.update(node for trigger in graph.triggers for node in (trigger.node, *trigger.fails))
    identical = defaultdict(list)
    for node, gate in graph.gates_of(Vote):
        for used in gate.inputs if gate.failed == 1 and node not in negated_nodes(graph) else ():
            if used < len(graph.parts) and readers[used] == 1 and used not in involved:
                part = graph.parts[used]
                if not part.is_mode and failure_probability(part, mission) < _MAX_PROBABILITY:
                    identical[node, part.component.life].append(used)
    return {members[0]: members for members in identical.values() if len(members) > 1}


def failure_probability(part: Part, mission: float) -> float:
    """In the mission, for the laws that can be competing risks. For any other it is 1."""
    life = part.component.life
    if isinstance(life, laws.Exponential) and life.scale < math.inf:
        shape, location = 1.0, 0.0
    elif isinstance(life, laws.Weibull) and laws.is_never_zero(life):
        shape, location = life.shape, life.location
    else:
        return 1.0
    age = max(mission * (1 + 1e-8) - location, 0.0) / life.scale
    return -math.expm1(-(min(age, 1.0) ** shape))
