"""A model as the tree of items that is drawn. A block or gate that is used twice is opened once."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field

from simcore.model.component import Component
from simcore.model.structure import Nested, Series, Standby, Tank
from simcore.reporting.diagram.names import Entry, Names

_MOST_DRAWN_APART = 4
# The layouts recurse, so depth has a limit however many boxes are allowed.
_FEWEST_LEVELS, _MOST_LEVELS, _BOXES_A_LEVEL = 12, 100, 8


@dataclass(eq=False, kw_only=True)
class _Item:
    count: int = 1
    """How many inputs of its group it stands for."""
    is_repeated: bool = False
    shape: int = 0
    """The same for items that are built alike, whatever their names. Folding sets it."""


@dataclass(eq=False)
class Unit(_Item):
    """A component, or ``count`` identical ones in one box."""

    name: str
    component: Component


@dataclass(eq=False)
class Store(_Item):
    tank: Tank


@dataclass(eq=False)
class Group(_Item):
    """A block or a gate whose inputs are drawn."""

    entry: Nested
    name: str | None
    inputs: list["Item"] = field(default_factory=list)
    switch: Unit | None = None
    has_copies: bool = False

    @property
    def input_count(self) -> int:
        return sum(item.count for item in self.inputs)


@dataclass(eq=False)
class Fold(_Item):
    """One box for a block or a gate, or for several neighbouring inputs of one."""

    entries: list[Entry]
    original: Group | None = None
    """Where the same block or gate is drawn open."""


Item = Unit | Store | Group | Fold


def outline(names: Names, most_boxes: int) -> list[Item]:
    """The roots, open as deep as a diagram of ``most_boxes`` may go."""
    levels = min(max(_FEWEST_LEVELS, most_boxes // _BOXES_A_LEVEL), _MOST_LEVELS)
    waiting, opened = deque[tuple[Group, int]](), set[Entry]()

    def item(entry: Entry, depth: int) -> Item:
        if isinstance(entry, Tank):
            return Store(entry)
        if isinstance(entry, Nested):
            group = Group(entry, None)
        elif (name := names.resolve(entry)) in names.groups:
            group = Group(names.groups[name], name, is_repeated=names.is_repeated(name))
        else:
            return _unit(name, names)
        if depth >= levels or group.name in opened:
            return fold_of([group])
        opened.update([group.name] if group.name else [])
        waiting.append((group, depth))
        return group

    roots = [item(root, 0) for root in names.roots]
    while waiting:  # level by level, so that the highest use of a name is the one that is opened
        group, depth = waiting.popleft()
        group.inputs = [item(entry, depth + 1) for entry in _inputs(group.entry, names)]
        if isinstance(group.entry, Standby) and group.entry.switch is not None:
            group.switch = _unit(names.resolve(group.entry.switch), names)
    return roots


def _unit(name: str, names: Names) -> Unit:
    component, is_repeated = names.component(name), names.is_repeated(name)
    return Unit(name, component, count=names.count(name), is_repeated=is_repeated)


def _inputs(group: Nested, names: Names) -> Iterator[Entry]:
    """A small count is taken apart, and so is a series with no name in a series."""
    for entry in group.inputs:
        if isinstance(entry, str) and names.count(entry) <= _MOST_DRAWN_APART:
            yield from names.members(names.resolve(entry))
        elif isinstance(entry, Series) and isinstance(group, Series):
            yield from _inputs(entry, names)
        else:
            yield entry


def entries_of(item: Item) -> list[Entry]:
    """What the model writes for it."""
    match item:
        case Unit():
            return [item.name]
        case Store():
            return [item.tank]
        case Group():
            return [item.name or item.entry]
    return item.entries


def fold_of(items: list[Item]) -> Item:
    """One box for these items."""
    if len(items) == 1 and not isinstance(items[0], Group):
        return items[0]
    entries = [entry for item in items for entry in entries_of(item)]
    is_repeated = len(items) == 1 and items[0].is_repeated
    return Fold(entries, count=sum(item.count for item in items), is_repeated=is_repeated)


def within(roots: list[Item]) -> Iterator[Item]:
    """The roots and all that they hold, each before what it holds."""
    items = list(roots)
    for item in items:
        yield item
        if isinstance(item, Group):
            items += item.inputs
            items += [item.switch] if item.switch else []


def join_repeats(roots: list[Item]) -> None:
    """Point each fold to the place where its block or gate is drawn open, if there is one."""
    items = list(within(roots))
    opened = {item.name: item for item in items if isinstance(item, Group) and item.name}
    for item in items:
        if isinstance(item, Fold) and len(item.entries) == 1:
            entry = item.entries[0]
            if isinstance(entry, str) and entry in opened:
                item.original = opened[entry]
                item.original.has_copies = True
