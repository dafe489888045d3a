"""Each gate's inputs as the leaves of a tree, whose root is their least flow or their sum.

A change to one input costs the logarithm of their number. No sum is ever corrected by a
difference, so rounding errors do not build up, and an unlimited flow is simply infinite.
"""

from simcore.compiler.instructions import smaller
from simcore.compiler.jit import inlined
from simcore.compiler.record_types import section
from simcore.compiler.records import Rows
from simcore.model.production import MET
from simcore.solvers.event.flow_state import Branch, Flow
from simcore.solvers.event.node_state import OUT, RUNNING, UNIT
from simcore.solvers.event.state import EventState


@inlined
def tree_of(plant: EventState, gate: Flow) -> Rows[Branch]:
    return section(plant.production.branches, gate.first_branch, gate.branch_count)


@inlined
def leaf_of(tree: Rows[Branch], place: int) -> int:
    return (len(tree) >> 1) + place


@inlined
def deficit(node: Flow) -> float:
    return node.design - node.flow if node.flow < node.design * MET else 0.0


@inlined
def claim(branch: Branch, whole: Branch, is_series: bool) -> float:
    """A branch's weight, if it shares the loss of a whole that it is part of."""
    return 0.0 if is_series & (branch.flow * MET > whole.flow) else branch.weight


@inlined
def set_input(gate: Flow, tree: Rows[Branch], place: int, flow: float, weight: float) -> None:
    at = leaf_of(tree, place)
    tree[at].flow, tree[at].weight = flow, weight
    while at > 1:
        at >>= 2
        whole, a, b = tree[at], tree[4 * at], tree[4 * at + 1]
        c, d = tree[4 * at + 2], tree[4 * at + 3]
        if gate.is_series:
            whole.flow = smaller(smaller(a.flow, b.flow), smaller(c.flow, d.flow))
            half = claim(a, whole, True) + claim(b, whole, True)
            whole.weight = half + (claim(c, whole, True) + claim(d, whole, True))
        else:
            whole.flow = (a.flow + b.flow) + (c.flow + d.flow)
            whole.weight = (a.weight + b.weight) + (c.weight + d.weight)


@inlined
def write_input(plant: EventState, index: int, edge: int, has_fallen: bool) -> None:
    """Enter a node's flow in the tree of the parent in this row of ``parents``."""
    own, gate = plant.production.flows[index], plant.production.flows[plant.parents[edge]]
    flow, weight = own.flow, 1.0 if gate.is_series else deficit(own)
    if plant.nodes[index].kind == UNIT:
        duty = plant.units[plant.nodes[index].row].duty
        if duty != RUNNING:
            flow, weight = 0.0, weight if duty == OUT else 0.0
    tree, place = tree_of(plant, gate), plant.production.places[edge]
    set_input(gate, tree, place, flow, weight)
    is_sharing = claim(tree[leaf_of(tree, place)], tree[1], gate.is_series) > 0
    gate.latest = place if has_fallen & is_sharing else gate.latest
