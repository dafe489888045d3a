"""Phases that follow one another and repeat, and the instants in them."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from analytic.arguments import Floats

SAME_INSTANT = 1e-12
"""Times that differ by a smaller share than this differ only by rounding."""

Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]


class Instants(NamedTuple):
    """Points in one phase."""

    phase: int
    passes: Floats
    """The whole passes through all phases that came before. Below zero, nothing has begun."""
    elapsed: Floats
    """The time since the phase began."""
    is_before: Flags
    """Whether each is read before the failures of its instant."""

    @classmethod
    def of(
        cls, phase: int, passes: Floats, elapsed: Floats | float, is_before: Flags | bool = False
    ) -> "Instants":
        passes, elapsed, is_before = np.broadcast_arrays(passes, elapsed, is_before)
        return cls(phase, passes, elapsed, is_before)

    def some(self, which: slice | Flags) -> "Instants":
        return Instants(self.phase, self.passes[which], self.elapsed[which], self.is_before[which])


class Schedule:
    """A slot is one pass of one phase. Slots are numbered from time zero."""

    def __init__(self, durations: Sequence[float]) -> None:
        self.durations = np.array(durations, float)
        self.starts = np.append(0.0, np.cumsum(self.durations)[:-1])
        self.phases, self.length = len(durations), math.fsum(durations)

    def locate(self, times: Floats, mission: float) -> tuple[Floats, Integers, Floats]:
        """The passes, phase and elapsed time. At the mission's end, no phase begins."""
        is_last = times >= mission * (1 - SAME_INSTANT)
        passes, rest = np.divmod(times * (1 + np.where(is_last, -1, 1) * SAME_INSTANT), self.length)
        phases = np.searchsorted(self.starts, rest, "right") - 1
        elapsed = times - passes * self.length - self.starts[phases]
        elapsed[elapsed < times * SAME_INSTANT] = 0
        return passes, phases, np.minimum(elapsed, self.durations[phases])

    def by_phase(self, times: Floats, mission: float) -> Iterator[tuple[Flags, Instants]]:
        """For each phase, which of the times are in it, and those as instants."""
        passes, phases, elapsed = self.locate(times, mission)
        for phase in np.unique(phases).tolist():
            own = phases == phase
            yield own, Instants.of(phase, passes[own], elapsed[own])

    def time_in(self, phase: int, times: Floats, mission: float) -> Floats:
        """How much of the time up to each has been spent in a phase."""
        passes, present, elapsed = self.locate(times, mission)
        whole = (passes + (present > phase)) * self.durations[phase]
        return np.asarray(whole + np.where(present == phase, elapsed, 0.0))

    def last_ends(self, now: Instants) -> list[Instants]:
        """When each other phase last ended, earliest first."""
        earlier = [(phase, now.passes) for phase in range(now.phase)]
        if now.passes.any():
            later = range(now.phase + 1, self.phases)
            earlier[:0] = [(phase, now.passes - 1) for phase in later]
        return [Instants.of(at, passes, self.durations[at], True) for at, passes in earlier]
