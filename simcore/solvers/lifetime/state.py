"""The records of the lifetime kernel: the model as steps over rows, with a column for each history.

A row holds times, or keys of ``event_queue.py`` whose tag is the component that failed by itself
in that event. So the system's key names its initiator. Both sort as whole numbers.
"""

from dataclasses import dataclass
from typing import Final

from simcore.compiler.jit import inlined
from simcore.compiler.record_types import reader_of, section
from simcore.compiler.records import NONE, Bits, Index, Rows
from simcore.solvers.sampling.draws import Laws, Stream
from simcore.solvers.tally import Grid

BLOCK: Final = 512
"""The histories in a row: as many batches of lanes as a word has bits."""
WORD: Final = 64
WORDS: Final = 32
"""With fixed probabilities alone, a history is one bit, and a row has this many words."""


@dataclass(slots=True)
class Step:
    """See ``actions.py``."""

    subject: int
    action: Index
    target: Index
    a: Index = 0
    b: Index = 0
    c: Index = 0
    d: Index = 0


@dataclass(slots=True)
class Life:
    """Of a component or, after those, the chance that a dependency acts."""

    stream: Stream
    tag: int = 0
    """Its number, after all fixed probabilities if it has a life: the order of equal ranks."""
    dormancy: float = 1.0
    safe_above: Bits = 0
    """For a competing risk or a fixed probability, the bits above which it outlasts the mission."""
    next_rival: Index = NONE
    can_tie: bool = False


@dataclass(slots=True)
class Assembly:
    node: Index
    first_part: Index
    part_count: Index


@dataclass(slots=True)
class Stretch:
    """One pass through a phase. The last may be cut short by the mission's end."""

    phase: Index
    first_key: int
    last_key: int


@dataclass(slots=True)
class Outage:
    """Its start and its end are keys."""

    start: int
    end: int
    initiator: Index


@dataclass(slots=True)
class Share:
    """What one history's outages add up to for a component or a phase."""

    outages: int
    time: float


@dataclass(slots=True)
class LifetimeState:
    lives: Rows[Life]
    steps: Rows[Step]
    laws: Laws
    grid: Grid
    mission: Final[float]
    last_key: Final[int]
    """The last key of the mission's last instant."""
    tag_mask: Final[int]
    component_mask: Final[int]
    place_bits: Final[int]
    """What a dependent's place takes of a tag, above the component."""
    downtime_cost: Final[float]
    is_failed_when_new: Final[bool]
    """Under a negation, the system can be down while all components work."""
    assemblies: Rows[Assembly]
    assembly_parts: Rows[Index]
    periods: Grid
    """Its points are their ends, so the first that sees an event is that event's period."""
    phase_starts: Rows[float]
    """In the first pass, and then when that ends."""
    stresses: Rows[float]
    """For each component in turn, the factor on its ageing in each phase."""
    stretches: Rows[Stretch]

    history_keys: Rows[Bits]
    bits: Rows[Bits]
    segments: Rows[int]
    scratch: Rows[int]
    rows: Rows[int]
    outcomes: Rows[int]
    """With fixed probabilities alone, a row of words for each component: set where it is failed."""
    turns: Rows[int]
    """This and all that follow are empty unless a system that is down can come up again."""
    outages: Rows[Outage]
    component_shares: Rows[Share]
    phase_shares: Rows[Share]


lifetime_state_at = reader_of(LifetimeState)


@inlined
def row_of(state: LifetimeState, row: int, size: int) -> Rows[int]:
    return section(state.rows, row * BLOCK, size)
