"""A change of state on its way up the graph. Gates count failed inputs and pass on only changes."""

from simcore.engine.compiler.jit import inlined, kernel
from simcore.engine.compiler.records import NONE
from simcore.engine.kernels.event import pending
from simcore.engine.kernels.event.network import is_cut
from simcore.engine.kernels.event.plant import (
    NETWORK,
    PARITY,
    STANDBY,
    UNIT,
    VOTE,
    Node,
    Plant,
    has,
)
from simcore.engine.kernels.event.standby import lose_unit, meet_demands, regain_unit


@inlined
def set_failed(plant: Plant, index: int, failed: bool) -> None:
    """Change a component's state, and with it that of every gate above."""
    node = plant.nodes[index]
    node.failed = failed
    # Along a single path no other gate can change, so no order needs keeping.
    while node.only_user != NONE:
        node = plant.nodes[node.only_user]
        node.failed_inputs += 1 if failed else -1
        if has(plant, STANDBY) and node.kind == UNIT:
            node.failed = _update_unit(plant, node)
            group = plant.groups[plant.units[node.detail].group]
            node = plant.nodes[group.node]
            if meet_demands(plant, group) == node.failed:
                return
        elif node.failed_inputs != (node.threshold if failed else node.threshold - 1):
            return
        node.failed = failed
    if node.user_count:
        _tell_users(plant, node)
        settle(plant)


@inlined
def _tell_users(plant: Plant, node: Node) -> None:
    for at in range(node.first_user, node.first_user + node.user_count):
        plant.nodes[plant.users[at]].failed_inputs += 1 if node.failed else -1
        pending.push(plant, plant.users[at])


@kernel
def settle(plant: Plant) -> None:
    """Update the pending gates from the bottom up, so that none sees a passing state."""
    while plant.pending_count:
        node = plant.nodes[pending.pop(plant)]
        failed = _react(plant, node)
        if failed != node.failed:
            node.failed = failed
            _tell_users(plant, node)


@inlined
def _react(plant: Plant, node: Node) -> bool:
    """Do what a gate does when its inputs have changed. Returns whether it is now failed."""
    if node.kind == VOTE:
        return node.failed_inputs >= node.threshold
    if node.kind == PARITY:
        return node.failed_inputs & 1 == node.threshold
    if node.kind == NETWORK:
        cuttable = node.failed_inputs >= node.threshold
        return cuttable and is_cut(plant, plant.networks[node.detail])
    if node.kind == UNIT:
        return _update_unit(plant, node)
    return meet_demands(plant, plant.groups[node.detail])


@inlined
def _update_unit(plant: Plant, node: Node) -> bool:
    if node.failed_inputs and not node.failed:
        lose_unit(plant, node.detail)
    elif node.failed and not node.failed_inputs:
        regain_unit(plant, node.detail)
    return node.failed_inputs > 0
