"""Outages: their propagation up the tree, and the system's down time by cause."""

from simcore.compiler.instructions import larger, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers.cycle.assemblies import count_downtime
from simcore.solvers.cycle.periods import count_in_periods
from simcore.solvers.cycle.state import LONG_AGO, CycleState, Node
from simcore.solvers.event_queue import key_at
from simcore.solvers.tally import CurvePoint, Tally, point_after


@inlined
def fails_system(plant: CycleState, index: int, up_at: float, now: float, itemises: bool) -> bool:
    """Make a node down from now until ``up_at``. Returns whether that starts a system outage."""
    node = plant.nodes[index]
    while True:
        before, node.up_at = node.up_at, up_at
        if itemises and len(plant.subtotals):
            count_downtime(plant, index, before, up_at, now)
        if node.parent == NONE:
            return index == plant.top and before <= now
        gate = plant.nodes[node.parent]
        gate.latest_input = index if before <= now else gate.latest_input
        is_alone = gate.inputs_up_at <= now
        gate.inputs_up_at = larger(gate.inputs_up_at, up_at)
        if gate.threshold > 1 and is_alone:
            return False
        if gate.threshold == 1 and up_at >= before:
            up_at = larger(gate.up_at, up_at)
        else:
            up_at = _end_of_vote(plant, gate, now)
            if up_at < now:
                return False
        index, node = node.parent, gate


@inlined
def input_up_at(plant: CycleState, gate: Node, place: int) -> float:
    return plant.nodes[plant.inputs[gate.first_input + place]].up_at


@kernel
def _end_of_vote(plant: CycleState, gate: Node, now: float) -> float:
    """The last moment at which enough inputs are down."""
    last = LONG_AGO
    for place in range(gate.input_count):
        end = input_up_at(plant, gate, place)
        if end >= now and end > last:
            down = 0
            for other in range(gate.input_count):
                down += input_up_at(plant, gate, other) >= end
            last = end if down >= gate.threshold else last
    return last


@inlined
def start_outage(
    plant: CycleState, tally: Tally, initiator: int, now: float, itemises: bool
) -> None:
    if plant.past_mission:
        plant.first_failure, plant.horizon = now, NONE
        return
    point = _point_at(plant, tally, now)
    point.went_down += 1
    point.first_failures += not plant.failures
    plant.first_failure = plant.first_failure if plant.failures else now
    plant.failures += 1
    plant.components[initiator].outages += 1
    plant.uptime += now - plant.up_since
    plant.down, plant.counted_to, plant.initiator = True, now, initiator
    if itemises:
        plant.down_since = now


@inlined
def count_outage(plant: CycleState, tally: Tally, now: float, itemises: bool) -> None:
    """Count the down time up to now, before the next failure changes its cause."""
    up_at = plant.nodes[plant.top].up_at
    until = smaller(up_at, now)
    elapsed = larger(until - plant.counted_to, 0.0)
    plant.components[plant.initiator].outage_time += elapsed
    if len(plant.crews) + len(plant.groups) == 0:
        plant.repairing += elapsed
        plant.counted_to = until
    while plant.counted_to < until:
        _count_cause(plant, until)
    if up_at <= now:
        _point_at(plant, tally, up_at).went_down -= 1
        plant.down, plant.up_since = False, up_at
        if itemises and len(tally.periods):
            count_in_periods(plant, tally, up_at)


@inlined
def _point_at(plant: CycleState, tally: Tally, time: float) -> CurvePoint:
    return point_after(tally, plant.grid, time, key_at(time, 0, plant.tag_mask))


@inlined
def _count_cause(plant: CycleState, until: float) -> None:
    """For as long as one cause holds. Each gate is followed to the input that failed last."""
    index, since = plant.top, plant.counted_to
    while index >= len(plant.components):
        node = plant.nodes[index]
        if plant.nodes[node.latest_input].up_at <= since:
            node.latest_input = _first_failed_input(plant, node, since)
        index = node.latest_input
        until = smaller(until, plant.nodes[index].up_at)
    component = plant.components[index]
    if component.group != NONE:
        node, down = plant.nodes[plant.groups[component.group].node], 0
        for place in range(node.input_count):
            end = input_up_at(plant, node, place)
            down += end > since
            until = smaller(until, end) if end > since else until
        if down < node.threshold:
            plant.switching, plant.counted_to = plant.switching + (until - since), until
            return
    start = larger(smaller(component.repair_start, until), since)
    plant.queueing += start - since
    plant.repairing += until - start
    plant.counted_to = until


@kernel
def _first_failed_input(plant: CycleState, node: Node, time: float) -> int:
    place = 0
    while input_up_at(plant, node, place) <= time:
        place += 1
    return plant.inputs[node.first_input + place]
