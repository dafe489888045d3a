"""Prepare a network: merge links in series and in parallel, and put the rest in a good order."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate

from analytic.diagrams.circuit import bottom_up
from analytic.diagrams.gates import Network
from analytic.effort import check_time

Merge = Callable[[Iterable[int]], int]
Links = dict[int, dict[int, int]]
"""For each junction, the literal of the link to each of its neighbours."""
Rank = Callable[[int, int, int], int]
"""Scores a junction by its neighbours passed and to come, and the junctions that it would close."""


def reduce_links(network: Network, *, in_series: Merge, in_parallel: Merge) -> Network:
    """Also drops loops, dead ends and whatever the source cannot reach."""
    links: Links = defaultdict(dict)

    def join(start: int, end: int, literal: int) -> None:
        if end in links[start]:
            literal = in_parallel((links[start][end], literal))
        links[start][end] = links[end][start] = literal

    for (start, end), literal in zip(network.ends, network.inputs, strict=True):
        if start != end:
            join(start, end, literal)
    unchecked = list(links)
    while unchecked:
        check_time()
        junction = unchecked.pop()
        if junction not in (0, network.sink) and 0 < len(links[junction]) <= 2:
            around = links.pop(junction)
            for neighbour in around:
                del links[neighbour][junction]
            if len(around) == 2:
                join(min(around), max(around), in_series(around.values()))
            unchecked += around
    reached = bottom_up(0, links.__getitem__)
    return _listed(links, reached if network.sink in reached else [], network.sink)


def in_sweep_order(network: Network) -> Network:
    """The links in an order that keeps few junctions between those passed and those to come."""
    links: Links = defaultdict(dict)
    for (start, end), literal in zip(network.ends, network.inputs, strict=True):
        links[start][end] = links[end][start] = literal
    sweeps = (
        _listed(links, _sweep(links, start, rank), network.sink)
        for start in (0, network.sink)
        for rank in (_closing_first, _fewest_links, _breadth_first)
    )
    return min(sweeps, key=_cost)


def last_links(network: Network) -> dict[int, int]:
    return {junction: link for link, ends in enumerate(network.ends) for junction in ends}


def _listed(links: Links, junctions: Sequence[int], sink: int) -> Network:
    place = {junction: index for index, junction in enumerate(junctions)}
    ends = tuple(
        (start, end)
        for end in junctions
        for start in sorted(links[end], key=place.__getitem__)
        if place[start] < place[end]
    )
    return Network(tuple(links[start][end] for start, end in ends), ends, sink)


def _sweep(links: Links, start: int, rank: Rank) -> list[int]:
    """The junctions, always taking the lowest ranked neighbour of those passed, or the oldest."""
    passed: dict[int, None] = {}
    ahead = {junction: set(around) for junction, around in links.items()}
    closes = dict.fromkeys(links, 0)
    ages: dict[int, int] = {}
    waiting = [(0, 0, start)]
    while waiting:
        check_time()
        if (junction := heapq.heappop(waiting)[2]) in passed:
            continue
        passed[junction] = None
        for neighbour in links[junction]:
            ahead[neighbour].remove(junction)
        changed = list(ahead[junction])
        for behind in (junction, *links[junction]):
            if behind in passed and len(ahead[behind]) == 1:
                (last,) = ahead[behind]
                closes[last] += 1
                changed.append(last)
        for near in changed:
            score = rank(len(links[near]) - len(ahead[near]), len(ahead[near]), closes[near])
            heapq.heappush(waiting, (score, ages.setdefault(near, len(ages)), near))
    return list(passed)


def _closing_first(behind: int, ahead: int, closes: int) -> int:
    return ahead - behind - closes * (ahead + behind)


def _fewest_links(behind: int, ahead: int, closes: int) -> int:
    return ahead - behind


def _breadth_first(behind: int, ahead: int, closes: int) -> int:
    return 0


def _cost(network: Network) -> int:
    """Roughly the states of a sweep, which triple with each junction that is open."""
    changes = [0] * len(network.ends)
    seen: set[int] = set()
    for link, ends in enumerate(network.ends):
        changes[link] += len(set(ends) - seen)
        seen.update(ends)
    for link in last_links(network).values():
        changes[link] -= 1
    return sum(3**width for width in accumulate(changes))
