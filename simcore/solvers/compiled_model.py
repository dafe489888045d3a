"""A model that is lowered for one solver and ready to run chunks of histories."""

import sys
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, ClassVar, Generic, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from simcore.compiler.records import Pinned, Rows, working_copy
from simcore.model import limits
from simcore.model.calendars import Calendar, calendars_of
from simcore.model.errors import ModelError, spell
from simcore.model.graph import Part
from simcore.model.system import System, demand_of, graph_of
from simcore.solvers import control
from simcore.solvers.control import Chunk
from simcore.solvers.controls.state import Controls, ControlTables, no_controls
from simcore.solvers.sampling.draws import Laws
from simcore.solvers.sampling.streams import key_for
from simcore.solvers.tally import Grid
from simcore.solvers.totals import Layout, Totals, WorkingTally, layout_of

State = TypeVar("State")
Kernel = Callable[[int, int, int], None]
"""A compiled entry point. It takes the addresses of a state, a tally and a chunk."""

EVENTS_IN_A_CHUNK = 1 << 21
"""About 40 ms of work: long beside the cost of merging a tally, and short beside a run."""
CHUNK_GROWTH = 4
"""A run's first chunks are this many times smaller than its later ones."""

_FIRST_PILOT_HISTORY = 1 << 62
_SHARED = Laws, Grid, ControlTables
_NO_CHUNK = 2**63 - 1
# A refused history has had millions of events. Any cause that surely gave so many comes first.
_MOST_IF_IDLE = 1 << 19


class Signals:
    """Flags that every thread of a run watches."""

    def __init__(self) -> None:
        self.flags = Rows.zeros(int, 2)
        self.resume_carrying_on()

    def stop(self) -> None:
        self.flags[control.STOP] = 1

    @property
    def is_stopped(self) -> bool:
        return bool(self.flags.array[control.STOP])

    def stop_carrying_on(self) -> None:
        self.flags[control.GIVE_UP_FROM] = 0

    def resume_carrying_on(self) -> None:
        self.flags[control.GIVE_UP_FROM] = _NO_CHUNK

    @property
    def has_stopped_carrying_on(self) -> bool:
        """Whether a chunk of the run stopped carrying on. A chunk of the pilot does not count."""
        return bool(self.flags.array[control.GIVE_UP_FROM] < limits.HISTORIES)


@dataclass(frozen=True)
class Job:
    """What all chunks of a run have in common."""

    seed: int
    signals: Signals
    carry_limit: int = 0
    """The events that a history may take past the mission to find its first failure."""
    carry_budget: int = 2**62
    """The same for all the histories of a chunk together."""


class CompiledModel(ABC, Generic[State]):
    """Each solver has a subclass in its own folder, which ``selection.py`` lists."""

    kernel_name: ClassVar[str]
    is_weighted: ClassVar[bool] = False
    """Whether its histories carry likelihood ratios."""
    events_in_a_step: ClassVar[int] = 1

    def __init__(
        self,
        system: System,
        mission: float,
        times: NDArray[np.float64],
        state: State,
        period_ends: Sequence[float] = (),
    ) -> None:
        self.system, self.mission, self.times = system, mission, times
        self.state = self.with_periods(state, period_ends)
        self.period_ends: Rows[float] = Rows(np.array(period_ends, float))
        self.controls = no_controls()
        self._per_thread = threading.local()

    @property
    @abstractmethod
    def kernel(self) -> Kernel: ...

    @staticmethod
    @abstractmethod
    def lower(system: System, mission: float, times: NDArray[np.float64]) -> State | None:
        """The model as the kernel's records, or None to leave it to the next solver."""

    def with_periods(self, state: State, ends: Sequence[float]) -> State:
        """For a kernel that needs more of the periods than each chunk tells it."""
        return state

    @property
    def histories_abreast(self) -> int:
        """A chunk of fewer histories takes about as long."""
        return 1

    @property
    def batch_size(self) -> int:
        """The histories in a batch of control variates. Zero if the kernel takes none."""
        return 0

    def state_with(self, controls: Controls) -> State:
        """For a kernel that takes them."""
        raise NotImplementedError

    def with_controls(self, controls: Controls) -> Self:
        """It runs the same histories, and tallies these control variates too."""
        controlled = copy(self)
        controlled.state, controlled._per_thread = self.state_with(controls), threading.local()
        controlled.controls = controls
        controlled.layout = self.layout.with_products(controls.tables.products)
        return controlled

    def prepare(self, signals: Signals) -> int | None:
        """Do any work that comes before a run, and return the number of histories in a chunk.

        None leaves that number to a pilot run, which also decides whether histories are carried
        on past the mission.
        """
        return None

    @property
    def workspace(self) -> Pinned[State]:
        """This thread's copy of the state."""
        if not hasattr(self._per_thread, "workspace"):
            self._per_thread.workspace = Pinned(working_copy(self.state, shared=_SHARED))
        workspace: Pinned[State] = self._per_thread.workspace
        return workspace

    @cached_property
    def layout(self) -> Layout:
        sizes = len(self.times), len(self.period_ends)
        return layout_of(self.system, *sizes, is_weighted=self.is_weighted)

    def empty_totals(self) -> Totals:
        return Totals.empty(self.layout)

    def run(self, job: Job, histories: range) -> Totals | None:
        """The totals of these histories, or None if the run was told to stop."""
        tally = WorkingTally.borrow(self.layout)
        chunk = Pinned(
            Chunk(
                seed_key=key_for("seed", job.seed),
                first=histories.start,
                count=len(histories),
                signals=job.signals.flags,
                event_limit=limits.EVENTS_IN_A_HISTORY,
                carry_limit=job.carry_limit,
                carry_budget=job.carry_budget,
                period_ends=self.period_ends,
                sums=tally.sums,
            )
        )
        self.kernel(self.workspace.address, tally.pinned.address, chunk.address)
        status, *counts = chunk.read("status", "lives_unknown", "events", "carried_events")
        if status == control.TOO_MANY_EVENTS:
            raise self._too_many_events()
        if status == control.STOPPED:
            return None
        totals = tally.hand_back()
        totals.histories = len(histories)
        totals.lives_unknown, totals.events, totals.carried_events = counts
        return totals

    def _plant_of(self, state: State) -> Any:
        """The record that has the components' counts of failures and the present time."""
        return state

    def _progress(self) -> tuple[NDArray[Any], float]:
        """Each component's failures in the history that was refused, and the time it reached."""
        failures = self._plant_of(self.workspace.record).components.array["failures"]
        return failures, self._plant_of(self.workspace.written).now

    def _too_many_events(self) -> ModelError:
        failures, now = self._progress()
        parts = graph_of(self.system).parts
        limit = f"a history would pass the limit of {limits.EVENTS_IN_A_HISTORY:,} events"
        demand, all_failures = demand_of(self.system), int(failures.sum())
        steps = now / demand.cycle * len(demand.values) if demand else 0.0
        planned = min(parts, key=_shortest_interval)
        others = max(all_failures, now / _shortest_interval(planned))
        busiest = max(calendars_of(self.system), key=partial(_dates, until=now), default=None)
        # A change of phase is one event with its step of demand.
        if busiest and _dates(busiest, now) > max(others, steps / 2):
            return ModelError(
                f"{spell(busiest.path)}: with {busiest.words} in a mission of {self.mission:g}, "
                f"{limit}"
            )
        if steps > others:
            return ModelError(f"demand: its steps are so short beside the mission that {limit}")
        if now > int(failures.max()) * _shortest_interval(planned):
            return ModelError(
                f"components.{planned.name}: with planned work every "
                f"{_shortest_interval(planned):g} in a mission of {self.mission:g}, {limit}"
            )
        return ModelError(
            f"components.{parts[failures.argmax()].name}: failed {failures.max():,} times by time "
            f"{now:g} of {self.mission:g}, so {limit}. Are its life and repair zero, or in "
            "another unit than the mission?"
        )


def pilot_histories(first: int, count: int) -> range:
    """Histories that no run counts, so that what is decided from them cannot bias a result."""
    return range(_FIRST_PILOT_HISTORY + first, _FIRST_PILOT_HISTORY + first + count)


def _dates(calendar: Calendar, until: float) -> float:
    dates = calendar.rate * until
    return min(dates, _MOST_IF_IDLE) if calendar.can_be_idle else dates


def _shortest_interval(part: Part) -> float:
    preventive, inspection = part.component.preventive, part.component.inspection
    intervals = [preventive.age, preventive.every] if preventive else []
    intervals += [inspection.every] if inspection else []
    return min(filter(None, intervals), default=sys.float_info.max)
