"""Equal blocks of a lumped chain are kept in sorted order, so their permutations are one state."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

from simcore.model.graph import (
    SharedLoad,
    StandbyGroup,
    Vote,
    depends_on,
)
from simcore.solvers.exact.lumped.lumping import (
    LumpedGraph,
    StandbyState,
    State,
    UnitCounts,
    reads_places,
    with_item,
)


class _Block(NamedTuple):
    """What belongs to one block alone, in an order that equal blocks share."""

    lumps: tuple[int, ...] = ()
    groups: tuple[int, ...] = ()
    standby_place: tuple[int, int] | None = None
    """Its group and its position there, if it is a standby unit."""


_BlockState = tuple[list[tuple[int, int, int, list[int]]], list[StandbyState], UnitCounts]


class Symmetry:
    """The families of equal blocks that can be permuted."""

    def __init__(self, lumped: LumpedGraph, *, pool_units: bool) -> None:
        self._lumped = lumped
        self._signatures: dict[Hashable, int] = {}
        self._signature_of: list[int] = []
        self._blocks: list[_Block] = []
        self.families: list[list[_Block]] = []
        """Inner families come first."""
        for node, lump in enumerate(lumped.lumps):
            self._add(node, (lump._replace(names=()), len(lump.names)), _Block(lumps=(node,)))
        for node, gate in lumped.gates.items():
            self._add_gate(node)
            if not isinstance(gate, StandbyGroup):
                self._find_equal_inputs(node)
            elif pool_units and not reads_places(gate):
                self._find_equal_trains(node)

    def sorted(self, state: State) -> State:
        for family in self.families:
            block_states = _block_states(family, state)
            if any(first > second for first, second in pairwise(block_states)):
                order = sorted(range(len(family)), key=block_states.__getitem__)
                state = _permuted(state, [family[index] for index in order], family)
        return state

    def weights(self, state: State) -> list[int]:
        """A factor on each lump's rates: of blocks in equal states, one has the rates of all."""
        weights = [1] * len(self._lumped.lumps)
        for family in self.families:
            pairs = zip(_block_states(family, state), family, strict=True)
            for _, run in groupby(pairs, key=lambda pair: pair[0]):
                blocks = [block for _, block in run]
                for index, block in enumerate(blocks):
                    for lump in block.lumps:
                        weights[lump] *= 0 if index else len(blocks)
        return weights

    def orbits(self) -> list[list[int]]:
        """Sets of lumps whose components have equal results. Pooled standby units do not."""
        leaders = list(range(len(self._lumped.lumps)))
        unlike = self._lumped.pooled_units | self._lumped.queued_in_order
        for family in self.families:
            for block in family:
                for lump, first in zip(block.lumps, family[0].lumps, strict=True):
                    leaders[lump] = leaders[first]
                unlike.update(block.lumps if block.standby_place else ())
        orbits = defaultdict(list)
        for lump, leader in enumerate(leaders):
            if lump not in unlike:
                orbits[leader].append(lump)
        return list(orbits.values())

    def _add(self, node: int, signature: Hashable, block: _Block) -> None:
        lumped = self._lumped
        if lumped.uses[node] > 1 or node == lumped.top or node in lumped.cause_members:
            signature, block = node, _Block()
        self._signature_of.append(self._signatures.setdefault(signature, len(self._signatures)))
        self._blocks.append(block)

    def _add_gate(self, node: int) -> None:
        gate = self._lumped.gates[node]
        items, rule = list(depends_on(gate)), replace(gate, inputs=())
        groups = []
        if isinstance(rule, StandbyGroup):
            rule = replace(rule, switch=None if rule.switch is None else 0)
            groups.append(self._lumped.group_numbers[node])
        elif isinstance(rule, Vote | SharedLoad):
            items.sort(key=self._signature_of.__getitem__)
        lumps = tuple(lump for item in items for lump in self._blocks[item].lumps)
        groups += [group for item in items for group in self._blocks[item].groups]
        signature = rule, *(self._signature_of[item] for item in items)
        self._add(node, signature, _Block(lumps, tuple(groups)))

    def _find_equal_inputs(self, node: int) -> None:
        gate = self._lumped.gates[node]
        alike = defaultdict(list)
        for item in gate.inputs if isinstance(gate, Vote | SharedLoad) else ():
            if self._blocks[item].lumps:
                alike[self._signature_of[item]].append(self._blocks[item])
        self.families += [family for family in alike.values() if len(family) > 1]

    def _find_equal_trains(self, node: int) -> None:
        """Neighbouring standby units that are series: they have only one working state."""
        units, number = self._lumped.groups[node].inputs, self._lumped.group_numbers[node]
        for _, run in groupby(enumerate(units), key=lambda pair: self._signature_of[pair[1]]):
            family = [
                self._blocks[unit]._replace(standby_place=(number, position))
                for position, unit in run
                if unit in self._lumped.gates and self._is_own_series(unit)
            ]
            if len(family) > 1:
                self.families.append(family)

    def _is_own_series(self, node: int) -> bool:
        if self._lumped.uses[node] > 1:
            return False
        if (gate := self._lumped.gates.get(node)) is None:
            return not any(self._lumped.lumps[node].flows[1:])
        is_series = isinstance(gate, Vote) and gate.failed == 1
        return is_series and all(map(self._is_own_series, gate.inputs))


def _block_states(family: list[_Block], state: State) -> list[_BlockState]:
    failed, delayed, in_repair, queues, standbys, _ = state
    places = defaultdict(list)
    for queue in queues:
        for place, lump in enumerate(queue):
            places[lump].append(place)
    return [
        (
            [(failed[lump], delayed[lump], in_repair[lump], places[lump]) for lump in lumps],
            [standbys[group] for group in groups],
            standbys[standby_place[0]][standby_place[1]] if standby_place else UnitCounts(),
        )
        for lumps, groups, standby_place in family
    ]


def _permuted(state: State, sources: list[_Block], targets: list[_Block]) -> State:
    origins, standbys = list(range(len(state.failed))), list(state.standbys)
    moved = {}
    for source, target in zip(sources, targets, strict=True):
        for old, new in zip(source.lumps, target.lumps, strict=True):
            origins[new], moved[old] = old, new
        for old, new in zip(source.groups, target.groups, strict=True):
            standbys[new] = state.standbys[old]
        if source.standby_place and target.standby_place:
            group, position = target.standby_place
            units = state.standbys[group][source.standby_place[1]]
            standbys[group] = with_item(standbys[group], position, units)
    return State(
        failed=tuple(map(state.failed.__getitem__, origins)),
        delayed=tuple(map(state.delayed.__getitem__, origins)),
        in_repair=tuple(map(state.in_repair.__getitem__, origins)),
        queues=tuple(tuple(moved.get(lump, lump) for lump in queue) for queue in state.queues),
        standbys=tuple(standbys),
        up=state.up,
    )
