"""A structure as blocks on wires, read from left to right."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from simcore.model.structure import KOfN, Network, Parallel, Series, Standby
from simcore.reporting.diagram.boxes import REPEAT_MARK, box, label_of
from simcore.reporting.diagram.captions import standby_captions
from simcore.reporting.diagram.lettering import width_of
from simcore.reporting.diagram.network import network_sketch
from simcore.reporting.diagram.outline import Group, Item
from simcore.reporting.diagram.sketch import (
    NAME_SIZE,
    PAPER,
    SMALL_SIZE,
    Sketch,
    in_rows,
    paragraph,
    piled,
    text,
)

_NARROWEST, _WIDEST = 84, 180
_GAP = 16
_WAITING_LEAD = 40
_RADIUS = 15
_SWITCH = (
    f'<circle r="{_RADIUS}" fill="{PAPER}"/>'
    '<path d="M15 0H7L-7-6"/><circle cx="-7" cy="-6" r="1.5"/><circle cx="-7" cy="6" r="1.5"/>'
)


def block_diagram(top: Item, room: float) -> Sketch:
    inner = _sketch(top, room - 2 * _GAP)
    sketch = _with_leads(inner, inner.width + 2 * _GAP)
    sketch.dot(0, sketch.inlet)
    sketch.dot(sketch.width, sketch.outlet)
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
    return box(label, _NARROWEST, _WIDEST)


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
            return network_sketch(block, [_sketch(item, inner / 2) for item in items])
    total = group.input_count
    need = block.need if isinstance(block, KOfN) else total // 2 + 1
    lanes = _lanes([_sketch(item, inner - 4 * _GAP, "one vote each") for item in items])
    return _row([lanes, _voter(f"{need:,}/{total:,}")])


def _series(sketches: list[Sketch], room: float) -> Sketch:
    room = max(room, 2 * _WIDEST + 3 * _GAP)  # however deep it lies, a row holds two boxes
    if (whole := _row(sketches)).width <= room or len(sketches) == 1:
        return whole
    rows = [_row(row) for row in in_rows(sketches, room - 2 * _GAP, _GAP)]
    width = max(row.width for row in rows) + 2 * _GAP
    tops = list(accumulate((row.height + 2 * _GAP for row in rows[:-1]), initial=0.0))
    sketch = Sketch(width, 0, rows[0].inlet, tops[-1] + rows[-1].outlet)
    for row, top in zip(rows, tops, strict=True):
        sketch.put(row, _GAP, top)
    for (above, top), (below, next_top) in pairwise(zip(rows, tops, strict=True)):
        end, out, back = _GAP + above.width, top + above.outlet, next_top - _GAP
        turn, into = end + _GAP / 2, next_top + below.inlet
        way_back = (turn, out), (turn, back), (_GAP / 2, back), (_GAP / 2, into)
        sketch.wire((end, out), *way_back, (_GAP, into))
    sketch.wire((0, sketch.inlet), (_GAP, sketch.inlet))
    sketch.wire((_GAP + rows[-1].width, sketch.outlet), (width, sketch.outlet))
    return sketch


def _row(sketches: list[Sketch]) -> Sketch:
    """Side by side, each inlet level with the outlet before it."""
    levels = list(accumulate((one.outlet - one.inlet for one in sketches), initial=0.0))
    start = max(one.inlet - level for one, level in zip(sketches, levels, strict=False))
    row = Sketch(inlet=start, outlet=start + levels[-1])
    for one, level in zip(sketches, levels, strict=False):
        x, y = row.width + _GAP if row.marks else 0, start + level
        if x:
            row.wire((row.width, y), (x, y))
        row.put(one, x, y - one.inlet)
    return row


def _with_leads(inner: Sketch, width: float, *, dashed: bool = False) -> Sketch:
    """In the middle of a wire."""
    sketch, x = Sketch(width, 0, inner.inlet, inner.outlet), (width - inner.width) / 2
    sketch.put(inner, x, 0)
    sketch.wire((0, inner.inlet), (x, inner.inlet), dashed=dashed)
    sketch.wire((width - x, inner.outlet), (width, inner.outlet), dashed=dashed)
    return sketch


def _lanes(sketches: list[Sketch], waiting: Sequence[int] = ()) -> Sketch:
    """One above another, between two bars."""
    width = max(one.width for one in sketches) + 2 * (_WAITING_LEAD if waiting else _GAP)
    sketch, inlets, outlets = Sketch(), list[float](), list[float]()
    for index, one in enumerate(sketches):
        top = sketch.height + _GAP * 0.75 if index else 0
        sketch.put(_with_leads(one, width, dashed=index in waiting), 0, top)
        if index in waiting:
            sketch.mark(text("waits", 5, -4, SMALL_SIZE, "start"), 0, top + one.inlet)
        inlets.append(top + one.inlet)
        outlets.append(top + one.outlet)
    sketch.wire((0, inlets[0]), (0, inlets[-1]))
    sketch.wire((width, outlets[0]), (width, outlets[-1]))
    sketch.inlet, sketch.outlet = (inlets[0] + inlets[-1]) / 2, (outlets[0] + outlets[-1]) / 2
    return sketch


def _voter(vote: str) -> Sketch:
    half = max(_RADIUS + 3, width_of(vote, NAME_SIZE) / 2 + 7)
    sketch = Sketch(2 * half, 36, 18, 18)
    shape = f'<ellipse rx="{half:.1f}" ry="18" fill="{PAPER}"/>'
    sketch.mark(shape + text(vote, 0, 4, NAME_SIZE), half, 18)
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
    captions = standby_captions(block, group.input_count)
    under = piled((paragraph(line, SMALL_SIZE, 2 * _WIDEST) for line in captions), gap=0)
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
    heading = paragraph(name, NAME_SIZE, max(inner.width, _WIDEST))
    body = _with_leads(inner, max(inner.width, heading.width) + 1.5 * _GAP)
    top = heading.height + 8
    sketch = Sketch(body.width, top + body.height + 8, top + body.inlet, top + body.outlet)
    sketch.mark(
        f'<rect width="{sketch.width:.1f}" height="{sketch.height:.1f}" stroke="#999" '
        'stroke-dasharray="2 3"/>' + (REPEAT_MARK if is_repeated else "")
    )
    sketch.put(heading, 0.75 * _GAP, 3)
    sketch.put(body, 0, top)
    return sketch
