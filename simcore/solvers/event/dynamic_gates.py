"""Gates that depend on the order of failures: priority gates and spare gates."""

from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers.event.ageing import set_speed
from simcore.solvers.event.node_state import (
    PARITY,
    PRIORITY_AND,
    PRIORITY_OR,
    SPARES,
    Fan,
    Node,
    Restriction,
    SpareGate,
)
from simcore.solvers.event.state import Plant


@kernel
def all_in_order(plant: Plant, index: int) -> bool:
    """Whether the inputs of a priority-and, which are all failed, failed from left to right."""
    fan, least_gap = plant.fans[index], plant.nodes[index].threshold
    for at in range(fan.first_input + 1, fan.first_input + fan.input_count):
        gap = plant.fans[plant.inputs[at]].stamp - plant.fans[plant.inputs[at - 1]].stamp
        if gap < least_gap:
            return False
    return True


@kernel
def first_came_first(plant: Plant, index: int) -> bool:
    """Whether a priority-or is failed. That is settled at the instant its first input fails."""
    fan, node = plant.fans[index], plant.nodes[index]
    first = plant.inputs[fan.first_input]
    if not plant.nodes[first].failed:
        return False
    if plant.fans[first].stamp != plant.stamp:
        return node.failed
    for at in range(fan.first_input + 1, fan.first_input + fan.input_count):
        other = plant.inputs[at]
        if (
            plant.nodes[other].failed
            and plant.stamp - plant.fans[other].stamp >= 1 - node.threshold
        ):
            return False
    return True


@kernel
def is_out_of_spares(plant: Plant, node: Node) -> bool:
    """Let go of a failed input, and claim the first free one in its place."""
    gate = plant.spare_gates[node.detail]
    if gate.holds != NONE:
        if not plant.nodes[gate.holds].failed:
            return False
        _let_go(plant, gate)
    fan = plant.fans[gate.node]
    for at in range(fan.first_input, fan.first_input + fan.input_count):
        spare = plant.inputs[at]
        if not (plant.nodes[spare].failed or plant.fans[spare].holders):
            gate.holds = spare
            plant.fans[spare].holders = 1
            _update_use(plant, spare, plant.fans[gate.node].in_use)
            return False
    return True


@inlined
def _let_go(plant: Plant, gate: SpareGate) -> None:
    held, gate.holds = gate.holds, NONE
    plant.fans[held].holders -= 1
    _update_use(plant, held, plant.fans[held].holders > 0 and _is_in_use(plant, held))


@inlined
def _update_use(plant: Plant, index: int, in_use: bool) -> None:
    plant.fans[index].in_use = in_use
    if index < len(plant.components):
        update_speed(plant, index)
    else:
        _update_members(plant, plant.fans[index])


@kernel
def _update_members(plant: Plant, fan: Fan) -> None:
    for member in range(fan.first_member + 1, fan.first_member + fan.member_count):
        index = plant.members[member]
        plant.fans[index].in_use = _is_in_use(plant, index)
        if index < len(plant.components):
            update_speed(plant, index)


@inlined
def _is_in_use(plant: Plant, index: int) -> bool:
    ageing = plant.ageing[index]
    for at in range(ageing.first_use, ageing.first_use + ageing.use_count):
        use = plant.uses[at]
        is_held = use.unit == NONE or plant.spare_gates[use.unit].holds == index
        if is_held and plant.fans[use.user].in_use:
            return True
    return False


@inlined
def update_speed(plant: Plant, index: int) -> None:
    fan = plant.fans[index]
    speed = 0.0 if fan.blocked else 1.0 if fan.in_use else fan.dormancy
    if speed != plant.ageing[index].speed:
        set_speed(plant, index, speed)


@kernel
def block_breaches(plant: Plant) -> None:
    for at in range(len(plant.restricted)):
        plant.fans[plant.restricted[at]].blocked = False
    for index in range(len(plant.restrictions)):
        restriction = plant.restrictions[index]
        for at in range(restriction.first_member, restriction.first_gate):
            component = plant.members[at]
            if not plant.nodes[component].failed and _would_break(plant, restriction, component):
                plant.fans[component].blocked = True
    for at in range(len(plant.restricted)):
        update_speed(plant, plant.restricted[at])


@inlined
def _would_break(plant: Plant, restriction: Restriction, component: int) -> bool:
    for at in range(restriction.first_member, restriction.first_gate):
        index = plant.members[at]
        plant.fans[index].would_fail = index == component or plant.nodes[index].failed
    for at in range(restriction.first_gate, restriction.first_member + restriction.member_count):
        plant.fans[plant.members[at]].would_fail = _gate_would_fail(plant, plant.members[at])
    failed, newly_failed, gap = 0, False, False
    for at in range(restriction.first_input, restriction.first_input + restriction.input_count):
        index = plant.inputs[at]
        would_fail = plant.fans[index].would_fail
        is_new = would_fail and not plant.nodes[index].failed
        if restriction.is_sequence and is_new and gap:
            return True
        failed += would_fail
        newly_failed, gap = newly_failed or is_new, gap or not would_fail
    return not restriction.is_sequence and newly_failed and failed > 1


@inlined
def _gate_would_fail(plant: Plant, index: int) -> bool:
    """A gate's state if the inputs marked ``would_fail`` failed next, together."""
    node, fan = plant.nodes[index], plant.fans[index]
    first = plant.inputs[fan.first_input]
    failed, usable, in_order, previous = 0, 0, True, -1
    for at in range(fan.first_input, fan.first_input + fan.input_count):
        used = plant.inputs[at]
        would_fail = plant.fans[used].would_fail
        stamp = plant.fans[used].stamp if plant.nodes[used].failed else plant.stamp + 1
        failed += would_fail
        if node.kind == PRIORITY_AND:
            in_order, previous = in_order and stamp - previous >= node.threshold, stamp
        elif node.kind == PRIORITY_OR and used != first and would_fail:
            in_order = in_order and not (plant.nodes[used].failed or node.threshold > 0)
        elif node.kind == SPARES and not would_fail:
            usable += plant.spare_gates[node.detail].holds == used or not plant.fans[used].holders
    if node.kind == PRIORITY_AND:
        return failed == fan.input_count and in_order
    if node.kind == PRIORITY_OR:
        return (
            node.failed if plant.nodes[first].failed else plant.fans[first].would_fail and in_order
        )
    if node.kind == SPARES:
        return usable == 0
    return failed & 1 == node.threshold if node.kind == PARITY else failed >= node.threshold
