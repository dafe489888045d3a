"""What each node of a graph passes, given what its parts pass (rule 14)."""

import math
from collections import defaultdict
from collections.abc import Sequence

from simcore.model.graph import (
    Connection,
    During,
    Graph,
    Node,
    Reserve,
    Restarter,
    SharedLoad,
    StandbyGroup,
    Vote,
)
from simcore.model.value import cached


@cached
def design_flows(graph: Graph) -> list[float]:
    """What each node passes when all works. Infinity is any amount."""
    flows = [part.component.capacity or math.inf for part in graph.parts]
    for gate in graph.gates:
        flows.append(flow_through(gate, [flows[node] for node in gate.inputs]))
    return flows


def greatest_flows(graph: Graph) -> list[float]:
    """The most that each node can pass. It is above the design where a spare is the larger unit."""
    flows = design_flows(graph)[: len(graph.parts)]
    for gate in graph.gates:
        inputs = [flows[node] for node in gate.inputs]
        is_group = isinstance(gate, StandbyGroup)
        flows.append(flow_through(gate, sorted(inputs, reverse=True) if is_group else inputs))
    return flows


def is_series(gate: Node) -> bool:
    """Whether it passes the least of its inputs, and not their sum."""
    if isinstance(gate, Vote):
        return gate.failed == 1 and not gate.adds_up
    return isinstance(gate, Reserve | Restarter | During)


def flow_through(gate: Node, inputs: Sequence[float]) -> float:
    """A standby group is taken to run the first of its units that pass something.

    A timer is taken to have run out, and all phases to hold at once.
    """
    passing = [flow for flow in inputs if flow]
    match gate:
        case Vote() if is_series(gate):
            return min(inputs)
        case Reserve() | Restarter() | During():
            return inputs[0]
        case Vote() | SharedLoad():
            return math.fsum(passing) if len(inputs) - len(passing) < gate.failed else 0.0
        case StandbyGroup():
            total = math.fsum(passing[: gate.need])
            return 0.0 if total == math.inf and len(passing) < gate.need else total
        case Connection():
            return _maximum_flow(gate, inputs)
    raise AssertionError("a fault tree has no flow")


def _maximum_flow(network: Connection, capacities: Sequence[float]) -> float:
    """By Edmonds and Karp's shortest augmenting paths."""
    room: defaultdict[int, defaultdict[int, float]] = defaultdict(lambda: defaultdict(float))
    for (start, end), capacity in zip(network.ends, capacities, strict=True):
        room[start][end] += capacity
        room[end][start] += 0.0 if network.directed else capacity
    total = 0.0
    while total < math.inf:
        came_from, reached = {0: 0}, [0]
        for junction in reached:
            onward = [to for to, left in room[junction].items() if left and to not in came_from]
            came_from |= dict.fromkeys(onward, junction)
            reached += onward
        if network.sink not in came_from:
            break
        path, junction = [], network.sink
        while junction:
            path.append((came_from[junction], junction))
            junction = came_from[junction]
        total += (more := min(room[start][end] for start, end in path))
        for start, end in path:
            room[start][end] -= more
            room[end][start] += more
    return total
