"""The state of the cycle kernel's histories. Each thread works on its own copy.

The tag of a key is, from its high bits down: its turn within an instant (rule 7), a component, and
one bit. That bit is clear in a stop, and set in all else.
"""

from dataclasses import dataclass, field
from typing import Annotated, Any, Final

from simcore.compiler.instructions import lowest_bit
from simcore.compiler.jit import inlined
from simcore.compiler.lane_records import Gathered, SideBySide, reader_in, records_among, records_at
from simcore.compiler.lanes import Mask, Reals, Words, words_of
from simcore.compiler.record_types import reader_of
from simcore.compiler.records import Bits, Index, Rows
from simcore.solvers.controls.state import Controls, no_controls
from simcore.solvers.cycle.tables import Crew, Group, Job, Part, Plan, Prices, Wiring
from simcore.solvers.event_queue import key_at
from simcore.solvers.sampling.draws import Laws
from simcore.solvers.sampling.virtual_age import InverseHazard
from simcore.solvers.tally import Grid

LONG_AGO: Final = -1
NO_ARRIVAL: Final = -1.0
"""In place of its arrival, this marks a component's latest stop as a renewal."""

# The turns within an instant.
END: Final = 0
FAILURE: Final = 1
AGE: Final = 2
TASK: Final = 3

# What a component's event is, if that is no stop. Otherwise it is an age, or a job's end.
NOTHING: Final = 0
ARRIVING: Final = 1
QUEUED: Final = 2
"""If its renewal is what waits, the event is its failure."""
READY: Final = 3

# The states of the system.
UP: Final = 0
GOING_DOWN: Final = 1
DOWN: Final = 2
PLANNED_DOWN: Final = 3


@dataclass(slots=True)
class Component:
    """In one history. A start that is not yet known is infinite, and so is all that follows it."""

    due: float
    """The time of its event in the calendar."""
    failures: int
    renewals: int
    downtime: float
    arrival: float
    """When its latest repair asks for a crew."""
    start: float
    end: float
    life_end: float


@dataclass(slots=True)
class Upkeep:
    """The rest of a component, for models with queues, inspections or imperfect repair."""

    awaits: Index
    next_in_queue: Index
    asked_at: float
    duration: float
    life: float
    """The draws of a job that has not started."""
    age: float
    renewals_at_failure: int
    found_at: float
    dates_until_found: float
    dates_skipped: float


@dataclass(slots=True)
class Node:
    """A component or a gate, in one history. A stop that a guard has shielded is not in it."""

    up_at: int
    """The key at the end of its latest outage, unless more stops before then."""
    latest_input: int


@dataclass(slots=True)
class Queue:
    head: Index
    tail: Index


@dataclass(slots=True)
class Subtotal:
    """A gate's own down time, and the sums over the components below it."""

    downtime: float
    outage_time: float
    cost: float
    failures: int
    outages: int


@dataclass(slots=True)
class _CrewWork:
    jobs: float
    busy: float
    wait: float
    queued: int
    turn: int


@dataclass(slots=True)
class _ComponentSums:
    """Over the chunk, with eight components side by side."""

    failures: float
    failure_squares: float
    down: float
    down_squares: float
    outages: float
    outage_squares: float
    outage_cross: float
    outage_time: float
    outage_time_squares: float


@dataclass(slots=True)
class _History:
    lane: int
    first_component: int
    first_node: int
    first_guard: int
    first_leaf: int
    """Where its rows of the plant's tables begin."""
    stream: Bits
    horizon: int
    """The last key that is still to be taken."""

    # The present step.
    key: int
    latest_key: int
    index: int
    job: int
    guard: int
    crew: int
    flags: int
    quiet_from: int
    work_counter: Bits
    life_counter: Bits
    work_table: int
    life_table: int
    now: float
    failures_before: int
    renewals_before: int
    downtime_before: float
    arrival: float
    earliest_end: int
    """Work that takes no time ends just after the event that starts it."""
    start: float
    duration: float
    life: float
    up_at: int
    """The end of the stop, if the gates are still to learn of it."""
    lone_end: int
    """The same, if the stop has taken the system down alone and hides nothing."""

    # The system.
    state: int
    planned_until: int
    latest_failure: int
    initiator: int
    changed_at: float
    failed_at: float
    counted_to: float
    failures: int
    first_failure: float
    uptime: float
    downtime: float
    planned_downtime: float
    repairing: float
    queueing: float
    delayed: float
    switching: float
    hidden: float
    renewing: float
    """These six are the down time, by its cause."""

    number: int
    horizon_time: float
    first_step: int
    paced_at: float
    paces: int
    failure_period: int
    period_failures: float
    down_period: int
    period_downtime: float
    cost_period: int
    earlier_cost: float


Jobs = Annotated[Any, Gathered(Job)]
History = Annotated[_History, SideBySide(_History, is_one=True)]
Histories = Annotated[Any, SideBySide(_History, is_one=False)]
CrewWork = Annotated[_CrewWork, SideBySide(_CrewWork, is_one=True)]
CrewsWork = Annotated[Any, SideBySide(_CrewWork, is_one=False)]
ComponentSums = Annotated[_ComponentSums, SideBySide(_ComponentSums, is_one=True)]
ComponentsSums = Annotated[Any, SideBySide(_ComponentSums, is_one=False)]

component_sums_at, components_sums_at = reader_in(ComponentSums), reader_in(ComponentsSums)
history_at, histories_at = reader_in(History), reader_in(Histories)
crew_work_at, crews_work_at = reader_in(CrewWork), reader_in(CrewsWork)


@dataclass(slots=True)
class CycleState:
    jobs: Rows[Job]
    plans: Rows[Plan]
    """Each component's repair, and from ``first_renewal`` on its renewal."""
    few_jobs: Rows[Job]
    parts: Rows[Part]
    prices: Rows[Prices]
    unusual_lives: Rows[Index]
    inverse_hazards: Rows[InverseHazard]
    wiring: Rows[Wiring]
    inputs: Rows[Index]
    crews: Rows[Crew]
    groups: Rows[Group]
    switch_keys: Rows[Bits]
    assemblies: Rows[Index]
    """The node of each."""
    levels: Rows[int]
    """Where each level of a history's calendar begins, below the finalists."""
    laws: Laws
    grid: Grid
    periods: Grid
    """Its points are their ends, so the first that sees an event is that event's period."""
    abreast: Final[int]
    """The number of histories that run side by side."""
    top: Final[int]
    guard_count: Final[int]
    queue_count: Final[int]
    finalists: Final[int]
    first_renewal: Final[int]
    has_delays: Final[bool]
    has_powers: Final[bool]
    mission: Final[float]
    last_time: Final[float]
    """The end of the mission's last instant."""
    downtime_cost: Final[float]
    max_cost: Final[float]
    tag_mask: Final[int]
    index_mask: Final[int]
    turn: Final[int]
    """The lowest bit of a key's turn."""

    histories: Rows[int]
    components: Rows[Component]
    """The last row takes what masked lanes write."""
    calendar: Rows[int]
    quiet_from: Rows[int]
    """For each guard, the key after which no input is down, or a standby group is up."""
    nodes: Rows[Node]
    upkeep: Rows[Upkeep]
    outages: Rows[float]
    outage_times: Rows[float]
    """Those that each component initiated, in the row of its node."""
    component_sums: Rows[int]
    spares: Rows[int]
    """In the row of a group's guard, a bit for each unit that is not running or assigned to."""
    switches: Rows[Bits]
    """The counter of each unit's stream."""
    queues: Rows[Queue]
    crew_work: Rows[int]
    free_at: Rows[int]
    """When each member of each crew comes free. It is a key, or with no queue a time."""
    overlaps: Rows[float]
    """With assemblies, each gate's down time. For a series, less the sum of its inputs'."""
    subtotals: Rows[Subtotal]
    segments: Rows[int]
    located: Rows[float]
    changes: Rows[float]
    """Times at which a system went down or, negated, came up. They are tallied many at once."""
    numbers: Rows[int]
    """The histories to run."""
    controls: Controls = field(default_factory=no_controls)
    has_controls: Final[bool] = False

    change_count: int = 0
    started: int = 0
    wanted: int = 0
    survivors: int = 0
    """Those without a failure, whose numbers are written over the first."""
    is_replay: bool = False
    running: int = 0
    """A bit for each lane."""
    step: int = 0
    runaway: int = 0
    """The lane that has too many events."""
    now: float = 0.0


cycle_state_at = reader_of(CycleState)


@inlined
def jobs_at(plant: CycleState, rows: Words) -> Jobs:
    return (
        records_among(plant.few_jobs, rows) if len(plant.few_jobs) else records_at(plant.jobs, rows)
    )


@inlined
def component_of(plant: CycleState, history: History, index: int) -> Component:
    return plant.components[history.first_component + index]


@inlined
def upkeep_of(plant: CycleState, history: History, index: int) -> Upkeep:
    return plant.upkeep[history.first_component + index]


@inlined
def node_of(plant: CycleState, history: History, index: int) -> Node:
    return plant.nodes[history.first_node + index]


@inlined
def index_in(plant: CycleState, key: int) -> int:
    return key >> 1 & plant.index_mask


@inlined
def turn_of(plant: CycleState, key: int) -> int:
    turn: int = key >> lowest_bit(plant.turn) & 3
    return turn


@inlined
def stop_key(plant: CycleState, time: float, turn: int, index: int) -> int:
    return key_at(time, turn * plant.turn + 2 * index, plant.tag_mask)


@inlined
def keys_at(plant: CycleState, times: Reals, tags: Words) -> Words:
    return (words_of(times) + (plant.tag_mask >> 1)) & ~plant.tag_mask | tags


@inlined
def stop_is_due(histories: Histories) -> Mask:
    return (histories.key <= histories.horizon) & (histories.key & 1 == 0)


@inlined
def end_at(plant: CycleState, history: History, key: int) -> float:
    """The exact time of an end that is not yet past."""
    return component_of(plant, history, index_in(plant, key)).end
