"""A chunk of histories: what a kernel is asked, what it answers, and the checks while it runs."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Final, Protocol, TypeVar

from simcore.compiler.instructions import smaller_int
from simcore.compiler.jit import inlined
from simcore.compiler.record_types import reader_of
from simcore.compiler.records import Bits, Rows
from simcore.solvers.event_queue import NEVER
from simcore.solvers.tally import Tally, add

FINISHED: Final = 0
STOPPED: Final = 1
TOO_MANY_EVENTS: Final = 2

STOP: Final = 0
"""Signal: abandon the chunk."""
GIVE_UP_FROM: Final = 1
"""Signal: the start of a chunk that gave up carrying on. Later chunks then carry none on."""

EVENTS_BETWEEN_CHECKS: Final = 1 << 12
EVENTS_BETWEEN_PACE_CHECKS: Final = 1 << 22


@dataclass(slots=True)
class Chunk:
    seed_key: Bits
    first: int
    count: int
    signals: Rows[int]
    """Shared by all threads of a run."""
    event_limit: int
    carry_limit: int
    carry_budget: int
    period_ends: Rows[float]
    """Empty, or ending with the mission. An event at a period's end belongs to that period."""
    sums: Rows[float]
    """All those of the tally, end to end."""

    status: int = FINISHED
    events: int = 0
    carried_events: int = 0
    lives_unknown: int = 0
    pace_checked_at: float = 0.0


chunk_at = reader_of(Chunk)


@inlined
def has_ended(chunk: Chunk) -> bool:
    """Whether to leave the chunk unfinished."""
    if chunk.signals[STOP]:
        chunk.status = STOPPED
    return chunk.status != FINISHED


class _Plant(Protocol):
    """What the loops below use of a kernel's state."""

    now: float
    horizon: int
    past_mission: bool
    failures: int
    first_failure: float

    @property
    def mission(self) -> float: ...


Plant = TypeVar("Plant", bound=_Plant)
_Loop = Callable[[Plant, Tally, Chunk], None]


def history_loops(
    advance: Callable[[Plant, Tally, int], int],
) -> tuple[_Loop[Plant], _Loop[Plant]]:
    """``run_to_horizon`` and ``tally_first_failure``, compiled for one kernel.

    ``advance`` takes events up to the plant's horizon, but no more than it is told, and returns
    how many it took.
    """

    def run_to_horizon(plant: Plant, tally: Tally, chunk: Chunk) -> None:
        """It returns early if the run is stopped, or the history has too many events."""
        events = 0
        while True:
            taken = advance(plant, tally, EVENTS_BETWEEN_CHECKS)
            events += taken
            chunk.events += taken
            if taken < EVENTS_BETWEEN_CHECKS:
                return
            _check_pace(chunk, events, plant.now, plant.mission)
            if has_ended(chunk):
                return

    def tally_first_failure(plant: Plant, tally: Tally, chunk: Chunk) -> None:
        """A history without a failure is carried on past the mission, if the chunk allows."""
        if plant.failures or (chunk.carry_limit and carry_on(plant, tally, chunk)):
            add(tally.system[0].life, plant.first_failure)
        else:
            chunk.lives_unknown += 1

    def carry_on(plant: Plant, tally: Tally, chunk: Chunk) -> bool:
        """Returns whether the time of the first failure is now known."""
        plant.past_mission, plant.horizon, plant.first_failure = True, NEVER - 1, math.inf
        events = 0
        while may_carry_on(chunk, events):
            taken = advance(plant, tally, EVENTS_BETWEEN_CHECKS)
            events += taken
            chunk.carried_events += taken
            if taken < EVENTS_BETWEEN_CHECKS:
                if plant.first_failure == math.inf:
                    # One history that never fails makes the mean infinite.
                    give_up(chunk)
                return True
        return False

    for loop in run_to_horizon, tally_first_failure, carry_on:
        # A compiled function takes its types from its annotations.
        loop.__annotations__["plant"] = advance.__annotations__["plant"]
        inlined(loop)
    return run_to_horizon, tally_first_failure


@inlined
def _check_pace(chunk: Chunk, events: int, now: float, mission: float) -> None:
    """Refuse a history that will pass the limit of events, without waiting until it does."""
    if events % EVENTS_BETWEEN_PACE_CHECKS == 0:
        before = chunk.pace_checked_at if events > EVENTS_BETWEEN_PACE_CHECKS else 0.0
        if is_too_slow(chunk, events, before, now, mission):
            chunk.status = TOO_MANY_EVENTS
        chunk.pace_checked_at = now


@inlined
def is_too_slow(chunk: Chunk, events: int, before: float, now: float, mission: float) -> bool:
    """``before`` is the time at the previous check of its pace."""
    return (
        now + (now - before) * (chunk.event_limit - events) / EVENTS_BETWEEN_PACE_CHECKS <= mission
    )


@inlined
def may_carry_on(chunk: Chunk, events: int) -> bool:
    """Whether a history that is so many events past the mission may go on."""
    if has_ended(chunk):
        return False
    if events >= chunk.carry_limit or chunk.carried_events > chunk.carry_budget:
        give_up(chunk)
    return chunk.carry_limit > 0 and chunk.first < chunk.signals[GIVE_UP_FROM]


@inlined
def give_up(chunk: Chunk) -> None:
    """Stop carrying on. Earlier chunks continue, since the run may end before this one counts."""
    chunk.carry_limit = 0
    chunk.signals[GIVE_UP_FROM] = smaller_int(chunk.signals[GIVE_UP_FROM], chunk.first)
