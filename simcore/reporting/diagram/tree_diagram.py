"""A fault tree from the top down. Branches too wide for the page go on below, by transfers."""

from simcore.model.fault_tree import PriorityAnd, PriorityOr, SpareGate
from simcore.reporting.diagram import symbols
from simcore.reporting.diagram.boxes import Label, box, kind_of, label_of
from simcore.reporting.diagram.outline import Group, Item, Unit
from simcore.reporting.diagram.sketch import (
    NAME_SIZE,
    SMALL_SIZE,
    Sketch,
    in_rows,
    paragraph,
    piled,
    text,
)

_COLUMN, _BOX = 144, 132
_STEM = 8
_DROP = 14
_BETWEEN_TREES = 36


def tree_diagram(roots: list[Item], room: float) -> Sketch:
    return _Forest(roots, int(room // _COLUMN)).sketch()


class _Forest:
    """Every sketch here is a whole number of columns wide, and hangs from its middle."""

    def __init__(self, roots: list[Item], columns: int) -> None:
        self._roots, self._columns = roots, columns
        self._room = columns * _COLUMN
        self._moved: set[Item] = set()
        self._to_draw: list[Item] = []
        self._numbers: dict[Item, int] = {}
        for root in roots:
            self._fit(root)

    def sketch(self) -> Sketch:
        parts = self._rows_of(self._roots[:1])
        if beside := self._rows_of(self._roots[1:]):
            heading = paragraph("Not under the top event", NAME_SIZE, self._room)
            parts += [piled([heading, beside[0]], _STEM), *beside[1:]]
        return piled(parts, _BETWEEN_TREES)

    def _rows_of(self, roots: list[Item]) -> list[Sketch]:
        self._to_draw = roots
        trees = [self._tree(item) for item in self._to_draw]  # which grows on the way
        return [_side_by_side(row) for row in in_rows(trees, self._room, _BETWEEN_TREES)]

    def _fit(self, item: Item) -> int:
        """Move the widest branches away until the rest fits. Returns the columns it takes."""
        if not isinstance(item, Group) or not item.inputs:
            return 1
        widths = {branch: self._fit(branch) for branch in item.inputs}
        total = sum(widths.values())
        for branch in sorted(widths, key=widths.__getitem__, reverse=True):
            if total > self._columns and widths[branch] > 1:
                self._moved.add(branch)
                total -= widths[branch] - 1
        return min(total, self._columns)

    def _transfer(self, group: Group) -> str:
        return symbols.transfer(self._numbers.setdefault(group, len(self._numbers) + 1))

    def _branch(self, item: Item) -> Sketch:
        if isinstance(item, Group) and item in self._moved:
            self._to_draw.append(item)
            label = Label(
                item.name or kind_of(item), ["goes on below"], is_repeated=item.is_repeated
            )
            return _event(label, self._transfer(item))
        return self._tree(item)

    def _tree(self, item: Item) -> Sketch:
        if isinstance(item, Group) and item.inputs:
            return self._gate(item)
        label = label_of(item, in_tree=True)
        if isinstance(item, Unit):
            is_house = item.component.life is None and 0 in item.component.fixed_probabilities
            return _event(label, symbols.HOUSE_EVENT if is_house else symbols.BASIC_EVENT)
        if isinstance(item, Group) and item.original is not None:
            return _event(label, self._transfer(item.original))
        return _event(label, symbols.UNDEVELOPED)

    def _gate(self, group: Group) -> Sketch:
        head = self._head(group)
        branches = [self._branch(item) for item in group.inputs]
        is_ordered = isinstance(group.entry, PriorityAnd | PriorityOr | SpareGate)
        inputs = _on_bars(in_rows(branches, self._room, gap=0), is_ordered)
        sketch, middle = Sketch(), inputs.width / 2
        sketch.wire((middle, 0), (middle, head.height + _DROP))
        sketch.put(head, middle - _COLUMN / 2, 0)
        sketch.put(inputs, 0, head.height + _DROP)
        return sketch

    def _head(self, group: Group) -> Sketch:
        head, middle = Sketch(_COLUMN), _COLUMN / 2
        if group.name is not None:
            label = Label(group.name, is_repeated=group.is_repeated)
            head.put(box(label, _BOX, _BOX), middle - _BOX / 2, 0)
            head.height += _STEM
        if group.has_copies or group in self._moved:
            level = head.height + symbols.GATE_HEIGHT / 2
            head.wire((middle - 46, level), (middle, level))
            head.mark(self._transfer(group), middle - 46, level - symbols.EVENT_HEIGHT / 2)
        head.mark(symbols.gate_symbol(group), middle, head.height)
        head.height += symbols.GATE_HEIGHT
        return head


def _event(label: Label, symbol: str) -> Sketch:
    named, middle = box(label, _BOX, _BOX), _COLUMN / 2
    sketch = Sketch(_COLUMN, named.height + _STEM + symbols.EVENT_HEIGHT)
    sketch.put(named, middle - _BOX / 2, 0)
    sketch.wire((middle, named.height), (middle, named.height + _STEM))
    sketch.mark(symbol, middle, named.height + _STEM)
    return sketch


def _side_by_side(sketches: list[Sketch]) -> Sketch:
    row = Sketch()
    for sketch in sketches:
        row.put(sketch, row.width + _BETWEEN_TREES if row.marks else 0, 0)
    return row


def _on_bars(rows: list[list[Sketch]], is_ordered: bool) -> Sketch:
    """Each row of inputs hangs from a bar. Several bars are joined down the left side."""
    sketch, bar, place = Sketch(), 0.0, 0
    for row in rows:
        bar, left = sketch.height + _DROP if place else 0, 0.0
        for branch in row:
            stem, place = left + branch.width / 2, place + 1
            sketch.wire((stem, bar), (stem, bar + _DROP))
            if is_ordered:
                sketch.mark(text(str(place), 4, _DROP - 3, SMALL_SIZE, "start"), stem, bar)
            sketch.put(branch, left, bar + _DROP)
            left += branch.width
        sketch.wire((row[0].width / 2 if len(rows) == 1 else 0, bar), (stem, bar))
    sketch.wire((0, 0), (0, bar))
    return sketch
