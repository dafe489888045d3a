"""Sweep a network link by link, remembering only which open junctions are joined.

A state gives each open junction the label of its group. The source's group is always 0 and the
sink's 1, so that either may close long before the sweep ends.
"""

from functools import lru_cache

from analytic.diagrams.gates import Network
from analytic.diagrams.links import last_links
from analytic.effort import OutOfReach, check_time

STATE_BUDGET = 1_500_000
JOINED, CUT = 0, 1

State = tuple[int, ...]
Layer = list[tuple[int, int]]
"""For each state before a link, what follows if the link is failed and if it works: JOINED, CUT,
or 2 plus the number of a state in the next layer."""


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
        if (total := total + len(states)) > STATE_BUDGET:
            raise OutOfReach(f"the network is too meshed: it needs over {STATE_BUDGET:,} states")
    return result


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
