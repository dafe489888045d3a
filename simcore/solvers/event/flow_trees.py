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
    put_lanes,
    total,
    with_lane,
)
from simcore.model.production import MET
from simcore.solvers.event.flow_state import Flow, Trees
from simcore.solvers.event.node_state import RUNNING, UNIT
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
def claims(flows: Reals, weights: Reals, gate: Flow, whole: float) -> Reals:
    """The weights of those slots of a fan that share its loss. ``whole`` is the fan's own flow."""
    return if_above(flows * MET, whole, 0.0, weights) if gate.is_series else weights


@inlined
def _is_sharing(gate: Flow, inflow: float, flow: float, weight: float) -> bool:
    return (weight > 0) & ((flow * MET <= inflow) | (not gate.is_series))


@inlined
def shares_loss(trees: Trees, gate: Flow, slot: int) -> bool:
    return _is_sharing(gate, gate.inflow, trees.flows[slot], trees.weights[slot])


@inlined
def set_input(trees: Trees, gate: Flow, slot: int, flow: float, weight: float) -> float:
    """Returns the flow of the whole tree."""
    while True:
        fan = fan_of(slot)
        before = lanes_at(trees.flows, fan)
        flows = with_lane(before, slot - fan, flow)
        weights = with_lane(lanes_at(trees.weights, fan), slot - fan, weight)
        put_lanes(trees.flows, fan, flows)
        put_lanes(trees.weights, fan, weights)
        if gate.is_series:
            # The least of the others is found without waiting for the new flow.
            flow = smaller(flow, least(with_lane(before, slot - fan, math.inf)))
        else:
            flow = total(flows)
        weight = total(claims(flows, weights, gate, flow))
        if fan == gate.top_fan:
            gate.inflow, gate.weight = flow, weight
            return flow
        slot = slot_above(trees, slot)


@inlined
def enter_flow(
    trees: Trees, own: Flow, gate: Flow, slot: int, flow: float, has_fallen: bool
) -> float:
    """Enter a node's flow in its slot of a gate's tree. Returns the flow of that tree."""
    weight = either(gate.is_series, 1.0, deficit(own.design, flow))
    inflow = set_input(trees, gate, slot, flow, weight)
    gate.latest += (slot - gate.latest) * (has_fallen & _is_sharing(gate, inflow, flow, weight))
    return inflow


@kernel
def enter_node(plant: EventState, index: int, gate: Flow, slot: int, has_fallen: bool) -> None:
    """The same for any node. A standby unit passes nothing unless it runs."""
    trees, own, node = plant.production.trees, plant.production.flows[index], plant.nodes[index]
    if node.kind != UNIT or plant.units[node.row].duty == RUNNING or node.failed:
        enter_flow(trees, own, gate, slot, own.flow, has_fallen)
    else:
        set_input(trees, gate, slot, 0.0, 0.0)
