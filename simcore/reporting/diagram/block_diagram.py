"""A reliability block diagram, read from left to right."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise
from statistics import fmean

from simcore.model.structure import (
    KOfN,
    LoadSharing,
    Network,
    Parallel,
    Restart,
    RideThrough,
    Series,
    Standby,
)
from simcore.reporting.diagram import svg
from simcore.reporting.diagram.boxes import (
    REPEAT_MARK,
    box,
    cylinder,
    label_of,
    load_caption,
    standby_captions,
    timer_captions,
)
from simcore.reporting.diagram.outline import Group, Item, Store
from simcore.reporting.diagram.svg import NAME_SIZE, SMALL_SIZE, WHITE, Sketch

_NARROWEST, _WIDEST = 84, 180
_GAP = 16
_WAITING_LEAD = 40
_RADIUS = 15
_SWITCH = (
    f'<circle r="{_RADIUS}" fill="{WHITE}"/>'
    '<path d="M15 0H7L-7-6"/><circle cx="-7" cy="-6" r="1.5"/><circle cx="-7" cy="6" r="1.5"/>'
)
_BATTERY = '<path d="M-9-5H7V5H-9zM7-2h2v4H7M-6-2v4M-3-2v4M0-2v4"/>'
_CLOCK = '<circle r="9"/><path d="M0-6V0L4 3"/>'

_GUTTER, _LEAD = 40, 10
_NAME_ROOM = 70
_RIGHT, _DOWN, _LEFT, _UP = 0, 90, 180, 270


def block_diagram(top: Item, room: float) -> Sketch:
    inner = _sketch(top, room - 2 * _GAP)
    sketch = _with_leads(inner, inner.width + 2 * _GAP)
    sketch.dot(0, sketch.y_in)
    sketch.dot(sketch.width, sketch.y_out)
    return sketch


def _sketch(item: Item, room: float, role: str = "") -> Sketch:
    """``role`` says how the several things in one box are joined."""
    if isinstance(item, Group) and item.inputs:
        if item.name is None:
            return _opened(item, room)
        return _framed(_opened(item, room - 2 * _GAP), item.name, item.is_repeated)
    label = label_of(item, in_tree=False)
    if role and item.count > 1:
        label = replace(label, captions=[*label.captions, role])
    sketch = box(label, _NARROWEST, _WIDEST)
    return cylinder(sketch) if isinstance(item, Store) else sketch


def _opened(group: Group, room: float) -> Sketch:
    block, items = group.entry, group.inputs
    inner = room - 2 * _GAP
    match block:
        case Series():
            return _series([_sketch(item, inner, "in series") for item in items], room)
        case Parallel():
            return _lanes([_sketch(item, inner, "in parallel") for item in items])
        case Standby():
            return _standby(group, block, inner - 2 * _WAITING_LEAD)
        case Network():
            return _network_sketch(block, [_sketch(item, inner / 2) for item in items])
        case RideThrough() | Restart():
            return _timer(block, _sketch(items[0], inner - 3 * _RADIUS))
    total = group.input_count
    need = block.need if isinstance(block, KOfN | LoadSharing) else total // 2 + 1
    lanes = _lanes([_sketch(item, inner - 4 * _GAP, "one vote each") for item in items])
    vote = _row([lanes, _voter(f"{need:,}/{total:,}")])
    return _captioned(vote, [load_caption(block)]) if isinstance(block, LoadSharing) else vote


def _timer(block: RideThrough | Restart, item: Sketch) -> Sketch:
    """A frame shows how much the timer covers, and its symbol sits on the way out."""
    body = _with_leads(item, item.width + 2 * _GAP + _RADIUS / 2)
    sketch = Sketch(body.width + _RADIUS, body.height + _GAP)
    sketch.y_in, sketch.y_out = body.y_in + _GAP / 2, body.y_out + _GAP / 2
    sketch.mark(
        f'<rect width="{body.width:.1f}" height="{sketch.height:.1f}" rx="8" stroke="#999"/>'
    )
    sketch.put(body, 0, _GAP / 2)
    symbol = _CLOCK if isinstance(block, Restart) else _BATTERY
    sketch.mark(f'<circle r="{_RADIUS}" fill="{WHITE}"/>{symbol}', body.width, sketch.y_out)
    return _captioned(sketch, timer_captions(block))


def _series(sketches: list[Sketch], room: float) -> Sketch:
    room = max(room, 2 * _WIDEST + 3 * _GAP)  # however deep it lies, a row holds two boxes
    if (whole := _row(sketches)).width <= room or len(sketches) == 1:
        return whole
    rows = [_row(row) for row in svg.in_rows(sketches, room - 2 * _GAP, _GAP)]
    width = max(row.width for row in rows) + 2 * _GAP
    tops = list(accumulate((row.height + 2 * _GAP for row in rows[:-1]), initial=0.0))
    sketch = Sketch(width, 0, rows[0].y_in, tops[-1] + rows[-1].y_out)
    for row, top in zip(rows, tops, strict=True):
        sketch.put(row, _GAP, top)
    for (above, top), (below, next_top) in pairwise(zip(rows, tops, strict=True)):
        end, out, back = _GAP + above.width, top + above.y_out, next_top - _GAP
        turn, into = end + _GAP / 2, next_top + below.y_in
        way_back = (turn, out), (turn, back), (_GAP / 2, back), (_GAP / 2, into)
        sketch.wire((end, out), *way_back, (_GAP, into))
    sketch.wire((0, sketch.y_in), (_GAP, sketch.y_in))
    sketch.wire((_GAP + rows[-1].width, sketch.y_out), (width, sketch.y_out))
    return sketch


def _row(sketches: list[Sketch]) -> Sketch:
    """Side by side, each input level with the output before it."""
    levels = list(accumulate((one.y_out - one.y_in for one in sketches), initial=0.0))
    start = max(one.y_in - level for one, level in zip(sketches, levels, strict=False))
    row = Sketch(y_in=start, y_out=start + levels[-1])
    for one, level in zip(sketches, levels, strict=False):
        x, y = row.width + _GAP if row.marks else 0, start + level
        if x:
            row.wire((row.width, y), (x, y))
        row.put(one, x, y - one.y_in)
    return row


def _with_leads(inner: Sketch, width: float, *, dashed: bool = False) -> Sketch:
    """In the middle of a wire."""
    sketch, x = Sketch(width, 0, inner.y_in, inner.y_out), (width - inner.width) / 2
    sketch.put(inner, x, 0)
    sketch.wire((0, inner.y_in), (x, inner.y_in), dashed=dashed)
    sketch.wire((width - x, inner.y_out), (width, inner.y_out), dashed=dashed)
    return sketch


def _lanes(sketches: list[Sketch], waiting: Sequence[int] = ()) -> Sketch:
    """One above another, between two bars."""
    width = max(one.width for one in sketches) + 2 * (_WAITING_LEAD if waiting else _GAP)
    sketch, ys_in, ys_out = Sketch(), list[float](), list[float]()
    for index, one in enumerate(sketches):
        top = sketch.height + _GAP * 0.75 if index else 0
        sketch.put(_with_leads(one, width, dashed=index in waiting), 0, top)
        if index in waiting:
            sketch.mark(svg.text("waits", 5, -4, SMALL_SIZE, "start"), 0, top + one.y_in)
        ys_in.append(top + one.y_in)
        ys_out.append(top + one.y_out)
    sketch.wire((0, ys_in[0]), (0, ys_in[-1]))
    sketch.wire((width, ys_out[0]), (width, ys_out[-1]))
    sketch.y_in, sketch.y_out = (ys_in[0] + ys_in[-1]) / 2, (ys_out[0] + ys_out[-1]) / 2
    return sketch


def _voter(vote: str) -> Sketch:
    half = max(_RADIUS + 3, svg.width_of(vote, NAME_SIZE) / 2 + 7)
    sketch = Sketch(2 * half, 36, 18, 18)
    shape = f'<ellipse rx="{half:.1f}" ry="18" fill="{WHITE}"/>'
    sketch.mark(shape + svg.text(vote, 0, 4, NAME_SIZE), half, 18)
    return sketch


def _standby(group: Group, block: Standby, room: float) -> Sketch:
    units, waiting, places = list[Sketch](), list[int](), block.need
    for index, item in enumerate(group.inputs):
        running = min(places, item.count)
        places -= running
        role = f"{running:,} running, {item.count - running:,} waiting"
        units.append(_sketch(item, room, role))
        waiting += [] if running else [index]
    inner = _row([_lanes(units, waiting), _switch(group.switch)])
    return _captioned(inner, standby_captions(block, group.input_count))


def _captioned(inner: Sketch, captions: list[str]) -> Sketch:
    under = svg.stacked((svg.paragraph(line, SMALL_SIZE, 2 * _WIDEST) for line in captions), gap=0)
    sketch = _with_leads(inner, max(inner.width, under.width))
    sketch.put(under, 0, sketch.height + 4)
    return sketch


def _switch(device: Item | None) -> Sketch:
    symbol = Sketch(2 * _RADIUS, 2 * _RADIUS, _RADIUS, _RADIUS)
    symbol.mark(_SWITCH, _RADIUS, _RADIUS)
    if device is None:
        return symbol
    below = _sketch(device, _WIDEST)
    sketch, middle = _with_leads(symbol, below.width), below.width / 2
    sketch.wire((middle, symbol.height), (middle, symbol.height + _GAP), dashed=True)
    sketch.put(below, 0, symbol.height + _GAP)
    return sketch


def _framed(inner: Sketch, name: str, is_repeated: bool) -> Sketch:
    heading = svg.paragraph(name, NAME_SIZE, max(inner.width, _WIDEST))
    body = _with_leads(inner, max(inner.width, heading.width) + 1.5 * _GAP)
    top = heading.height + 8
    sketch = Sketch(body.width, top + body.height + 8, top + body.y_in, top + body.y_out)
    sketch.mark(
        f'<rect width="{sketch.width:.1f}" height="{sketch.height:.1f}" stroke="#999" '
        'stroke-dasharray="2 3"/>' + (REPEAT_MARK if is_repeated else "")
    )
    sketch.put(heading, 0.75 * _GAP, 3)
    sketch.put(body, 0, top)
    return sketch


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


def _network_sketch(network: Network, links: list[Sketch]) -> Sketch:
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
    sketch = _with_leads(link, link.width + 2 * _GAP)
    if is_forward:
        sketch.mark(_arrowhead(_RIGHT), sketch.width - _GAP / 2, sketch.y_out)
    else:
        sketch.mark(_arrowhead(_LEFT), _GAP / 2, sketch.y_in)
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
            angle, y = (_DOWN, link.height + _GAP / 2) if first is upper else (_UP, -_GAP / 2)
            link.mark(_arrowhead(angle), link.width / 2, y)
        column.insert(column.index(lower), _Node(link, is_vertical=True))
        return
    if directed:
        link = _one_way(link, is_forward=first is upper)
    right, back = link.width + _GAP / 2, link.height + _GAP / 2
    loop = Sketch(right, back, link.y_in, link.y_out)
    loop.put(link, 0, 0)
    loop.wire((link.width, link.y_out), (right, link.y_out), (right, back), (0, back))
    following.append(_Node(loop, [(upper, link.y_in), (lower, back)]))


def _spread(columns: list[list[_Node]]) -> None:
    """Set each node's top, so that the first and last wires of all the columns are level."""
    drops = [
        [a.sketch.height - a.sketch.y_in + _GAP + b.sketch.y_in for a, b in pairwise(column)]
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
