"""The labelled boxes of both kinds of diagram."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from simcore.model.structure import Block
from simcore.reporting.diagram.captions import component_captions, counted
from simcore.reporting.diagram.lettering import width_of, wrapped
from simcore.reporting.diagram.outline import Group, Item, Rest, Unit
from simcore.reporting.diagram.sketch import (
    INK,
    LEADING,
    NAME_SIZE,
    PAPER,
    SHADE,
    SMALL_SIZE,
    Sketch,
    text,
    tooltip,
)

REPEAT_MARK = f'<path d="M0 0h8L0 8z" fill="{INK}"/>'

_PADDING = 6
_MOST_NAME_LINES = 4


@dataclass(frozen=True)
class Label:
    name: str
    captions: Sequence[str] = ()
    description: str = ""
    is_many: bool = False
    is_repeated: bool = False


def label_of(item: Item, *, in_tree: bool) -> Label:
    """What the box of a component or of a fold says."""
    match item:
        case Unit(count=count, component=component):
            name = item.name if count == 1 else f"{item.name} ×{count:,}"
            captions = component_captions(component)
            return Label(name, captions, component.description or "", count > 1, item.is_repeated)
        case Rest():
            return Label(f"{item.count:,} more", _held(*item.holdings, in_tree), is_many=True)
        case Group(original=Group()):
            again = f"the same {'gate' if in_tree else 'block'} again"
            return Label(item.name or "", [again], is_repeated=True)
        case Group(holdings=(groups, components)):
            kind = kind_of(item)
            captions = ([kind] if item.name else []) + _held(groups - 1, components, in_tree)
            return Label(item.name or kind, captions, "", True, item.is_repeated)


def kind_of(group: Group) -> str:
    words = group.entry.key.removesuffix("_gate").replace("_", " ")
    return words if isinstance(group.entry, Block) else f"{words} gate"


def box(label: Label, narrowest: float, widest: float) -> Sketch:
    room = widest - 2 * _PADDING
    lines = [(line, NAME_SIZE) for line in wrapped(label.name, NAME_SIZE, room, _MOST_NAME_LINES)]
    for caption in label.captions:
        lines += [(line, SMALL_SIZE) for line in wrapped(caption, SMALL_SIZE, room, 2)]
    needed = max(width_of(line, size) for line, size in lines) + 2 * _PADDING
    width = min(max(narrowest, math.ceil(needed)), widest)
    written, y = "", float(_PADDING)
    for line, size in lines:
        written += text(line, width / 2, y + size * 0.95, size)
        y += size * LEADING
    height = y + _PADDING
    fill = SHADE if label.is_many else PAPER
    shape = f'<rect width="{width:g}" height="{height:g}" fill="{fill}"/>'
    if label.is_repeated:
        shape += REPEAT_MARK
    sketch = Sketch(width, height, height / 2, height / 2)
    sketch.mark(tooltip(label.name, *label.captions, label.description) + shape + written)
    return sketch


def _held(groups: int, components: int, in_tree: bool) -> list[str]:
    inner = f"{counted(groups, 'gate' if in_tree else 'block')}, " if groups else ""
    return [f"holds {inner}{counted(components, 'event' if in_tree else 'component')}"]
