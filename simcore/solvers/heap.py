"""A binary heap in the first rows of a table. Its owner keeps the count."""

from simcore.compiler.jit import inlined
from simcore.compiler.records import Rows


@inlined
def push(heap: Rows[int], count: int, value: int) -> None:
    at = count
    while at > 0 and heap[(at - 1) >> 1] > value:
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at] = value


@inlined
def pop(heap: Rows[int], count: int) -> int:
    """Take out the least of ``count`` values."""
    least, last = heap[0], heap[count - 1]
    at, child = 0, 1
    while child < count - 1:
        if child + 2 < count and heap[child + 1] < heap[child]:
            child += 1
        if last <= heap[child]:
            break
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    heap[at] = last
    return least
