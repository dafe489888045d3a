"""The priority queues of the kernels, and the keys that order events in them.

A key is a time and a tag in one integer, so that one comparison orders two events. A positive
float's bits sort as the float does. The lowest of them are replaced by the tag, which breaks ties.
Times that differ only in those bits, such as 0.1 + 0.2 and 0.3, are one instant.

A tournament tree finds the earliest key of a fixed set of timers. A binary heap holds a set that
grows and shrinks, in the first rows of a table; its owner keeps the count.
"""

import math

import numpy as np

from simcore.compiler.instructions import bits_of, float_from, lowest_bit, smaller, smaller_int
from simcore.compiler.jit import inlined
from simcore.compiler.records import Rows

NEVER = 0x7FF0_0000_0000_0000
"""The key of an infinite time. Every finite time sorts before it."""

_MIN_TAG_BITS = 12


def tag_mask_for(tags: int) -> int:
    return (1 << max(_MIN_TAG_BITS, (tags - 1).bit_length())) - 1


def end_of_instant(times: np.ndarray, tag_mask: int) -> np.ndarray:
    """The last key of each time's instant."""
    return (times.view(np.int64) + (tag_mask >> 1)) | tag_mask


@inlined
def key_at(time: float, tag: int, tag_mask: int) -> int:
    return (bits_of(time) + (tag_mask >> 1)) & ~tag_mask | tag


@inlined
def time_of(key: int, tag_mask: int) -> float:
    return float_from(key & ~tag_mask)


def tournament_tree(timers: int) -> Rows[float]:
    """Entry i is the earliest of entries 4i to 4i + 3, and the leaves come last.

    Keys are stored as the floats with the same bits, since one instruction takes their minimum.
    """
    leaves = 4
    while leaves < timers:
        leaves *= 4
    return Rows(np.full(2 * leaves, math.inf))


@inlined
def winner(tree: Rows[float]) -> int:
    return bits_of(tree[1])


@inlined
def winner_near(tree: Rows[float], timer: int) -> int:
    """The earliest key in this timer's sixteenth of a tree that has more than 16 leaves."""
    return bits_of(tree[16 + (32 * timer >> lowest_bit(len(tree)))])


@inlined
def runner_up(tree: Rows[float], timer: int) -> int:
    """The earliest key of all timers but this one."""
    at, others = (len(tree) >> 1) + timer, math.inf
    while True:
        others = smaller(smaller(others, tree[at ^ 1]), smaller(tree[at ^ 2], tree[at ^ 3]))
        at >>= 2
        if at == 1:
            return bits_of(others)


@inlined
def set_leaf(tree: Rows[float], timer: int, key: int) -> int:
    """Set a leaf without updating the entries above it. Returns its position."""
    at = (len(tree) >> 1) + timer
    # An infinite time with a tag would be a NaN.
    tree[at] = float_from(smaller_int(key, NEVER))
    return at


@inlined
def set_key(tree: Rows[float], timer: int, key: int) -> None:
    at = set_leaf(tree, timer, key)
    first = tree[at]
    while True:
        first = smaller(first, smaller(smaller(tree[at ^ 1], tree[at ^ 2]), tree[at ^ 3]))
        at >>= 2
        tree[at] = first
        if at == 1:
            return


@inlined
def rebuild_tree(tree: Rows[float], timers: int) -> None:
    """Fill a tree from its first leaves."""
    first, last = len(tree) >> 1, (len(tree) >> 1) + timers - 1
    while first > 1:
        first, last = first >> 2, last >> 2
        for at in range(first, last + 1):
            left = smaller(tree[4 * at], tree[4 * at + 1])
            tree[at] = smaller(left, smaller(tree[4 * at + 2], tree[4 * at + 3]))


@inlined
def clear_tree(tree: Rows[float]) -> None:
    for at in range(len(tree)):
        tree[at] = math.inf


@inlined
def heap_push(heap: Rows[int], count: int, value: int) -> None:
    at = count
    while at > 0 and heap[(at - 1) >> 1] > value:
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at] = value


@inlined
def heap_pop(heap: Rows[int], count: int) -> int:
    """Remove and return the least of ``count`` values."""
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
