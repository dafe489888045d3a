"""All that the future of a piece depends on."""

from typing import NamedTuple, TypeVar

T = TypeVar("T")


class Roles(NamedTuple):
    """What the working units of one input of a standby group are doing."""

    running: int = 0
    incoming: int = 0
    waiting: int = 0


Roster = tuple[Roles, ...]
"""A standby group, input by input."""

Losses = tuple[tuple[int, Roles], ...]
"""For banks of several standby units, the roles of those that have just failed."""


class State(NamedTuple):
    failed: tuple[int, ...]
    """For each bank, how many are not working, whatever they wait for."""
    delayed: tuple[int, ...]
    in_repair: tuple[int, ...]
    queues: tuple[tuple[int, ...], ...]
    """For each crew, the bank of each waiting job, in the order that they will be served."""
    rosters: tuple[Roster, ...]
    up: bool


def with_item(items: tuple[T, ...], index: int, item: T) -> tuple[T, ...]:
    changed = list(items)
    changed[index] = item
    return tuple(changed)


def added(counts: tuple[int, ...], index: int, change: int) -> tuple[int, ...]:
    return with_item(counts, index, counts[index] + change)
