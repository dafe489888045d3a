"""Propagating a change of state up the graph. Gates count failed inputs and pass on changes."""

from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers.event import hooks, node_state
from simcore.solvers.event.assemblies import count_down
from simcore.solvers.event.dynamic_gates import (
    failed_in_order,
    is_out_of_spares,
    is_priority_or_failed,
)
from simcore.solvers.event.flow import mark_flow, propagate_flow, set_flow
from simcore.solvers.event.networks.changes import change_input, network_flow
from simcore.solvers.event.node_state import UNIT, VOTE, Node
from simcore.solvers.event.pending import fire_trigger, mark_pending, pop_pending
from simcore.solvers.event.standby import lose_unit, meet_demands, regain_unit
from simcore.solvers.event.state import DYNAMIC, FLOW, STANDBY, WORKING, EventState, has


@inlined
def set_failed(plant: EventState, index: int, failed: bool) -> None:
    """Change a component's state, and with it that of every gate above."""
    if has(plant, FLOW):
        set_flow(plant, index, failed)
        return
    if hooks.is_stopped(plant, index):
        return
    node = plant.nodes[index]
    node.failed = failed
    # Along a single path no other gate can change, so no order needs keeping.
    while node.only_parent != NONE:
        below, index = index, node.only_parent
        node = plant.nodes[index]
        node.failed_inputs += 1 if failed else -1
        if failed and plant.features:
            node.latest_input = below
        if has(plant, STANDBY) and node.kind == UNIT:
            node.failed = failed
            if failed:
                lose_unit(plant, node.row)
            else:
                regain_unit(plant, node.row)
            group = plant.groups[plant.units[node.row].group]
            below, index = index, group.node
            node = plant.nodes[index]
            node.failed_inputs += 1 if failed else -1
            node.latest_input = below if failed else node.latest_input
            if meet_demands(plant, group) == node.failed:
                return
        elif node.failed_inputs != (node.threshold if failed else node.threshold - 1):
            return
        node.failed = failed
    if node.parent_count:
        _update_parents(plant, index)
        propagate(plant)


@kernel
def set_in_service(plant: EventState, index: int, in_service: bool) -> None:
    """``set_failed`` for planned work, off the hot path."""
    set_failed(plant, index, not in_service)


@inlined
def mark_part(plant: EventState, index: int) -> None:
    """For one of many that change at once. The gates above are left pending."""
    failed = plant.components[index].stage != WORKING or hooks.is_stopped(plant, index)
    if has(plant, FLOW):
        mark_flow(plant, index)
    elif failed != plant.nodes[index].failed:
        plant.nodes[index].failed = failed
        _update_parents(plant, index)


@inlined
def _update_parents(plant: EventState, index: int) -> None:
    node = plant.nodes[index]
    if has(plant, DYNAMIC):
        plant.details[index].stamp = plant.stamp
    for at in range(node.first_parent, node.first_parent + node.parent_count):
        parent = plant.nodes[plant.parents[at]]
        parent.failed_inputs += 1 if node.failed else -1
        parent.latest_input = index if node.failed else parent.latest_input
        if parent.kind == node_state.NETWORK:
            change_input(plant, parent.row, plant.networks.places[at], node.failed)
        if parent.kind != VOTE or (parent.failed_inputs >= parent.threshold) != parent.failed:
            mark_pending(plant, plant.parents[at])


@kernel
def propagate(plant: EventState) -> None:
    """Update the pending gates from the bottom up, so that none sees a transient state."""
    if has(plant, FLOW):
        propagate_flow(plant)
        return
    while plant.pending_count:
        index = pop_pending(plant)
        node = plant.nodes[index]
        failed = _update_gate(plant, index, node)
        if failed != node.failed:
            node.failed = failed
            _update_parents(plant, index)


@kernel
def resume_switching(plant: EventState) -> None:
    """Let the standby groups meet the demands that they have deferred."""
    plant.defers_switching = False
    for index in range(len(plant.groups)):
        mark_pending(plant, plant.groups[index].node)
    propagate(plant)


@inlined
def _update_gate(plant: EventState, index: int, node: Node) -> bool:
    """React to a change in a gate's inputs. Returns whether it is now failed."""
    if node.kind == VOTE:
        return node.failed_inputs >= node.threshold
    passes = hooks.gate_passes(plant, index)
    if passes != hooks.USUAL_RULE:
        return passes == 0
    if node.kind == node_state.PARITY:
        return node.failed_inputs & 1 == node.threshold
    if node.kind == node_state.NETWORK:
        return network_flow(plant, node.row) == 0
    if node.kind == UNIT:
        return _update_unit(plant, node)
    if node.kind == node_state.SPARES:
        return is_out_of_spares(plant, node)
    if node.kind == node_state.PRIORITY_AND:
        return node.failed_inputs == plant.details[index].input_count and failed_in_order(
            plant, index
        )
    if node.kind == node_state.PRIORITY_OR:
        return is_priority_or_failed(plant, index)
    if node.kind == node_state.TRIGGER:
        if node.failed_inputs and not node.failed:
            fire_trigger(plant, node.row)
        return node.failed_inputs > 0
    if node.kind == node_state.BLOCK:
        count_down(plant, plant.outages[node.row], node.failed_inputs - node.failed)
        return node.failed_inputs > 0
    return meet_demands(plant, plant.groups[node.row])


@inlined
def _update_unit(plant: EventState, node: Node) -> bool:
    if node.failed_inputs and not node.failed:
        lose_unit(plant, node.row)
    elif node.failed and not node.failed_inputs:
        regain_unit(plant, node.row)
    return node.failed_inputs > 0
