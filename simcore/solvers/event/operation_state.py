"""The records of operations.

In each record the model comes first, then, after a blank line, the state of the history.
"""

from dataclasses import dataclass, field
from typing import Final

from simcore.compiler.records import NONE, Index, Rows
from simcore.solvers.sampling.draws import Stream

# The kinds of alarm, in the order in which they go at one instant.
SHUTDOWN_END: Final = 0
RESTART_END: Final = 1
CALL_OUT_END: Final = 2
SHIFT_CHANGE: Final = 3
PHASE_CHANGE: Final = 4
RESERVE_END: Final = 5


@dataclass(slots=True)
class Alarm:
    """A timer of the calendar that counts as an end of work."""

    kind: Index
    subject: Index

    due: float = 0.0


@dataclass(slots=True)
class Part:
    """The rest of a component."""

    is_held_for_shutdown: bool
    is_shock: bool
    """It is a common cause that strikes its members."""
    check: Index
    top_speed: float
    """It never ages faster."""

    stress: float = 1.0
    stops: Index = 0
    pauses: Index = 0
    """The shutdowns that keep it out of service, and those that keep it from ageing."""
    is_released: bool = False
    """Its shutdown has started since it failed."""
    next_in_hand: Index = NONE
    is_paused: bool = False
    work_left: float = 0.0


@dataclass(slots=True)
class Shutdown:
    alarm: Index
    first_member: Index
    part_count: Index
    member_count: Index
    """Its parts, and then their common causes."""
    first_held: Index
    held_count: Index
    """The parts whose repairs wait for it."""
    first_unit: Index
    unit_count: Index
    """The standby units in which it stops something."""
    renews: bool
    cost: float

    is_on: bool = False


@dataclass(slots=True)
class Roster:
    """The rest of a crew."""

    first_change: Index
    change_count: Index
    every: float
    shift_alarm: Index
    call_out: Stream
    call_out_alarm: Index

    cycle: float = 0.0
    change: Index = 0
    """The next change of shift. It is kept up only while the crew has a job."""
    is_on_shift: bool = True
    works_until: int = 0
    """The instant from which it starts no job."""
    is_called: bool = False
    in_hand: Index = NONE


@dataclass(slots=True)
class ShiftChange:
    time: float
    starts: bool


@dataclass(slots=True)
class Timer:
    """A ride-through or a restart."""

    node: Index
    item: Index
    alarm: Index
    capacity: float
    """The time that a full reserve lasts."""
    recharge: float
    restart_time: Stream
    first_member: Index
    member_count: Index
    first_share: Index
    """The item's nodes, each before its inputs, and their shares of a restart's loss."""

    item_is_stopped: bool = False
    has_just_stopped: bool = False
    is_running: bool = False
    reserve: float = 0.0
    filling_since: float = 0.0
    passing: float = 0.0
    instant: int = 0
    passed_before: float = 0.0
    """What it passed before the instant of its item's last change."""
    is_planned: bool = False
    culprit: Index = NONE


@dataclass(slots=True)
class SharedLoad:
    first_unit: Index
    """Its rows of ``load_uses``, and of ``load_speeds`` for each number of failed units."""
    first_member: Index
    member_count: Index


@dataclass(slots=True)
class Check:
    """The monitoring of one component's condition."""

    timer: Index
    warning: float
    detects: float
    cost: float
    stream: Stream

    earliest: int = 0
    """The number of the first date that has not been taken."""


@dataclass(slots=True)
class Opportunity:
    part: Index
    run: float


@dataclass(slots=True)
class Phase:
    start: float
    repairs: bool
    first_gate: Index
    gate_count: Index
    """The gates that read its structure."""

    downtime: float = 0.0
    failures: int = 0
    lost: float = 0.0


@dataclass(slots=True)
class Phasing:
    """The phases in turn. Each table of settings has the rows of one phase after another."""

    phases: Rows[Phase]
    uses: Rows[Index]
    use_factors: Rows[float]
    parts: Rows[Index]
    stresses: Rows[float]
    idle_groups: Rows[bool]
    designs: Rows[float]
    """Of the stages."""
    length: float
    first_cycle: float
    first_phase: Index
    alarm: Index
    first_member: Index
    member_count: Index
    """The nodes whose ageing it governs, each before its inputs."""

    cycle: float = 0.0
    present: Index = 0
    downtime_before: float = 0.0
    failures_before: int = 0
    lost_before: float = 0.0


@dataclass(slots=True)
class Event:
    """What the features need to know of the event that is being taken."""

    ends_planned_work: bool = False
    has_no_component: bool = False
    """So what it stops must be followed to its cause."""
    stops_nothing: bool = False
    """It is a shutdown of no time, so an outage that it begins is not planned."""
    first_stopped: Index = 0
    end_of_stopped: Index = 0
    """The restarts whose items it has stopped are among these rows."""


@dataclass(slots=True)
class Operations:
    """Its tables are empty in a model with none."""

    alarms: Rows[Alarm]
    parts: Rows[Part]
    use_factors: Rows[float]
    """For each use of a node."""
    shutdowns: Rows[Shutdown]
    keeps_place: Rows[bool]
    """For each standby unit, whether it was running or incoming when a shutdown stopped it."""
    rosters: Rows[Roster]
    shift_changes: Rows[ShiftChange]
    timers: Rows[Timer]
    shares: Rows[float]
    share_of_node: Rows[float]
    loads: Rows[SharedLoad]
    load_uses: Rows[Index]
    load_speeds: Rows[float]
    checks: Rows[Check]
    opportunities: Rows[Opportunity]
    phasing: Phasing
    first_alarm: int

    event: Event = field(default_factory=Event)
    latest_key: int = 0
    """The greatest so far. An idle calendar has passed the dates whose keys are below it."""
    repairs_until: int = 0
    """The instant from which no repair starts. While none advances, it is below zero."""
