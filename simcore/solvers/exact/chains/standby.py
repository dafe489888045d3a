"""What a standby group does when its units fail and return (rules 4 to 6)."""

from collections import defaultdict
from collections.abc import Sequence

from simcore.model.graph import StandbyGroup
from simcore.solvers.exact.chains.rates import INSTANT, rate_of
from simcore.solvers.exact.chains.state import Losses, Roles, Roster, with_item


def first_roster(group: StandbyGroup, sizes: Sequence[int]) -> Roster:
    roster, empty = [], group.need
    for unit in group.inputs:
        running = min(empty, sizes[unit])
        roster.append(Roles(running, 0, sizes[unit] - running))
        empty -= running
    return tuple(roster)


def is_short(group: StandbyGroup, roster: Roster) -> bool:
    return sum(roles.running for roles in roster) < group.need


def end_switch(roster: Roster, position: int) -> Roster:
    running, incoming, waiting = roster[position]
    return with_item(roster, position, Roles(running + 1, incoming - 1, waiting))


def react(
    group: StandbyGroup, roster: Roster, working: Sequence[int], losses: Losses, can_switch: bool
) -> dict[Roster, float]:
    """Each roster that can follow, with its probability. ``working`` counts units by input."""
    left = _without_failed(group, roster, working, losses)
    chances = {left: 1.0}
    for _ in range(_taken(roster) - _taken(left) if can_switch else 0):
        chances = _demand(group, chances)
    returns: dict[Roster, float] = defaultdict(float)
    for switched, chance in chances.items():
        returns[_take_back(group, switched, working)] += chance
    return returns


def _taken(roster: Roster) -> int:
    return sum(roles.running + roles.incoming for roles in roster)


def _without_failed(
    group: StandbyGroup, roster: Roster, working: Sequence[int], losses: Losses
) -> Roster:
    lost, left = dict(losses), []
    for unit, roles, count in zip(group.inputs, roster, working, strict=True):
        if unit in lost:
            roles = Roles(*(had - gone for had, gone in zip(roles, lost[unit], strict=True)))
        left.append(roles if count else Roles())
    return tuple(left)


def _demand(group: StandbyGroup, chances: dict[Roster, float]) -> dict[Roster, float]:
    after: dict[Roster, float] = defaultdict(float)
    for roster, chance in chances.items():
        after[_switch(group, roster)] += chance * group.switch_success
        after[roster] += chance * (1 - group.switch_success)
    return {roster: chance for roster, chance in after.items() if chance}


def _switch(group: StandbyGroup, roster: Roster) -> Roster:
    for position, (running, incoming, waiting) in enumerate(roster):
        if waiting:
            begun = with_item(roster, position, Roles(running, incoming + 1, waiting - 1))
            return end_switch(begun, position) if rate_of(group.switch_delay) == INSTANT else begun
    return roster


def _take_back(group: StandbyGroup, roster: Roster, working: Sequence[int]) -> Roster:
    empty = group.need - _taken(roster)
    for position, count in enumerate(working):
        if back := count - sum(roster[position]):
            running, incoming, waiting = roster[position]
            placed = min(back, empty)
            roles = Roles(running + placed, incoming, waiting + back - placed)
            roster, empty = with_item(roster, position, roles), empty - placed
    return roster
