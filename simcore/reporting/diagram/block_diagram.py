"""A reliability block diagram, read from left to right."""

from collections import defaultdict
from collections.abc import Iterator

from simcore.model.structure import (
    LoadSharing,
    Nested,
    Network,
    Parallel,
    Restart,
    RideThrough,
    Series,
    Standby,
)
from simcore.reporting.diagram import svg
from simcore.reporting.diagram.arrangement import Arrangements, sole_trains, votes_needed
from simcore.reporting.diagram.boxes import (
    REPEAT_MARK,
    Label,
    box,
    brief,
    cylinder,
    height_for,
    label_of,
    load_caption,
    standby_captions,
    timer_captions,
    width_for,
)
from simcore.reporting.diagram.network_diagram import network_sketch, room_for_a_link
from simcore.reporting.diagram.outline import Fold, Group, Item, Store, Unit, entries_of
from simcore.reporting.diagram.svg import NAME_SIZE, SMALL_SIZE, WHITE, Sketch
from simcore.reporting.diagram.wires import (
    GAP,
    WAITING_LEAD,
    in_a_row,
    in_lanes,
    in_series,
    with_leads,
)

_NARROWEST, _WIDEST, _WIDEST_BRIEF = 84, 180, 148
_NARROWEST_ROW = 2 * _WIDEST + 3 * GAP  # however deep it lies, a row holds two boxes
_RADIUS = 15
_SWITCH = (
    f'<circle r="{_RADIUS}" fill="{WHITE}"/>'
    '<path d="M15 0H7L-7-6"/><circle cx="-7" cy="-6" r="1.5"/><circle cx="-7" cy="6" r="1.5"/>'
)
_BATTERY = '<path d="M-9-5H7V5H-9zM7-2h2v4H7M-6-2v4M-3-2v4M0-2v4"/>'
_CLOCK = '<circle r="9"/><path d="M0-6V0L4 3"/>'

_Place = tuple[int, ...]
"""The way down to an item. Like trains have the same, and so have their first tags, and so on."""


class BlockDiagram:
    """``is_brief`` leaves each component's laws and modes to its tooltip."""

    def __init__(self, top: Item, arrangements: Arrangements, *, is_brief: bool) -> None:
        self._top, self._arrangements, self._is_brief = top, arrangements, is_brief
        self._labels: dict[Item, Label] = {}
        self._places = dict(self._label(top, (), "", arrangements.demand))
        # Like trains get boxes of one size, so that they line up and wrap at the same tags.
        self._widths = defaultdict[_Place, float](float)
        self._heights = defaultdict[_Place, float](float)
        widest = _WIDEST_BRIEF if is_brief else _WIDEST
        for item, place in self._places.items():
            width = width_for(self._labels[item], _NARROWEST, widest)
            self._widths[place] = max(self._widths[place], width)
        for item, place in self._places.items():
            height = height_for(self._labels[item], self._widths[place])
            self._heights[place[:-1]] = max(self._heights[place[:-1]], height)

    def sketch(self, room: float) -> Sketch:
        inner = self._sketch(self._top, room - 2 * GAP)
        sketch = with_leads(inner, inner.width + 2 * GAP)
        sketch.dot(0, sketch.y_in)
        sketch.dot(sketch.width, sketch.y_out)
        return sketch

    def _label(
        self, item: Item, place: _Place, role: str, implied: float | None
    ) -> Iterator[tuple[Item, _Place]]:
        """Label the boxes in an item, and yield each with its place.

        ``role`` says how the several things in one box are joined. ``implied`` is the capacity
        that the reader expects here, from the demand or from an arrangement such as 2 × 50%.
        """
        if not isinstance(item, Group):
            self._labels[item] = self._label_of(item, role, implied)
            yield item, place
            return
        has_shares = self._arrangements.names_each_share(item.entry)
        for index, (one, its_role) in enumerate(zip(item.inputs, _roles(item), strict=True)):
            step = index if isinstance(item.entry, Series) else one.shape
            flow = self._arrangements.flow(entries_of(one)[0]) if has_shares else implied
            yield from self._label(one, (*place, step), its_role, flow)
        if item.switch is not None:
            yield from self._label(item.switch, (*place, -1, -1), "", None)

    def _label_of(self, item: Unit | Store | Fold, role: str, implied: float | None) -> Label:
        if item.count == 1:
            role = self._arrangements.summary(item.entries[0]) if isinstance(item, Fold) else ""
        label = label_of(item, self._arrangements.names, role)
        if isinstance(item, Unit) and self._is_brief:
            return brief(label, role, shows_capacity=item.component.capacity not in (None, implied))
        return label

    def _sketch(self, item: Item, room: float, in_heading: Nested | None = None) -> Sketch:
        """``in_heading`` is a block whose arrangement the frame around it gives."""
        if not isinstance(item, Group):
            place = self._places[item]
            sketch = box(self._labels[item], self._widths[place], self._heights[place[:-1]])
            return cylinder(sketch) if isinstance(item, Store) else sketch
        if item.name is not None:
            trains = sole_trains(item.entry)
            inner = _captioned(self._opened(item, room - 2 * GAP, trains), _notes(item))
            arrangement = self._arrangements.words(trains or item.entry)
            return _framed(inner, item.name, arrangement, item.is_repeated)
        arrangement = "" if item.entry is in_heading else self._arrangements.words(item.entry)
        if isinstance(item.entry, Parallel) and "%" not in arrangement:
            arrangement = ""  # bare lanes say "1 out of 2" by themselves
        return _captioned(
            self._opened(item, room), [arrangement] * bool(arrangement) + _notes(item)
        )

    def _opened(self, group: Group, room: float, in_heading: Nested | None = None) -> Sketch:
        block, items = group.entry, group.inputs
        match block:
            case Series():
                sketches = [self._sketch(item, room - 2 * GAP, in_heading) for item in items]
                return in_series(sketches, max(room, _NARROWEST_ROW))
            case Parallel():
                return in_lanes([self._sketch(item, room - 2 * GAP) for item in items], room)
            case Network():
                share = room_for_a_link(block, room)
                return network_sketch(block, [self._sketch(item, share) for item in items])
            case RideThrough() | Restart():
                return _timer(block, self._sketch(items[0], room - 2 * GAP - 2 * _RADIUS))
            case Standby():
                end = _switch(self._sketch(group.switch, room) if group.switch else None)
                lead, waiting = WAITING_LEAD, {n for n, r in enumerate(_running(group)) if not r}
            case _:
                total = group.input_count
                end = _voter(f"{votes_needed(block, total):,}/{total:,}")
                lead, waiting = GAP, set()
        room -= end.width + GAP
        lanes = in_lanes([self._sketch(item, room - 2 * lead) for item in items], room, waiting)
        return in_a_row([lanes, end])


def _roles(group: Group) -> list[str]:
    """For each input, how the things in it are joined if it is several."""
    match group.entry:
        case Standby():
            counts = zip(group.inputs, _running(group), strict=True)
            return [_duty(running, item.count - running) for item, running in counts]
        case Series() | Parallel():
            return [f"{item.count:,} in {group.entry.key}" for item in group.inputs]
    return [f"{item.count:,} votes" for item in group.inputs]


def _duty(running: int, waiting: int) -> str:
    counts = {"running": running, "waiting": waiting}
    return ", ".join(f"{count:,} {duty}" for duty, count in counts.items() if count)


def _running(group: Group) -> Iterator[int]:
    """For each input of a standby group, how many of its units run at the start."""
    places = votes_needed(group.entry, group.input_count)
    for item in group.inputs:
        yield min(places, item.count)
        places = max(places - item.count, 0)


def _notes(group: Group) -> list[str]:
    if isinstance(group.entry, LoadSharing):
        return [load_caption(group.entry)]
    return standby_captions(group.entry) if isinstance(group.entry, Standby) else []


def _timer(block: RideThrough | Restart, item: Sketch) -> Sketch:
    """A frame shows how much the timer covers, and its symbol sits on the way out."""
    body = with_leads(item, item.width + 2 * GAP + _RADIUS / 2)
    sketch = Sketch(body.width + _RADIUS, body.height + GAP)
    sketch.y_in, sketch.y_out = body.y_in + GAP / 2, body.y_out + GAP / 2
    sketch.mark(
        f'<rect width="{body.width:.1f}" height="{sketch.height:.1f}" rx="8" stroke="#999"/>'
    )
    sketch.put(body, 0, GAP / 2)
    symbol = _CLOCK if isinstance(block, Restart) else _BATTERY
    sketch.mark(f'<circle r="{_RADIUS}" fill="{WHITE}"/>{symbol}', body.width, sketch.y_out)
    return _captioned(sketch, timer_captions(block))


def _voter(vote: str) -> Sketch:
    half = max(_RADIUS + 3, svg.width_of(vote, NAME_SIZE) / 2 + 7)
    sketch = Sketch(2 * half, 36, 18, 18)
    shape = f'<ellipse rx="{half:.1f}" ry="18" fill="{WHITE}"/>'
    sketch.mark(shape + svg.text(vote, 0, 4, NAME_SIZE), half, 18)
    return sketch


def _captioned(inner: Sketch, captions: list[str]) -> Sketch:
    if not captions:
        return inner
    room = max(inner.width, _WIDEST)
    under = svg.stacked((svg.paragraph(line, SMALL_SIZE, room, 2) for line in captions), gap=0)
    sketch = with_leads(inner, max(inner.width, under.width))
    sketch.put(under, 0, sketch.height + 4)
    return sketch


def _switch(device: Sketch | None) -> Sketch:
    symbol = Sketch(2 * _RADIUS, 2 * _RADIUS, _RADIUS, _RADIUS)
    symbol.mark(_SWITCH, _RADIUS, _RADIUS)
    if device is None:
        return symbol
    sketch, middle = with_leads(symbol, device.width), device.width / 2
    sketch.wire((middle, symbol.height), (middle, symbol.height + GAP), dashed=True)
    sketch.put(device, 0, symbol.height + GAP)
    return sketch


def _framed(inner: Sketch, name: str, arrangement: str, is_repeated: bool) -> Sketch:
    room = max(inner.width, _WIDEST)
    heading = svg.paragraph(name, NAME_SIZE, room, 2, is_bold=True)
    if arrangement:
        words = svg.paragraph(arrangement, NAME_SIZE, room, 2)
        is_beside = heading.width + GAP + words.width <= room
        heading.put(words, *((heading.width + GAP, 0) if is_beside else (0, heading.height)))
    body = with_leads(inner, max(inner.width, heading.width) + 1.5 * GAP)
    top = heading.height + 8
    sketch = Sketch(body.width, top + body.height + 8, top + body.y_in, top + body.y_out)
    sketch.mark(
        f'<rect width="{sketch.width:.1f}" height="{sketch.height:.1f}" stroke="#999" '
        'stroke-dasharray="2 3"/>' + (REPEAT_MARK if is_repeated else "")
    )
    sketch.put(heading, 0.75 * GAP, 3)
    sketch.put(body, 0, top)
    return sketch
