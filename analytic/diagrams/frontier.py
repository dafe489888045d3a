"""Two-terminal networks: series-parallel reduction, link ordering and frontier-based search.

The search passes the links in order. Its frontier is the junctions with links on both sides, and
a state gives each of those the label of its connected group. The source's group is always 0 and
the sink's 1, so that either may leave the frontier long before the search ends.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import accumulate

from analytic.diagrams.circuit import Network, bottom_up
from analytic.effort import OutOfReach, check_time

STATE_BUDGET = 1_500_000
JOINED, CUT = 0, 1

State = tuple[int, ...]
Layer = list[tuple[int, int]]
"""For each state before a link, what follows if the link is failed and if it works: JOINED, CUT,
or 2 plus the number of a state in the next layer."""
Merge = Callable[[Iterable[int]], int]
Links = dict[int, dict[int, int]]
"""For each junction, the literal of the link to each of its neighbours."""
Rank = Callable[[int, int, int], int]
"""Scores a junction by its neighbours passed and to come, and the junctions that it would close."""


@lru_cache(maxsize=1)
def layers(network: Network) -> list[Layer]:
    last = last_links(network)
    frontier = [0, network.sink]
    states: list[State] = [(0, 1)]
    result: list[Layer] = []
    total = 0
    for link, ends in enumerate(network.ends):
        opened = [junction for junction in ends if junction not in frontier]
        fresh = tuple(range(-len(opened), 0))
        frontier += opened
        start, end = map(frontier.index, ends)
        kept = [place for place, junction in enumerate(frontier) if last[junction] > link]
        layer, states = _cross([state + fresh for state in states], start, end, kept)
        frontier = [frontier[place] for place in kept]
        result.append(layer)
        check_states(total := total + len(states))
    return result


def check_states(total: int) -> None:
    if total > STATE_BUDGET:
        raise OutOfReach(f"the network is too meshed: it needs over {STATE_BUDGET:,} states")


def _cross(states: list[State], start: int, end: int, kept: list[int]) -> tuple[Layer, list[State]]:
    following: dict[State, int] = {}

    def outcome(groups: list[int]) -> int:
        if 0 not in groups or 1 not in groups:
            return CUT
        labels = {0: 0, 1: 1}
        state = tuple([labels.setdefault(group, len(labels)) for group in groups])
        return following.setdefault(state, 2 + len(following))

    layer = []
    for state in states:
        check_time()
        groups = [state[place] for place in kept]
        stays, goes = state[start], state[end]
        if goes in (0, 1):
            stays, goes = goes, stays
        if stays != goes and goes in (0, 1):
            working = JOINED
        else:
            working = outcome([stays if group == goes else group for group in groups])
        layer.append((outcome(groups), working))
    return layer, list(following)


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
