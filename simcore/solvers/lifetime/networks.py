"""When a network fails: a path fails with its first link, and the network with its last path.

Junctions are eliminated one at a time, those with the fewest links first. Each is replaced by a
link for every way through it, which keeps the work near linear in a network that is nearly a tree.
"""

import heapq
from collections import defaultdict
from collections.abc import Sequence

from simcore.model.graph import Connection
from simcore.solvers.lifetime.actions import EARLIER, LATER
from simcore.solvers.lifetime.program import NoFormulaError, Program

# Past this, writing the steps costs more than most runs would gain.
_SPARE_WAYS, _WAYS_FOR_A_LINK = 1 << 14, 8


def network_failure(program: Program, network: Connection, failures: Sequence[int]) -> int:
    """``failures`` are those of its links."""
    leaving: defaultdict[int, dict[int, int]] = defaultdict(dict)
    entering: defaultdict[int, set[int]] = defaultdict(set)

    def link(start: int, end: int, failure: int) -> None:
        if start not in (end, network.sink) and end != 0:
            other = leaving[start].get(end)
            leaving[start][end] = failure if other is None else program.add(LATER, other, failure)
            entering[end].add(start)

    def ways_through(junction: int) -> int:
        return len(entering[junction]) * len(leaving[junction])

    for (start, end), failure in zip(network.ends, failures, strict=True):
        link(start, end, failure)
        if not network.directed:
            link(end, start, failure)
    inner = {junction for ends in network.ends for junction in ends} - {0, network.sink}
    queue = sorted((ways_through(junction), junction) for junction in inner)
    allowed = _SPARE_WAYS + _WAYS_FOR_A_LINK * len(failures)
    while queue:
        ways, junction = heapq.heappop(queue)
        if ways < ways_through(junction):
            heapq.heappush(queue, (ways_through(junction), junction))
            continue
        if (allowed := allowed - ways) < 0:
            raise NoFormulaError
        onwards = leaving.pop(junction)
        for end in onwards:
            entering[end].remove(junction)
        for start in entering.pop(junction):
            first = leaving[start].pop(junction)
            for end, second in onwards.items():
                # In one order, so that the way back shares the step.
                link(start, end, program.add(EARLIER, *sorted((first, second))))
    return leaving[0][network.sink]
