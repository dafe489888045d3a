"""Failures passed up through the gates, and speeds of ageing passed down."""

from typing import NamedTuple

from simcore.model.graph import Connection, Node, Parity, StandbyGroup, Vote
from simcore.solvers.exact.chains.layout import Layout
from simcore.solvers.exact.chains.standby import is_short, react
from simcore.solvers.exact.chains.state import Losses, Roster, with_item


class Reaction(NamedTuple):
    chance: float
    rosters: tuple[Roster, ...]
    up: bool


def reactions(
    layout: Layout, failed: tuple[int, ...], rosters: tuple[Roster, ...], losses: Losses
) -> list[Reaction]:
    """The ways in which the gates can settle. Only a switch that may fail makes more than one."""
    branches = [(1.0, rosters, list(failed))]
    for node, gate in layout.gates.items():
        if not isinstance(gate, StandbyGroup):
            for _, _, down in branches:
                down.append(_is_failed(layout, gate, down))
            continue
        number = layout.group_numbers[node]
        branches = [
            (chance * share, with_item(before, number, roster), [*down, is_short(gate, roster)])
            for chance, before, down in branches
            for roster, share in react(
                gate,
                before[number],
                [layout.sizes[unit] - down[unit] for unit in gate.inputs],
                losses,
                can_switch=gate.switch is None or not down[gate.switch],
            ).items()
        ]
    return [Reaction(chance, after, not down[layout.top]) for chance, after, down in branches]


def _is_failed(layout: Layout, gate: Node, down: list[int]) -> bool:
    if isinstance(gate, Connection):
        return not gate.is_joined([down[link] < layout.sizes[link] for link in gate.inputs])
    assert isinstance(gate, Vote | Parity), "a dynamic gate is an obstacle"
    count = sum(map(down.__getitem__, gate.inputs))
    return count >= gate.failed if isinstance(gate, Vote) else count % 2 == gate.odd


def speeds(layout: Layout, rosters: tuple[Roster, ...]) -> list[float]:
    """How fast each node ages, at its fastest use. Pooled units get the speed of their group."""
    speed = [0.0 if uses else 1.0 for uses in layout.uses]
    speed[layout.top] = 1.0
    for node, gate in reversed(list(layout.gates.items())):
        factors = [(item, 1.0) for item in gate.inputs]
        if isinstance(gate, StandbyGroup):
            factors = [
                (unit, 1.0 if roles.running or unit in layout.pooled_units else gate.dormancy)
                for unit, roles in zip(
                    gate.inputs, rosters[layout.group_numbers[node]], strict=True
                )
            ]
            factors += [] if gate.switch is None else [(gate.switch, 1.0)]
        for item, factor in factors:
            speed[item] = max(speed[item], speed[node] * factor)
    return speed
