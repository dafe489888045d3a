"""What a system that is up or down is waiting for while it is down."""

from simcore.compiler.jit import inlined, kernel
from simcore.model.outage_causes import (
    CREW,
    HIDDEN,
    LOGISTICS,
    PLANNED,
    REPAIR,
    SHUTDOWN,
    SPARE,
    SWITCHING,
)
from simcore.solvers.event import hooks, state
from simcore.solvers.event.bit_sets import first_of
from simcore.solvers.event.network_state import failed_inputs
from simcore.solvers.event.node_state import GROUP, NETWORK, PARITY
from simcore.solvers.event.state import EventState

_WAITS = {
    state.QUEUED: CREW,
    state.AWAITING_SPARE: SPARE,
    state.DELAYED: LOGISTICS,
    state.HIDDEN: HIDDEN,
    state.IN_INSPECTION_FAILED: HIDDEN,
    state.IN_INSPECTION: PLANNED,
    state.IN_RENEWAL: PLANNED,
    state.HELD: SHUTDOWN,
}
# Four bits for each stage, since a branch on it could not be predicted. Zero is a repair.
_CAUSE_BY_STAGE = sum(cause << 4 * stage for stage, cause in _WAITS.items())


@inlined
def cause_of_outage(plant: EventState) -> int:
    index, cause = follow_outage(plant, plant.top)
    return hooks.cause_at(plant, index, cause)


@inlined
def follow_outage(plant: EventState, index: int) -> tuple[int, int]:
    """Each gate is followed to the input whose failure came last. Returns the end and its cause."""
    while index >= len(plant.components):
        node = plant.nodes[index]
        if node.kind == GROUP:
            group = plant.groups[node.row]
            if group.running + group.reserved + group.waiting >= group.need:
                return index, SWITCHING
        if not node.failed_inputs or (node.kind == PARITY and not node.threshold):
            return index, REPAIR
        index = input_to_follow(plant, index)
    return index, cause_of_wait(plant, index)


@inlined
def input_to_follow(plant: EventState, index: int) -> int:
    node = plant.nodes[index]
    if not plant.nodes[node.latest_input].failed:
        node.latest_input = _first_failed_input(plant, index)
    return node.latest_input


@inlined
def cause_of_wait(plant: EventState, index: int) -> int:
    return _CAUSE_BY_STAGE >> 4 * plant.components[index].stage & 15


@kernel
def _first_failed_input(plant: EventState, index: int) -> int:
    at, node = plant.details[index].first_input, plant.nodes[index]
    if node.kind == NETWORK:
        at += first_of(failed_inputs(plant.networks, plant.networks.rows[node.row]))
    while not plant.nodes[plant.inputs[at]].failed:
        at += 1
    return plant.inputs[at]
