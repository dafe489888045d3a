"""What is shown and what is folded: the model opens from the top down, while boxes remain."""

from collections import deque
from dataclasses import dataclass, field

from simcore.model.component import Component
from simcore.model.structure import Nested, Network, Standby
from simcore.reporting.diagram.names import Entry, Names

_INPUTS_AT_A_TIME = 6
_MOST_DRAWN_APART = 4
# The layouts recurse, so depth has a limit however many boxes are allowed.
_FEWEST_LEVELS, _MOST_LEVELS, _BOXES_A_LEVEL = 12, 100, 8


@dataclass(eq=False)
class Unit:
    """A component, or ``count`` identical ones in one box."""

    name: str
    component: Component
    count: int
    is_repeated: bool


@dataclass(eq=False)
class Rest:
    """The last ``count`` inputs of a long list, in one box."""

    count: int
    holdings: tuple[int, int]


@dataclass(eq=False)
class Group:
    """A block or a gate. With no ``inputs`` it is folded, or is drawn as its ``original``."""

    entry: Nested
    name: str | None
    depth: int
    is_repeated: bool = False
    inputs: list["Item"] = field(default_factory=list)
    entries_shown: int = 0
    switch: Unit | None = None
    holdings: tuple[int, int] = (0, 0)
    original: "Group | None" = None
    has_copies: bool = False
    count: int = 1

    @property
    def input_count(self) -> int:
        return sum(item.count for item in self.inputs)


Item = Unit | Rest | Group


class Outline:
    """The ``roots`` to draw, which come to no more than ``most_boxes`` items if they can."""

    def __init__(self, names: Names, most_boxes: int) -> None:
        self._names = names
        self._levels = min(max(_FEWEST_LEVELS, most_boxes // _BOXES_A_LEVEL), _MOST_LEVELS)
        self._opened: dict[str, Group] = {}
        self.roots = [self._item(root, depth=0) for root in names.roots]
        self.items = list(self.roots)
        self._spare = most_boxes - len(self.roots)
        waiting = deque(_groups(self.roots))
        while waiting:
            waiting += self._open_further(waiting.popleft())
        for group in _groups(self.items):
            self._close(group)

    @property
    def is_folded(self) -> bool:
        return any(
            isinstance(item, Rest) or (isinstance(item, Group) and _is_shut(item))
            for item in self.items
        )

    def _open_further(self, group: Group) -> list[Group]:
        """Show a few more of its inputs. Returns the groups that then have more to show."""
        is_shown_elsewhere = self._opened.get(group.name or "", group) is not group
        if is_shown_elsewhere or group.depth >= self._levels:
            return []
        entries, start = group.entry.inputs, group.entries_shown
        switch = None if start else self._switch_of(group)
        for end in _ends_to_try(group):
            new = [item for entry in entries[start:end] for item in self._listed(entry, group)]
            has_rest, had_rest = end < len(entries), start > 0
            cost = len(new) + (switch is not None) + has_rest - had_rest
            if cost <= self._spare:
                self._spare -= cost
                self._show(group, new, switch)
                group.entries_shown = end
                return _groups(new) + [group] * has_rest
        return []

    def _show(self, group: Group, inputs: list[Item], switch: Unit | None) -> None:
        group.inputs += inputs
        self.items += inputs
        if switch is not None:
            group.switch = switch
            self.items.append(switch)
        if group.name is not None:
            self._opened[group.name] = group

    def _close(self, group: Group) -> None:
        if not group.inputs:
            group.original = self._opened.get(group.name or "")
            if group.original is None:
                group.holdings = self._names.holdings([group.entry])
            else:
                group.original.has_copies = True
        elif hidden := group.entry.inputs[group.entries_shown :]:
            rest = Rest(sum(map(self._names.count, hidden)), self._names.holdings(hidden))
            self._show(group, [rest], None)

    def _listed(self, entry: Entry, group: Group) -> list[Item]:
        if isinstance(entry, str) and self._names.count(entry) <= _MOST_DRAWN_APART:
            members = self._names.members(self._names.resolve(entry))
            return [self._item(member, group.depth + 1) for member in members]
        return [self._item(entry, group.depth + 1)]

    def _item(self, entry: Entry, depth: int) -> Item:
        if isinstance(entry, Nested):
            return Group(entry, None, depth)
        name = self._names.resolve(entry)
        if name in self._names.groups:
            return Group(self._names.groups[name], name, depth, self._names.is_repeated(name))
        return self._unit(name)

    def _unit(self, name: str) -> Unit:
        names = self._names
        return Unit(name, names.component(name), names.count(name), names.is_repeated(name))

    def _switch_of(self, group: Group) -> Unit | None:
        switch = group.entry.switch if isinstance(group.entry, Standby) else None
        return None if switch is None else self._unit(switch)


def _ends_to_try(group: Group) -> range:
    total = len(group.entry.inputs)
    if isinstance(group.entry, Network):  # a part of a network would mislead
        return range(total, total + 1)
    end = group.entries_shown + _INPUTS_AT_A_TIME
    return range(total if total <= end + 1 else end, group.entries_shown, -1)


def _groups(items: list[Item]) -> list[Group]:
    return [item for item in items if isinstance(item, Group)]


def _is_shut(group: Group) -> bool:
    return not group.inputs and group.original is None
