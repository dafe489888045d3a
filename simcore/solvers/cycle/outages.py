"""An outage on its way up the tree. Each gate works out how long it will be down."""

from simcore.compiler.instructions import larger, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers.cycle.state import LONG_AGO, Node, Works
from simcore.solvers.event_queue import key_at
from simcore.solvers.tally import CurvePoint, Tally, point_after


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


@inlined
def start_outage(works: Works, tally: Tally, culprit: int, now: float) -> None:
    if works.past_mission:
        works.first_failure, works.horizon = now, NONE
        return
    point = _point_at(works, tally, now)
    point.went_down += 1
    point.first_failures += not works.failures
    works.first_failure = works.first_failure if works.failures else now
    works.failures += 1
    works.components[culprit].outages += 1
    works.uptime += now - works.up_since
    works.down, works.followed_to, works.culprit = True, now, culprit


@inlined
def follow_outage(works: Works, tally: Tally, now: float) -> None:
    """Count the down time up to now, before the next failure changes its cause."""
    up_at = works.nodes[works.top].up_at
    until = smaller(up_at, now)
    elapsed = larger(until - works.followed_to, 0.0)
    works.components[works.culprit].outage_time += elapsed
    if len(works.crews) + len(works.groups) == 0:
        works.repairing += elapsed
        works.followed_to = until
    while works.followed_to < until:
        _follow_cause(works, until)
    if up_at <= now:
        _point_at(works, tally, up_at).went_down -= 1
        works.down, works.up_since = False, up_at


@inlined
def _point_at(works: Works, tally: Tally, time: float) -> CurvePoint:
    return point_after(tally, works.grid, time, key_at(time, 0, works.tag_mask))


@inlined
def _follow_cause(works: Works, until: float) -> None:
    """For as long as one cause holds. Each gate is followed to the input that failed last."""
    index, since = works.top, works.followed_to
    while index >= len(works.components):
        node = works.nodes[index]
        if works.nodes[node.latest_input].up_at <= since:
            node.latest_input = _first_failed_input(works, node, since)
        index = node.latest_input
        until = smaller(until, works.nodes[index].up_at)
    component = works.components[index]
    if component.group != NONE:
        node, down = works.nodes[works.groups[component.group].node], 0
        for place in range(node.input_count):
            end = up_at_of(works, node, place)
            down += end > since
            until = smaller(until, end) if end > since else until
        if down < node.threshold:
            works.switching, works.followed_to = works.switching + (until - since), until
            return
    start = larger(smaller(component.repair_start, until), since)
    works.queueing += start - since
    works.repairing += until - start
    works.followed_to = until


@kernel
def _first_failed_input(works: Works, node: Node, time: float) -> int:
    place = 0
    while up_at_of(works, node, place) <= time:
        place += 1
    return works.inputs[node.first_input + place]
