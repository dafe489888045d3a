"""The records of the cycle kernel that describe the model. No history changes them."""

import math
from dataclasses import dataclass
from typing import Annotated, Final

import numpy as np

from simcore.compiler.records import Bits, Index
from simcore.solvers.sampling.draws import Sampler, Stream

Short = Annotated[int, np.int16]

# What sets a job apart.
UNUSUAL_LAWS: Final = 1
"""Its duration or the life after it is not from a smooth table, as where that life is aged."""
ALWAYS_FOLLOWED: Final = 2
"""It has effects that its guard does not shield."""
IN_CONTROLS: Final = 4
"""The run takes control variates, and its draws are in them."""
IN_STANDBY: Final = 8
HIDDEN: Final = 16
RANDOM_DELAY: Final = 32

SYSTEM: Final = 0
"""The guard of all that stops the system alone."""
UNUSED: Final = 1
"""The guard of all that the top does not reach."""


@dataclass(slots=True)
class Job:
    """A component's repair or its renewal, with the draws of its duration and of the next life."""

    work_key: Bits
    life_key: Bits
    work_table: Index
    life_table: Index
    guard: Index
    crew: Short
    flags: Short
    work_scale: float
    work_offset: float
    life_scale: float
    life_offset: float


@dataclass(slots=True)
class Plan:
    """The rest of a job, kept apart so that models that do not use it do not load it."""

    renewal_age: float = math.inf
    first_date: float = math.inf
    every: float = 1.0
    dates_per_time: float = 1.0
    renewal_tag: int = 0
    fixed_delay: float = 0.0
    work_power: float = 0.0
    life_power: float = 0.0


@dataclass(slots=True)
class Part:
    """What is read of a component for one history at a time."""

    life: Sampler
    repair: Sampler
    renewal: Sampler
    delay: Stream
    first_cause: Index
    cause_count: Index
    """Its rows of ``inverse_hazards``. There are none if a repair makes it new."""
    kept_of_age: float
    kept_of_run: float
    first_inspection: float
    inspected_every: float
    """Zero if its failures are not hidden."""
    crew: Index
    queue: Index


@dataclass(slots=True)
class Prices:
    repair: float
    renewal: float
    inspection: float


@dataclass(slots=True)
class Wiring:
    """The place of a component or a gate in the tree. Components come first."""

    parent: Final[Index]
    guard: Final[Index]
    """The nearest gate above that is no series, by its row of ``quiet_from``."""
    own_guard: Final[Index]
    """Its own row, if it is such a gate."""
    threshold: Final[Index]
    """So many failed inputs fail it. A standby group can also fail sooner, by a failed switch."""
    first_input: Final[Index]
    input_count: Final[Index]
    group: Final[Index]
    """Of a standby unit, or of the group's own gate."""
    place: Final[Index]
    """Among its parent's inputs."""
    detached_series: Final[Index]
    """Of a mode, its component's gate if that is not in the tree."""


@dataclass(slots=True)
class Crew:
    first_member: Final[Index]
    size: Final[Index]
    """Zero if it has a member for each of its components."""
    first_queue: Final[Index]
    queue_count: Final[Index]
    """From the highest priority down. With none, each job is booked as its component fails."""
    takes_turns: Final[bool]
    """Otherwise its members are kept sorted, which takes a pass over them for each job."""


@dataclass(slots=True)
class Group:
    node: Final[Index]
    guard: Final[Index]
    first_unit: Final[Index]
    unit_count: Final[Index]
    need: Final[Index]
    dormancy: Final[float]
    failure_threshold: Final[Bits]
    """A switch-over fails if the complement of its random bits is below this."""
