"""The gates whose inputs have changed. The lowest in the graph comes first."""

from simcore.compiler.jit import inlined
from simcore.solvers import heap
from simcore.solvers.event.plant import Plant


@inlined
def push(plant: Plant, index: int) -> None:
    if not plant.nodes[index].pending:
        plant.nodes[index].pending = True
        heap.push(plant.pending, plant.pending_count, index)
        plant.pending_count += 1


@inlined
def pop(plant: Plant) -> int:
    lowest = heap.pop(plant.pending, plant.pending_count)
    plant.pending_count -= 1
    plant.nodes[lowest].pending = False
    return lowest
