"""Shared load (rule 23)."""

from simcore.compiler.instructions import smaller_int
from simcore.compiler.jit import inlined, kernel
from simcore.solvers.event.ageing import update_speeds
from simcore.solvers.event.state import EventState


@inlined
def reset_loads(plant: EventState) -> None:
    operations = plant.operations
    for at in range(len(operations.load_uses)):
        operations.use_factors[operations.load_uses[at]] = 1.0


@kernel
def share_load(plant: EventState, index: int) -> None:
    """Set the speed of all that is in the block, by the number of its units that work."""
    operations, node, details = plant.operations, plant.nodes[index], plant.details[index]
    load, units = operations.loads[node.row], details.input_count
    speed = operations.load_speeds[load.first_unit + smaller_int(node.failed_inputs, units - 1)]
    for place in range(units):
        has_failed = plant.nodes[plant.inputs[details.first_input + place]].failed
        use = operations.load_uses[load.first_unit + place]
        operations.use_factors[use] = 1.0 if has_failed else speed
    update_speeds(plant, load.first_member, load.member_count)
