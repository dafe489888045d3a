"""Each gate's inputs as the leaves of a tree, whose root is their least flow or their sum.

A tree is made of fans of eight slots. Each slot holds an input, or all of a lower fan. So a change
to one input costs the logarithm of their number, and takes no branch that depends on a flow. No sum
is ever corrected by a difference: rounding errors do not build up, and an unlimited flow is simply
infinite.
"""

import math

from simcore.compiler.instructions import either, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.lanes import (
    LANES,
    Reals,
    if_above,
    lanes_at,
    least,
    total,
    with_lane,
)
from simcore.model.production import MET
from simcore.solvers.event.flow_state import Flow, Trees
from simcore.solvers.event.node_state import RUNNING
from simcore.solvers.event.state import EventState


@inlined
def fan_of(slot: int) -> int:
    """A fan is known by its first slot."""
    return slot & -LANES


@inlined
def slot_above(trees: Trees, slot: int) -> int:
    return trees.above[slot // LANES]


@inlined
def deficit(design: float, flow: float) -> float:
    return either(flow < design * MET, design - flow, 0.0)


@inlined
def claims(flows: Reals, weights: Reals, in_series: bool, whole: float) -> Reals:
    """The weights of those slots of a fan that share its loss. ``whole`` is the fan's own flow."""
    return if_above(flows * MET, whole, 0.0, weights) if in_series else weights


@inlined
def claims_in(trees: Trees, gate: Flow, fan: int, whole: float) -> Reals:
    return claims(lanes_at(trees.flows, fan), lanes_at(trees.weights, fan), gate.is_series, whole)


@inlined
def weight_of(trees: Trees, gate: Flow) -> float:
    """Of its whole tree. It is not kept, since only a shortfall asks for it."""
    return total(claims_in(trees, gate, gate.top_fan, gate.inflow))


@inlined
def shares_loss(trees: Trees, gate: Flow, slot: int) -> bool:
    is_least = trees.flows[slot] * MET <= gate.inflow
    return (trees.weights[slot] > 0) & (is_least | (not gate.is_series))


@inlined
def set_input(
    trees: Trees, gate: Flow, in_series: bool, slot: int, flow: float, weight: float
) -> float:
    """Returns the flow of the whole tree."""
    while True:
        fan, lane = fan_of(slot), slot & (LANES - 1)
        flows, weights = lanes_at(trees.flows, fan), lanes_at(trees.weights, fan)
        trees.flows[slot], trees.weights[slot] = flow, weight
        if in_series:
            # The least of the others is found without waiting for the new flow.
            whole = smaller(flow, least(with_lane(flows, lane, math.inf)))
        else:
            whole = total(with_lane(flows, lane, flow))
        if fan == gate.top_fan:
            gate.inflow = whole
            return whole
        flows, weights = with_lane(flows, lane, flow), with_lane(weights, lane, weight)
        slot, flow = slot_above(trees, slot), whole
        weight = total(claims(flows, weights, in_series, whole))


@inlined
def enter_flow(
    trees: Trees, own: Flow, gate: Flow, slot: int, flow: float, has_fallen: bool
) -> float:
    """Enter a node's flow in its slot of a gate's tree. Returns the flow of that tree."""
    if gate.is_series:
        inflow = set_input(trees, gate, True, slot, flow, 1.0)
        is_sharing = flow * MET <= inflow
    else:
        inflow = set_input(trees, gate, False, slot, flow, deficit(own.design, flow))
        is_sharing = flow < own.design * MET
    gate.latest += (slot - gate.latest) * (has_fallen & is_sharing)
    return inflow


@kernel
def enter_node(plant: EventState, index: int, gate: Flow, slot: int, has_fallen: bool) -> None:
    """The same, off the hot path."""
    own = plant.production.flows[index]
    enter_flow(plant.production.trees, own, gate, slot, own.flow, has_fallen)


@kernel
def enter_unit(plant: EventState, index: int, has_fallen: bool) -> None:
    """A standby unit's node passes nothing unless it runs, and has no deficit while it waits."""
    own, node = plant.production.flows[index], plant.nodes[index]
    group, counts = plant.production.flows[own.only_parent], node.failed
    counts |= plant.units[node.row].duty == RUNNING
    weight = either(counts, deficit(own.design, own.flow), 0.0)
    flow = either(counts, own.flow, 0.0)
    set_input(plant.production.trees, group, False, own.only_slot, flow, weight)
    group.latest += (own.only_slot - group.latest) * (has_fallen & (weight > 0))
