"""The gates whose inputs have changed, as a binary heap: the lowest in the graph comes first."""

from simcore.engine.compiler.jit import inlined
from simcore.engine.kernels.event.plant import Plant


@inlined
def push(plant: Plant, index: int) -> None:
    if plant.nodes[index].pending:
        return
    plant.nodes[index].pending = True
    heap, at = plant.pending, plant.pending_count
    plant.pending_count = at + 1
    while at > 0 and heap[(at - 1) >> 1] > index:
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at] = index


@inlined
def pop(plant: Plant) -> int:
    heap, count = plant.pending, plant.pending_count - 1
    lowest, last = heap[0], heap[count]
    plant.pending_count = count
    at, child = 0, 1
    while child < count:
        if child + 1 < count and heap[child + 1] < heap[child]:
            child += 1
        if last < heap[child]:
            break
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    heap[at] = last
    plant.nodes[lowest].pending = False
    return lowest
