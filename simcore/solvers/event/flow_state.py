"""The records of production: flows, the demand, tanks and the output.

In each record the model comes first, then, after a blank line, the state of the history.
"""

import math
from dataclasses import dataclass, field
from typing import Final

from simcore.compiler.records import NONE, Index, Rows


@dataclass(slots=True)
class Flow:
    """The rest of a node."""

    design: Final[float]
    """What it passes when all works, or the peak demand if that is unlimited."""
    capacity: Final[float]
    when_failed: Final[float]
    in_repair: Final[float]
    """What a part passes while it works, once it has failed, and during its repair."""
    only_parent: Final[Index]
    only_slot: Final[Index]
    """The gate that it feeds, if there is just one, and its slot there."""
    is_plain: Final[bool]
    """No other node reads it, and that gate is a series or a parallel block."""
    is_last: Final[bool]
    """It is the top, and nothing reads it but the output."""
    first_slot: Final[Index]
    top_fan: Final[Index]
    """A gate's tree. Its inputs have the first slots, in order."""
    is_series: Final[bool]
    counts_failures: Final[bool]
    """Too many failed inputs stop it, although the others would pass something: k of n."""
    outage: Final[Index]
    """For a named block, the row that counts its down time."""

    flow: float = -1.0
    inflow: float = 0.0
    """The flow of its whole tree."""
    loss: float = 0.0
    """A part's share of the production lost, or what a gate has yet to share out."""
    latest: Index = 0
    """The slot of the input whose flow last fell and left it sharing a loss."""


@dataclass(slots=True)
class Trees:
    """The slots of all gates."""

    above: Rows[Index]
    """For each fan, the slot that holds it."""
    below: Rows[Index]
    """For each slot, the fan that it holds, or the complement of its input's number."""
    of_parents: Rows[Index]
    """For each row of ``parents``, the node's slot in that gate."""

    flows: Rows[float]
    weights: Rows[float]
    """Its claim on a loss: its deficit or, in a series, the number of inputs that pass least."""
    losses: Rows[float]
    """What it has received, and not yet shared out."""


@dataclass(slots=True)
class Effect:
    """What follows from a part's passing less, while all others work."""

    output: Final[float]
    """What the plant then passes, if that is less than any demand."""
    lost_unit: Final[Index]
    """The standby unit that it takes out, if any. A spare then takes over."""
    derated_unit: Final[Index]
    """One that it leaves passing less. The effect holds only if that unit is running."""
    first_block: Final[Index]
    block_count: Final[Index]


@dataclass(slots=True)
class LoneOutage:
    in_repair: Effect
    is_known: Final[bool]
    is_felt: Final[bool]
    """The output or a named block may fall short of the demand."""
    has_delay: Final[bool]
    in_delay: Effect


@dataclass(slots=True)
class LoneBlock:
    """A named block that then passes less than its design."""

    flow: Final[float]
    outage: Final[Index]


@dataclass(slots=True)
class Step:
    start: float
    value: float
    need: float
    """A supply of at least this lets the step be skipped."""
    most_need: float
    """The greatest need in the next n steps, where n is the lowest set bit of this one's number."""


@dataclass(slots=True)
class Outlook:
    """The steps in one equal slice of a cycle and the next. Few, so that they stay in the cache."""

    need: float
    """The greatest."""
    next_step: int
    next_start: float


@dataclass(slots=True)
class Cursor:
    """One step in one cycle of the demand."""

    cycle: float = 0.0
    step: int = 0


@dataclass(slots=True)
class Demand:
    steps: Rows[Step]
    """One more starts where a cycle ends, or never."""
    first_steps: Rows[Index]
    """For each equal slice of a cycle, a step that has begun by then."""
    slices_per_time: Final[float]
    outlooks: Rows[Outlook]
    outlooks_per_time: Final[float]
    cycle_length: Final[float]
    """Zero if it does not repeat."""
    trough: Final[float]
    peak: Final[float]
    most_need: Final[float]
    end_key: Final[int]
    """The key that a step at the mission's end would have."""

    present: Cursor = field(default_factory=Cursor)
    """It falls behind while steps are skipped."""
    coming: Cursor = field(default_factory=Cursor)
    """No step before this one matters."""
    past: Cursor = field(default_factory=Cursor)
    """For looking back over a stretch."""
    supply: float = 0.0
    """Steps that need no more are skipped."""
    due: int = 0


@dataclass(slots=True)
class Stage:
    node: Final[Index]
    first_member: Final[Index]
    member_count: Final[Index]
    """The nodes that age only while it runs, each before its inputs."""

    design: float = math.inf
    """It changes only with the phase."""
    rate: float = 0.0
    is_limiting: bool = True


@dataclass(slots=True)
class Tank:
    volume: Final[float]
    start: Final[float]
    fill: Final[float]
    draw: Final[float]

    level: float = 0.0
    net_rate: float = 0.0
    is_empty: bool = False
    is_full: bool = False
    time: float = 0.0
    due: int = 0
    """The time and the key at which it runs empty or full."""
    runs_empty: bool = False


@dataclass(slots=True)
class Production:
    flows: Rows[Flow]
    trees: Trees
    stages: Rows[Stage]
    tanks: Rows[Tank]
    ancestors: Rows[Index]
    restaged: Rows[Index]
    """The parts whose share of capacity may have changed as a side effect of this event."""
    lost_by_cause: Rows[float]
    time_in_band: Rows[float]
    logged_levels: Rows[float]
    demand: Demand
    ample: Final[float]
    """While the system can pass this much, nothing needs following."""
    demanded: Final[float]
    shortfall_cost: Final[float]

    key: int = 0
    """The highest so far. Within an instant, events do not always come in the order of keys."""
    due: int = 0
    uneventful: float = 0.0
    """``ample``, or else NaN while the output must be followed whatever the system passes."""
    capacity: float = 0.0
    asked: float = 0.0
    output: float = 0.0
    shortfall: float = 0.0
    above_design: float = 0.0
    """The part of the shortfall that no component causes."""
    is_beyond_design: bool = False
    """The demand would not be met if all worked."""
    limiting_stages: int = 1
    culprit: int = NONE
    cause: int = 0
    """The part to which the rest of the shortfall is followed, and what that waits for."""
    is_sole_culprit: bool = False
    """That part takes it all, so nothing needs sharing out."""
    is_sharing: bool = False
    """There is a shortfall, and no sole culprit."""
    holder: int = NONE
    """The lowest node that takes it all, if one stage does."""
    changing: int = NONE
    """The part whose change is going up the structure."""
    since: float = 0.0
    charged_until: float = 0.0
    point: int = 0
    """The next point of the grid to be read."""
    lost: float = 0.0
    unshared: float = 0.0
    """The number of gates and slots that hold a loss."""
    restaged_count: int = 0
    failed_by_step: int = 0
    """The key of the last step of demand that began a system failure."""
