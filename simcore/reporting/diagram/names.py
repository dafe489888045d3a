"""What the names of a model stand for, and how often each is used."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator

from simcore.model.component import Component
from simcore.model.structure import Nested, Standby
from simcore.model.system import System, graph_of

Entry = str | Nested

_MOST_SIDE_TREES = 6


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
        for name in _acting_from_the_side(system, self.groups):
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

    def holdings(self, entries: Iterable[Entry]) -> tuple[int, int]:
        """The numbers of groups and of distinct components in these entries, at all depths."""
        found = list(self._walk(entries, set()))
        parts = {one for one in found if isinstance(one, str) and one not in self.groups}
        distinct = (n for n in parts if not (self._is_member(n) and self._family(n) in parts))
        return sum(isinstance(one, Nested) for one in found), sum(map(self.count, distinct))

    def unreached(self) -> list[str]:
        """The groups and components under no root."""
        unused = [name for name in (*self.groups, *self.components) if name not in self._uses]
        return [part for name in unused for part in self._unused_parts(name)]

    def members(self, name: str) -> list[str]:
        count = self.components[name].count if name in self.components else None
        return [f"{name}.{n + 1}" for n in range(count)] if count else [name]

    def _unused_parts(self, name: str) -> list[str]:
        return [part for part in self.members(name) if part not in self._uses]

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


def _acting_from_the_side(system: System, groups: Container[str]) -> Iterator[str]:
    """What can matter to a tree without being under its top, the highest gates first."""
    if (tree := system.fault_tree) is not None:
        yield from (name for name in reversed(graph_of(system).gate_names) if name in groups)
        yield from (dependency.trigger for dependency in tree.dependencies)
        yield from (name for names in (*tree.sequences, *tree.exclusions) for name in names)
