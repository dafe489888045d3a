"""The records of a plant's structure: nodes, standby groups and dynamic gates."""

from dataclasses import dataclass
from typing import Final

from simcore.compiler.records import NONE, Index
from simcore.solvers.sampling.draws import Stream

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
BLOCK: Final = 10
"""It reads a named block, to count its down time."""
SHARED_LOAD: Final = 11
RIDE_THROUGH: Final = 12
RESTART: Final = 13
DURING: Final = 14

# The duties of a standby unit.
RUNNING: Final = 0
WAITING: Final = 1
SWITCHING: Final = 2
FAILED_WAITING: Final = 3
"""It is out, and its failure may be hidden until a demand reveals it."""
OUT: Final = 4


@dataclass(slots=True)
class Node:
    """A component or a gate. Components come first, and each gate comes after its inputs."""

    kind: Index
    threshold: Index = 0
    """A vote fails at this many failed inputs; a parity gate when the count has this parity.
    For a priority gate, 1 is strict."""
    row: Index = NONE
    """Its row among the networks, units, groups, spare gates, triggers, outages, shared loads,
    timers or phases."""
    only_parent: Index = NONE
    """The gate that it feeds, if that is a vote or a standby unit and there is no other."""
    first_parent: Index = 0
    parent_count: Index = 0
    failed_inputs_at_start: Index = 0
    failed_at_start: bool = False

    failed: bool = False
    pending: bool = False
    failed_inputs: Index = 0
    latest_input: Index = 0
    """The one that failed last, though it may have been repaired since."""


@dataclass(slots=True)
class RowsAbove:
    """Where the records are that a part's event goes on to. NONE for any that it lacks."""

    node: Final[Index]
    unit: Final[Index]
    """Its first parent, and the row of that if it is a standby unit."""
    slot: Final[Index]
    next_slot: Final[Index]
    """With flows, its own slot and its parent's."""
    task: Final[Index]
    """The inspection that its failure may set a timer for."""


@dataclass(slots=True)
class Ageing:
    """How fast a node ages, and for a component the life that it had left when that was set."""

    first_use: Index
    use_count: Index
    speed_at_start: float
    train: Index = NONE
    place: Index = 0
    """The train that a gate heads, or that a part is in. Such a part's own speed stays 1."""

    speed: float = 1.0
    life_left: float = 0.0
    due_age: float = 0.0
    """The end of that part's life, on its train's clock."""


@dataclass(slots=True)
class Train:
    first_entry: Final[Index]
    entry_count: Final[Index]
    """The tournament tree of its parts' lives."""
    part_count: Final[Index]
    speed_at_start: Final[float]

    speed: float = 1.0
    age: float = 0.0
    since: float = 0.0
    """Its clock's reading when its speed last changed, and the time of that."""
    leader: Index = NONE
    """The part whose life is in the calendar."""


@dataclass(slots=True)
class Use:
    """A node ages as fast as the fastest of its uses."""

    parent: Index
    unit: Index
    """The standby unit or spare gate that it depends on, if any."""


@dataclass(slots=True)
class Unit:
    node: Final[Index]
    group: Final[Index]
    first_member: Final[Index]
    member_count: Final[Index]
    """The nodes in it, each before its inputs, if its duty or a demand can affect them."""
    first_governed: Index
    governed_count: Index
    """Those whose speed has to be set when its duty changes."""
    only_governed: Index
    """The one such node, if its speed depends on this unit alone."""
    dormancy: Final[float]
    switch_stream: Stream
    switch_delay: Stream

    duty: Index = OUT
    due: float = 0.0


@dataclass(slots=True)
class Group:
    node: Final[Index]
    first_unit: Final[Index]
    unit_count: Final[Index]
    need: Final[Index]
    switch: Final[Index]
    switch_success: Final[float]
    is_slow: Final[bool]
    reverts: Final[bool]
    listed_duties: Final[Index]
    """A bit for each duty whose units it has to find, and so keeps in a set."""
    first_word: Final[Index]
    words_in_set: Final[Index]

    running: Index = 0
    reserved: Index = 0
    waiting: Index = 0
    demands: Index = 0
    stopped_by: Index = NONE
    """With flows, the part that last stopped a running or incoming unit."""


@dataclass(slots=True)
class NodeDetails:
    """The rest of a node: its inputs, and what dynamic trees need."""

    first_input: Index
    input_count: Index
    first_member: Index = 0
    member_count: Index = 0
    """For an input of spare gates, the nodes whose use depends on it, each before its inputs."""
    holders_at_start: Index = 0
    is_always_in_use: bool = True
    in_use_at_start: bool = True
    dormancy: float = 1.0

    stamp: int = 0
    """When it last failed. Failures that count as simultaneous share a stamp."""
    holders: Index = 0
    in_use: bool = True
    blocked: bool = False
    """Its failure would break a sequence or an exclusion."""
    is_held_back: bool = False
    """A dependency struck it while it was blocked, so it fails as soon as it can."""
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
    stream: Stream

    is_fired: bool = False
    next_fired: Index = NONE


@dataclass(slots=True)
class Restriction:
    is_sequence: bool
    first_input: Index
    input_count: Index
    first_member: Index
    member_count: Index
    """All nodes below it, each after its inputs."""
    first_gate: Index
