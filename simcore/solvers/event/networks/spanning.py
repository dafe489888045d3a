"""The shape of a cut tree: links in an order that keeps few junctions open, halved repeatedly."""

from collections import defaultdict
from itertools import accumulate
from typing import NamedTuple

from simcore.compiler.records import NONE
from simcore.model.graph import Connection

_WIDEST_BOUNDARY = 6
"""A set of partings is one word."""
_MOST_OPEN = 12


class Interval(NamedTuple):
    """Links that follow one another in that order. The source and the sink are never listed."""

    boundary: tuple[int, ...]
    inner: tuple[int, ...] = ()
    """The junctions on the boundaries of its halves, and not on its own."""
    halves: tuple["Interval", ...] = ()
    link: int = NONE
    pairs: int = 0
    """The number of pairs of partings in it and in all its halves."""


def balanced_intervals(gate: Connection) -> Interval | None:
    """None if the network is too wide."""
    ends = [tuple({*pair} - {0, gate.sink}) for pair in gate.ends]
    if (order := _narrow_order(ends)) is None:
        return None
    last = {junction: at for at, link in enumerate(order) for junction in ends[link]}
    first = {junction: at for at, link in reversed([*enumerate(order)]) for junction in ends[link]}
    opened = [0] * (len(order) + 1)
    for junction in first:
        opened[first[junction] + 1] += 1
        opened[last[junction] + 1] -= 1
    open_before = list(accumulate(opened))

    def interval(start: int, end: int) -> Interval | None:
        if end - start == 1:
            return Interval(ends[order[start]], link=order[start])
        middle = (start + end) // 2
        reach = min((end - start) // 4, _MOST_OPEN)
        near = range(middle - reach, middle + reach + 1)
        middle = min(near, key=lambda at: (open_before[at], abs(2 * at - start - end)))
        if not (left := interval(start, middle)) or not (right := interval(middle, end)):
            return None
        junctions = dict.fromkeys(left.boundary + right.boundary)
        boundary = tuple(j for j in junctions if first[j] < start or last[j] >= end)
        inner = tuple(j for j in junctions if j not in boundary)
        pairs = left.pairs + right.pairs + (1 << len(junctions))
        is_narrow = len(boundary) <= _WIDEST_BOUNDARY
        return Interval(boundary, inner, (left, right), pairs=pairs) if is_narrow else None

    return interval(0, len(order))


def _narrow_order(ends: list[tuple[int, ...]]) -> list[int] | None:
    """Each junction is reached from the open one with the fewest links left, the newest of equals.

    A link comes once all its ends are reached.
    """
    unlisted: defaultdict[int, dict[int, None]] = defaultdict(dict)
    for link, junctions in enumerate(ends):
        for junction in junctions:
            unlisted[junction][link] = None
    order = [link for link, junctions in enumerate(ends) if not junctions]
    reached: set[int] = set()
    for junction in sorted(unlisted):
        open_junctions: list[int] = []
        while junction not in reached:
            reached.add(junction)
            for link in [link for link in unlisted[junction] if reached.issuperset(ends[link])]:
                order.append(link)
                for end in ends[link]:
                    del unlisted[end][link]
            open_junctions = [j for j in (junction, *open_junctions) if unlisted[j]]
            if len(open_junctions) > _MOST_OPEN:
                return None
            if open_junctions:
                origin = min(open_junctions, key=lambda j: len(unlisted[j]))
                junction = sum(ends[next(reversed(unlisted[origin]))]) - origin
    return order
