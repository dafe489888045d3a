"""Sequences and exclusions: a component does not age while its failure would break one."""

from simcore.compiler.jit import inlined, kernel
from simcore.solvers.event.dynamic_gates import update_speed
from simcore.solvers.event.logic import PARITY, PRIORITY_AND, PRIORITY_OR, SPARES, Restriction
from simcore.solvers.event.plant import Plant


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
