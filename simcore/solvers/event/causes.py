"""Why the system is down: what the component that keeps it down is waiting for."""

from simcore.compiler.jit import inlined, kernel
from simcore.solvers import tally
from simcore.solvers.event.logic import GROUP, PARITY
from simcore.solvers.event.plant import (
    AWAITING_SPARE,
    DELAYED,
    HIDDEN,
    INSPECTED,
    INSPECTED_FAILED,
    QUEUED,
    RENEWED,
    Plant,
)

_WAITS = {
    QUEUED: tally.CREW,
    AWAITING_SPARE: tally.SPARE,
    DELAYED: tally.LOGISTICS,
    HIDDEN: tally.HIDDEN,
    INSPECTED_FAILED: tally.HIDDEN,
    INSPECTED: tally.PLANNED,
    RENEWED: tally.PLANNED,
}
# Four bits for each stage, since a branch on it could not be predicted. Zero is a repair.
_CAUSE_BY_STAGE = sum(cause << 4 * stage for stage, cause in _WAITS.items())


@inlined
def cause_of_outage(plant: Plant) -> int:
    """From the top down, each gate is followed to the input whose failure came last."""
    index = plant.top
    while index >= len(plant.components):
        node = plant.nodes[index]
        if node.kind == GROUP:
            group = plant.groups[node.detail]
            if group.running + group.reserved + group.waiting >= group.need:
                return tally.SWITCHING
        if not node.failed_inputs or (node.kind == PARITY and not node.threshold):
            return tally.REPAIR
        if not plant.nodes[node.latest_input].failed:
            node.latest_input = _first_failed_input(plant, index)
        index = node.latest_input
    return cause_of_wait(plant, index)


@inlined
def cause_of_wait(plant: Plant, index: int) -> int:
    return _CAUSE_BY_STAGE >> 4 * plant.components[index].stage & 15


@kernel
def _first_failed_input(plant: Plant, index: int) -> int:
    at = plant.fans[index].first_input
    while not plant.nodes[plant.inputs[at]].failed:
        at += 1
    return plant.inputs[at]
