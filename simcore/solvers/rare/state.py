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

# A history's forced failures are steps. Steps of one kind share their proposals.
ENABLING_STEP: Final = 0
STEP_AFTER_ENABLING: Final = 1
FIRST_STEP: Final = 2
SECOND_STEP: Final = 3
LATER_STEP: Final = 4
OVERRUN_STEP: Final = 5
MOST_STEPS_LEFT: Final = 16
MOST_ENABLING: Final = 4
COUNT_PROPOSALS: Final = 4
"""Proposals for the number of enabling failures: for cuts of one component, of two, and so on."""


@dataclass(slots=True)
class Option:
    """One outcome of a proposal, which is a run of options whose probabilities add up to 1."""

    probability: float
    defensive_probability: float
    """Untuned. Some histories use these throughout, in case tuning has missed a way to fail."""

    score: float = 0.0
    """The sum of the cross-entropy scores of the histories that took it."""
    score_squares: float = 0.0
    score_roots: float = 0.0


@dataclass(slots=True)
class Tuning:
    """What tuning sets, beside the proposals."""

    is_forcing: bool
    """False where failures are so common that histories do best with no cut and no weight."""
    per_failure: float
    per_down: float
    """These turn a history's two results into its score. They are zero after tuning."""

    choices: int


@dataclass(slots=True)
class ForcedComponent:
    """What the rare kernel adds to a component of the event kernel."""

    first_cause: Index
    cause_count: Index
    """Its rows of ``inverse_hazards``."""
    fails_once: bool
    """It fails once at most, at a time that nothing else moves, so its law is truncated."""
    is_repaired: bool
    hazard_share: float
    presence: float
    inspection: Index
    trigger: Index
    """Its trigger, if it is a common cause."""
    group: Index
    """The node of the outermost standby group or spare gate that it is in."""

    failing_bits: Bits = 0
    """A life drawn from bits below these ends within the mission."""
    typical_hazard: float = 0.0
    typical_repair: float = 0.0
    """From ``summarise_laws``. They only shape the proposals, so cannot bias a result."""
    is_pending: bool = False
    """It is in the cut, and its failure is still to be forced."""
    held_failure: Index = 0
    """The number of its forced failure, which must last until the outage."""
    is_struck: bool = False
    """The common cause being forced fails it."""
    is_blocker: bool = False
    """Its repair could occupy a crew that the cut needs."""


@dataclass(slots=True)
class CutNode:
    """How a node stands to the chosen cut."""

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
    """A junction's place in the breadth-first search for a path."""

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
    inverse_hazards: Rows[InverseHazard]
    cut_nodes: Rows[CutNode]
    options: Rows[Option]
    """First one for each input of each gate, then the proposals that the fields below point to."""
    bin_edges: Rows[float]
    common_causes: Rows[Index]
    """The components that are common causes."""
    coupled: Rows[Index]
    """The components with a crew or in a group, whose failures affect others."""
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
    """The places in ``coupled`` of those whose failure could enable this cut."""
    pending: Rows[Index]
    held: Rows[Index]
    """The components whose forced failures must last."""
    taken: Rows[Index]
    """The options taken, which each get the history's score."""
    saved_streams: Rows[Stream]
    """For each standby unit, its true counter, and as the key its biased one."""
    tuning: Rows[Tuning]
    has_summary: bool = False
    weight: float = 0.0
    is_defensive: bool = False
    defensive_ratio: float = 1.0
    """The likelihood ratio of its choices: defensive over tuned probabilities."""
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
