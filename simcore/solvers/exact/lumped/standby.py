"""How a standby group of a lumped chain reacts to its units: rules 4 to 6, and 19."""

from collections import defaultdict
from collections.abc import Sequence

from simcore.model.graph import StandbyGroup
from simcore.solvers.exact.lumped import lumping
from simcore.solvers.exact.lumped.lumping import StandbyState, UnitCounts
from simcore.solvers.exact.translation import INSTANT, rate_of


def initial_standby(group: StandbyGroup, sizes: Sequence[int]) -> StandbyState:
    standby, empty = [], group.need
    for unit in group.inputs:
        running = min(empty, sizes[unit])
        standby.append(UnitCounts(running, 0, sizes[unit] - running))
        empty -= running
    return tuple(standby)


def is_short(group: StandbyGroup, standby: StandbyState) -> bool:
    return sum(counts.running for counts in standby) < group.need


def end_switch(standby: StandbyState, position: int) -> StandbyState:
    running, incoming, waiting = standby[position]
    return lumping.with_item(standby, position, UnitCounts(running + 1, incoming - 1, waiting))


def react(
    group: StandbyGroup,
    standby: StandbyState,
    working: Sequence[int],
    losses: lumping.Losses,
    can_switch: bool,
) -> dict[StandbyState, float]:
    """Each state of the group that can follow, with its probability. ``working`` is by input."""
    left = _without_failed(group, standby, working, losses)
    distribution = {left: 1.0}
    for _ in range(_positions_filled(standby) - _positions_filled(left) if can_switch else 0):
        distribution = _demand(group, distribution)
    returns: dict[StandbyState, float] = defaultdict(float)
    for switched, probability in distribution.items():
        returns[_return_repaired(group, switched, working)] += probability
    return returns


def _positions_filled(standby: StandbyState) -> int:
    return sum(counts.running + counts.incoming for counts in standby)


def _without_failed(
    group: StandbyGroup, standby: StandbyState, working: Sequence[int], losses: lumping.Losses
) -> StandbyState:
    lost, left = dict(losses), []
    for unit, counts, count in zip(group.inputs, standby, working, strict=True):
        if unit in lost:
            counts = UnitCounts(*(had - gone for had, gone in zip(counts, lost[unit], strict=True)))
        left.append(counts if count else UnitCounts())
    return tuple(left)


def _demand(group: StandbyGroup, before: dict[StandbyState, float]) -> dict[StandbyState, float]:
    after: dict[StandbyState, float] = defaultdict(float)
    for standby, probability in before.items():
        after[_switch(group, standby)] += probability * group.switch_success
        after[standby] += probability * (1 - group.switch_success)
    return {standby: share for standby, share in after.items() if share}


def _switch(group: StandbyGroup, standby: StandbyState) -> StandbyState:
    for position, (running, incoming, waiting) in enumerate(standby):
        if waiting:
            begun = lumping.with_item(
                standby, position, UnitCounts(running, incoming + 1, waiting - 1)
            )
            return end_switch(begun, position) if rate_of(group.switch_delay) == INSTANT else begun
    return standby


def _return_repaired(
    group: StandbyGroup, standby: StandbyState, working: Sequence[int]
) -> StandbyState:
    empty = group.need - _positions_filled(standby)
    for position, count in enumerate(working):
        if back := count - sum(standby[position]):
            running, incoming, waiting = standby[position]
            placed = min(back, empty)
            counts = UnitCounts(running + placed, incoming, waiting + back - placed)
            standby, empty = lumping.with_item(standby, position, counts), empty - placed
            for _ in range(back - placed if group.revert else 0):
                standby = _take_over(standby, position)
    return standby


def _take_over(standby: StandbyState, position: int) -> StandbyState:
    """A waiting unit takes the place of the last later one that comes in, or else that runs."""
    later = range(position + 1, len(standby))
    incoming = [place for place in later if standby[place].incoming]
    if not (places := incoming or [place for place in later if standby[place].running]):
        return standby
    own, other = standby[position], standby[places[-1]]
    own = UnitCounts(own.running + 1, own.incoming, own.waiting - 1)
    other = UnitCounts(
        other.running - (not incoming), other.incoming - bool(incoming), other.waiting + 1
    )
    return lumping.with_item(lumping.with_item(standby, position, own), places[-1], other)
