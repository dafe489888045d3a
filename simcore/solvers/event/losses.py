"""Sharing lost production among the components, and following a shortfall to its cause.

A loss is handed to the top of the structure, and goes down only when it must: just before a flow
changes, it is shared out along the way to that part, by the weights under which it was lost.
"""

from simcore.compiler.jit import inlined, kernel
from simcore.compiler.lanes import if_above, lanes_at, put_lanes, total, with_lane
from simcore.compiler.records import NONE
from simcore.model.outage_causes import REPAIR, SWITCHING
from simcore.solvers.event import hooks
from simcore.solvers.event.causes import cause_of_wait
from simcore.solvers.event.flow_state import Flow, Trees
from simcore.solvers.event.flow_trees import (
    claims_in,
    enter_unit,
    fan_of,
    shares_loss,
    slot_above,
    weight_of,
)
from simcore.solvers.event.node_state import GROUP, RESTART
from simcore.solvers.event.pending import mark_pending, pop_pending
from simcore.solvers.event.state import FLOW, EventState, has


@inlined
def charge_loss(plant: EventState) -> None:
    """Hand what has been lost through components since the last time to the limiting stages."""
    production = plant.production
    elapsed, production.charged_until = plant.now - production.charged_until, plant.now
    loss = (production.shortfall - production.above_design) * elapsed
    if plant.past_mission:
        return
    if production.is_sole_culprit:
        production.flows[production.culprit].loss += loss
    elif loss > 0 and production.holder != NONE:
        _give(plant, production.holder, loss)
    elif loss > 0:
        for number in range(len(production.stages)):
            if production.stages[number].is_limiting:
                _give(plant, production.stages[number].node, loss / production.limiting_stages)


@kernel
def _give(plant: EventState, index: int, loss: float) -> None:
    production = plant.production
    own = production.flows[index]
    if index < len(plant.components):
        own.loss += loss
    elif weight_of(production.trees, own):
        production.unshared += (own.loss == 0) & (loss > 0)
        own.loss += loss
    elif stopped_last(plant, index) != NONE:
        give_to_part(plant, stopped_last(plant, index), loss)
    else:
        hooks.take_loss(plant, index, loss)


@kernel
def give_to_part(plant: EventState, index: int, loss: float) -> None:
    """The loss of a preventive job goes to the modes before it, in equal shares."""
    modes = plant.maintenance[index].mode_count if len(plant.maintenance) else 0
    for part in range(index - modes, index + (modes == 0)):
        plant.production.flows[part].loss += loss / max(modes, 1)


@inlined
def stopped_last(plant: EventState, index: int) -> int:
    node = plant.nodes[index]
    return plant.groups[node.row].stopped_by if node.kind == GROUP else NONE


@inlined
def _share(plant: EventState, gate: Flow, fan: int, flow: float, loss: float) -> None:
    """Share out the loss of a fan, whose flow this is."""
    trees = plant.production.trees
    shares = claims_in(trees, gate, fan, flow)
    before = lanes_at(trees.losses, fan)
    after = before + shares * (loss / total(shares))
    put_lanes(trees.losses, fan, after)
    gained = total(if_above(after, 0.0, 1.0, 0.0) - if_above(before, 0.0, 1.0, 0.0))
    plant.production.unshared += gained - 1


@inlined
def _take(trees: Trees, slot: int) -> float:
    fan, loss = fan_of(slot), trees.losses[slot]
    put_lanes(trees.losses, fan, with_lane(lanes_at(trees.losses, fan), slot - fan, 0.0))
    return loss


@inlined
def share_down_to(plant: EventState, gate: Flow, slot: int) -> None:
    """Share out a gate's loss along the way to the slot of one of its inputs."""
    loss, gate.loss = gate.loss, 0.0
    if loss:
        _share(plant, gate, gate.top_fan, gate.inflow, loss)
    if fan_of(slot) != gate.top_fan:
        _share_below_top(plant, gate, slot)


@kernel
def _share_below_top(plant: EventState, gate: Flow, slot: int) -> None:
    trees, shared = plant.production.trees, gate.top_fan
    while shared != fan_of(slot):
        at = slot_above(trees, slot)
        while fan_of(at) != shared:
            at = slot_above(trees, at)
        shared = trees.below[at]
        if trees.losses[at]:
            _share(plant, gate, shared, trees.flows[at], _take(trees, at))


@inlined
def _collect(plant: EventState, index: int) -> None:
    """Take a node's share of what each of its parents holds."""
    node, production = plant.nodes[index], plant.production
    for edge in range(node.first_parent, node.first_parent + node.parent_count):
        slot = production.trees.of_parents[edge]
        share_down_to(plant, production.flows[plant.parents[edge]], slot)
        if production.trees.losses[slot]:
            production.unshared -= 1
            _give(plant, index, _take(production.trees, slot))


@inlined
def settle_loss(plant: EventState, index: int) -> None:
    """Call it before the flow of a node changes."""
    production = plant.production
    if production.is_sharing | (production.unshared > 0):
        _settle_above(plant, index)


@kernel
def _settle_above(plant: EventState, index: int) -> None:
    charge_loss(plant)
    ancestors, count = plant.production.ancestors, 0
    while plant.production.flows[index].only_parent != NONE:
        ancestors[count], count = index, count + 1
        index = plant.production.flows[index].only_parent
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
    plant.production.unshared = 0.0


@inlined
def settle_before_many_changes(plant: EventState) -> None:
    if has(plant, FLOW):
        charge_loss(plant)
        settle_all_losses(plant)


@inlined
def follow_duty_in_flow(plant: EventState, index: int) -> None:
    """A standby unit's node has started or stopped running, with no change in its own flow."""
    if plant.production.unshared:
        _share_down_to_unit(plant, plant.production.flows[index])
    enter_unit(plant, index, False)


@kernel
def _share_down_to_unit(plant: EventState, own: Flow) -> None:
    share_down_to(plant, plant.production.flows[own.only_parent], own.only_slot)


@inlined
def find_culprit(plant: EventState, stage: int) -> None:
    production = plant.production
    index, cause, holder = follow_loss(plant, stage)
    production.culprit = index if index < len(plant.components) else stopped_last(plant, index)
    production.holder = holder if production.limiting_stages == 1 else NONE
    production.is_sole_culprit = (production.limiting_stages == 1) & (
        holder < len(plant.components)
    )
    production.cause = hooks.cause_at(plant, index, cause)


@inlined
def follow_loss(plant: EventState, index: int) -> tuple[int, int, int]:
    """Follow each gate to an input that shares its loss.

    Returns the end, its cause, and the last node on the way that takes the whole loss.
    """
    production, is_switching, is_sole, holder = plant.production, False, True, index
    while index >= len(plant.components):
        gate, node = production.flows[index], plant.nodes[index]
        weight = weight_of(production.trees, gate)
        if not weight:
            return index, SWITCHING if is_switching or node.kind != RESTART else REPAIR, holder
        if node.kind == GROUP:
            group = plant.groups[node.row]
            working = group.running + group.reserved + group.waiting
            is_switching |= group.running < group.need <= working
        slot = gate.latest
        if not shares_loss(production.trees, gate, slot):
            slot = _first_sharing(production.trees, gate)
        is_sole &= production.trees.weights[slot] == weight
        index = ~production.trees.below[slot]
        holder = index if is_sole else holder
    return index, SWITCHING if is_switching else cause_of_wait(plant, index), holder


@kernel
def _first_sharing(trees: Trees, gate: Flow) -> int:
    slot = gate.top_fan
    while True:
        while not shares_loss(trees, gate, slot):
            slot += 1
        if trees.below[slot] < 0:
            return slot
        slot = trees.below[slot]
