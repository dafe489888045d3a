"""A history that keeps the whole state after each event, and who is credited with each failure."""

from dataclasses import dataclass

from tests.reference.flow import meets
from tests.reference.history import AtStart, KnockOn, Row
from tests.reference.phases import PhasedHistory


@dataclass
class Failure:
    """A system failure. It has ``rivals`` if the rules leave its credit open."""

    time: float
    culprit: object
    by_a_step: bool
    phase: int
    rivals: bool = False


@dataclass
class State:
    time: float
    rows: int
    """The length of the timeline so far."""
    up: bool
    failure: Failure | None
    cause: str | None
    out: set
    """The components that are failed or stopped."""
    at_work: dict
    on_shift: dict
    phase: int
    blocks_up: list
    demand: float | None
    rates: list
    levels: list
    rises: list
    losses: dict
    loss_cause: str | None


class RecordedHistory(PhasedHistory):
    def __init__(self, system, random):
        self.states, self.failures, self.own_failures = [], [], []
        self.failure = self.failed_in_outage = None
        super().__init__(system, random)

    def _fail(self, part, kind=Row):
        if kind is not KnockOn:
            self.own_failures.append((self.now, part))
            self.failed_in_outage = part
        super()._fail(part, kind)

    def _settle(self, after_planned_work=False):
        was_planned = self.is_planned
        super()._settle(after_planned_work)
        if self.up or self.is_planned:
            self.failure = None
        elif self.failure is None:
            self.failure = self._new_failure(was_planned)
            self.failures.append(self.failure)
        if not (was_planned and self.is_planned):
            self.failed_in_outage = None
        self.states.append(self._state())

    def _new_failure(self, was_planned):
        rows = self.rows[self.states[-1].rows if self.states else 0 :]
        rivals = any(isinstance(row, AtStart) for row in rows)
        if was_planned:
            culprit = self.failed_in_outage
        elif self.has_production and self.cause().cause == "demand":
            culprit = None
        elif self.has_failure:
            culprit = self.own_failures[-1][1]
        elif self.is_traced:
            culprit, rivals = self.cause().part, rivals or bool(self.cause().rivals)
        else:
            culprit = None
        by_a_step = any(row.event in ("demand changed", "phase started") for row in rows)
        return Failure(self.now, culprit, by_a_step, self.phase, rivals)

    def _state(self):
        is_traced = not self.up and self.system.fault_tree is None
        return State(
            time=self.now,
            rows=len(self.rows),
            up=self.up,
            failure=self.failure,
            cause=self.cause().cause if is_traced else None,
            out={part.whole for part in self.plant.parts if not part.is_sound},
            at_work={crew: self.members_at_work(crew) for crew in self.crews},
            on_shift={name: crew.is_on_shift for name, crew in self.crews.items()},
            phase=self.phase,
            blocks_up=[self._is_available(block) for block in self.plant.named.values()],
            demand=self.demand,
            rates=self.rates,
            levels=[tank.level for tank in self.tanks],
            rises=[tank.rise for tank in self.tanks],
            losses=self.loss_shares() if self.has_production and not self.up else {},
            loss_cause=self.cause_of_loss() if self.has_production else None,
        )

    def _is_available(self, block):
        if self.has_production:
            return meets(block.flow, min(self.demand, block.design))
        return block.up
