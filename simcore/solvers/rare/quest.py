"""The records of the rare kernel. Each thread works on its own copy.

In each record the model comes first, then, after a blank line, the state of the history.
"""

from dataclasses import dataclass
from typing import Final

from simcore.compiler.record_types import reader_of
from simcore.compiler.records import NONE, Bits, Index, Rows
from simcore.solvers.event.state import Plant
from simcore.solvers.sampling.draws import Stream
from simcore.solvers.sampling.wear import AgedLaw

# A history's forced failures are steps. Steps of one sort share their menus.
PRELUDE_STEP: Final = 0
STEP_AFTER_PRELUDE: Final = 1
FIRST_STEP: Final = 2
SECOND_STEP: Final = 3
LATER_STEP: Final = 4
OVERRUN_STEP: Final = 5
MOST_STEPS_LEFT: Final = 16
MOST_PRELUDES: Final = 4
COUNT_MENUS: Final = 4
"""For the number of preludes: one menu for cuts of one component, one for two, and so on."""


@dataclass(slots=True)
class Option:
    """One entry of a menu, which is a run of options whose odds add up to 1."""

    odds: float
    broad_odds: float
    """Untuned. Some histories follow these throughout, so that no narrow path is lost."""

    merit: float = 0.0
    """What the histories that took it were worth. Tuning reads it."""
    merit_squares: float = 0.0
    merit_roots: float = 0.0


@dataclass(slots=True)
class Steering:
    """What tuning sets, beside the odds."""

    aims: bool
    """False where failures are so common that histories do best with no cut and no weight."""
    per_failure: float
    per_down: float
    """These turn a history's scores into its merit. They are zero in a run."""

    choices: int


@dataclass(slots=True)
class Suspect:
    """The rest of a component."""

    first_cause: Index
    cause_count: Index
    """Its aged laws."""
    is_lasting: bool
    """It fails once at most, at a time that nothing else moves, so its life is simply cut short."""
    is_repaired: bool
    hazard_share: float
    presence: float
    inspection: Index
    trigger: Index
    """The one that it pulls, if it is a common cause."""
    group: Index
    """The node of the outermost standby group or spare gate that it is in."""

    failing_bits: Bits = 0
    """A life drawn from bits below these ends within the mission. The survey sets this."""
    usual_hazard: float = 0.0
    usual_repair: float = 0.0
    """Rough figures from the survey. They steer choices, and cannot bias a result."""
    is_wanted: bool = False
    """It is in the cut, and its failure is still to be forced."""
    held_failure: Index = 0
    """The number of the failure that must last."""
    is_struck: bool = False
    is_blocker: bool = False


@dataclass(slots=True)
class Mark:
    """The rest of a node."""

    size_menu: Index = NONE
    """For a standby group whose switch can fail: how many of its units the cut has."""

    is_certain: bool = False
    """It is failed whenever the cut is."""
    certain_inputs: Index = 0
    cut_units: Index = 0


@dataclass(slots=True)
class Branch:
    node: Index
    option: Index


@dataclass(slots=True)
class Fork:
    """A choice on the way down to a cut. Its first ``taken`` branches are the ones taken."""

    first_branch: Index
    branch_count: Index
    taken: Index


@dataclass(slots=True)
class Trail:
    """The rest of a junction, for finding a path."""

    link: Index
    previous: Index
    next_to_visit: Index


@dataclass(slots=True)
class Candidate:
    """A component that could fail next."""

    component: Index
    hazard: float
    promise: float


@dataclass(slots=True)
class Quest:
    plant: Plant
    suspects: Rows[Suspect]
    aged_laws: Rows[AgedLaw]
    marks: Rows[Mark]
    options: Rows[Option]
    """First one for each input of each gate, then the menus that the fields below point to."""
    bin_edges: Rows[float]
    causes: Rows[Index]
    """The components that are common causes."""
    entangled: Rows[Index]
    """The components with a crew or in a group, whose failures bear on others."""
    fallible_groups: Rows[Index]
    link_menu: Final[int]
    prelude_menu: Final[int]
    prelude_count_menu: Final[int]
    overrun_menu: Final[int]
    time_menus: Final[int]
    repair_menus: Final[int]
    luck: Stream

    required: Rows[Index]
    """The nodes that the cut needs failed."""
    unexplained: Rows[Index]
    rising: Rows[Index]
    forks: Rows[Fork]
    branches: Rows[Branch]
    trails: Rows[Trail]
    candidates: Rows[Candidate]
    preludes: Rows[Index]
    """The places in ``entangled`` of those that could set the scene for this cut."""
    wanted: Rows[Index]
    held: Rows[Index]
    taken: Rows[Index]
    """The options taken, to share the history's merit."""
    saved_luck: Rows[Stream]
    """For each standby unit, its true counter, and as the key its rigged one."""
    steering: Rows[Steering]
    is_surveyed: bool = False
    weight: float = 0.0
    is_broad: bool = False
    broad_ratio: float = 1.0
    """How much likelier its choices are by the broad odds than by the tuned ones."""
    required_count: int = 0
    unexplained_count: int = 0
    fork_count: int = 0
    branch_count: int = 0
    prelude_count: int = 0
    wanted_count: int = 0
    steps_left: int = 0
    held_count: int = 0
    taken_count: int = 0


quest_at = reader_of(Quest)
