"""The states at time zero, once the fixed probabilities are settled."""

import math
from collections.abc import Iterator
from itertools import product

from analytic.effort import check_time
from simcore.solvers.exact.chains.size import check_states
from simcore.solvers.exact.chains.standby import first_roster
from simcore.solvers.exact.chains.state import Roles, State
from simcore.solvers.exact.chains.steps import Rules


def first_states(rules: Rules) -> Iterator[tuple[float, State]]:
    """Each with its probability. A state may come more than once."""
    layout = rules.layout
    rosters = tuple(first_roster(group, layout.sizes) for group in layout.groups.values())
    seated = {
        unit: roles
        for group, roster in zip(layout.groups.values(), rosters, strict=True)
        for unit, roles in zip(group.inputs, roster, strict=True)
        if unit in layout.pooled_units
    }
    draws = [
        _draws(seated.get(node, Roles(running=len(bank.names))), *bank.kind.at_start)
        for node, bank in enumerate(layout.banks)
    ]
    check_states(math.prod(map(len, draws)), layout)
    idle = (0,) * len(layout.banks)
    new = State(idle, idle, idle, ((),) * len(layout.crews), rosters, up=True)
    for draw in product(*draws):
        check_time()
        chance = math.prod(chance for chance, _ in draw)
        state = new._replace(failed=tuple(sum(lost) for _, lost in draw))
        for outcome in rules.settle(state, tuple((unit, draw[unit][1]) for unit in seated)):
            if share := chance * outcome.chance:
                yield share, outcome.state


def _draws(roles: Roles, failed: float, working: float) -> list[tuple[float, Roles]]:
    """The ways in which a bank can have lost members from the start."""
    if not failed:
        return [(1.0, Roles())]
    if not working:
        return [(1.0, roles)]
    running, waiting = (_binomial(n, failed, working) for n in (roles.running, roles.waiting))
    return [(a * b, Roles(i, 0, j)) for (i, a), (j, b) in product(running, waiting)]


def _binomial(size: int, failed: float, working: float) -> list[tuple[int, float]]:
    def chance(count: int) -> float:
        ways = math.lgamma(size + 1) - math.lgamma(count + 1) - math.lgamma(size - count + 1)
        return math.exp(ways + count * math.log(failed) + (size - count) * math.log(working))

    return [(count, share) for count in range(size + 1) if (share := chance(count))]
