"""What each name of a model stands for, where it is used, and what a block or a gate holds."""

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from simcore.model.component import Component, components_by_mode
from simcore.model.structure import Nested, Standby, Tank
from simcore.model.system import System, graph_of

Entry = str | Nested

_MOST_SIDE_TREES = 6
_ANY = "\0"  # no name has a control character


class _Reference(NamedTuple):
    """What a name stands for: ``Pump.2/leak`` has all three. None is every member, or mode."""

    family: str
    member: str | None = None
    mode: str | None = None


class Contents(NamedTuple):
    tags: list[str]
    """The names of the components, each once, in the model's order."""
    components: int
    """Their number, with each member of a counted one."""
    tanks: list[str]


class Names:
    """Read from the model as written, since the graph forgets which word made each gate."""

    def __init__(self, system: System, tops: Sequence[Entry]) -> None:
        tree = system.fault_tree
        named = system.blocks if tree is None else tree.gates
        self.in_tree = tree is not None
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

    def is_component(self, entry: Entry) -> bool:
        return isinstance(entry, str) and entry not in self.groups

    def group(self, entry: Entry) -> Nested:
        return self.groups[entry] if isinstance(entry, str) else entry

    def component(self, name: str) -> Component:
        family, _, mode = self._reference(name)
        whole = self.components[family]
        return whole if mode is None else components_by_mode(whole)[mode]

    def capacity(self, name: str) -> float | None:
        return self.components[self._reference(name).family].capacity

    def count(self, entry: Entry) -> int:
        """How many inputs an entry of a list is: Pump stands for all the pumps."""
        return self._count(self._reference(self.resolve(entry))) if isinstance(entry, str) else 1

    def is_repeated(self, name: str) -> bool:
        return self._overlaps(name) > 1

    def contents(self, entries: Sequence[Entry]) -> Contents:
        """What these entries hold, at all depths."""
        found = list(self._walk(entries, set()))
        named = (one for one in found if isinstance(one, str) and one not in self.groups)
        parts = dict.fromkeys(self._reference(name)._replace(mode=None) for name in named)
        distinct = [one for one in parts if not (one.member and _Reference(one.family) in parts)]
        tags = [".".join(filter(None, one)) for one in distinct]
        tanks = [one.name for one in found if isinstance(one, Tank)]
        return Contents(tags, sum(map(self._count, distinct)), tanks)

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

    def _walk(self, entries: Sequence[Entry], entered: set[str]) -> Iterator[Entry]:
        """Each use of a name, and each group. No recursion: chains can be very long."""
        unvisited = list(reversed(entries))
        while unvisited:
            entry = unvisited.pop()
            if isinstance(entry, Nested):
                if isinstance(entry, Standby) and entry.switch is not None:
                    unvisited.append(entry.switch)
                unvisited += reversed(entry.inputs)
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
