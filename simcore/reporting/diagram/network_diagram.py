"""A network as a graph, with its junctions in columns from the source to the sink."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from statistics import fmean

from simcore.model.structure import Network
from simcore.reporting.diagram import svg
from simcore.reporting.diagram.svg import SMALL_SIZE, Sketch
from simcore.reporting.diagram.wires import GAP, with_leads

_GUTTER, _LEAD = 40, 10
_NAME_ROOM = 70
_RIGHT, _DOWN, _LEFT, _UP = 0, 90, 180, 270


@dataclass(eq=False)
class _Node:
    """A junction, a link or a bare wire, in its column."""

    sketch: Sketch
    feeds: list[tuple["_Node", float]] = field(default_factory=list)
    """The nodes of the column before that it is wired to, each with the height it comes in at."""
    is_vertical: bool = False
    """A link that stands between the two junctions that it joins."""
    top: float = 0
    rank: float = 0

    def follow(self, before: "_Node") -> None:
        self.feeds.append((before, self.sketch.y_in))


def network_sketch(network: Network, links: list[Sketch]) -> Sketch:
    """Columns of junctions, with columns of links between them.

    Wires slant only in the gutters between columns, so none runs through a box.
    """
    column_of = _columns(network)
    junctions = {name: _Node(_junction(name)) for name in column_of}
    columns: list[list[_Node]] = [[] for _ in range(column_of[network.sink] + 1)]
    level_links = defaultdict(list)
    for name, node in junctions.items():
        columns[column_of[name]].append(node)
    for (*ends, _), link in zip(network.links, links, strict=True):
        start, end = sorted(ends, key=column_of.__getitem__)
        if network.directed and column_of[start] != column_of[end]:
            link = _one_way(link, is_forward=start == ends[0])
        if column_of[start] == column_of[end]:
            level_links[column_of[start]].append((junctions[start], junctions[end], link))
        else:
            _span(columns[column_of[start] + 1 : column_of[end]], junctions[start], link)
            junctions[end].follow(columns[column_of[end] - 1][-1])
    for index, column in enumerate(columns):
        _sort(column)
        for first, second, link in level_links[index]:
            _join_level(first, second, link, column, columns[index + 1], network.directed)
    return _drawn(columns)


def room_for_a_link(network: Network, room: float) -> float:
    """A like share of the width for each column of links."""
    return room / (_columns(network)[network.sink] // 2) - 2 * _GUTTER - _NAME_ROOM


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
    label = svg.paragraph(name, SMALL_SIZE, _NAME_ROOM)
    middle, level = label.width + 5, label.height + 2
    sketch = Sketch(2 * middle, level + 3, level, level)
    sketch.put(label, middle + 5, 0)
    sketch.wire((0, level), (sketch.width, level))
    sketch.dot(middle, level)
    return sketch


def _arrowhead(angle: int) -> str:
    return f'<path d="M4 0L-4 3.5V-3.5z" fill="{svg.BLACK}" transform="rotate({angle})"/>'


def _one_way(link: Sketch, *, is_forward: bool) -> Sketch:
    """With an arrow where the flow leaves it."""
    sketch = with_leads(link, link.width + 2 * GAP)
    if is_forward:
        sketch.mark(_arrowhead(_RIGHT), sketch.width - GAP / 2, sketch.y_out)
    else:
        sketch.mark(_arrowhead(_LEFT), GAP / 2, sketch.y_in)
    return sketch


def _span(columns: list[list[_Node]], before: _Node, link: Sketch) -> None:
    """A link in the first of these columns, and its wire on through the others."""
    for index, column in enumerate(columns):
        column.append(_Node(Sketch() if index else link))
        column[-1].follow(before)
        before = column[-1]


def _sort(column: list[_Node]) -> None:
    """Each node near those that feed it, so that few wires cross."""
    column.sort(key=lambda node: fmean([before.rank for before, _ in node.feeds] or [0]))
    for rank, node in enumerate(column):
        node.rank = rank


def _join_level(
    first: _Node,
    second: _Node,
    link: Sketch,
    column: list[_Node],
    following: list[_Node],
    directed: bool,
) -> None:
    """Join two junctions of one column: straight if they are neighbours, or else by a loop."""
    upper, lower = sorted((first, second), key=column.index)
    is_one_box = len(link.marks) == 1
    if is_one_box and column.index(lower) == column.index(upper) + 1:
        if directed:
            angle, y = (_DOWN, link.height + GAP / 2) if first is upper else (_UP, -GAP / 2)
            link.mark(_arrowhead(angle), link.width / 2, y)
        column.insert(column.index(lower), _Node(link, is_vertical=True))
        return
    if directed:
        link = _one_way(link, is_forward=first is upper)
    right, back = link.width + GAP / 2, link.height + GAP / 2
    loop = Sketch(right, back, link.y_in, link.y_out)
    loop.put(link, 0, 0)
    loop.wire((link.width, link.y_out), (right, link.y_out), (right, back), (0, back))
    following.append(_Node(loop, [(upper, link.y_in), (lower, back)]))


def _spread(columns: list[list[_Node]]) -> None:
    """Set each node's top, so that the first and last wires of all the columns are level."""
    drops = [
        [a.sketch.height - a.sketch.y_in + GAP + b.sketch.y_in for a, b in pairwise(column)]
        for column in columns
    ]
    span = max(map(sum, drops))
    for column, steps in zip(columns, drops, strict=True):
        slack = (span - sum(steps)) / max(len(steps), 1)
        levels = accumulate((step + slack for step in steps), initial=0 if steps else span / 2)
        for node, level in zip(column, levels, strict=True):
            node.top = level - node.sketch.y_in
    highest = min(node.top for column in columns for node in column)
    for column in columns:
        for node in column:
            node.top -= highest


def _drawn(columns: list[list[_Node]]) -> Sketch:
    _spread(columns)
    sketch = Sketch(y_in=_y_out(columns[0][0]), y_out=_y_out(columns[-1][0]))
    right = -float(_GUTTER)
    read_on = {before for column in columns for node in column for before, _ in node.feeds}
    for column in columns:
        left = right + _GUTTER
        right = left + max(node.sketch.width for node in column)
        for index, node in enumerate(column):
            x = (left + right - node.sketch.width) / 2
            if node.is_vertical:
                above, below = column[index - 1], column[index + 1]
                sketch.wire(*(((left + right) / 2, _y_out(end)) for end in (above, below)))
            for before, y_in in node.feeds:
                start, y = _y_out(before), node.top + y_in
                slant = (left - _GUTTER + _LEAD, start), (left - _LEAD, y)
                sketch.wire((left - _GUTTER, start), *slant, (x, y))
            if node in read_on:
                sketch.wire((x + node.sketch.width, _y_out(node)), (right, _y_out(node)))
            sketch.put(node.sketch, x, node.top)
    return sketch


def _y_out(node: _Node) -> float:
    return node.top + node.sketch.y_out
