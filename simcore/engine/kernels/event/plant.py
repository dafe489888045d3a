"""The plant as the event kernel holds it. Each thread works on its own copy.

In each record the model comes first, then, after a blank line, the state of the history.
"""

from dataclasses import dataclass, field
from typing import Final

from simcore.engine.compiler.jit import inlined
from simcore.engine.compiler.record_types import reader_of
from simcore.engine.compiler.records import NONE, Index, Rows
from simcore.engine.kernels.sampling import Laws, Stream
from simcore.engine.kernels.tally import Grid

# What a model may use. The event loop is compiled for the commonest mixes, without the rest.
CREWS: Final = 1
STANDBY: Final = 2
DORMANCY: Final = 4
DELAYS: Final = 8
STOPS: Final = 16
LOG: Final = 32
DYNAMIC: Final = 64
"""Dynamic gates, triggers or restrictions."""
PLANNED: Final = 128

# The stages of a component.
WORKING: Final = 0
DELAYED: Final = 1
QUEUED: Final = 2
IN_REPAIR: Final = 3
LOST: Final = 4
HIDDEN: Final = 5
INSPECTED: Final = 6
INSPECTED_FAILED: Final = 7

# The kinds of node.
PART: Final = 0
VOTE: Final = 1
PARITY: Final = 2
NETWORK: Final = 3
UNIT: Final = 4
GROUP: Final = 5
PRIORITY_AND: Final = 6
PRIORITY_OR: Final = 7
SPARES: Final = 8
TRIGGER: Final = 9

# The duties of a standby unit.
RUNNING: Final = 0
WAITING: Final = 1
SWITCHING: Final = 2
OUT: Final = 3


@dataclass(slots=True)
class Component:
    life: Stream
    repair: Stream
    crew: Index
    queue: Index
    after_failure: Index
    """The stage that a failure leads to."""

    stage: Index = WORKING
    due: float = 0.0
    next_duration: float = 0.0
    """Its next life or repair, drawn ahead so that the next event does not wait for the draw."""
    down_since: float = 0.0
    downtime: float = 0.0
    failures: Index = 0
    outages: Index = 0
    is_absent: bool = False
    """Its coin said that it never fails by itself."""
    is_doomed: bool = False
    """If it is one of the plant's chances, whether it is failed from the start."""


@dataclass(slots=True)
class Logistics:
    """The rest of a component, kept apart so that models that do not use it do not load it."""

    delay: Stream
    after_discovery: Index
    """The stage that a hidden failure leads to, once it is found."""

    queued_since: float = 0.0
    next_in_queue: Index = NONE


@dataclass(slots=True)
class Crew:
    size: Index
    first_queue: Index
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
class Node:
    """A component or a gate. Components come first, and each gate comes after its inputs."""

    kind: Index
    threshold: Index = 0
    """A vote fails at this many failed inputs; a parity gate when the count has this parity.
    For a priority gate, 1 is strict."""
    detail: Index = NONE
    """Its row among the networks, units, groups, spare gates or triggers."""
    only_user: Index = NONE
    """The gate that it feeds, if that is a vote or a standby unit and there is no other."""
    first_user: Index = 0
    user_count: Index = 0
    failed_inputs_at_start: Index = 0
    failed_at_start: bool = False

    failed: bool = False
    pending: bool = False
    failed_inputs: Index = 0


@dataclass(slots=True)
class Ageing:
    """How fast a node ages, and for a component the life that it had left when that was set."""

    first_use: Index
    use_count: Index
    speed_at_start: float

    speed: float = 1.0
    life_left: float = 0.0


@dataclass(slots=True)
class Use:
    """A node ages as fast as the fastest of its uses."""

    user: Index
    unit: Index
    """The standby unit or spare gate that it depends on, if any."""


@dataclass(slots=True)
class Unit:
    group: Index
    first_member: Index
    member_count: Index
    """The nodes whose ageing depends on its duty, each before its inputs."""
    lone_component: Index
    """Its one member, if that is a component whose speed depends on this unit alone."""
    dormancy: float
    switch_luck: Stream
    switch_delay: Stream

    duty: Index = RUNNING
    failed_waiting: bool = False
    """So its failure may be hidden, and a demand may still come to it."""
    due: float = 0.0


@dataclass(slots=True)
class Group:
    node: Index
    first_unit: Index
    unit_count: Index
    need: Index
    switch: Index
    switch_success: float

    running: Index = 0
    reserved: Index = 0
    waiting: Index = 0
    demands: Index = 0


@dataclass(slots=True)
class Network:
    source: Index
    sink: Index
    junction_count: Index
    """Its junctions follow its source."""


@dataclass(slots=True)
class Junction:
    first_link: Index
    link_count: Index

    reached: bool = False
    next_to_visit: Index = NONE


@dataclass(slots=True)
class Link:
    to: Index
    node: Index


@dataclass(slots=True)
class Fan:
    """The rest of a node, for dynamic trees."""

    first_input: Index
    input_count: Index
    first_member: Index = 0
    member_count: Index = 0
    """For an input of spare gates, the nodes whose use depends on it, each before its inputs."""
    holders_at_start: Index = 0
    in_use_at_start: bool = True
    dormancy: float = 1.0

    stamp: int = 0
    """When it last failed. Failures that count as simultaneous share a stamp."""
    holders: Index = 0
    in_use: bool = True
    blocked: bool = False
    would_fail: bool = False


@dataclass(slots=True)
class SpareGate:
    node: Index

    holds: Index = NONE


@dataclass(slots=True)
class Trigger:
    first_dependent: Index
    dependent_count: Index
    probability: float
    at_once: bool
    luck: Stream

    is_pulled: bool = False
    next_pulled: Index = NONE


@dataclass(slots=True)
class Restriction:
    is_sequence: bool
    first_input: Index
    input_count: Index
    first_member: Index
    member_count: Index
    """All nodes below it, each after its inputs."""
    first_gate: Index


@dataclass(slots=True)
class Inspection:
    component: Index
    first: float
    every: float
    duration: Stream

    done: int = 0
    due: float = 0.0


@dataclass(slots=True)
class Coin:
    """A toss at time zero for a component that also has a life."""

    component: Index
    failed: float
    presence: float
    luck: Stream


@dataclass(slots=True)
class Calendar:
    work: Rows[int]
    """A tournament tree: entry i is the earliest of 4i to 4i + 3, and the leaves come last."""
    lives: Rows[int]
    """A second tree, where lives stop while the system is down. Otherwise they share the first."""
    timer_mask: Final[int]
    tag_mask: Final[int]


@dataclass(slots=True)
class LogEntry:
    time: float
    event: Index
    subject: Index
    system_down: bool


@dataclass(slots=True)
class Plant:
    components: Rows[Component]
    logistics: Rows[Logistics]
    chances: Rows[Index]
    """The components that can be failed from the start."""
    crews: Rows[Crew]
    queues: Rows[Queue]
    nodes: Rows[Node]
    users: Rows[Index]
    pending: Rows[Index]
    ageing: Rows[Ageing]
    uses: Rows[Use]
    units: Rows[Unit]
    members: Rows[Index]
    groups: Rows[Group]
    networks: Rows[Network]
    junctions: Rows[Junction]
    links: Rows[Link]
    fans: Rows[Fan]
    inputs: Rows[Index]
    spare_gates: Rows[SpareGate]
    triggers: Rows[Trigger]
    restrictions: Rows[Restriction]
    restricted: Rows[Index]
    unsettled: Rows[Index]
    """The dynamic gates with an input that is failed in a new plant, as under a "not"."""
    inspections: Rows[Inspection]
    coins: Rows[Coin]
    log: Rows[LogEntry]
    calendar: Calendar
    laws: Laws
    grid: Grid
    top: Final[int]
    first_plan: Final[int]
    """The first timer of planned work."""
    mission: Final[float]
    features: Final[int]

    now: float = 0.0
    horizon: int = 0
    """The last key that is still to be taken."""
    holding: bool = False
    """More failures of this very moment are to come, so standby groups do not switch yet."""
    past_mission: bool = False
    down: bool = False
    changed_at: float = 0.0
    uptime: float = 0.0
    downtime: float = 0.0
    excused: bool = False
    """The outage began with planned work, and is no failure so far."""
    excused_time: float = 0.0
    suspect: int = NONE
    planned_jobs: int = 0
    stamp: int = 0
    stamped_instant: int = 0
    pulled: Queue = field(default_factory=Queue)
    failures: int = 0
    first_failure: float = 0.0
    pending_count: int = 0
    logged: int = 0
    logged_before_event: int = 0


plant_at = reader_of(Plant)


@inlined
def has(plant: Plant, features: int) -> bool:
    return plant.features & features != 0
