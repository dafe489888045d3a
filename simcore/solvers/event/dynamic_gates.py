"""Gates that depend on the order of failures: priority gates and spare gates."""

from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers.event.ageing import set_speed
from simcore.solvers.event.logic import Fan, Node, SpareGate
from simcore.solvers.event.plant import Plant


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
