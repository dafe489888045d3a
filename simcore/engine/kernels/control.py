"""What Python asks of a kernel for one chunk of histories, and what the kernel answers."""

from dataclasses import dataclass
from typing import Final

from simcore.engine.compiler.record_types import reader_of
from simcore.engine.compiler.records import Bits, Rows

FINISHED: Final = 0
STOPPED: Final = 1
TOO_MANY_EVENTS: Final = 2

STOP: Final = 0
"""Signal: abandon the chunk."""
GIVE_UP_ON_LIFE: Final = 1
"""Signal: some history's first failure is out of reach, so carry no other on."""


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


chunk_at = reader_of(Chunk)
