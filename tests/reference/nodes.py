"""Parts, blocks and gates, each of which knows whether it is up and what it passes."""

import math
from dataclasses import dataclass, field

from simcore.model.fault_tree import And, AtLeast, Not, Or, Xor
from simcore.model.structure import KOfN, LoadSharing, Majority, Network, Parallel, Series, Standby
from tests.reference.flow import passed_by

DIAGRAM_BLOCKS = (Series, Parallel, KOfN, LoadSharing, Majority, Network)


@dataclass(eq=False)
class Part:
    """A component, one of its modes, or a common cause."""

    name: str
    component: object
    share: float = 1.0
    """What a common cause leaves to it: of the hazard, or else of the probability."""
    shares_hazard: bool = False
    strikes: tuple = ()
    members: tuple = ()
    """Of a common cause, whichever way it is split."""
    owner: "Part | None" = None
    """Of a mode: its component, which has no life but has the preventive work."""
    modes: tuple = ()
    design: float = math.inf
    output: float = 0.0
    output_in_repair: float = 0.0
    in_repair: bool = False
    can_fail: bool = True
    failed: bool = False
    hidden: bool = False
    held_back: bool = False
    """A dependency struck it while a sequence or an exclusion kept it from failing."""
    since: int = 0
    """The moment of its latest failure. Simultaneous failures have one moment."""
    next_inspection: float = math.inf
    life_left: float = math.inf
    delay_ends: float = math.inf
    repair_ends: float = math.inf
    inspection_ends: float = math.inf
    renewal_ends: float = math.inf
    age: float = 0.0
    run: float = 0.0
    run_left: float = math.inf
    """Before its preventive work falls due."""
    of_age: bool = False
    """It has run for the age of its preventive work."""
    next_date: float = math.inf
    called_crew: float = 0.0
    called_spare: float = 0.0
    job: str | None = None
    holds_spare: bool = False
    needs_spare: bool = False
    shutdowns: set = field(default_factory=set)
    """Those that have stopped it."""

    @property
    def stream(self):
        """The name by which the kernels key its draws: Valve.1 for a lone Valve."""
        if self.owner:
            return self.owner.stream + self.name.removeprefix(self.owner.name)
        return self.name if self.members or self.component.count else f"{self.name}.1"

    @property
    def whole(self):
        return self.owner or self

    @property
    def is_in_renewal(self):
        return self.whole.renewal_ends < math.inf

    @property
    def is_attended(self):
        return self.inspection_ends < math.inf or self.is_in_renewal

    @property
    def is_stopped(self):
        return self.is_attended or bool(self.shutdowns)

    @property
    def is_sound(self):
        return not (self.failed or self.is_stopped)

    @property
    def share_left(self):
        if not self.failed:
            return 1.0
        return self.output_in_repair if self.in_repair else self.output

    @property
    def would_work(self):
        """But for any shutdown."""
        return self.share_left > 0 and not self.is_attended

    @property
    def flow(self):
        return self.share_left * self.design if self.would_work and not self.shutdowns else 0.0

    @property
    def up(self):
        return self.flow > 0


@dataclass(eq=False)
class Block:
    """A block or a gate, whose state follows from its inputs' alone."""

    name: str | None
    rule: object
    inputs: list
    up: bool = True
    since: int = 0
    flow: float = math.inf

    @property
    def design(self):
        return passed_by(self.rule, [item.design for item in self.inputs])

    def passes(self):
        if isinstance(self.rule, DIAGRAM_BLOCKS):
            return passed_by(self.rule, [item.flow for item in self.inputs])
        return math.inf if self.up else 0.0

    def update(self, moment):
        was_up, self.up = self.up, self.works()
        self.flow = self.passes()
        if was_up and not self.up:
            self.since = moment

    def works(self):
        working = sum(item.up for item in self.inputs)
        failed = len(self.inputs) - working
        match self.rule:
            case Series() | Or():
                return failed == 0
            case Parallel() | And():
                return working > 0
            case Majority():
                return working > failed
            case KOfN(need=need) | LoadSharing(need=need) | Standby(need=need):
                return working >= need
            case AtLeast(failed=enough):
                return failed < enough
            case Xor():
                return failed % 2 == 0
            case Not():
                return failed == 1
            case Network():
                return passed_by(self.rule, [item.up for item in self.inputs]) > 0
        raise NotImplementedError(self.rule)


@dataclass(eq=False)
class Group(Block):
    """A standby group. A unit that is not running, incoming or out is waiting."""

    switch: Part | None = None
    running: list = field(default_factory=list)
    incoming: dict = field(default_factory=dict)
    """For each unit being switched in, when that ends."""
    out: list = field(default_factory=list)
    unnoticed: list = field(default_factory=list)
    """The units that went out while they waited, so that a demand may still be made on them."""
    interrupted: list = field(default_factory=list)
    """The units whose positions a shutdown has left empty."""

    @property
    def design(self):
        return sum(unit.design for unit in self.inputs[: self.rule.need])

    def passes(self):
        total = sum(unit.flow for unit in self.running)
        return 0.0 if total == math.inf and len(self.running) < self.rule.need else total

    def works(self):
        return self.passes() > 0

    def waiting(self):
        taken = [*self.running, *self.incoming, *self.out]
        return [unit for unit in self.inputs if unit not in taken]

    def has_empty_position(self):
        return len(self.running) + len(self.incoming) < self.rule.need

    def in_order_of_return(self):
        first = [] if self.rule.revert else self.interrupted
        return sorted(self.inputs, key=lambda unit: unit not in first)


@dataclass(eq=False)
class TimerBlock(Block):
    """It is running while ``ends`` is finite."""

    ends: float = math.inf
    item_was_up: bool = True

    @property
    def item(self):
        return self.inputs[0]

    @property
    def design(self):
        return self.item.design

    @property
    def is_running(self):
        return self.ends < math.inf

    def works(self):
        return self.passes() > 0


@dataclass(eq=False)
class RideThroughBlock(TimerBlock):
    reserve: float = 0.0
    flow_before: float = 0.0
    """What it passed just before the present instant."""
    flow_on_reserve: float = 0.0

    def passes(self):
        return self.flow_on_reserve if self.is_running else self.item.flow


@dataclass(eq=False)
class RestartBlock(TimerBlock):
    is_planned: bool = False

    def passes(self):
        return 0.0 if self.is_running else self.item.flow


class PriorityAndGate(Block):
    def works(self):
        moments = [item.since for item in self.inputs]
        tied = len(set(moments)) < len(moments)
        in_order = moments == sorted(moments) and not (self.rule.strict and tied)
        return any(item.up for item in self.inputs) or not in_order


@dataclass(eq=False)
class PriorityOrGate(Block):
    came_first: bool | None = None
    """How the first input's present failure was settled."""

    def works(self):
        first, *others = self.inputs
        rivals = [item.since for item in others if not item.up]
        if first.up:
            self.came_first = None
        elif self.rule.strict and first.since in rivals:
            self.came_first = False
        elif self.came_first is None:
            self.came_first = all(moment >= first.since for moment in rivals)
        return not self.came_first


@dataclass(eq=False)
class Holder(Block):
    """A spare gate. ``holders`` is all of the plant's."""

    holders: list = field(default_factory=list)
    held: object = None

    def works(self):
        if self.held is None or not self.held.up:
            taken = [holder.held for holder in self.holders]
            self.held = next((item for item in self.inputs if item.up and item not in taken), None)
        return self.held is not None
