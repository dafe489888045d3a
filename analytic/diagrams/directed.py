"""Networks of one-way links: their reduction, and their frontier-based search.

A state says which junctions of the frontier each one of them reaches, as a bit for each.
"""

from collections import defaultdict
from dataclasses import replace

from analytic.diagrams.circuit import Network, bottom_up
from analytic.diagrams.frontier import (
    CUT,
    JOINED,
    Layer,
    Links,
    Merge,
    State,
    check_states,
    in_sweep_order,
    last_links,
)
from analytic.effort import check_time


def reduce_arcs(network: Network, *, in_series: Merge, in_parallel: Merge) -> Network:
    """Also drops whatever lies on no way from the source to the sink."""
    onward: Links = defaultdict(dict)
    back: Links = defaultdict(dict)

    def join(start: int, end: int, literal: int) -> None:
        if start != end and end != 0 and start != network.sink:
            if end in onward[start]:
                literal = in_parallel((onward[start][end], literal))
            onward[start][end] = back[end][start] = literal

    for (start, end), literal in zip(network.ends, network.inputs, strict=True):
        join(start, end, literal)
    unchecked = list(onward)
    while unchecked:
        check_time()
        junction = unchecked.pop()
        if len(onward[junction]) == len(back[junction]) == 1:
            (start, first), (end, second) = back[junction].popitem(), onward[junction].popitem()
            del onward[start][junction], back[end][junction]
            join(start, end, in_series((first, second)))
            unchecked += [start, end]
    useful = {*bottom_up(0, onward.__getitem__)} & {*bottom_up(network.sink, back.__getitem__)}
    ends = tuple((start, end) for start in sorted(useful) for end in onward[start] if end in useful)
    return replace(network, inputs=tuple(onward[start][end] for start, end in ends), ends=ends)


def arcs_in_sweep_order(network: Network) -> Network:
    """In the order that suits the same links if they carried both ways."""
    place = {frozenset(ends): at for at, ends in enumerate(in_sweep_order(network).ends)}
    arcs = sorted(
        zip(network.ends, network.inputs, strict=True), key=lambda arc: place[frozenset(arc[0])]
    )
    ends, inputs = zip(*arcs, strict=True)
    return replace(network, inputs=inputs, ends=ends)


def directed_layers(network: Network) -> list[Layer]:
    """The source and the sink stay in the frontier, as its first two junctions."""
    last, frontier = last_links(network), [0, network.sink]
    states: list[State] = [(1, 2)]
    result, total = [], 0
    for link, ends in enumerate(network.ends):
        opened = [junction for junction in ends if junction not in frontier]
        fresh = tuple(1 << place for place in range(len(frontier), len(frontier) + len(opened)))
        frontier += opened
        start, end = map(frontier.index, ends)
        is_open = [last[junction] > link for junction in frontier]
        layer, states = _cross([state + fresh for state in states], start, end, is_open)
        frontier[2:] = [junction for junction in frontier[2:] if last[junction] > link]
        result.append(layer)
        check_states(total := total + len(states))
    return result


def _cross(
    states: list[State], start: int, end: int, is_open: list[bool]
) -> tuple[Layer, list[State]]:
    following: dict[State, int] = {}
    kept = [place for place, stays in enumerate(is_open) if stays or place < 2]
    open_bits = sum(1 << place for place, stays in enumerate(is_open) if stays)

    def outcome(reaches: State) -> int:
        if reaches[0] & 2:
            return JOINED
        can_arrive = any(stays and row & 2 for row, stays in zip(reaches, is_open, strict=True))
        if not (reaches[0] & open_bits and can_arrive):
            return CUT
        # Ways to what the source reaches, or on from what reaches the sink, change nothing.
        rows = [reaches[0]]
        for place in kept[1:]:
            row = 2 if reaches[place] & 2 else reaches[place] & ~reaches[0]
            rows.append(row | 1 << place)
        state = tuple(sum((row >> old & 1) << new for new, old in enumerate(kept)) for row in rows)
        return following.setdefault(state, 2 + len(following))

    layer = []
    for state in states:
        check_time()
        joined = tuple(row | state[end] if row >> start & 1 else row for row in state)
        layer.append((outcome(state), outcome(joined)))
    return layer, list(following)
