"""A structure as a list of steps over rows of 512 histories."""

from dataclasses import dataclass
from typing import Final

from simcore.engine.compiler.record_types import reader_of
from simcore.engine.compiler.records import NONE, Bits, Index, Rows
from simcore.engine.kernels.sampling import Laws, Stream
from simcore.engine.kernels.tally import Grid

BLOCK: Final = 512

DRAWN_ROW: Final = 0
SPARE_ROW: Final = 1
"""This one and the next take turns, so that no loop reads the row that it writes."""
FIRST_GATE_ROW: Final = 3


@dataclass(slots=True)
class Life:
    stream: Stream
    weibull_power: float = 0.0
    """One over its shape, for the laws that have vector code; else zero."""


@dataclass(slots=True)
class Step:
    """Draw a component's lives, or rank a row of failures among a gate's inputs.

    A gate that fails at its k-th input keeps only the k earliest, or else the n - k + 1 latest,
    sorted in as many rows. Once all inputs are in, the last of those rows is its own failure.
    """

    component: Index = NONE
    follows: bool = False
    """The component is a cold spare, and starts when the one drawn before it fails."""
    keeps_latest: bool = False
    source: Index = NONE
    first_row: Index = NONE
    kept: Index = 0
    filled: Index = 0


@dataclass(slots=True)
class Program:
    lives: Rows[Life]
    steps: Rows[Step]
    laws: Laws
    grid: Grid
    top_row: int
    mission: float
    tag_mask: int

    history_keys: Rows[Bits]
    durations: Rows[float]
    failure_times: Rows[float]
    rows: Rows[int]
    """Failures as keys whose tag is the component, so that the system's names its culprit."""


program_at = reader_of(Program)
