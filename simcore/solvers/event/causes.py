"""What a system that is up or down is waiting for while it is down."""

from simcore.compiler.jit import inlined, kernel
from simcore.model import outage_causes
from simcore.solvers.event import state
from simcore.solvers.event.node_state import GROUP, PARITY
from simcore.solvers.event.state import EventState

_WAITS = {
    state.QUEUED: outage_causes.CREW,
    state.AWAITING_SPARE: outage_causes.SPARE,
    state.DELAYED: outage_causes.LOGISTICS,
    state.HIDDEN: outage_causes.HIDDEN,
    state.IN_INSPECTION_FAILED: outage_causes.HIDDEN,
    state.IN_INSPECTION: outage_causes.PLANNED,
    state.IN_RENEWAL: outage_causes.PLANNED,
}
# Four bits for each stage, since a branch on it could not be predicted. Zero is a repair.
_CAUSE_BY_STAGE = sum(cause << 4 * stage for stage, cause in _WAITS.items())


@inlined
def cause_of_outage(plant: EventState) -> int:
    """From the top down, each gate is followed to the input whose failure came last."""
    index = plant.top
    while index >= len(plant.components):
        node = plant.nodes[index]
        if node.kind == GROUP:
            group = plant.groups[node.row]
            if group.running + group.reserved + group.waiting >= group.need:
                return outage_causes.SWITCHING
        if not node.failed_inputs or (node.kind == PARITY and not node.threshold):
            return outage_causes.REPAIR
        if not plant.nodes[node.latest_input].failed:
            node.latest_input = _first_failed_input(plant, index)
        index = node.latest_input
    return cause_of_wait(plant, index)


@inlined
def cause_of_wait(plant: EventState, index: int) -> int:
    return _CAUSE_BY_STAGE >> 4 * plant.components[index].stage & 15


@kernel
def _first_failed_input(plant: EventState, index: int) -> int:
    at = plant.details[index].first_input
    while not plant.nodes[plant.inputs[at]].failed:
        at += 1
    return plant.inputs[at]
