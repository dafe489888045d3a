"""The records of the lifetime kernel: the structure as steps over rows of 512 histories."""

from dataclasses import dataclass
from typing import Final

from simcore.compiler.jit import inlined
from simcore.compiler.record_types import reader_of, section
from simcore.compiler.records import NONE, Bits, Index, Rows
from simcore.solvers.sampling.draws import Laws, Stream
from simcore.solvers.tally import Grid

BLOCK: Final = 512

DRAWN_ROW: Final = 0
SCRATCH_ROW: Final = 1
"""This one and the next take turns, so that no loop reads the row that it writes."""
FIRST_GATE_ROW: Final = 3


# What a step does.
DRAW: Final = 0
"""Draw a component's lives."""
FOLLOW: Final = 1
"""The same for a cold spare, which starts when the one drawn before it fails."""
COMPETE: Final = 2
"""Compare a component's bits with those of its competing risks, and compute no life."""
DRAW_FIRST: Final = 3
"""Draw the life of the competing risk that fails first in each history."""
RANK: Final = 4
"""Rank a row of failures among a gate's inputs."""
COUNT_MODE: Final = 5
"""Count the failures of the mode just drawn. This and the next serve the assemblies alone."""
SUM_ASSEMBLY: Final = 6
"""Tally the down time of an assembly's gate, and the count of any failed modes."""


@dataclass(slots=True)
class Life:
    stream: Stream
    tag: int
    """Its number, after all fixed probabilities if it has a life: the order of equal ranks."""
    can_tie: bool = False
    safe_above: Bits = 0
    """For a competing risk, the bits above which it surely outlasts the mission."""


@dataclass(slots=True)
class Step:
    """A gate that fails at its k-th input keeps only the k earliest, or else the n - k + 1
    latest, sorted in as many rows. Once all are in, the last of those rows is its own failure.
    """

    action: Index
    component: Index = NONE
    keeps_latest: bool = False
    source: Index = NONE
    first_row: Index = NONE
    kept: Index = 0
    filled: Index = 0
    assembly: Index = NONE


@dataclass(slots=True)
class Assembly:
    node: Index
    has_modes: bool
    first_part: Index
    part_count: Index


@dataclass(slots=True)
class LifetimeState:
    lives: Rows[Life]
    steps: Rows[Step]
    laws: Laws
    grid: Grid
    top_row: int
    mission: Final[float]
    last_key: Final[int]
    """The last key of the mission's last instant."""
    tag_mask: Final[int]
    component_mask: Final[int]
    has_ties: Final[bool]
    is_timeless: Final[bool]
    assemblies: Rows[Assembly]
    assembly_parts: Rows[Index]
    periods: Grid
    """Its points are their ends, so the first that sees an event is that event's period."""

    history_keys: Rows[Bits]
    bits: Rows[Bits]
    segments: Rows[int]
    lowest_bits: Rows[Bits]
    lowest_tags: Rows[int]
    durations: Rows[float]
    failure_times: Rows[float]
    failed_modes: Rows[float]
    """For the one component whose modes are being drawn."""
    rows: Rows[int]
    """Failures as keys whose tag is the component, so that the system's key names its initiator."""


lifetime_state_at = reader_of(LifetimeState)


@inlined
def row_of(state: LifetimeState, row: int, size: int) -> Rows[int]:
    return section(state.rows, row * BLOCK, size)
