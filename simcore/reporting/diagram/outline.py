"""Which parts of a model are drawn and which are folded.

Groups are expanded from the top down until the limit on boxes is reached.
"""

from collections import Counter, deque
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

from simcore.model.component import Component, components_by_mode
from simcore.model.structure import Nested, Network, Standby, Tank
from simcore.model.system import System, graph_of

Entry = str | Nested

_MOST_SIDE_TREES = 6

_INPUTS_AT_A_TIME = 6
_MOST_DRAWN_APART = 4
# The layouts recurse, so depth has a limit however many boxes are allowed.
_FEWEST_LEVELS, _MOST_LEVELS, _BOXES_A_LEVEL = 12, 100, 8


_ANY = "\0"  # no name has a control character


class _Reference(NamedTuple):
    """What a name stands for: ``Pump.2/leak`` has all three. None is every member, or mode."""

    family: str
    member: str | None = None
    mode: str | None = None


class Names:
    """Read from the model as written, since the graph forgets which word made each gate."""

    def __init__(self, system: System, tops: Sequence[Entry]) -> None:
        tree = system.fault_tree
        named = system.blocks if tree is None else tree.gates
        self.components = system.components
        self.groups = {name: one for name, one in named.items() if isinstance(one, Nested)}
        self.aliases = _followed({n: one for n, one in named.items() if isinstance(one, str)})
        self.roots = list(tops)
        self._reached: set[str] = set()
        self._uses = Counter[_Reference]()
        for top in tops:
            self._count_uses(top)
        for name in _outside_the_top(system, self.groups):
            if len(self.roots) <= _MOST_SIDE_TREES and not self._overlaps(self.resolve(name)):
                self.roots.append(name)
                self._count_uses(name)

    def resolve(self, name: str) -> str:
        return self.aliases.get(name, name)

    def component(self, name: str) -> Component:
        family, _, mode = self._reference(name)
        whole = self.components[family]
        return whole if mode is None else components_by_mode(whole)[mode]

    def count(self, entry: Entry) -> int:
        """How many inputs an entry of a list is: Pump stands for all the pumps."""
        return self._count(self._reference(self.resolve(entry))) if isinstance(entry, str) else 1

    def is_repeated(self, name: str) -> bool:
        return self._overlaps(name) > 1

    def contents(self, entries: Iterable[Entry]) -> tuple[int, int]:
        """The numbers of groups and of distinct components in these entries, at all depths."""
        found = list(self._walk(entries, set()))
        named = (one for one in found if isinstance(one, str) and one not in self.groups)
        parts = {self._reference(name)._replace(mode=None) for name in named}
        distinct = (one for one in parts if not (one.member and _Reference(one.family) in parts))
        groups = sum(not isinstance(one, str | Tank) for one in found)
        return groups, sum(map(self._count, distinct))

    def unreached(self) -> list[str]:
        """The groups, components and modes under no root."""
        names = [name for name in self.groups if not self._overlaps(name)]
        for family, component in self.components.items():
            for member in () if self._uses[_Reference(family)] else self.members(family):
                modes = [f"{member}/{mode}" for mode in component.modes or ()]
                parts = modes if self._overlaps(member) else [member]
                names += [part for part in parts if not self._overlaps(part)]
        return names

    def members(self, name: str) -> list[str]:
        family, member, mode = self._reference(name)
        count = self.components[family].count if family in self.components else None
        if member or not count:
            return [name]
        return [f"{family}.{n + 1}{'' if mode is None else f'/{mode}'}" for n in range(count)]

    def _count(self, reference: _Reference) -> int:
        component = None if reference.member else self.components.get(reference.family)
        return (component and component.count) or 1

    def _reference(self, name: str) -> _Reference:
        if name in self.components or name in self.groups:
            return _Reference(name)
        for cut in (at for at, character in enumerate(name) if character == "/"):
            whole, mode = name[:cut], name[cut + 1 :]
            family, _, member = (
                (whole, "", "") if whole in self.components else whole.rpartition(".")
            )
            if family in self.components and mode in (self.components[family].modes or ()):
                return _Reference(family, member or None, mode)
        family, _, member = name.rpartition(".")
        return _Reference(family, member)

    def _count_uses(self, root: Entry) -> None:
        """Each use is also counted under any member, and under any mode."""
        for name in self._walk([root], self._reached):
            if isinstance(name, str):
                family, member, mode = self._reference(name)
                keys = product([family], (member, _ANY), (mode, _ANY))
                self._uses.update(map(_Reference._make, keys))

    def _overlaps(self, name: str) -> int:
        """The number of uses that have something in common with this name."""
        family, *narrowing = self._reference(name)
        choices = ([_ANY] if one is None else [one, None] for one in narrowing)
        return sum(self._uses[_Reference(family, *keys)] for keys in product(*choices))

    def _walk(self, entries: Iterable[Entry], entered: set[str]) -> Iterator[Entry]:
        """Each use of a name, and each group. No recursion: chains can be very long."""
        unvisited = list(entries)
        while unvisited:
            entry = unvisited.pop()
            if isinstance(entry, Nested):
                unvisited += entry.inputs
                if isinstance(entry, Standby) and entry.switch is not None:
                    unvisited.append(entry.switch)
            elif (entry := self.resolve(entry)) in self.groups and entry not in entered:
                entered.add(entry)
                unvisited.append(self.groups[entry])
            yield entry


def tops_of(system: System) -> list[Entry]:
    """The top event, the structure, or that of each phase."""
    if system.phases:
        return [phase.structure for phase in system.phases.values()]
    top = system.structure if system.fault_tree is None else system.fault_tree.top
    assert top is not None
    return [top]


def _followed(aliases: dict[str, str]) -> dict[str, str]:
    """Each alias with the name at the end of its chain."""
    for name in aliases:
        chain = [name]
        while chain[-1] in aliases:
            chain.append(aliases[chain[-1]])
        aliases.update(dict.fromkeys(chain[:-1], chain[-1]))
    return aliases


def _outside_the_top(system: System, groups: Container[str]) -> Iterator[str]:
    """What can matter to a tree without being under its top, the highest gates first."""
    if (tree := system.fault_tree) is not None:
        yield from (name for name in reversed(graph_of(system).gate_names) if name in groups)
        yield from (dependency.trigger for dependency in tree.dependencies)
        yield from (name for names in (*tree.sequences, *tree.exclusions) for name in names)


@dataclass(eq=False)
class Unit:
    """A component, or ``count`` identical ones in one box."""

    name: str
    component: Component
    count: int
    is_repeated: bool


@dataclass(eq=False)
class Store:
    tank: Tank
    count: int = 1
    is_repeated: bool = False


@dataclass(eq=False)
class Rest:
    """The last ``count`` inputs of a long list, in one box."""

    count: int
    contents: tuple[int, int]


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
    contents: tuple[int, int] = (0, 0)
    original: "Group | None" = None
    has_copies: bool = False
    count: int = 1

    @property
    def input_count(self) -> int:
        return sum(item.count for item in self.inputs)


Item = Unit | Store | Rest | Group


class Outline:
    """The ``roots`` to draw, which come to no more than ``most_boxes`` items if they can."""

    def __init__(self, names: Names, most_boxes: int) -> None:
        self._names = names
        self._levels = min(max(_FEWEST_LEVELS, most_boxes // _BOXES_A_LEVEL), _MOST_LEVELS)
        self._opened: dict[str, Group] = {}
        self.roots = [self._item(root, depth=0) for root in names.roots]
        self.items = list(self.roots)
        self._boxes_left = most_boxes - len(self.roots)
        waiting = deque(_groups(self.roots))
        while waiting:
            waiting += self._open_further(waiting.popleft())
        for group in _groups(self.items):
            self._close(group)

    def _open_further(self, group: Group) -> list[Group]:
        """Show a few more of its inputs. Returns the groups that then have more to show."""
        is_shown_elsewhere = self._opened.get(group.name or "", group) is not group
        if is_shown_elsewhere or group.depth >= self._levels:
            return []
        entries, start = group.entry.inputs, group.entries_shown
        device = group.entry.switch if isinstance(group.entry, Standby) else None
        switch = None if start or device is None else self._unit(device)
        for end in _ends_to_try(group):
            new = [item for entry in entries[start:end] for item in self._listed(entry, group)]
            has_rest, had_rest = end < len(entries), start > 0
            cost = len(new) + (switch is not None) + has_rest - had_rest
            if cost <= self._boxes_left:
                self._boxes_left -= cost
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
                group.contents = self._names.contents([group.entry])
            else:
                group.original.has_copies = True
        elif hidden := group.entry.inputs[group.entries_shown :]:
            rest = Rest(sum(map(self._names.count, hidden)), self._names.contents(hidden))
            self._show(group, [rest], None)

    def _listed(self, entry: Entry, group: Group) -> list[Item]:
        if isinstance(entry, str) and self._names.count(entry) <= _MOST_DRAWN_APART:
            members = self._names.members(self._names.resolve(entry))
            return [self._item(member, group.depth + 1) for member in members]
        return [self._item(entry, group.depth + 1)]

    def _item(self, entry: Entry, depth: int) -> Item:
        if isinstance(entry, Tank):
            return Store(entry)
        if isinstance(entry, Nested):
            return Group(entry, None, depth)
        name = self._names.resolve(entry)
        if name in self._names.groups:
            return Group(self._names.groups[name], name, depth, self._names.is_repeated(name))
        return self._unit(name)

    def _unit(self, name: str) -> Unit:
        names = self._names
        return Unit(name, names.component(name), names.count(name), names.is_repeated(name))


def _ends_to_try(group: Group) -> range:
    total = len(group.entry.inputs)
    if isinstance(group.entry, Network):  # a part of a network would mislead
        return range(total, total + 1)
    end = group.entries_shown + _INPUTS_AT_A_TIME
    return range(total if total <= end + 1 else end, group.entries_shown, -1)


def _groups(items: list[Item]) -> list[Group]:
    return [item for item in items if isinstance(item, Group)]


def is_folded(item: Item) -> bool:
    if isinstance(item, Group):
        return not item.inputs and item.original is None
    return isinstance(item, Rest)
