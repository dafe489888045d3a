"""A network as a graph: columns of junctions, with columns of links between them.

Wires slant only in the gutters between columns, so none runs through a box.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from statistics import fmean

from simcore.model.structure import Network
from simcore.reporting.diagram.sketch import SMALL_SIZE, Sketch, paragraph

_GAP = 16
_GUTTER, _LEAD = 40, 10
_NAME_ROOM = 70


@dataclass(eq=False)
class _Stop:
    """A junction, a link or a bare wire, in its column."""

    sketch: Sketch
    feeds: list[tuple["_Stop", float]] = field(default_factory=list)
    """The stops of the column before that it is wired to, each with the height it comes in at."""
    is_rung: bool = False
    """A link that stands between the two junctions that it joins."""
    top: float = 0
    rank: float = 0

    def follow(self, before: "_Stop") -> None:
        self.feeds.append((before, self.sketch.inlet))


def network_sketch(network: Network, links: list[Sketch]) -> Sketch:
    column_of = _columns(network)
    junctions = {name: _Stop(_junction(name)) for name in column_of}
    columns: list[list[_Stop]] = [[] for _ in range(column_of[network.sink] + 1)]
    level_links = defaultdict(list)
    for name, stop in junctions.items():
        columns[column_of[name]].append(stop)
    for (*ends, _), link in zip(network.links, links, strict=True):
        start, end = sorted(ends, key=column_of.__getitem__)
        if column_of[start] == column_of[end]:
            level_links[column_of[start]].append((junctions[start], junctions[end], link))
        else:
            _span(columns[column_of[start] + 1 : column_of[end]], junctions[start], link)
            junctions[end].follow(columns[column_of[end] - 1][-1])
    for index, column in enumerate(columns):
        _sort(column)
        for first, second, link in level_links[index]:
            _join_level(first, second, link, column, columns[index + 1])
    return _drawn(columns)


def _columns(network: Network) -> dict[str, int]:
    """Twice each junction's distance from the source. The sink is alone, and last."""
    neighbours = defaultdict(list)
    for start, end, _ in network.links:
        neighbours[start].append(end)
        neighbours[end].append(start)
    column_of = {network.source: 0}
    for name in network.reachable():
        for neighbour in neighbours[name]:
            column_of.setdefault(neighbour, column_of[name] + (0 if name == network.sink else 2))
    del column_of[network.sink]
    return column_of | {network.sink: max(column_of.values()) + 2}


def _junction(name: str) -> Sketch:
    label = paragraph(name, SMALL_SIZE, _NAME_ROOM)
    middle, level = label.width + 5, label.height + 2
    sketch = Sketch(2 * middle, level + 3, level, level)
    sketch.put(label, middle + 5, 0)
    sketch.wire((0, level), (sketch.width, level))
    sketch.dot(middle, level)
    return sketch


def _span(columns: list[list[_Stop]], before: _Stop, link: Sketch) -> None:
    """A link in the first of these columns, and its wire on through the others."""
    for index, column in enumerate(columns):
        column.append(_Stop(Sketch() if index else link))
        column[-1].follow(before)
        before = column[-1]


def _sort(column: list[_Stop]) -> None:
    """Each stop near those that feed it, so that few wires cross."""
    column.sort(key=lambda stop: fmean([before.rank for before, _ in stop.feeds] or [0]))
    for rank, stop in enumerate(column):
        stop.rank = rank


def _join_level(
    first: _Stop, second: _Stop, link: Sketch, column: list[_Stop], following: list[_Stop]
) -> None:
    """Join two junctions of one column: straight if they are neighbours, or else by a loop."""
    upper, lower = sorted((first, second), key=column.index)
    is_one_box = len(link.marks) == 1
    if is_one_box and column.index(lower) == column.index(upper) + 1:
        column.insert(column.index(lower), _Stop(link, is_rung=True))
        return
    right, back = link.width + _GAP / 2, link.height + _GAP / 2
    loop = Sketch(right, back, link.inlet, link.outlet)
    loop.put(link, 0, 0)
    loop.wire((link.width, link.outlet), (right, link.outlet), (right, back), (0, back))
    following.append(_Stop(loop, [(upper, link.inlet), (lower, back)]))


def _spread(columns: list[list[_Stop]]) -> None:
    """Set each stop's top, so that the first and last wires of all the columns are level."""
    drops = [
        [a.sketch.height - a.sketch.inlet + _GAP + b.sketch.inlet for a, b in pairwise(column)]
        for column in columns
    ]
    span = max(map(sum, drops))
    for column, steps in zip(columns, drops, strict=True):
        slack = (span - sum(steps)) / max(len(steps), 1)
        levels = accumulate((step + slack for step in steps), initial=0 if steps else span / 2)
        for stop, level in zip(column, levels, strict=True):
            stop.top = level - stop.sketch.inlet
    highest = min(stop.top for column in columns for stop in column)
    for column in columns:
        for stop in column:
            stop.top -= highest


def _drawn(columns: list[list[_Stop]]) -> Sketch:
    _spread(columns)
    sketch = Sketch(inlet=_outlet(columns[0][0]), outlet=_outlet(columns[-1][0]))
    right = -float(_GUTTER)
    read_on = {before for column in columns for stop in column for before, _ in stop.feeds}
    for column in columns:
        left = right + _GUTTER
        right = left + max(stop.sketch.width for stop in column)
        for index, stop in enumerate(column):
            x = (left + right - stop.sketch.width) / 2
            if stop.is_rung:
                above, below = column[index - 1], column[index + 1]
                sketch.wire(*(((left + right) / 2, _outlet(end)) for end in (above, below)))
            for before, inlet in stop.feeds:
                start, y = _outlet(before), stop.top + inlet
                sketch.wire(
                    (left - _GUTTER, start),
                    (left - _GUTTER + _LEAD, start),
                    (left - _LEAD, y),
                    (x, y),
                )
            if stop in read_on:
                sketch.wire((x + stop.sketch.width, _outlet(stop)), (right, _outlet(stop)))
            sketch.put(stop.sketch, x, stop.top)
    return sketch


def _outlet(stop: _Stop) -> float:
    return stop.top + stop.sketch.outlet
