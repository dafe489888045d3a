"""The records of the rare kernel. Each thread works on its own copy.

In each record the model comes first, then, after a blank line, the state of the history.
"""

from dataclasses import dataclass
from typing import Final

from simcore.compiler.record_types import reader_of
from simcore.compiler.records import NONE, Bits, Index, Rows
from simcore.solvers.event.state import EventState
from simcore.solvers.sampling.draws import Stream
from simcore.solvers.sampling.virtual_age import InverseHazard

# A history's forced failures are steps. Steps of one sort share their menus.
ENABLING_STEP: Final = 0
STEP_AFTER_ENABLING: Final = 1
FIRST_STEP: Final = 2
SECOND_STEP: Final = 3
LATER_STEP: Final = 4
OVERRUN_STEP: Final = 5
MOST_STEPS_LEFT: Final = 16
MOST_ENABLING: Final = 4
COUNT_PROPOSALS: Final = 4
"""For the number of preludes: one menu for cuts of one component, one for two, and so on."""


@dataclass(slots=True)
class Option:
    """One entry of a menu, which is a run of options whose odds add up to 1."""

    probability: float
    defensive_probability: float
    """Untuned. Some histories follow these throughout, so that no narrow path is lost."""

    score: float = 0.0
    """What the histories that took it were worth. Tuning reads it."""
    score_squares: float = 0.0
    score_roots: float = 0.0


@dataclass(slots=True)
class Tuning:
    """What tuning sets, beside the odds."""

    is_forcing: bool
    """False where failures are so common that histories do best with no cut and no weight."""
    per_failure: float
    per_down: float
    """These turn a history's scores into its merit. They are zero in a run."""

    choices: int


@dataclass(slots=True)
class ForcedComponent:
    """The rest of a component."""

    first_cause: Index
    cause_count: Index
    """Its aged laws."""
    fails_once: bool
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
    typical_hazard: float = 0.0
    typical_repair: float = 0.0
    """Rough figures from the survey. They steer choices, and cannot bias a result."""
    is_pending: bool = False
    """It is in the cut, and its failure is still to be forced."""
    held_failure: Index = 0
    """The number of the failure that must last."""
    is_struck: bool = False
    is_blocker: bool = False


@dataclass(slots=True)
class CutNode:
    """The rest of a node."""

    size_proposal: Index = NONE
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
class Visit:
    """The rest of a junction, for finding a path."""

    link: Index
    previous: Index
    next_to_visit: Index


@dataclass(slots=True)
class Candidate:
    """A component that could fail next."""

    component: Index
    hazard: float
    preference: float


@dataclass(slots=True)
class RareState:
    plant: EventState
    forced: Rows[ForcedComponent]
    aged_laws: Rows[InverseHazard]
    cut_nodes: Rows[CutNode]
    options: Rows[Option]
    """First one for each input of each gate, then the menus that the fields below point to."""
    bin_edges: Rows[float]
    common_causes: Rows[Index]
    """The components that are common causes."""
    coupled: Rows[Index]
    """The components with a crew or in a group, whose failures bear on others."""
    fallible_groups: Rows[Index]
    link_proposal: Final[int]
    enabling_proposal: Final[int]
    enabling_count_proposals: Final[int]
    overrun_proposal: Final[int]
    time_proposals: Final[int]
    repair_proposals: Final[int]
    stream: Stream

    required: Rows[Index]
    """The nodes that the cut needs failed."""
    unexpanded: Rows[Index]
    propagating: Rows[Index]
    forks: Rows[Fork]
    branches: Rows[Branch]
    visits: Rows[Visit]
    candidates: Rows[Candidate]
    enabling: Rows[Index]
    """The places in ``entangled`` of those that could set the scene for this cut."""
    pending: Rows[Index]
    held: Rows[Index]
    taken: Rows[Index]
    """The options taken, to share the history's merit."""
    saved_streams: Rows[Stream]
    """For each standby unit, its true counter, and as the key its rigged one."""
    tuning: Rows[Tuning]
    has_summary: bool = False
    weight: float = 0.0
    is_defensive: bool = False
    defensive_ratio: float = 1.0
    """How much likelier its choices are by the broad odds than by the tuned ones."""
    required_count: int = 0
    unexpanded_count: int = 0
    fork_count: int = 0
    branch_count: int = 0
    enabling_count: int = 0
    pending_count: int = 0
    steps_left: int = 0
    held_count: int = 0
    taken_count: int = 0


rare_state_at = reader_of(RareState)
