"""Whom a stop goes back to, where it comes later than what caused it (rules 22 and 25)."""

from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers.event import node_state, state
from simcore.solvers.event.causes import follow_outage, input_to_follow
from simcore.solvers.event.flow_trees import shares_loss
from simcore.solvers.event.losses import follow_loss, give_to_part, stopped_last
from simcore.solvers.event.operation_state import Timer
from simcore.solvers.event.state import FLOW, EventState, has


@kernel
def follow_stop(plant: EventState, index: int) -> tuple[int, bool]:
    """The component that a node's stop is followed to, if any, and whether that is planned."""
    index = follow_loss(plant, index)[0] if has(plant, FLOW) else follow_outage(plant, index)[0]
    node = plant.nodes[index]
    # The cause ends at a group that is switching, but a unit that is out has stopped it.
    while not has(plant, FLOW) and node.kind == node_state.GROUP and node.failed_inputs:
        index = follow_outage(plant, input_to_follow(plant, index))[0]
        node = plant.nodes[index]
    if node.kind == node_state.RESTART:
        timer = plant.operations.timers[node.row]
        return timer.culprit, timer.is_planned
    if node.kind != node_state.PART:
        index = stopped_last(plant, index)
    if index == NONE:
        return NONE, False
    stage = plant.components[index].stage
    is_at_work = stage == state.IN_INSPECTION or stage == state.IN_RENEWAL
    return index, is_at_work or plant.operations.parts[index].stops > 0


@inlined
def blame_outage(plant: EventState, credited: int, by_plan: bool) -> tuple[int, bool]:
    """For an outage that no failure begins. The arguments hold if operations have no part in it."""
    if not has(plant, FLOW):
        if by_plan or not plant.operations.event.has_no_component:
            return credited, by_plan and not plant.operations.event.stops_nothing
        return follow_stop(plant, plant.top)
    if plant.production.is_beyond_design:
        return credited, by_plan
    stages = plant.production.stages
    last = len(stages) - 1
    while not stages[last].is_limiting:
        last -= 1
    culprit, is_planned = follow_stop(plant, stages[last].node)
    return culprit, is_planned or by_plan


@kernel
def record_stop(plant: EventState, timer: Timer) -> None:
    """The item of a restart has stopped. Those that share its loss now will share the restart's."""
    timer.culprit = follow_stop(plant, timer.item)[0]
    if not has(plant, FLOW):
        return
    shares = plant.operations.share_of_node
    shares[timer.item] = 1.0
    for place in range(timer.member_count):
        index = plant.members[timer.first_member + place]
        share, shares[index] = shares[index], 0.0
        plant.operations.shares[timer.first_share + place] = share
        if share and index >= len(plant.components):
            _pass_down(plant, index, share)


@inlined
def _pass_down(plant: EventState, index: int, share: float) -> None:
    trees, gate, details = (
        plant.production.trees,
        plant.production.flows[index],
        plant.details[index],
    )
    shares, whole = plant.operations.share_of_node, 0.0
    for slot in range(gate.first_slot, gate.first_slot + details.input_count):
        whole += trees.weights[slot] if shares_loss(trees, gate, slot) else 0.0
    for place in range(details.input_count):
        if shares_loss(trees, gate, gate.first_slot + place):
            weight = trees.weights[gate.first_slot + place]
            shares[plant.inputs[details.first_input + place]] += share * weight / whole
    if whole:
        return
    if plant.nodes[index].kind == node_state.RESTART:
        inner = plant.operations.timers[plant.nodes[index].row]
        for place in range(inner.member_count):
            if plant.members[inner.first_member + place] < len(plant.components):
                own = plant.operations.shares[inner.first_share + place]
                shares[plant.members[inner.first_member + place]] += share * own
    elif stopped_last(plant, index) != NONE:
        shares[stopped_last(plant, index)] += share


@kernel
def take_loss(plant: EventState, index: int, loss: float) -> None:
    if plant.nodes[index].kind != node_state.RESTART:
        return
    timer = plant.operations.timers[plant.nodes[index].row]
    for place in range(timer.member_count):
        member = plant.members[timer.first_member + place]
        share = plant.operations.shares[timer.first_share + place]
        if share and member < len(plant.components):
            give_to_part(plant, member, loss * share)
