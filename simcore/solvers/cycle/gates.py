"""An outage on its way up the tree. Each gate works out how long it will be down."""

from simcore.compiler.instructions import larger
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers.cycle.works import LONG_AGO, Node, Works


@inlined
def fails_system(works: Works, index: int, up_at: float, now: float) -> bool:
    """Make a node down from now until ``up_at``. Returns whether that starts a system outage."""
    node = works.nodes[index]
    while True:
        before, node.up_at = node.up_at, up_at
        if node.user == NONE:
            return index == works.top and before <= now
        gate = works.nodes[node.user]
        gate.latest_input = index if before <= now else gate.latest_input
        is_alone = gate.inputs_up_at <= now
        gate.inputs_up_at = larger(gate.inputs_up_at, up_at)
        if gate.threshold > 1 and is_alone:
            return False
        if gate.threshold == 1 and up_at >= before:
            up_at = larger(gate.up_at, up_at)
        else:
            up_at = _end_of_vote(works, gate, now)
            if up_at < now:
                return False
        index, node = node.user, gate


@inlined
def up_at_of(works: Works, gate: Node, place: int) -> float:
    return works.nodes[works.inputs[gate.first_input + place]].up_at


@kernel
def _end_of_vote(works: Works, gate: Node, now: float) -> float:
    """The last moment at which enough inputs are down."""
    last = LONG_AGO
    for place in range(gate.input_count):
        end = up_at_of(works, gate, place)
        if end >= now and end > last:
            down = 0
            for other in range(gate.input_count):
                down += up_at_of(works, gate, other) >= end
            last = end if down >= gate.threshold else last
    return last
