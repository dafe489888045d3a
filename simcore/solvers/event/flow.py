"""Propagating a change of flow up the graph (rule 14). A node that passes nothing is failed."""

import math

from simcore.compiler.instructions import either
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers.event import hooks, node_state, state
from simcore.solvers.event.assemblies import follow_block_flow
from simcore.solvers.event.flow_trees import enter_flow, enter_node, enter_unit
from simcore.solvers.event.losses import settle_all_losses, settle_loss
from simcore.solvers.event.networks.changes import change_link, network_flow, reset_network
from simcore.solvers.event.node_state import Node
from simcore.solvers.event.pending import fire_trigger, mark_pending, pop_pending
from simcore.solvers.event.standby import lose_unit, meet_demands, regain_unit
from simcore.solvers.event.state import EventState


@kernel
def reset_flows(plant: EventState) -> None:
    """Only what the last history left changed is entered again."""
    settle_all_losses(plant)
    for index in range(len(plant.nodes)):
        node, own = plant.nodes[index], plant.production.flows[index]
        if node.kind == node_state.NETWORK:
            reset_network(plant, node.row)
        flow = own.capacity if node.kind == node_state.PART else _react(plant, index)
        own.loss, own.latest = 0.0, own.first_slot
        # A unit may have changed its duty, and not its flow.
        if node.kind == node_state.UNIT:
            own.flow = flow
            enter_unit(plant, index, False)
        elif flow != own.flow:
            own.flow = flow
            for edge in range(node.first_parent, node.first_parent + node.parent_count):
                gate = plant.production.flows[plant.parents[edge]]
                enter_node(plant, index, gate, plant.production.trees.of_parents[edge], False)


@inlined
def set_flow(plant: EventState, index: int, may_fall: bool) -> None:
    """Give a part the flow of its present stage, and every gate above what follows from that."""
    flows, flow = plant.production.flows, _flow_of_part(plant, index)
    if flow == flows[index].flow:
        return
    settle_loss(plant, index)
    plant.production.changing = index
    index, flow = _pass_plain_gates(plant, index, flow, may_fall)
    if flows[index].is_last:
        flows[index].flow = flow
    elif flow != flows[index].flow:
        _pass_other_gates(plant, index, flow)


@inlined
def mark_flow(plant: EventState, index: int) -> None:
    """The same, but the gates above are left pending, and the caller has settled the losses."""
    flow = _flow_of_part(plant, index)
    if flow != plant.production.flows[index].flow:
        plant.production.changing = index
        _update_parents(plant, index, flow)


@inlined
def _pass_plain_gates(
    plant: EventState, index: int, flow: float, may_fall: bool
) -> tuple[int, float]:
    """Returns the first node that is not plain, and the flow that it is to have.

    Going on with no change costs less than the branch that would stop.
    """
    flows, trees = plant.production.flows, plant.production.trees
    while flows[index].is_plain:
        own = flows[index]
        if own.outage != NONE:
            follow_block_flow(plant, own)
        index, has_fallen, own.flow = own.only_parent, may_fall & (flow < own.flow), flow
        flow = enter_flow(trees, own, flows[index], own.only_slot, flow, has_fallen)
    return index, flow


@kernel
def _pass_other_gates(plant: EventState, index: int, flow: float) -> None:
    flows = plant.production.flows
    while flow != flows[index].flow:
        parent = flows[index].only_parent
        if flows[index].is_last:
            flows[index].flow = flow
            return
        if parent == NONE:
            _update_parents(plant, index, flow)
            propagate_flow(plant)
            return
        # Along a single path no other gate can change, so no order needs keeping.
        _pass_up(plant, index, parent, flows[index].only_slot, _set_own_flow(plant, index, flow))
        index, flow = _pass_plain_gates(plant, parent, _react(plant, parent), True)


@inlined
def _flow_of_part(plant: EventState, index: int) -> float:
    own, stage = plant.production.flows[index], plant.components[index].stage
    if hooks.is_stopped(plant, index):
        return 0.0
    if not state.has(plant, state.DERATING):
        return either(stage == state.WORKING, own.capacity, 0.0)
    if stage == state.WORKING:
        return own.capacity
    if stage == state.IN_REPAIR:
        return own.in_repair
    return 0.0 if state.is_in_planned_work(stage) else own.when_failed


@inlined
def _set_own_flow(plant: EventState, index: int, flow: float) -> float:
    """Returns the flow that it had."""
    own = plant.production.flows[index]
    if own.outage != NONE:
        follow_block_flow(plant, own)
    before, own.flow, plant.nodes[index].failed = own.flow, flow, flow == 0
    return before


@inlined
def _pass_up(plant: EventState, index: int, parent: int, slot: int, before: float) -> None:
    flow = plant.production.flows[index].flow
    node, gate = plant.nodes[parent], plant.production.flows[parent]
    node.failed_inputs += int(flow == 0) - int(before == 0)
    if plant.nodes[index].kind == node_state.UNIT:
        enter_unit(plant, index, flow < before)
    elif node.kind == node_state.UNIT:
        # With one input there is no least to find, and no other to follow.
        gate.inflow = plant.production.trees.flows[slot] = flow
    else:
        enter_node(plant, index, gate, slot, flow < before)
    if node.kind == node_state.NETWORK:
        change_link(plant, node.row, slot - gate.first_slot)


@kernel
def _update_parents(plant: EventState, index: int, flow: float) -> None:
    node, before = plant.nodes[index], _set_own_flow(plant, index, flow)
    for edge in range(node.first_parent, node.first_parent + node.parent_count):
        _pass_up(plant, index, plant.parents[edge], plant.production.trees.of_parents[edge], before)
        mark_pending(plant, plant.parents[edge])


@kernel
def propagate_flow(plant: EventState) -> None:
    """Update the pending gates from the bottom up, so that none sees a transient state."""
    while plant.pending_count:
        index = pop_pending(plant)
        flow = _react(plant, index)
        if flow != plant.production.flows[index].flow:
            _update_parents(plant, index, flow)


@kernel
def _react(plant: EventState, index: int) -> float:
    """React to a change in a gate's inputs. Returns what it now passes."""
    node, own = plant.nodes[index], plant.production.flows[index]
    if node.kind == node_state.VOTE:
        return 0.0 if own.counts_failures and node.failed_inputs >= node.threshold else own.inflow
    flow = hooks.gate_passes(plant, index)
    if flow != hooks.USUAL_RULE:
        return flow
    if node.kind == node_state.NETWORK:
        return network_flow(plant, node.row)
    if node.kind == node_state.UNIT:
        _update_unit(plant, node)
    elif node.kind == node_state.TRIGGER:
        if node.failed_inputs and not node.failed:
            fire_trigger(plant, node.row)
    elif plant.defers_switching:
        return own.flow
    elif meet_demands(plant, plant.groups[node.row]) and own.inflow == math.inf:
        return 0.0
    return own.inflow


@inlined
def _stopper(plant: EventState, index: int) -> int:
    """The part that has changed or, for a mode that is being renewed, its component's job."""
    is_renewed = plant.components[index].stage == state.IN_RENEWAL
    return plant.maintenance[index].job_of if is_renewed else index


@inlined
def _update_unit(plant: EventState, node: Node) -> None:
    if node.failed_inputs and not node.failed:
        unit = plant.units[node.row]
        if unit.duty != node_state.WAITING:
            plant.groups[unit.group].stopped_by = _stopper(plant, plant.production.changing)
        lose_unit(plant, node.row)
    elif node.failed and not node.failed_inputs:
        regain_unit(plant, node.row)
