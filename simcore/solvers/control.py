"""What Python asks of a kernel for one chunk of histories, and what the kernel answers."""

import math
from dataclasses import dataclass
from typing import Final

from simcore.compiler.instructions import earlier
from simcore.compiler.jit import inlined
from simcore.compiler.record_types import reader_of
from simcore.compiler.records import Bits, Rows

FINISHED: Final = 0
STOPPED: Final = 1
TOO_MANY_EVENTS: Final = 2

STOP: Final = 0
"""Signal: abandon the chunk."""
GIVE_UP_FROM: Final = 1
"""Signal: the start of a chunk whose lives settle the mttf, so later chunks carry none on."""

EVENTS_BETWEEN_CHECKS: Final = 1 << 12
_EVENTS_TO_JUDGE_PACE: Final = 1 << 22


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

    status: int = FINISHED
    events: int = 0
    carried_events: int = 0
    lives_unknown: int = 0
    judged_at: float = 0.0


chunk_at = reader_of(Chunk)


@inlined
def has_ended(chunk: Chunk) -> bool:
    """Whether to leave the chunk unfinished."""
    if chunk.signals[STOP]:
        chunk.status = STOPPED
    return chunk.status != FINISHED


@inlined
def may_go_on(chunk: Chunk, events: int, now: float, mission: float) -> bool:
    """The check on a long history, after each ``EVENTS_BETWEEN_CHECKS`` of its events."""
    if events % _EVENTS_TO_JUDGE_PACE == 0:
        # Refuse by the pace so far, which spares the wait for the limit itself.
        pace = now - (chunk.judged_at if events > _EVENTS_TO_JUDGE_PACE else 0.0)
        if now + pace * (chunk.event_limit - events) / _EVENTS_TO_JUDGE_PACE <= mission:
            chunk.status = TOO_MANY_EVENTS
        chunk.judged_at = now
    return not has_ended(chunk)


@inlined
def may_carry_on(chunk: Chunk, events: int) -> bool:
    """Whether a history that is so many events past the mission may look on for its failure."""
    if has_ended(chunk):
        return False
    if events >= chunk.carry_limit or chunk.carried_events > chunk.carry_budget:
        _give_up(chunk)
    return chunk.carry_limit > 0 and chunk.first < chunk.signals[GIVE_UP_FROM]


@inlined
def found_life(chunk: Chunk, life: float) -> None:
    if life == math.inf:
        # One endless life settles the mean.
        _give_up(chunk)


@inlined
def _give_up(chunk: Chunk) -> None:
    """Earlier chunks go on, since the run may end before this one is counted."""
    chunk.carry_limit = 0
    chunk.signals[GIVE_UP_FROM] = earlier(chunk.signals[GIVE_UP_FROM], chunk.first)
