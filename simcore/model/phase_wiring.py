"""Wiring the structures of all phases into one graph (rule 25)."""

from collections import Counter
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace

from simcore.model import limits
from simcore.model.errors import KeyPath, error_at, spell
from simcore.model.graph import During, Graph, Store, Vote, WiredPhase
from simcore.model.phases import Phase
from simcore.model.wiring import Entry, Top, Wiring


@dataclass
class PhaseWiring(Wiring):
    """A block that is written alike in several phases is one block, whose state carries over."""

    phases: Mapping[str, Phase] = field(default_factory=dict)
    stages_of: dict[str, tuple[int | None, ...]] = field(default_factory=dict)
    written: dict[Entry, list[int]] = field(default_factory=dict)
    """The nodes of each block that the phases have written in place so far."""
    seen: Counter[Entry] = field(default_factory=Counter)
    """How often the present phase has had each. Two that are alike there stay two."""

    def phased_graph(self) -> Graph:
        graph = self._finished(self._start(), self._all_phases())
        phases = (
            WiredPhase(name, phase, self.stages_of[name], self._factors(name, phase, graph))
            for name, phase in self.phases.items()
        )
        return replace(graph, phases=tuple(phases))

    def _all_phases(self) -> Top:
        if len(self.phases) * len(self.parts) > limits.PHASES_TIMES_COMPONENTS:
            most = limits.PHASES_TIMES_COMPONENTS // len(self.parts)
            raise error_at(("phases",), f"with so many components, the limit is {most:,} phases")
        unwired, tanks = self._copy(), None
        for name, phase in self.phases.items():
            path: KeyPath = ("phases", name, "structure")
            # A block is wired once, so only a wiring of this phase alone sees all its places.
            if tanks is not None:
                unwired._copy()._stages(phase.structure, path)
            self.place_of.clear()
            self.standby_of.clear()
            self.seen.clear()
            self.stages_of[name], own_tanks = self._stages(phase.structure, path)
            tanks = own_tanks if tanks is None else tanks
            _check_same_tanks(own_tanks, tanks, path, next(iter(self.phases)))
        across = zip(*self.stages_of.values(), strict=True)
        stages = tuple(self._in_turn(nodes, f"stage {n}") for n, nodes in enumerate(across, 1))
        return self._joined(stages, tanks or (), "phases")

    def _copy(self) -> "PhaseWiring":
        return replace(self, **{key: copy(value) for key, value in vars(self).items()})

    def _in_turn(self, nodes: tuple[int | None, ...], name: str) -> int | None:
        inputs = [
            self._add_gate(During((node,), number), spell(("phases", phase)))
            for number, (phase, node) in enumerate(zip(self.phases, nodes, strict=True))
            if node is not None
        ]
        return self._add_gate(Vote(tuple(inputs), failed=1), name) if inputs else None

    def _nodes(self, entry: Entry, path: KeyPath, name: str | None = None) -> Sequence[int]:
        if isinstance(entry, str) or path[0] != "phases":
            return super()._nodes(entry, path, name)
        nodes, turn = self.written.setdefault(entry, []), self.seen[entry]
        self.seen[entry] += 1
        if turn == len(nodes):
            nodes += super()._nodes(entry, path)
        return [nodes[turn]]

    def _factors(self, name: str, phase: Phase, graph: Graph) -> tuple[tuple[int, float], ...]:
        factors: dict[int, float] = {}
        given_by: dict[int, str] = {}
        for key, factor in phase.ageing.items():
            path = ("phases", name, "ageing", key)
            parts = [at for at in self.parts_under(key, path) if self.parts[at].component.life]
            if not parts:
                raise error_at(path, "has no effect: a fixed probability does not age")
            for part in parts:
                if given_by.setdefault(part, key) != key:
                    cause = (
                        f"'{self.parts[part].name}' already has the factor of '{given_by[part]}'"
                    )
                    raise error_at(path, cause)
                factors[part] = factor
        for cause_node, members in graph.common_causes:
            factors[cause_node] = max(factors.get(member, 1.0) for member in members)
        return tuple(sorted(item for item in factors.items() if item[1] != 1))


def _check_same_tanks(
    own: tuple[Store, ...], wanted: tuple[Store, ...], path: KeyPath, first: str
) -> None:
    if [store.tank for store in own] != [store.tank for store in wanted]:
        raise error_at(
            path,
            f"its tanks differ from those of '{first}'. Levels carry over, so every phase has the "
            "same tanks in the same order",
        )
