"""Sketches joined by wires: in series, in rows that wrap, and in lanes between two bars."""

import math
from bisect import bisect_left
from collections.abc import Container
from itertools import accumulate, pairwise

from simcore.reporting.diagram import svg
from simcore.reporting.diagram.svg import SMALL_SIZE, Sketch

GAP = 14
WAITING_LEAD = 38

_MOST_LANES_IN_ONE_COLUMN = 8


def in_series(sketches: list[Sketch], room: float) -> Sketch:
    """On one wire, which goes on in the next row where it would be wider than ``room``."""
    if (whole := in_a_row(sketches)).width <= room or len(sketches) == 1:
        return whole
    rows = [in_a_row(row) for row in _even_rows(sketches, room - 2 * GAP)]
    width = max(row.width for row in rows) + 2 * GAP
    tops = list(accumulate((row.height + 2 * GAP for row in rows[:-1]), initial=0.0))
    sketch = Sketch(width, 0, rows[0].y_in, tops[-1] + rows[-1].y_out)
    for row, top in zip(rows, tops, strict=True):
        sketch.put(row, GAP, top)
    for (above, top), (below, next_top) in pairwise(zip(rows, tops, strict=True)):
        end, out, back = GAP + above.width, top + above.y_out, next_top - GAP
        turn, into = end + GAP / 2, next_top + below.y_in
        way_back = (turn, out), (turn, back), (GAP / 2, back), (GAP / 2, into)
        sketch.wire((end, out), *way_back, (GAP, into))
    sketch.wire((0, sketch.y_in), (GAP, sketch.y_in))
    sketch.wire((GAP + rows[-1].width, sketch.y_out), (width, sketch.y_out))
    return sketch


def _even_rows(sketches: list[Sketch], room: float) -> list[list[Sketch]]:
    """The fewest rows, as narrow as they can be: eight boxes as 4 and 4, and not 7 and 1."""
    fewest, widths = len(svg.in_rows(sketches, room, GAP)), range(math.ceil(room))
    width = bisect_left(widths, True, key=lambda w: len(svg.in_rows(sketches, w, GAP)) <= fewest)
    return svg.in_rows(sketches, max(width, *(one.width for one in sketches)), GAP)


def in_a_row(sketches: list[Sketch]) -> Sketch:
    """Side by side, each input level with the output before it."""
    levels = list(accumulate((one.y_out - one.y_in for one in sketches), initial=0.0))
    start = max(one.y_in - level for one, level in zip(sketches, levels, strict=False))
    row = Sketch(y_in=start, y_out=start + levels[-1])
    for one, level in zip(sketches, levels, strict=False):
        x, y = row.width + GAP if row.marks else 0, start + level
        if x:
            row.wire((row.width, y), (x, y))
        row.put(one, x, y - one.y_in)
    return row


def with_leads(inner: Sketch, width: float, *, dashed: bool = False) -> Sketch:
    """In the middle of a wire."""
    sketch, x = Sketch(width, 0, inner.y_in, inner.y_out), (width - inner.width) / 2
    sketch.put(inner, x, 0)
    sketch.wire((0, inner.y_in), (x, inner.y_in), dashed=dashed)
    sketch.wire((width - x, inner.y_out), (width, inner.y_out), dashed=dashed)
    return sketch


def in_lanes(sketches: list[Sketch], room: float, waiting: Container[int] = ()) -> Sketch:
    """One above another between two bars, in several columns if they are many and narrow."""
    waits = [index in waiting for index in range(len(sketches))]
    width = max(one.width for one in sketches) + 2 * (WAITING_LEAD if any(waits) else GAP)
    lanes = [_lane(one, width, is_waiting) for one, is_waiting in zip(sketches, waits, strict=True)]
    fitting = max((room + GAP) // (width + GAP), 1)
    length = math.ceil(len(lanes) / fitting)
    if len(lanes) <= _MOST_LANES_IN_ONE_COLUMN or fitting == 1:
        return _between_bars(lanes)
    return _between_buses(
        [_between_bars(lanes[n : n + length]) for n in range(0, len(lanes), length)]
    )


def _lane(inner: Sketch, width: float, is_waiting: bool) -> Sketch:
    lane = with_leads(inner, width, dashed=is_waiting)
    if is_waiting:
        lane.mark(svg.text("waits", 5, -4, SMALL_SIZE, "start"), 0, lane.y_in)
    return lane


def _between_bars(lanes: list[Sketch]) -> Sketch:
    wraps = any(lane.y_in != lane.y_out for lane in lanes)
    gap = 2.5 * GAP if wraps else 0.75 * GAP  # wider than between the rows of one lane
    sketch, first, last = svg.stacked(lanes, gap), lanes[0], lanes[-1]
    lowest = sketch.height - last.height
    sketch.wire((0, first.y_in), (0, lowest + last.y_in))
    sketch.wire((sketch.width, first.y_out), (sketch.width, lowest + last.y_out))
    sketch.y_in = (first.y_in + lowest + last.y_in) / 2
    sketch.y_out = (first.y_out + lowest + last.y_out) / 2
    return sketch


def _between_buses(columns: list[Sketch]) -> Sketch:
    """A wire above feeds the left bar of each column, and one below gathers the right bars."""
    sketch, bottom = Sketch(), max(column.height for column in columns) + 2 * GAP
    for column in columns:
        left = sketch.width + GAP if sketch.marks else 0
        sketch.put(column, left, GAP)
        sketch.wire((left, 0), (left, GAP + column.y_in))
        sketch.wire((sketch.width, GAP + column.y_out), (sketch.width, bottom))
    sketch.wire((0, 0), (left, 0))
    sketch.wire((columns[0].width, bottom), (sketch.width, bottom))
    sketch.height = bottom
    sketch.y_in = sketch.y_out = GAP + columns[-1].y_out
    return sketch
