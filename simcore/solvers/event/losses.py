"""Sharing lost production among the components, and following a shortfall to its cause.

A loss is handed to the top of the structure, and goes down only when it must: just before a flow
changes, it is shared out along the way to that part, by the weights under which it was lost.
"""

from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE, Rows
from simcore.solvers import tally
from simcore.solvers.event.causes import cause_of_wait
from simcore.solvers.event.flow_state import Branch, Flow
from simcore.solvers.event.flow_trees import claim, leaf_of, tree_of, write_input
from simcore.solvers.event.node_state import GROUP
from simcore.solvers.event.pending import mark_pending, pop_pending
from simcore.solvers.event.state import EventState


@inlined
def charge_loss(plant: EventState) -> None:
    """Hand what has been lost through components since the last time to the limiting stages."""
    production = plant.production
    elapsed, production.charged_until = plant.now - production.charged_until, plant.now
    loss = (production.shortfall - production.above_design) * elapsed
    if loss > 0 and not plant.past_mission:
        for number in range(len(production.stages)):
            if production.stages[number].is_limiting:
                _give(plant, production.stages[number].node, loss / production.limiting_stages)


@inlined
def _give(plant: EventState, index: int, loss: float) -> None:
    production = plant.production
    if index < len(plant.components):
        production.flows[index].lost += loss
        return
    root = tree_of(plant, production.flows[index])[1]
    if root.weight:
        production.unshared += root.loss == 0
        root.loss += loss
    elif _stopped_last(plant, index) != NONE:
        production.flows[_stopped_last(plant, index)].lost += loss


@inlined
def _stopped_last(plant: EventState, index: int) -> int:
    node = plant.nodes[index]
    return plant.groups[node.row].stopped_by if node.kind == GROUP else NONE


@inlined
def _share(plant: EventState, gate: Flow, tree: Rows[Branch], at: int) -> None:
    whole = tree[at]
    if not whole.loss:
        return
    each, whole.loss, holders = whole.loss / whole.weight, 0.0, -1
    for below in range(4 * at, 4 * at + 4):
        branch = tree[below]
        share = each * claim(branch, whole, gate.is_series)
        holders += (branch.loss == 0) & (share > 0)
        branch.loss += share
    plant.production.unshared += holders


@inlined
def share_down_to(plant: EventState, gate: Flow, place: int) -> Branch:
    """Share out along the way to the leaf of one of a gate's inputs, and return that leaf."""
    tree = tree_of(plant, gate)
    leaf, shift = leaf_of(tree, place), 2
    while leaf >> shift > 1:
        shift += 2
    while shift:
        _share(plant, gate, tree, leaf >> shift)
        shift -= 2
    return tree[leaf]


@inlined
def _collect(plant: EventState, index: int) -> None:
    """Take a node's share of what each of its parents holds."""
    node, production = plant.nodes[index], plant.production
    for edge in range(node.first_parent, node.first_parent + node.parent_count):
        leaf = share_down_to(plant, production.flows[plant.parents[edge]], production.places[edge])
        if leaf.loss:
            loss, leaf.loss = leaf.loss, 0.0
            plant.production.unshared -= 1
            _give(plant, index, loss)


@inlined
def settle_loss(plant: EventState, index: int) -> None:
    """Call it before the flow of a node changes."""
    if plant.production.shortfall or plant.production.unshared:
        _settle_above(plant, index)


@kernel
def _settle_above(plant: EventState, index: int) -> None:
    charge_loss(plant)
    ancestors, count = plant.production.ancestors, 0
    while plant.nodes[index].parent_count == 1:
        ancestors[count], count = index, count + 1
        index = plant.parents[plant.nodes[index].first_parent]
    if plant.nodes[index].parent_count:
        mark_pending(plant, index)
    while plant.pending_count:
        index = pop_pending(plant)
        node = plant.nodes[index]
        ancestors[count], count = index, count + 1
        for edge in range(node.first_parent, node.first_parent + node.parent_count):
            mark_pending(plant, plant.parents[edge])
    while count:
        count -= 1
        _collect(plant, ancestors[count])


@kernel
def settle_all_losses(plant: EventState) -> None:
    index = len(plant.nodes)
    while index and plant.production.unshared:
        index -= 1
        _collect(plant, index)
    plant.production.unshared = 0


@kernel
def follow_duty_in_flow(plant: EventState, index: int) -> None:
    """A standby unit's node has started or stopped running, with no change in its own flow."""
    edge, production = plant.nodes[index].first_parent, plant.production
    if production.unshared:
        share_down_to(plant, production.flows[plant.parents[edge]], production.places[edge])
    write_input(plant, index, edge, False)


@inlined
def shares_loss(plant: EventState, gate: Flow, place: int) -> bool:
    tree = tree_of(plant, gate)
    return claim(tree[leaf_of(tree, place)], tree[1], gate.is_series) > 0


@inlined
def find_culprit(plant: EventState, index: int) -> None:
    """From a limiting stage down, follow each gate to an input that shares its loss."""
    production, is_switching = plant.production, False
    while index >= len(plant.components):
        gate, node = production.flows[index], plant.nodes[index]
        if not tree_of(plant, gate)[1].weight:
            production.culprit, production.cause = _stopped_last(plant, index), tally.SWITCHING
            return
        if node.kind == GROUP:
            group = plant.groups[node.row]
            working = group.running + group.reserved + group.waiting
            is_switching |= group.running < group.need <= working
        place = gate.latest
        if not shares_loss(plant, gate, place):
            place = _first_sharing(gate, tree_of(plant, gate))
        index = plant.inputs[plant.details[index].first_input + place]
    production.culprit = index
    production.cause = tally.SWITCHING if is_switching else cause_of_wait(plant, index)


@kernel
def _first_sharing(gate: Flow, tree: Rows[Branch]) -> int:
    at = 1
    while at < len(tree) >> 1:
        whole, at = tree[at], 4 * at
        while not claim(tree[at], whole, gate.is_series):
            at += 1
    return at - (len(tree) >> 1)
