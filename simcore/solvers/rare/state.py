"""The records of the rare kernel. Each thread works on its own copy.

In each record the model comes first, then, after a blank line, the state of the history.
"""

from dataclasses import dataclass
from typing import Final

import numpy as np

from simcore.compiler.record_types import reader_of
from simcore.compiler.records import NONE, Bits, Index, Rows
from simcore.solvers.event.state import CONTROLS, DERATING, FLOW, LOG, TIES, TRAINS, EventState
from simcore.solvers.sampling.draws import Stream
from simcore.solvers.sampling.virtual_age import InverseHazard

UNUSED_FEATURES: Final = (FLOW, DERATING, LOG, TIES, TRAINS, CONTROLS)
"""The rare kernel is compiled without the event kernel's code for these."""

# A history's forced failures are steps. Steps of one kind share their proposals.
ENABLING_STEP: Final = 0
FIRST_STEP: Final = 1
SECOND_STEP: Final = 2
LATER_STEP: Final = 3
QUEUED_STEP: Final = 4
"""The repair must wait for its crew, or the time depends on one that does."""
OVERRUN_STEP: Final = 5
MOST_STEPS_LEFT: Final = 16
STEP_PROPOSALS: Final = (OVERRUN_STEP + 1) * MOST_STEPS_LEFT

# The time before a forced failure is a scene. For a coupling, it is one of three kinds.
FIRST_SCENE: Final = 0
LATER_SCENE: Final = 1
SCENE_AFTER_MEMBER: Final = 2
"""One of the coupling's own components has been forced already."""
COUNT_PROPOSALS: Final = 6
"""For the number of extra failures: in each kind of scene, with one pending member or more."""
MOST_ENABLING: Final = 4

# A proposal for a fraction has even bins in the middle, and ever narrower ones towards both ends.
_NEAR_ZERO = 2.0 ** -np.array([36, 32, 28, 25, 22, 20, 18, 16, 14, *range(13, 5, -1)])
BIN_EDGES = np.concatenate([[0], _NEAR_ZERO, np.arange(1, 32) / 32, 1 - _NEAR_ZERO[::-1], [1]])
BIN_COUNT: Final = len(BIN_EDGES) - 1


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
    squared_outages: float
    """The weighted sum of squared shares of the mission that single outages took."""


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
    has_random_delay: bool
    inspection: Index = NONE
    trigger: Index = NONE
    """Its trigger, if it is a common cause."""
    group: Index = NONE
    crew: Index = NONE
    """The couplings of its outermost standby group or spare gate, and of its crew."""
    group_counts: Index = NONE
    crew_counts: Index = NONE
    """The proposals for each one's extra failures, while it is the last pending member."""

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
    extended_life: Bits = 0
    extension: float = 0.0
    """What has been added to the life that its stream drew at that counter."""
    enabler: Index = NONE
    """Its row of ``enablers`` in an engaged coupling."""


@dataclass(slots=True)
class Coupling:
    """A standby group, a spare gate or a crew, through which one failure bears on others."""

    node: Index
    """A crew has none."""
    first_enabler: Index
    enabler_count: Index
    first_slot: Index

    count_proposal: Index = NONE
    lead_proposal: Index = NONE
    """For how long before the forced failure an extra one comes."""
    memory: float = 0.0
    """For about how long an enabling failure has its effect."""
    total: float = 0.0
    """The sum of the probabilities of its enablers."""
    is_disturbed: bool = False
    """Its last enabling failure was one that seldom occurs by itself."""
    follow_up_rate: float = 0.0
    follow_up_start: float = 0.0
    follow_up_end: float = 0.0


@dataclass(slots=True)
class Enabler:
    """A component whose failure can move a group on, or give a crew a job."""

    coupling: Index
    component: Index
    job: Index
    """For a crew, the component whose repair follows: itself, or one that it strikes or starts."""
    backlog: float = 1.0
    """How many such jobs it gives each member of the crew, if that is more than one."""


@dataclass(slots=True)
class Slot:
    """A coupling has one for each number of extra failures, from zero."""

    time: float
    ratio_sum: float
    """Over all sets of so many of its failures, the product of their density over their hazard."""


@dataclass(slots=True)
class CutNode:
    """How a node stands to the chosen cut."""

    size_proposal: Index = NONE
    """For a standby group whose switch can fail: how many of its units the cut has."""
    is_nested: bool = False
    """It is a standby group inside another, which its failed switch-over can move on."""

    is_certain: bool = False
    """It is failed whenever the cut is."""
    certain_inputs: Index = 0
    cut_units: Index = 0
    switch_bias: float = 0.0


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
    couplings: Rows[Coupling]
    enablers: Rows[Enabler]
    fallible_groups: Rows[Index]
    count_proposals: Final[int]
    """This and the next two set the scene, as the leads do."""
    enabler_proposal: Final[int]
    survival_proposals: Final[int]
    link_proposal: Final[int]
    overrun_proposal: Final[int]
    result_proposal: Final[int]
    time_proposals: Final[int]
    """This and all later proposals are for fractions."""
    repair_proposals: Final[int]
    delay_proposals: Final[int]
    lead_proposals: Final[int]
    stream: Stream

    required: Rows[Index]
    """The nodes that the cut needs failed."""
    unexpanded: Rows[Index]
    propagating: Rows[Index]
    forks: Rows[Fork]
    branches: Rows[Branch]
    visits: Rows[Visit]
    candidates: Rows[Candidate]
    engaged: Rows[Index]
    """The couplings that get extra failures in this scene."""
    slots: Rows[Slot]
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
    scores_failure: bool = True
    scores_down: bool = True
    required_count: int = 0
    unexpanded_count: int = 0
    fork_count: int = 0
    branch_count: int = 0
    engaged_count: int = 0
    scene_start: float = 0.0
    scene_end: float = 0.0
    pending_count: int = 0
    steps_left: int = 0
    held_count: int = 0
    taken_count: int = 0


rare_state_at = reader_of(RareState)
