"""The earliest of many keys: entry i is the earliest of 4i to 4i + 3, and the leaves come last.

Keys are held as the floats with the same bits, since one instruction takes the least of two floats.
"""

import math

import numpy as np

from simcore.compiler.instructions import bits_of, earlier, float_from, smaller
from simcore.compiler.jit import inlined
from simcore.compiler.records import Rows
from simcore.solvers.instants import NEVER


def tree_for(timers: int) -> Rows[float]:
    leaves = 4
    while leaves < timers:
        leaves *= 4
    return Rows(np.full(2 * leaves, math.inf))


@inlined
def winner(tree: Rows[float]) -> int:
    return bits_of(tree[1])


@inlined
def seat(tree: Rows[float], timer: int, key: int) -> int:
    """Set a leaf, and no round above it. Returns its place."""
    at = (len(tree) >> 1) + timer
    # An infinite time with a tag would be no number.
    tree[at] = float_from(earlier(key, NEVER))
    return at


@inlined
def enter(tree: Rows[float], timer: int, key: int) -> None:
    at = seat(tree, timer, key)
    first = tree[at]
    while True:
        first = smaller(first, smaller(smaller(tree[at ^ 1], tree[at ^ 2]), tree[at ^ 3]))
        at >>= 2
        tree[at] = first
        if at == 1:
            return


@inlined
def replace_winner(tree: Rows[float], timer: int, key: int) -> int:
    """``enter``, which also returns the earliest other key. That does not wait for the new one."""
    at = seat(tree, timer, key)
    own, others = tree[at], math.inf
    while True:
        others = smaller(smaller(others, tree[at ^ 1]), smaller(tree[at ^ 2], tree[at ^ 3]))
        at >>= 2
        tree[at] = smaller(own, others)
        if at == 1:
            return bits_of(others)


@inlined
def play_all_rounds(tree: Rows[float], timers: int) -> None:
    """Fill a tree from its first leaves."""
    first, last = len(tree) >> 1, (len(tree) >> 1) + timers - 1
    while first > 1:
        first, last = first >> 2, last >> 2
        for match in range(first, last + 1):
            left = smaller(tree[4 * match], tree[4 * match + 1])
            tree[match] = smaller(left, smaller(tree[4 * match + 2], tree[4 * match + 3]))


@inlined
def clear(tree: Rows[float]) -> None:
    for at in range(len(tree)):
        tree[at] = math.inf
