"""A fault tree from the top down. Branches too wide for the page continue below, by transfers.

Each symbol has its origin at the middle of its top.
"""

from collections.abc import Iterator
from itertools import accumulate, pairwise

from simcore.model.fault_tree import AtLeast, PriorityAnd, PriorityOr, SpareGate
from simcore.reporting.diagram import svg
from simcore.reporting.diagram.boxes import Label, box, gate_kind, label_of
from simcore.reporting.diagram.names import Names
from simcore.reporting.diagram.outline import Fold, Group, Item, Unit
from simcore.reporting.diagram.svg import NAME_SIZE, SMALL_SIZE, WHITE, Sketch

_COLUMN, _BOX = 134, 126
_STEM = 8
_DROP = 14
_BETWEEN_TREES = 36

_GATE_HEIGHT, _EVENT_HEIGHT = 36, 24
_OR = "M-18 36Q0 25 18 36Q18 11 0 0Q-18 11-18 36z"
_AND = "M-18 36V18a18 18 0 0 1 36 0V36z"
_GATES = {
    "or": _OR,
    "and": _AND,
    "at_least": _OR,
    "xor": f"{_OR}M-18 41Q0 30 18 41",
    "not": "M0 9a4.5 4.5 0 0 0 0-9a4.5 4.5 0 0 0 0 9L-16 36H16z",
    "priority_and": f"{_AND}M-18 36L0 0L18 36",
    "priority_or": f"{_OR}M-11 32L0 0L11 32",
    "spare_gate": "M-20 0H20V36H-20zM-20 16H20M-7 16V36M6 26H20M6 16V36",
}
_BASIC_EVENT = f'<circle cy="12" r="12" fill="{WHITE}"/>'


class TreeDiagram:
    """Every sketch here is a whole number of columns wide, and hangs from its middle."""

    def __init__(self, roots: list[Item], names: Names, room: float) -> None:
        self._names = names
        self._roots, self._columns = roots, int(room // _COLUMN)
        self._room = self._columns * _COLUMN
        self._moved: set[Item] = set()
        self._to_draw: list[Item] = []
        self._numbers: dict[Item, int] = {}
        for root in roots:
            self._fit(root)

    def sketch(self) -> Sketch:
        parts = self._rows_of(self._roots[:1])
        if beside := self._rows_of(self._roots[1:]):
            heading = svg.paragraph("Not under the top event", NAME_SIZE, self._room)
            parts += [svg.stacked([heading, beside[0]], _STEM), *beside[1:]]
        return svg.stacked(parts, _BETWEEN_TREES)

    def _rows_of(self, roots: list[Item]) -> list[Sketch]:
        self._to_draw = roots
        trees = [self._tree(item) for item in self._to_draw]  # which grows on the way
        return [_side_by_side(row) for row in svg.in_rows(trees, self._room, _BETWEEN_TREES)]

    def _fit(self, item: Item) -> int:
        """Move the widest branches away, like ones together, until it fits. Returns its columns."""
        if not isinstance(item, Group):
            return 1
        widths = {branch: self._fit(branch) for branch in item.inputs}
        total = sum(widths.values())
        last_moved = None
        for branch in sorted(widths, key=lambda one: (-widths[one], one.shape)):
            if widths[branch] > 1 and (total > self._columns or branch.shape == last_moved):
                self._moved.add(branch)
                total, last_moved = total - (widths[branch] - 1), branch.shape
        return min(total, self._columns)

    def _transfer(self, group: Group) -> str:
        return _transfer_symbol(self._numbers.setdefault(group, len(self._numbers) + 1))

    def _branch(self, item: Item) -> Sketch:
        if isinstance(item, Group) and item in self._moved:
            self._to_draw.append(item)
            name = item.name or gate_kind(item.entry)
            label = Label(name, ["goes on below"], is_repeated=item.is_repeated)
            return _event(label, self._transfer(item))
        return self._tree(item)

    def _tree(self, item: Item) -> Sketch:
        if isinstance(item, Group):
            return self._gate(item)
        joined = ""
        if isinstance(item, Fold) and item.count == 1:
            joined = gate_kind(self._names.group(item.entries[0]))
        elif isinstance(item, Fold) and not all(map(self._names.is_component, item.entries)):
            joined = f"{item.count:,} inputs"
        label = label_of(item, self._names, joined)
        if isinstance(item, Unit):
            one = item.component
            is_house = not (one.life or one.modes) and 0 in one.fixed_probabilities
            return _event(label, _HOUSE_EVENT if is_house else _BASIC_EVENT)
        if isinstance(item, Fold) and item.original is not None:
            return _event(label, self._transfer(item.original))
        return _event(label, _UNDEVELOPED)

    def _gate(self, group: Group) -> Sketch:
        head = self._head(group)
        branches = [self._branch(item) for item in group.inputs]
        is_ordered = isinstance(group.entry, PriorityAnd | PriorityOr | SpareGate)
        places = _places(group.inputs) if is_ordered else iter(())
        inputs = _on_bars(svg.in_rows(branches, self._room, gap=0), places)
        sketch, middle = Sketch(), inputs.width / 2
        sketch.wire((middle, 0), (middle, head.height + _DROP))
        sketch.put(head, middle - _COLUMN / 2, 0)
        sketch.put(inputs, 0, head.height + _DROP)
        return sketch

    def _head(self, group: Group) -> Sketch:
        head, middle = Sketch(_COLUMN), _COLUMN / 2
        if group.name is not None:
            label = Label(group.name, is_repeated=group.is_repeated)
            head.put(box(label, _BOX), middle - _BOX / 2, 0)
            head.height += _STEM
        if group.has_copies or group in self._moved:
            level = head.height + _GATE_HEIGHT / 2
            head.wire((middle - 46, level), (middle, level))
            head.mark(self._transfer(group), middle - 46, level - _EVENT_HEIGHT / 2)
        head.mark(_gate_symbol(group), middle, head.height)
        head.height += _GATE_HEIGHT
        return head


def _event(label: Label, symbol: str) -> Sketch:
    named, middle = box(label, _BOX), _COLUMN / 2
    sketch = Sketch(_COLUMN, named.height + _STEM + _EVENT_HEIGHT)
    sketch.put(named, middle - _BOX / 2, 0)
    sketch.wire((middle, named.height), (middle, named.height + _STEM))
    sketch.mark(symbol, middle, named.height + _STEM)
    return sketch


def _side_by_side(sketches: list[Sketch]) -> Sketch:
    row = Sketch()
    for sketch in sketches:
        row.put(sketch, row.width + _BETWEEN_TREES if row.marks else 0, 0)
    return row


def _places(inputs: list[Item]) -> Iterator[str]:
    """The number of each input, or the first and last of those in one box."""
    for before, last in pairwise(accumulate((item.count for item in inputs), initial=0)):
        yield str(last) if last == before + 1 else f"{before + 1} to {last}"


def _on_bars(rows: list[list[Sketch]], places: Iterator[str]) -> Sketch:
    """Each row of inputs hangs from a bar. Several bars are joined down the left side."""
    sketch, bar = Sketch(), 0.0
    for row in rows:
        bar, left = sketch.height + _DROP if sketch.marks else 0, 0.0
        for branch in row:
            stem = left + branch.width / 2
            sketch.wire((stem, bar), (stem, bar + _DROP))
            if place := next(places, None):
                sketch.mark(svg.text(place, 4, _DROP - 3, SMALL_SIZE, "start"), stem, bar)
            sketch.put(branch, left, bar + _DROP)
            left += branch.width
        sketch.wire((row[0].width / 2 if len(rows) == 1 else 0, bar), (stem, bar))
    sketch.wire((0, 0), (0, bar))
    return sketch


def _shape(path: str) -> str:
    """A filled outline, up to the path's first z, and the lines drawn over it."""
    outline, _, lines = path.partition("z")
    return f'<path d="{outline}z" fill="{WHITE}"/>' + (f'<path d="{lines}"/>' if lines else "")


_HOUSE_EVENT = _shape("M0 0L12 10V24H-12V10z")
_UNDEVELOPED = _shape("M0 0L18 12L0 24L-18 12z")


def _transfer_symbol(number: int) -> str:
    return _shape("M0 0L17 24H-17z") + svg.text(str(number), 0, 21, SMALL_SIZE)


def _gate_symbol(group: Group) -> str:
    """The gate's shape, with its word beside it for those who do not know the shapes."""
    gate = group.entry
    shape, words = _shape(_GATES[gate.key]), gate.key.removesuffix("_gate").split("_")
    if isinstance(gate, AtLeast):
        vote = f"{gate.failed}/{group.input_count}"
        words = ["at least", vote]
        if len(vote) <= len("2/3"):
            shape += svg.text(vote, 0, 25, SMALL_SIZE)
    if isinstance(gate, PriorityAnd | PriorityOr) and gate.strict:
        words.insert(0, "strict")
    first = 22 - (len(words) - 1) * SMALL_SIZE / 2
    return shape + "".join(
        svg.text(word, 24, first + line * SMALL_SIZE, SMALL_SIZE, "start")
        for line, word in enumerate(words)
    )
