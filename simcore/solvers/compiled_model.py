"""A model, lowered for the kernel that suits it and ready to run chunks of histories."""

import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import cast

import numpy as np
from numpy.typing import NDArray

from simcore.compiler.records import Pinned, Rows, working_copy
from simcore.model import limits
from simcore.model.errors import ModelError
from simcore.model.features import has_costs
from simcore.model.graph import Part
from simcore.model.system import System, graph_of
from simcore.solvers import control
from simcore.solvers.control import Chunk
from simcore.solvers.cycle.kernel import run_cycles
from simcore.solvers.cycle.lowering import lower_works
from simcore.solvers.cycle.state import Works
from simcore.solvers.event.kernel import run_histories
from simcore.solvers.event.lowering import lower_plant
from simcore.solvers.event.state import Plant
from simcore.solvers.lifetime.kernel import run_blocks
from simcore.solvers.lifetime.lowering import lower_program
from simcore.solvers.lifetime.state import Program
from simcore.solvers.rare.history import run_rare_histories
from simcore.solvers.rare.lowering import lower_rare
from simcore.solvers.rare.state import RareState
from simcore.solvers.sampling.draws import Laws
from simcore.solvers.sampling.streams import key_for
from simcore.solvers.tally import Grid
from simcore.solvers.totals import Totals

Lowered = Program | Works | Plant | RareState

_KERNELS: dict[type, tuple[str, Callable[[int, int, int], None]]] = {
    Plant: ("event", run_histories),
    Program: ("lifetime", run_blocks),
    Works: ("cycle", run_cycles),
    RareState: ("rare", run_rare_histories),
}
_NO_CHUNK = 2**63 - 1


class Signals:
    """Flags that every thread of a run watches."""

    def __init__(self) -> None:
        self.flags = Rows.zeros(int, 2)
        self.flags[control.GIVE_UP_FROM] = _NO_CHUNK

    def stop(self) -> None:
        self.flags[control.STOP] = 1

    @property
    def is_stopped(self) -> bool:
        return bool(self.flags[control.STOP])

    def give_up_on_lives(self) -> None:
        self.flags[control.GIVE_UP_FROM] = 0

    @property
    def gave_up_on_lives(self) -> bool:
        """The pilot's verdict does not count: its histories come after those of any run."""
        return self.flags[control.GIVE_UP_FROM] < limits.HISTORIES


@dataclass(frozen=True)
class Job:
    """What all chunks of a run have in common."""

    seed: int
    signals: Signals
    carry_limit: int = 0
    """The events that a history may take past the mission to find its first failure."""
    carry_budget: int = 2**62
    """The same for all the histories of a chunk together."""


class Machine:
    def __init__(
        self, system: System, mission: float, times: NDArray[np.float64], lowered: Lowered
    ) -> None:
        self.system, self.mission, self.times, self.lowered = system, mission, times, lowered
        self._per_thread = threading.local()

    @classmethod
    def build(
        cls, system: System, mission: float, times: NDArray[np.float64], *, is_rare: bool = False
    ) -> "Machine":
        if is_rare:
            return cls(system, mission, times, lower_rare(system, mission, times))
        lowered = (
            lower_program(system, mission, times)
            or lower_works(system, mission, times)
            or lower_plant(system, mission, times)[0]
        )
        return cls(system, mission, times, lowered)

    @property
    def kernel_name(self) -> str:
        return _KERNELS[type(self.lowered)][0]

    @property
    def kernel(self) -> Callable[[int, int, int], None]:
        return _KERNELS[type(self.lowered)][1]

    @property
    def workspace(self) -> Pinned[Lowered]:
        """This thread's copy of the lowered model."""
        if not hasattr(self._per_thread, "workspace"):
            self._per_thread.workspace = Pinned(working_copy(self.lowered, shared=(Laws, Grid)))
        workspace: Pinned[Lowered] = self._per_thread.workspace
        return workspace

    def no_totals(self) -> Totals:
        parts, crews = graph_of(self.system).parts, self.system.crews
        return Totals.empty(
            components=len(parts),
            crews=len(crews),
            pools=len(self.system.spares),
            points=len(self.times),
            has_costs=has_costs(self.system),
            is_weighted=isinstance(self.lowered, RareState),
        )

    def run(self, job: Job, histories: range) -> Totals | None:
        """The totals of these histories, or None if the run was told to stop."""
        totals = self.no_totals()
        tally = Pinned(totals.tally)
        chunk = Pinned(
            Chunk(
                seed_key=key_for("seed", job.seed),
                first=histories.start,
                count=len(histories),
                signals=job.signals.flags,
                event_limit=limits.EVENTS_IN_A_HISTORY,
                carry_limit=job.carry_limit,
                carry_budget=job.carry_budget,
            )
        )
        self.kernel(self.workspace.address, tally.address, chunk.address)
        answer = chunk.written
        if answer.status == control.TOO_MANY_EVENTS:
            raise self._too_many_events()
        if answer.status == control.STOPPED:
            return None
        totals.histories, totals.lives_unknown = len(histories), int(answer.lives_unknown)
        totals.events, totals.carried_events = int(answer.events), int(answer.carried_events)
        return totals

    def _too_many_events(self) -> ModelError:
        plant, written = cast(Plant, self.workspace.record), cast(Plant, self.workspace.written)
        if isinstance(plant, RareState):
            plant, written = plant.plant, cast(RareState, written).plant
        failures, now = plant.components.array["failures"], written.now
        parts = graph_of(self.system).parts
        limit = f"a history would pass the limit of {limits.EVENTS_IN_A_HISTORY:,} events"
        planned = min(parts, key=_shortest_interval)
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


def _shortest_interval(part: Part) -> float:
    preventive, inspection = part.component.preventive, part.component.inspection
    intervals = [preventive.age, preventive.every] if preventive else []
    intervals += [inspection.every] if inspection else []
    return min(filter(None, intervals), default=sys.float_info.max)
