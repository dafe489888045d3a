"""The gates in a state of a lumped chain: which are down, and how fast each node ages."""

from simcore.model.graph import Connection, Node, Parity, SharedLoad, StandbyGroup, Vote
from simcore.solvers.exact.lumped import lumping
from simcore.solvers.exact.lumped.flows import flow_of, stopped_members
from simcore.solvers.exact.lumped.lumping import LumpedGraph, StandbyState
from simcore.solvers.exact.lumped.standby import is_short, react


def evaluate_gates(
    lumped: LumpedGraph,
    failed: tuple[int, ...],
    in_repair: tuple[int, ...],
    standbys: tuple[StandbyState, ...],
    losses: lumping.Losses,
) -> list[tuple[float, tuple[StandbyState, ...], bool]]:
    """Each outcome's probability, standby states and top. Only a fallible switch gives several."""
    branches = [(1.0, standbys, _stopped(lumped, failed, in_repair))]
    for node, gate in lumped.gates.items():
        if not isinstance(gate, StandbyGroup):
            for _, _, down in branches:
                down.append(_is_failed(lumped, gate, down))
            continue
        number = lumped.group_numbers[node]
        branches = [
            (
                weight * share,
                reacted := lumping.with_item(before, number, standby),
                [*down, _is_group_down(lumped, node, failed, in_repair, reacted)],
            )
            for weight, before, down in branches
            for standby, share in react(
                gate,
                before[number],
                [lumped.sizes[unit] - down[unit] for unit in gate.inputs],
                losses,
                can_switch=gate.switch is None or not down[gate.switch],
            ).items()
        ]
    return [(weight, after, not down[lumped.top]) for weight, after, down in branches]


def _stopped(lumped: LumpedGraph, failed: tuple[int, ...], in_repair: tuple[int, ...]) -> list[int]:
    return stopped_members(lumped, failed, in_repair) if lumped.has_capacity else list(failed)


def _is_group_down(
    lumped: LumpedGraph,
    group: int,
    failed: tuple[int, ...],
    in_repair: tuple[int, ...],
    standbys: tuple[StandbyState, ...],
) -> bool:
    if lumped.has_capacity:
        return not flow_of(lumped, group, failed, in_repair, standbys)
    return is_short(lumped.groups[group], standbys[lumped.group_numbers[group]])


def _is_failed(lumped: LumpedGraph, gate: Node, down: list[int]) -> bool:
    if isinstance(gate, Connection):
        return not gate.is_joined([down[link] < lumped.sizes[link] for link in gate.inputs])
    assert isinstance(gate, Vote | SharedLoad | Parity), "a dynamic gate is an obstacle"
    count = sum(map(down.__getitem__, gate.inputs))
    return count % 2 == gate.odd if isinstance(gate, Parity) else count >= gate.failed


def ageing_speeds(
    lumped: LumpedGraph,
    failed: tuple[int, ...],
    in_repair: tuple[int, ...],
    standbys: tuple[StandbyState, ...],
) -> list[float]:
    """How fast each node ages, at its fastest use. Pooled units get the speed of their group."""
    speed = [0.0 if uses else 1.0 for uses in lumped.uses]
    speed[lumped.top] = 1.0
    down = _down(lumped, failed, in_repair, standbys) if lumped.shares_load else []
    for node, gate in reversed(list(lumped.gates.items())):
        factors = [(item, 1.0) for item in gate.inputs]
        if isinstance(gate, StandbyGroup):
            standby = standbys[lumped.group_numbers[node]]
            factors = [
                (unit, 1.0 if counts.running or unit in lumped.pooled_units else gate.dormancy)
                for unit, counts in zip(gate.inputs, standby, strict=True)
            ]
            factors += [] if gate.switch is None else [(gate.switch, 1.0)]
        elif isinstance(gate, SharedLoad):
            factors = _load_factors(lumped, gate, down)
        for item, factor in factors:
            speed[item] = max(speed[item], speed[node] * factor)
    return speed


def _down(
    lumped: LumpedGraph,
    failed: tuple[int, ...],
    in_repair: tuple[int, ...],
    standbys: tuple[StandbyState, ...],
) -> list[int]:
    """For each node of a state that has settled, how many of its members are down."""
    down = _stopped(lumped, failed, in_repair)
    for node, gate in lumped.gates.items():
        if isinstance(gate, StandbyGroup):
            down.append(_is_group_down(lumped, node, failed, in_repair, standbys))
        else:
            down.append(_is_failed(lumped, gate, down))
    return down


def _load_factors(
    lumped: LumpedGraph, gate: SharedLoad, down: list[int]
) -> list[tuple[int, float]]:
    """An input may stand for many units, so the gate's own count of them does not serve."""
    working = {unit: lumped.sizes[unit] - down[unit] for unit in gate.inputs}
    units = sum(lumped.sizes[unit] for unit in gate.inputs)
    factor = (units / max(sum(working.values()), 1)) ** gate.exponent
    return [(unit, factor if count else 1.0) for unit, count in working.items()]
