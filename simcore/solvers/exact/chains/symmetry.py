"""Equal blocks that can be swapped. A state is kept with each family of them sorted."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

from simcore.model.graph import StandbyGroup, Vote, depends_on
from simcore.solvers.exact.chains.layout import Layout
from simcore.solvers.exact.chains.state import Roles, Roster, State, with_item


class Block(NamedTuple):
    """What belongs to one block alone, in an order that equal blocks share."""

    banks: tuple[int, ...] = ()
    groups: tuple[int, ...] = ()
    seat: tuple[int, int] | None = None
    """Its group and its position there, if it is a standby unit."""


Condition = tuple[list[tuple[int, int, int, list[int]]], list[Roster], Roles]


class Symmetry:
    def __init__(self, layout: Layout, *, pool_units: bool) -> None:
        self._layout = layout
        self._catalogue: dict[Hashable, int] = {}
        self._forms: list[int] = []
        self._blocks: list[Block] = []
        self.families: list[list[Block]] = []
        """Inner ones come first."""
        for node, bank in enumerate(layout.banks):
            self._add(node, (bank.kind, len(bank.names)), Block(banks=(node,)))
        for node, gate in layout.gates.items():
            self._add_gate(node)
            if not isinstance(gate, StandbyGroup):
                self._find_equal_inputs(node)
            elif pool_units:
                self._find_equal_trains(node)

    def sorted(self, state: State) -> State:
        for family in self.families:
            conditions = _conditions(family, state)
            if any(first > second for first, second in pairwise(conditions)):
                order = sorted(range(len(family)), key=conditions.__getitem__)
                state = _rearranged(state, [family[index] for index in order], family)
        return state

    def weights(self, state: State) -> list[int]:
        """Of blocks in one condition, one acts for all: for each bank, for how many it acts."""
        weights = [1] * len(self._layout.banks)
        for family in self.families:
            pairs = zip(_conditions(family, state), family, strict=True)
            for _, run in groupby(pairs, key=lambda pair: pair[0]):
                blocks = [block for _, block in run]
                for index, block in enumerate(blocks):
                    for bank in block.banks:
                        weights[bank] *= 0 if index else len(blocks)
        return weights

    def orbits(self) -> list[list[int]]:
        """Sets of banks whose components all fare alike. Pooled standby units do not."""
        leaders = list(range(len(self._layout.banks)))
        unlike = self._layout.pooled_units | self._layout.queued_in_order
        for family in self.families:
            for block in family:
                for bank, first in zip(block.banks, family[0].banks, strict=True):
                    leaders[bank] = leaders[first]
                unlike.update(block.banks if block.seat else ())
        orbits = defaultdict(list)
        for bank, leader in enumerate(leaders):
            if bank not in unlike:
                orbits[leader].append(bank)
        return list(orbits.values())

    def _add(self, node: int, form: Hashable, block: Block) -> None:
        if self._layout.uses[node] > 1 or node == self._layout.top or node in self._layout.struck:
            form, block = node, Block()
        self._forms.append(self._catalogue.setdefault(form, len(self._catalogue)))
        self._blocks.append(block)

    def _add_gate(self, node: int) -> None:
        gate = self._layout.gates[node]
        items, rule = list(depends_on(gate)), replace(gate, inputs=())
        groups = []
        if isinstance(rule, StandbyGroup):
            rule = replace(rule, switch=None if rule.switch is None else 0)
            groups.append(self._layout.group_numbers[node])
        elif isinstance(rule, Vote):
            items.sort(key=self._forms.__getitem__)
        banks = tuple(bank for item in items for bank in self._blocks[item].banks)
        groups += [group for item in items for group in self._blocks[item].groups]
        self._add(node, (rule, *(self._forms[item] for item in items)), Block(banks, tuple(groups)))

    def _find_equal_inputs(self, node: int) -> None:
        gate = self._layout.gates[node]
        alike = defaultdict(list)
        for item in gate.inputs if isinstance(gate, Vote) else ():
            if self._blocks[item].banks:
                alike[self._forms[item]].append(self._blocks[item])
        self.families += [family for family in alike.values() if len(family) > 1]

    def _find_equal_trains(self, node: int) -> None:
        """Neighbours in the list that have one way to work, so any spare is like the first."""
        units, number = self._layout.groups[node].inputs, self._layout.group_numbers[node]
        for _, run in groupby(enumerate(units), key=lambda pair: self._forms[pair[1]]):
            family = [
                self._blocks[unit]._replace(seat=(number, position))
                for position, unit in run
                if unit in self._layout.gates and self._is_own_series(unit)
            ]
            if len(family) > 1:
                self.families.append(family)

    def _is_own_series(self, node: int) -> bool:
        if self._layout.uses[node] > 1:
            return False
        if (gate := self._layout.gates.get(node)) is None:
            return True
        is_series = isinstance(gate, Vote) and gate.failed == 1
        return is_series and all(map(self._is_own_series, gate.inputs))


def _conditions(family: list[Block], state: State) -> list[Condition]:
    failed, delayed, in_repair, queues, rosters, _ = state
    places = defaultdict(list)
    for queue in queues:
        for place, bank in enumerate(queue):
            places[bank].append(place)
    return [
        (
            [(failed[bank], delayed[bank], in_repair[bank], places[bank]) for bank in banks],
            [rosters[group] for group in groups],
            rosters[seat[0]][seat[1]] if seat else Roles(),
        )
        for banks, groups, seat in family
    ]


def _rearranged(state: State, sources: list[Block], targets: list[Block]) -> State:
    origins, rosters = list(range(len(state.failed))), list(state.rosters)
    moved = {}
    for source, target in zip(sources, targets, strict=True):
        for old, new in zip(source.banks, target.banks, strict=True):
            origins[new], moved[old] = old, new
        for old, new in zip(source.groups, target.groups, strict=True):
            rosters[new] = state.rosters[old]
        if source.seat and target.seat:
            group, position = target.seat
            roles = state.rosters[group][source.seat[1]]
            rosters[group] = with_item(rosters[group], position, roles)
    return State(
        failed=tuple(map(state.failed.__getitem__, origins)),
        delayed=tuple(map(state.delayed.__getitem__, origins)),
        in_repair=tuple(map(state.in_repair.__getitem__, origins)),
        queues=tuple(tuple(moved.get(bank, bank) for bank in queue) for queue in state.queues),
        rosters=tuple(rosters),
        up=state.up,
    )
