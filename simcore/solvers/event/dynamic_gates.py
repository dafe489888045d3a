"""Dynamic fault trees: priority gates, spare gates, sequences and exclusions."""

from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE, Bits
from simcore.solvers.event.ageing import set_speed
from simcore.solvers.event.node_state import (
    PARITY,
    PRIORITY_AND,
    PRIORITY_OR,
    SPARES,
    Node,
    NodeDetails,
    Restriction,
    SpareGate,
)
from simcore.solvers.event.state import EventState
from simcore.solvers.sampling.draws import rewind


@kernel
def reset_dynamic_gates(plant: EventState, history: Bits) -> None:
    plant.stamp = plant.stamped_instant = 0
    plant.fired.head = NONE
    for index in range(len(plant.details)):
        details = plant.details[index]
        details.holders, details.in_use = details.holders_at_start, details.in_use_at_start
        details.stamp, details.blocked, details.is_held_back = 0, False, False
    for index in range(len(plant.spare_gates)):
        gate = plant.spare_gates[index]
        gate.holds = plant.inputs[plant.details[gate.node].first_input]
    for index in range(len(plant.triggers)):
        plant.triggers[index].is_fired = False
        rewind(plant.triggers[index].stream, history)


@kernel
def failed_in_order(plant: EventState, index: int) -> bool:
    """Whether the inputs of a priority-and, which are all failed, failed from left to right."""
    details, least_gap = plant.details[index], plant.nodes[index].threshold
    for at in range(details.first_input + 1, details.first_input + details.input_count):
        gap = plant.details[plant.inputs[at]].stamp - plant.details[plant.inputs[at - 1]].stamp
        if gap < least_gap:
            return False
    return True


@kernel
def is_priority_or_failed(plant: EventState, index: int) -> bool:
    """Whether a priority-or is failed. That is settled at the instant its first input fails."""
    details, node = plant.details[index], plant.nodes[index]
    first = plant.inputs[details.first_input]
    if not plant.nodes[first].failed:
        return False
    if plant.details[first].stamp != plant.stamp:
        return node.failed
    for at in range(details.first_input + 1, details.first_input + details.input_count):
        other = plant.inputs[at]
        if (
            plant.nodes[other].failed
            and plant.stamp - plant.details[other].stamp >= 1 - node.threshold
        ):
            return False
    return True


@kernel
def is_out_of_spares(plant: EventState, node: Node) -> bool:
    """Release a failed input, and claim the first free one in its place."""
    gate = plant.spare_gates[node.row]
    if gate.holds != NONE:
        if not plant.nodes[gate.holds].failed:
            return False
        _release(plant, gate)
    details = plant.details[gate.node]
    for at in range(details.first_input, details.first_input + details.input_count):
        spare = plant.inputs[at]
        if not (plant.nodes[spare].failed or plant.details[spare].holders):
            gate.holds = spare
            plant.details[spare].holders = 1
            _update_use(plant, spare, plant.details[gate.node].in_use)
            return False
    return True


@inlined
def _release(plant: EventState, gate: SpareGate) -> None:
    held, gate.holds = gate.holds, NONE
    plant.details[held].holders -= 1
    _update_use(plant, held, plant.details[held].holders > 0 and _is_in_use(plant, held))


@inlined
def _update_use(plant: EventState, index: int, in_use: bool) -> None:
    if plant.details[index].is_always_in_use:
        return
    plant.details[index].in_use = in_use
    if index < len(plant.components):
        _update_speed(plant, index)
    else:
        _update_members(plant, plant.details[index])


@kernel
def _update_members(plant: EventState, details: NodeDetails) -> None:
    for member in range(details.first_member + 1, details.first_member + details.member_count):
        index = plant.members[member]
        plant.details[index].in_use = _is_in_use(plant, index)
        if index < len(plant.components):
            _update_speed(plant, index)


@inlined
def _is_in_use(plant: EventState, index: int) -> bool:
    ageing = plant.ageing[index]
    for at in range(ageing.first_use, ageing.first_use + ageing.use_count):
        use = plant.uses[at]
        is_held = use.unit == NONE or plant.spare_gates[use.unit].holds == index
        if is_held and plant.details[use.parent].in_use:
            return True
    return False


@inlined
def _update_speed(plant: EventState, index: int) -> None:
    details = plant.details[index]
    speed = 0.0 if details.blocked else 1.0 if details.in_use else details.dormancy
    if speed != plant.ageing[index].speed:
        set_speed(plant, index, speed)


@kernel
def enforce_restrictions(plant: EventState) -> None:
    """Stop the ageing of each component whose failure would break a sequence or an exclusion."""
    for at in range(len(plant.restricted)):
        plant.details[plant.restricted[at]].blocked = False
    for index in range(len(plant.restrictions)):
        restriction = plant.restrictions[index]
        for at in range(restriction.first_member, restriction.first_gate):
            component = plant.members[at]
            if not plant.nodes[component].failed and _would_break(plant, restriction, component):
                plant.details[component].blocked = True
    for at in range(len(plant.restricted)):
        _update_speed(plant, plant.restricted[at])


@inlined
def _would_break(plant: EventState, restriction: Restriction, component: int) -> bool:
    for at in range(restriction.first_member, restriction.first_gate):
        index = plant.members[at]
        plant.details[index].would_fail = index == component or plant.nodes[index].failed
    for at in range(restriction.first_gate, restriction.first_member + restriction.member_count):
        plant.details[plant.members[at]].would_fail = _gate_would_fail(plant, plant.members[at])
    failed, newly_failed, gap = 0, False, False
    for at in range(restriction.first_input, restriction.first_input + restriction.input_count):
        index = plant.inputs[at]
        would_fail = plant.details[index].would_fail
        is_new = would_fail and not plant.nodes[index].failed
        if restriction.is_sequence and is_new and gap:
            return True
        failed += would_fail
        newly_failed, gap = newly_failed or is_new, gap or not would_fail
    return not restriction.is_sequence and newly_failed and failed > 1


@inlined
def _gate_would_fail(plant: EventState, index: int) -> bool:
    """A gate's state if the inputs marked ``would_fail`` failed next, together."""
    node, details = plant.nodes[index], plant.details[index]
    first = plant.inputs[details.first_input]
    failed, usable, in_order, previous = 0, 0, True, -1
    for at in range(details.first_input, details.first_input + details.input_count):
        used = plant.inputs[at]
        would_fail = plant.details[used].would_fail
        stamp = plant.details[used].stamp if plant.nodes[used].failed else plant.stamp + 1
        failed += would_fail
        if node.kind == PRIORITY_AND:
            in_order, previous = in_order and stamp - previous >= node.threshold, stamp
        elif node.kind == PRIORITY_OR and used != first and would_fail:
            in_order = in_order and not (plant.nodes[used].failed or node.threshold > 0)
        elif node.kind == SPARES and not would_fail:
            usable += plant.spare_gates[node.row].holds == used or not plant.details[used].holders
    if node.kind == PRIORITY_AND:
        return failed == details.input_count and in_order
    if node.kind == PRIORITY_OR:
        return (
            node.failed
            if plant.nodes[first].failed
            else plant.details[first].would_fail and in_order
        )
    if node.kind == SPARES:
        return usable == 0
    return failed & 1 == node.threshold if node.kind == PARITY else failed >= node.threshold
