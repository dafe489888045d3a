"""A model's structure as the systems and trains of a list, where it has that form."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count

from simcore.model.errors import KeyPath, error_at
from simcore.model.structure import KOfN, Majority, Nested, Parallel, Series, Standby, Tank
from simcore.model.system import System


@dataclass
class Redundancy:
    block: Nested
    path: KeyPath
    trains: list[list[str]]

    @property
    def need(self) -> int:
        if isinstance(self.block, KOfN | Standby):
            return self.block.need
        return len(self.trains) // 2 + 1 if isinstance(self.block, Majority) else 1


@dataclass
class Stretch:
    """A system of the list, or a tag that stands alone."""

    name: str | None
    items: list[str | Redundancy]
    tanks: list[Tank] = field(default_factory=list)
    """Those that follow it."""


class Outline:
    def __init__(self, system: System) -> None:
        if system.structure is None:
            raise error_at(("fault_tree",), "a list holds a block diagram, and no fault tree")
        self.system = system
        self.stretches: list[Stretch] = []
        self.first_tanks: list[Tank] = []
        self.tags: set[str] = set()
        taken = {name.casefold() for name in (*system.blocks, *system.components)}
        self._names = (f"System {n}" for n in count(1) if f"system {n}" not in taken)
        self._add(system.structure, ("structure",))

    def tags_under(self, entry: str | Nested) -> list[str]:
        if isinstance(entry, str) and entry in self.system.blocks:
            return self.tags_under(self.system.blocks[entry])
        if isinstance(entry, str):
            return [str(tag) for tag, _ in self._units((entry,), ())]
        return [tag for item in entry.inputs for tag in self.tags_under(item)]

    def _add(self, entry: str | Nested, path: KeyPath) -> None:
        if isinstance(entry, Tank):
            (self.stretches[-1].tanks if self.stretches else self.first_tanks).append(entry)
        elif isinstance(entry, Series):
            for item, place in self._units(entry.of, (*path, entry.key)):
                self._add(item, place)
        else:
            items = list(self._in_series(entry, path))
            name = entry if isinstance(entry, str) and entry in self.system.blocks else None
            groups = sum(isinstance(item, Redundancy) for item in items)
            if name and groups < 2:
                self.stretches.append(Stretch(name, items))
                return
            for one in items:
                name = None if isinstance(one, str) else next(self._names)
                self.stretches.append(Stretch(name, [one]))

    def _units(
        self, entries: tuple[str | Nested, ...], path: KeyPath
    ) -> Iterator[tuple[str | Nested, KeyPath]]:
        """A counted component stands for each of its copies."""
        for at, entry in enumerate(entries):
            counted = self.system.components.get(entry) if isinstance(entry, str) else None
            if counted and counted.count:
                yield from ((f"{entry}.{n + 1}", (*path, at)) for n in range(counted.count))
            else:
                yield entry, (*path, at)

    def _in_series(self, entry: str | Nested, path: KeyPath) -> Iterator[str | Redundancy]:
        while isinstance(entry, str) and entry in self.system.blocks:
            path = ("blocks", entry)
            entry = self.system.blocks[entry]
        if isinstance(entry, str):
            yield from (self._placed(str(tag), path) for tag, _ in self._units((entry,), path))
            return
        assert isinstance(entry, Series | Parallel | Majority | KOfN | Standby)
        path = (*path, entry.key)
        units = list(self._units(entry.of, path if entry.bare_field else (*path, "of")))
        if isinstance(entry, Series) or (len(units) == 1 and not _is_switched(entry)):
            yield from (item for unit in units for item in self._in_series(*unit))
        else:
            yield Redundancy(entry, path, [self._train(*unit) for unit in units])

    def _train(self, entry: str | Nested, path: KeyPath) -> list[str]:
        tags = []
        for item in self._in_series(entry, path):
            if isinstance(item, Redundancy):
                raise error_at(item.path, "a list cannot express redundancy inside a train")
            tags.append(item)
        return tags

    def _placed(self, tag: str, path: KeyPath) -> str:
        components = self.system.components
        family, _, number = tag.rpartition(".")
        if tag not in components and not (family in components and number.isdigit()):
            raise error_at(path, f"a list cannot place the mode '{tag}' apart from its component")
        if tag in self.tags:
            raise error_at(path, f"a list gives each tag one place, and '{tag}' has two")
        self.tags.add(tag)
        return tag


def _is_switched(block: Nested) -> bool:
    usual = Standby(of=("unit",))
    return isinstance(block, Standby) and (block.switch_success, block.switch_delay) != (
        usual.switch_success,
        usual.switch_delay,
    )
