"""The records of the event kernel. Each thread works on its own copy.

In each record the model comes first, then, after a blank line, the state of the history.
"""

from dataclasses import dataclass, field
from typing import Final

from simcore.compiler.jit import inlined
from simcore.compiler.record_types import reader_of
from simcore.compiler.records import NONE, Bits, Index, Rows
from simcore.solvers.controls.state import Controls, no_controls
from simcore.solvers.event import node_state
from simcore.solvers.event.draw_state import Batch, DrawsAhead
from simcore.solvers.event.flow_state import LoneBlock, LoneOutage, Production
from simcore.solvers.event.network_state import Networks
from simcore.solvers.event.operation_state import Operations
from simcore.solvers.sampling.draws import Laws, Stream
from simcore.solvers.sampling.virtual_age import InverseHazard
from simcore.solvers.tally import Grid

# The feature flags.
CREWS: Final = 1
STANDBY: Final = 2
DORMANCY: Final = 4
DELAYS: Final = 8
"""There are other timers than lives and repairs."""
STOPS: Final = 16
"""Components stop ageing while the system is down."""
LOG: Final = 32
DYNAMIC: Final = 64
"""Dynamic gates, triggers or restrictions."""
MAINTENANCE: Final = 128
"""Planned work, imperfect repair, spare parts or costs."""
TIES: Final = 256
"""Lives can end at one instant, and the run tallies criticality."""
FLOW: Final = 512
"""Capacities, a demand or tanks."""
MODES: Final = 1024
DERATING: Final = 2048
"""A failure can leave some output."""
TRAINS: Final = 4096
CONTROLS: Final = 8192
"""The run takes control variates."""

# The stages of a component.
WORKING: Final = 0
DELAYED: Final = 1
QUEUED: Final = 2
IN_REPAIR: Final = 3
UNREPAIRABLE: Final = 4
HIDDEN: Final = 5
IN_INSPECTION: Final = 6
IN_INSPECTION_FAILED: Final = 7
AWAITING_SPARE: Final = 8
IN_RENEWAL: Final = 9
HELD: Final = 10
"""Its repair waits for a shutdown."""

# The stages of a preventive job.
NO_JOB: Final = 0
WANTS_SPARE: Final = 1
WANTS_CREW: Final = 2
READY: Final = 3

# The kinds of task.
INSPECTION: Final = 0
RENEWAL_DATE: Final = 1
RENEWAL_START: Final = 2
CHECK: Final = 3
SHUTDOWN_DATE: Final = 4


@dataclass(slots=True)
class Component:
    life: Stream
    repair: Stream
    crew: Final[Index]
    queue: Final[Index]
    after_failure: Final[Index]
    """The stage that a failure leads to."""
    lives: DrawsAhead = field(default_factory=DrawsAhead)
    repairs: DrawsAhead = field(default_factory=DrawsAhead)

    stage: Index = WORKING
    due: float = 0.0
    next_duration: float = 0.0
    """Its next life or repair, drawn ahead so that the next event does not wait for the draw."""
    down_since: float = 0.0
    downtime: float = 0.0
    outage_time: float = 0.0
    failures: Index = 0
    outages: Index = 0
    is_absent: bool = False
    """In this history it never fails by itself."""
    starts_failed: bool = False
    """Read only for the components in ``initial_failures``."""


@dataclass(slots=True)
class Logistics:
    """The rest of a component, kept apart so that models that do not use it do not load it."""

    delay: Stream
    after_discovery: Index
    """The stage that a hidden failure leads to, once it is found."""
    outage: Index
    """For a mode, the row that counts its component's down time."""

    queued_since: float = 0.0
    next_in_queue: Index = NONE


@dataclass(slots=True)
class Crew:
    size: Final[Index]
    first_queue: Final[Index]
    """Its queues follow one another, from the highest priority down."""

    free: Index = 0
    queued: Index = 0
    jobs: float = 0.0
    busy: float = 0.0
    wait: float = 0.0


@dataclass(slots=True)
class Queue:
    head: Index = NONE
    tail: Index = NONE


@dataclass(slots=True)
class Maintenance:
    """The rest of a component, for models with maintenance."""

    first_cause: Index
    cause_count: Index
    """Its rows of ``inverse_hazards``. There are none if a repair makes it new."""
    kept_of_age: float
    kept_of_run: float
    """The shares that a repair leaves of its earlier age, and of the age from its last run."""
    renewal_age: float
    renewal_duration: Stream
    renewal_timer: Index
    idle_timer: Index
    """That of its inspection, if that need be no event while it can find nothing."""
    pool: Index
    repair_cost: float
    renewal_cost: float
    inspection_cost: float
    job_of: Index
    """The part whose preventive job renews it: itself, unless it is a mode."""
    mode_count: Index
    """The modes that its job renews, which come just before it."""
    leaves_output: bool
    """It is a mode whose failure leaves the component working, and so fit to be renewed."""
    has_life: bool

    age: float = 0.0
    """Its virtual age at the start of the present run."""
    run_before: float = 0.0
    """In its first run, the age that it started the history with."""
    run_life: float = 0.0
    life_after_renewal_age: float = 0.0
    """If not zero, its timer stands at the renewal age, and this much life lies beyond."""
    job: Index = NO_JOB
    is_overdue: bool = False
    """A mode has passed the renewal age."""
    has_spare: bool = False
    awaits_spare: bool = False
    next_waiting: Index = NONE
    asked_at: float = 0.0
    spent: float = 0.0


@dataclass(slots=True)
class Task:
    """Planned work on one component, or a shutdown, with a timer of its own."""

    kind: Index
    component: Index
    first: float
    every: float
    duration: Stream
    first_early: int = 0
    last_early: int = -1
    """The numbers of its dates in a warm-up, counted back from ``first``."""
    starts_idle: bool = False

    is_idle: bool = False
    """It has no timer, and its dates from ``done`` on are still to be charged."""
    done: int = 0
    due: float = 0.0


@dataclass(slots=True)
class Pool:
    stock: Index
    first_order: Index
    """The bits of its orders' arrival times, as a heap."""
    lead_time: Stream

    on_shelf: Index = 0
    orders: Index = 0
    head: Index = NONE
    tail: Index = NONE
    taken: float = 0.0
    stockouts: float = 0.0
    wait: float = 0.0


@dataclass(slots=True)
class CostsIncurred:
    repair: float = 0.0
    preventive: float = 0.0
    inspection: float = 0.0
    shutdown: float = 0.0


@dataclass(slots=True)
class StartDraw:
    """The draw at time zero of whether a component with a life is failed already, or absent."""

    component: Index
    failed: float
    presence: float
    stream: Stream


@dataclass(slots=True)
class StartAge:
    component: Index
    age: float
    first_cause: Index
    cause_count: Index


@dataclass(slots=True)
class Assembly:
    """A component with modes, or a named block."""

    first_part: Index
    part_count: Index
    outage: Index
    block: Index
    """A named block's node."""


@dataclass(slots=True)
class Outage:
    """The down time of an assembly."""

    down: int = 0
    """The number of its reasons to be down."""
    since: float = 0.0
    downtime: float = 0.0


@dataclass(slots=True)
class RunningTotals:
    downtime: float = 0.0
    failures: int = 0
    cost: float = 0.0
    lost: float = 0.0


@dataclass(slots=True)
class LifeClock:
    """The clock that lives run on, where they stop with the system."""

    is_stopped: bool = False
    changed_at: float = 0.0
    running_time: float = 0.0
    stopped_time: float = 0.0


@dataclass(slots=True)
class Tie:
    """A node's part in the failures of one instant."""

    round: int = 0
    """The ``tie_round`` in which it last failed by itself."""
    was_failed: bool = False


@dataclass(slots=True)
class Calendar:
    work: Rows[float]
    """A tournament tree."""
    lives: Rows[float]
    """A second tree, where lives stop while the system is down. Otherwise they share the first."""
    timer_mask: Final[int]
    tag_mask: Final[int]


@dataclass(slots=True)
class LogEntry:
    time: float
    event: Index
    subject: Index
    system_down: bool
    demand: float
    output: float


@dataclass(slots=True)
class EventState:
    components: Rows[Component]
    batches: Rows[Batch]
    draws: Rows[float]
    segments: Rows[int]
    """Room for locating draws in their tables."""
    logistics: Rows[Logistics]
    initial_failures: Rows[Index]
    """The components that can be failed from the start."""
    crews: Rows[Crew]
    queues: Rows[Queue]
    nodes: Rows[node_state.Node]
    parents: Rows[Index]
    rows_above: Rows[node_state.RowsAbove]
    """For each part, but only in a plant that is large enough for prefetching."""
    pending: Rows[int]
    ageing: Rows[node_state.Ageing]
    uses: Rows[node_state.Use]
    trains: Rows[node_state.Train]
    train_lives: Rows[float]
    units: Rows[node_state.Unit]
    members: Rows[Index]
    groups: Rows[node_state.Group]
    duty_sets: Rows[int]
    """For each group and each duty but ``OUT``, a bit set of the places of its units."""
    details: Rows[node_state.NodeDetails]
    inputs: Rows[Index]
    spare_gates: Rows[node_state.SpareGate]
    triggers: Rows[node_state.Trigger]
    restrictions: Rows[node_state.Restriction]
    restricted: Rows[Index]
    pending_at_start: Rows[Index]
    """The dynamic gates with an input that is failed in a new plant, as under a "not"."""
    maintenance: Rows[Maintenance]
    inverse_hazards: Rows[InverseHazard]
    tasks: Rows[Task]
    pools: Rows[Pool]
    orders: Rows[int]
    downtime_by_cause: Rows[float]
    start_draws: Rows[StartDraw]
    start_ages: Rows[StartAge]
    assemblies: Rows[Assembly]
    outages: Rows[Outage]
    ties: Rows[Tie]
    """Empty unless several components can fail at one instant."""
    lone_outages: Rows[LoneOutage]
    """For each part, or empty if none is ever taken in one step."""
    lone_blocks: Rows[LoneBlock]
    log: Rows[LogEntry]
    calendar: Calendar
    networks: Networks
    production: Production
    operations: Operations
    laws: Laws
    grid: Grid
    top: Final[int]
    first_pool: Final[int]
    first_task: Final[int]
    """The first timers of spare pools and of planned work."""
    downtime_cost: Final[float]
    max_cost: Final[float]
    """No history costs more. It is zero if the model has no costs."""
    time_zero: Final[float]
    mission: Final[float]
    """The start and the end of the mission, on a clock that starts with the warm-up."""
    features: Final[int]
    controls: Controls = field(default_factory=no_controls)
    failure_ages: Rows[float] = field(default_factory=lambda: Rows.zeros(float, 0))
    """With controls, the age at which each component's present run would end in a failure."""
    latest_outage: float = 0.0
    """With controls, the length that the latest failure's outage is expected to have."""

    now: float = 0.0
    horizon: int = 0
    """The last key that is still to be taken."""
    defers_switching: bool = False
    """More failures of this instant are to come, so standby groups do not switch yet."""
    past_mission: bool = False
    parts_down: int = 0
    """Counted only with flows."""
    down: bool = False
    changed_at: float = 0.0
    uptime: float = 0.0
    downtime: float = 0.0
    in_planned_outage: bool = False
    """The outage began with planned work, and is no failure so far."""
    planned_downtime: float = 0.0
    latest_failure: int = NONE
    """The last component to fail during the planned outage."""
    initiator: int = NONE
    """The component that initiated the present system failure, at ``failed_at``."""
    failed_at: float = 0.0
    planned_jobs: int = 0
    latest_planned_key: int = 0
    """All planned work up to this key has had its turn."""
    cause: int = 0
    cause_since: float = 0.0
    spent: CostsIncurred = field(default_factory=CostsIncurred)
    life_clock: LifeClock = field(default_factory=LifeClock)
    before_period: RunningTotals = field(default_factory=RunningTotals)
    stamp: int = 0
    stamped_instant: int = 0
    fired: Queue = field(default_factory=Queue)
    failures: int = 0
    first_failure: float = 0.0
    pending_count: int = 0
    logged: int = 0
    logged_before_event: int = 0
    history: Bits = 0
    tie_instant: int = 0
    tie_round: int = 0
    """It counts instants, on through all histories, so that ``ties`` needs no reset."""
    tied_failures: int = 0


event_state_at = reader_of(EventState)


@inlined
def has(plant: EventState, features: int) -> bool:
    return plant.features & features != 0


@inlined
def is_in_planned_work(stage: int) -> bool:
    return (stage == IN_INSPECTION) | (stage == IN_INSPECTION_FAILED) | (stage == IN_RENEWAL)


@inlined
def reset_costs(spent: CostsIncurred) -> None:
    spent.repair = spent.preventive = spent.inspection = spent.shutdown = 0.0
