"""Which parts of a model are drawn and which are folded.

Groups are expanded from the top down until the limit on boxes is reached.
"""

from collections import Counter, deque
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, field

from simcore.model.component import Component
from simcore.model.structure import Nested, Network, Standby
from simcore.model.system import System, graph_of

Entry = str | Nested

_MOST_SIDE_TREES = 6

_INPUTS_AT_A_TIME = 6
_MOST_DRAWN_APART = 4
# The layouts recurse, so depth has a limit however many boxes are allowed.
_FEWEST_LEVELS, _MOST_LEVELS, _BOXES_A_LEVEL = 12, 100, 8


class Names:
    """Read from the model as written, since the graph forgets which word made each gate."""

    def __init__(self, system: System) -> None:
        tree = system.fault_tree
        named = system.blocks if tree is None else tree.gates
        self.components = system.components
        self.groups = {name: one for name, one in named.items() if isinstance(one, Nested)}
        self.aliases = _followed({n: one for n, one in named.items() if isinstance(one, str)})
        top = system.structure if tree is None else tree.top
        assert top is not None
        self.roots: list[Entry] = [top]
        self._reached: set[str] = set()
        self._uses = Counter(self._names_under(top))
        for name in _outside_the_top(system, self.groups):
            if len(self.roots) <= _MOST_SIDE_TREES and not self._is_used(self.resolve(name)):
                self.roots.append(name)
                self._uses.update(self._names_under(name))
        self._split = {self._family(name) for name in self._uses if self._is_member(name)}

    def resolve(self, name: str) -> str:
        return self.aliases.get(name, name)

    def component(self, name: str) -> Component:
        return self.components[self._family(name)]

    def count(self, entry: Entry) -> int:
        """How many inputs an entry of a list is: Pump stands for all the pumps."""
        component = self.components.get(self.resolve(entry)) if isinstance(entry, str) else None
        return (component and component.count) or 1

    def is_repeated(self, name: str) -> bool:
        if self._is_member(name):
            return self._uses[name] + self._uses[self._family(name)] > 1
        return self._uses[name] > 1 or name in self._split

    def contents(self, entries: Iterable[Entry]) -> tuple[int, int]:
        """The numbers of groups and of distinct components in these entries, at all depths."""
        found = list(self._walk(entries, set()))
        parts = {one for one in found if isinstance(one, str) and one not in self.groups}
        distinct = (n for n in parts if not (self._is_member(n) and self._family(n) in parts))
        return sum(isinstance(one, Nested) for one in found), sum(map(self.count, distinct))

    def unreached(self) -> list[str]:
        """The groups and components under no root."""
        unused = [name for name in (*self.groups, *self.components) if name not in self._uses]
        return [part for name in unused for part in self.members(name) if part not in self._uses]

    def members(self, name: str) -> list[str]:
        count = self.components[name].count if name in self.components else None
        return [f"{name}.{n + 1}" for n in range(count)] if count else [name]

    def _is_used(self, name: str) -> bool:
        if self._is_member(name):
            return name in self._uses or self._family(name) in self._uses
        return name in self._uses or self.members(name)[0] in self._uses

    def _is_member(self, name: str) -> bool:
        return name not in self.components and name not in self.groups

    def _family(self, name: str) -> str:
        return name.rpartition(".")[0] if self._is_member(name) else name

    def _names_under(self, root: Entry) -> Iterator[str]:
        return (one for one in self._walk([root], self._reached) if isinstance(one, str))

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


Item = Unit | Rest | Group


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
