"""Which of several failures at one instant is credited with the outage that they set off.

It is the one that would take the system down if they came in the order of their random ranks.
With flows, it is the last in that order of those that share the loss.
"""

from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers.event import node_state
from simcore.solvers.event.event_calendar import is_failure, next_key
from simcore.solvers.event.flow_trees import shares_loss
from simcore.solvers.event.networks.changes import network_flow, reset_network, reset_networks
from simcore.solvers.event.state import FLOW, EventState, has
from simcore.solvers.event_queue import key_at
from simcore.solvers.ties import RANK_BITS, tie_rank


@inlined
def open_instant(plant: EventState, instant: int) -> None:
    plant.tie_instant, plant.tied_failures = instant, 0
    plant.tie_round += 1


@inlined
def note_failure(plant: EventState, index: int) -> None:
    plant.ties[index].round = plant.tie_round
    plant.tied_failures += 1


@kernel
def follow_ties(plant: EventState, key: int, index: int) -> None:
    """After the event in which a component failed by itself."""
    instant = key & ~plant.calendar.tag_mask
    if instant != plant.tie_instant:
        open_instant(plant, instant)
    note_failure(plant, index)
    settle_ties(plant)


@kernel
def settle_ties(plant: EventState) -> None:
    """Pass on the credit for an outage of this instant, once its failures have all come."""
    if plant.tied_failures < 2 or plant.initiator == NONE:
        return
    calendar, following = plant.calendar, next_key(plant)
    is_last = following & ~calendar.tag_mask != plant.tie_instant or not is_failure(
        calendar, following
    )
    if is_last and key_at(plant.failed_at, 0, calendar.tag_mask) == plant.tie_instant:
        plant.components[plant.initiator].outages -= 1
        plant.initiator = _last_to_share(plant) if has(plant, FLOW) else _decisive_failure(plant)
        plant.components[plant.initiator].outages += 1


@kernel
def _decisive_failure(plant: EventState) -> int:
    """A binary search over the ranks, whose random order makes each next one a fair pivot."""
    for index in range(len(plant.nodes)):
        plant.ties[index].was_failed = plant.nodes[index].failed
    found, low = plant.initiator, 0
    high = 0 if _is_down_by(plant, 0) else (len(plant.components) + 1) << RANK_BITS
    for index in range(len(plant.components)):
        rank = _rank(plant, index)
        if low < rank < high:
            if _is_down_by(plant, rank):
                found, high = index, rank
            else:
                low = rank
    for index in range(len(plant.nodes)):
        plant.nodes[index].failed = plant.ties[index].was_failed
    reset_networks(plant)
    return found


@kernel
def _last_to_share(plant: EventState) -> int:
    """``was_failed`` marks the nodes that share the loss."""
    production, found, highest = plant.production, plant.initiator, 0
    for index in range(len(plant.nodes)):
        plant.ties[index].was_failed = False
    for number in range(len(production.stages)):
        if production.stages[number].is_limiting:
            plant.ties[production.stages[number].node].was_failed = True
    for index in range(len(plant.nodes) - 1, -1, -1):
        if not plant.ties[index].was_failed:
            continue
        details, gate = plant.details[index], production.flows[index]
        for place in range(details.input_count):
            if shares_loss(production.trees, gate, gate.first_slot + place):
                plant.ties[plant.inputs[details.first_input + place]].was_failed = True
        if index < len(plant.components) and _rank(plant, index) > highest:
            found, highest = index, _rank(plant, index)
    return found


@inlined
def _rank(plant: EventState, index: int) -> int:
    """Zero unless the component failed at this instant. No two others are the same."""
    if plant.ties[index].round != plant.tie_round:
        return 0
    rank = tie_rank(plant.history, plant.components[index].life.key)
    return rank * len(plant.components) + index + 1


@kernel
def _is_down_by(plant: EventState, rank: int) -> bool:
    """Set every node as it would be before the failures of a higher rank, and read the top."""
    for index in range(len(plant.nodes)):
        if not plant.ties[index].was_failed:
            continue
        if index < len(plant.components):
            plant.nodes[index].failed = _rank(plant, index) <= rank
        else:
            plant.nodes[index].failed = _is_failed_already(plant, index)
    return plant.nodes[plant.top].failed


@inlined
def _is_failed_already(plant: EventState, index: int) -> bool:
    """Of a gate that is failed at the instant's end, with its inputs as they are set now."""
    node, details = plant.nodes[index], plant.details[index]
    if node.kind == node_state.NETWORK:
        reset_network(plant, node.row)
        return network_flow(plant, node.row) == 0
    if node.kind == node_state.PRIORITY_OR:
        return plant.nodes[plant.inputs[details.first_input]].failed
    failed = in_the_end = 0
    for at in range(details.first_input, details.first_input + details.input_count):
        failed += plant.nodes[plant.inputs[at]].failed
        in_the_end += plant.ties[plant.inputs[at]].was_failed
    if node.kind == node_state.VOTE:
        return failed >= node.threshold
    if node.kind == node_state.GROUP:
        group = plant.groups[node.row]
        return failed == in_the_end or failed > group.unit_count - group.need
    return failed == in_the_end
