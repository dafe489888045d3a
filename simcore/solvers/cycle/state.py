"""The records of the cycle kernel. Each thread works on its own copy.

In each record the model comes first, then, after a blank line, the state of the history.
"""

from dataclasses import dataclass
from typing import Final

from simcore.compiler.record_types import reader_of
from simcore.compiler.records import NONE, Bits, Index, Rows
from simcore.solvers.sampling.draws import Laws, Stream
from simcore.solvers.tally import Grid

LONG_AGO: Final = -1.0


@dataclass(slots=True)
class Component:
    crew: Final[Index]
    group: Final[Index]
    end_of_draws: Final[int]

    failures: Index = 0
    outages: Index = 0
    next_draw: int = 0
    due: float = 0.0
    """Its next failure."""
    repair_start: float = 0.0
    downtime: float = 0.0
    outage_time: float = 0.0


@dataclass(slots=True)
class Streams:
    """A component's random streams."""

    repair: Stream
    life: Stream
    is_smooth: bool
    batches: Index
    """The batches of draws that a usual history needs."""


@dataclass(slots=True)
class Node:
    """A component or a gate. Components come first."""

    parent: Final[Index]
    threshold: Final[Index]
    """So many failed inputs fail it. A standby group can also fail sooner, by a failed switch."""
    first_input: Final[Index]
    input_count: Final[Index]

    up_at: float = LONG_AGO
    """The end of its latest outage, unless more fails before then."""
    inputs_up_at: float = LONG_AGO
    """No input is down after this."""
    latest_input: int = 0


@dataclass(slots=True)
class Subtotal:
    """A gate's own down time, and the sums over the components below it."""

    downtime: float
    outage_time: float
    failures: int
    outages: int


@dataclass(slots=True)
class Crew:
    first_member: Final[Index]
    size: Final[Index]

    turn: int = 0
    jobs: float = 0.0
    busy: float = 0.0
    wait: float = 0.0


@dataclass(slots=True)
class Group:
    node: Final[Index]
    need: Final[Index]
    dormancy: Final[float]
    failure_threshold: Final[Bits]
    """A switch-over fails if the complement of its random bits is below this."""

    spare: int = 0
    """A unit that does not run."""


@dataclass(slots=True)
class Unit:
    """The rest of a component that is in a standby group."""

    switch_stream: Stream

    switches_in: bool = False
    """Its next switch-over succeeds. It is drawn ahead, so that no failure waits for it."""
    runs: bool = False
    """It is running, or will be as soon as it is repaired."""
    life: float = 0.0
    """The life that it has at the end of its latest repair."""


@dataclass(slots=True)
class CycleState:
    components: Rows[Component]
    streams: Rows[Streams]
    draws: Rows[float]
    """For each component some repairs, each followed by the life that comes after it."""
    segments: Rows[int]
    lane_steps: Rows[Bits]
    nodes: Rows[Node]
    inputs: Rows[Index]
    crews: Rows[Crew]
    free_at: Rows[float]
    """When each member of each crew comes free."""
    groups: Rows[Group]
    units: Rows[Unit]
    calendar: Rows[float]
    """A tournament tree of the components' next failures."""
    laws: Laws
    grid: Grid
    top: Final[int]
    mission: Final[float]
    tag_mask: Final[int]
    prefetch_shift: Final[int]
    """From a leaf of the calendar to its entry among the last 16. Zero in a small plant."""
    assemblies: Rows[Index]
    """The node of each."""
    subtotals: Rows[Subtotal]
    """For each node, if there are assemblies. Only those of gates are used."""
    detached_series: Rows[Index]
    """For each mode, its component's gate if that is not in the tree. Empty if all are."""
    periods: Grid
    """Its points are their ends, so the first that sees an event is that event's period."""

    now: float = 0.0
    horizon: int = 0
    """The last key that is still to be taken."""
    past_mission: bool = False
    down: bool = False
    """An outage is open. It may have ended since the last failure."""
    up_since: float = 0.0
    initiator: int = 0
    counted_to: float = 0.0
    uptime: float = 0.0
    repairing: float = 0.0
    queueing: float = 0.0
    switching: float = 0.0
    """These three are the down time, by its cause."""
    failures: int = 0
    first_failure: float = 0.0
    down_since: float = 0.0
    period: int = NONE
    """The latest that had an outage, to which the next two belong."""
    period_failures: float = 0.0
    period_downtime: float = 0.0


cycle_state_at = reader_of(CycleState)
