"""A phased system at any instant: whether it is up, and whether it has been so all along."""

import math
from collections.abc import Callable, Sequence
from functools import cache, partial

import numpy as np

from analytic.arguments import Floats
from analytic.effort import batches, check_time
from analytic.phased.logic import Logic
from analytic.phased.schedule import Instants, Schedule
from analytic.phased.survival import Step, Survival
from analytic.phased.units import Unit, Wear
from analytic.quadrature import gauss_panels, graded_marks, integrals_by_period

Curve = Callable[[Instants], Floats]
"""A row for each quantity, and a column for each instant."""

_NUMBERS_AT_ONCE = 1_000_000
# Few enough that a limit on the steps of the work bounds its time.
_POINTS_AT_ONCE = 2_000


class PhasedSystem:
    """Equal units are one object, and are then worked out once. ``tops`` has each phase's node."""

    def __init__(
        self, schedule: Schedule, units: Sequence[Unit], logic: Logic, tops: Sequence[int]
    ) -> None:
        self.schedule, self.units, self.logic, self.tops = schedule, units, logic, tops
        self.kinds = list(dict.fromkeys(units))
        self._survival = cache(partial(Survival, units, logic))

    def state(self, now: Instants, node: int | None = None) -> Floats:
        """That a node, by default the phase's top, is down, and that it is up."""
        survival = self._survival((self.tops[now.phase] if node is None else node,))
        return self.in_batches(lambda some: survival.probabilities(steps_at([some])), now)

    def first_failure(self, now: Instants) -> Floats:
        """That the system has been down, and that it has not.

        Nothing recovers, so it is enough that each phase's structure was up when it last held.
        """

        def rows_at(some: Instants) -> Floats:
            instants = [*self.schedule.last_ends(some), some]
            return self._through(instants).probabilities(steps_at(instants))

        return self.in_batches(rows_at, now, self.schedule.phases)

    def cells(self, now: Instants) -> int:
        """The work of ``first_failure`` for one point."""
        instants = [*self.schedule.last_ends(now), now]
        return self._through(instants).cells + 20 * len(self.kinds) * len(instants)

    def at_times(self, curve: Curve, times: Floats, mission: float) -> Floats:
        rows = np.empty((2, len(times)))
        for own, instants in self.schedule.by_phase(times, mission):
            rows[:, own] = curve(instants)
        return rows

    def integrals(self, curve: Curve, phase: int, ends: Floats, tolerance: float) -> Floats:
        """Over the time spent in one phase: a column for each period. The last ends the mission."""
        duration = self.schedule.durations[phase]
        spent = self.schedule.time_in(phase, ends, ends[-1])
        gains = np.diff(spent, prepend=0.0) > 0

        def rows_at(clock: Floats) -> Floats:
            return curve(Instants.of(phase, *np.divmod(clock, duration)))

        if not gains.any():
            return np.zeros((len(rows_at(spent[:1])), len(ends)))
        passes, elapsed = self.corners(phase)
        fastest = max(1.0, *(unit.factors[phase] for unit in self.kinds))
        early = graded_marks(duration, np.empty(0), 24 + math.ceil(math.log2(fastest)))
        starts = duration * np.arange(spent[-1] / duration)
        marks = np.concatenate([early, starts, passes * duration + elapsed])
        marks = np.append(marks[marks < spent[-1]], spent[-1])
        found = integrals_by_period(partial(gauss_panels, rows_at), marks, spent[gains], tolerance)
        columns = np.zeros((len(found), len(ends)))
        columns[:, gains] = found
        return columns

    def corners(self, phase: int) -> tuple[Floats, Floats]:
        """The passes and elapsed times at which some unit's wear is not smooth, inside a phase."""
        passes, elapsed = zip(*(unit.corners(phase) for unit in self.kinds), strict=True)
        return np.concatenate(passes), np.concatenate(elapsed)

    def in_batches(self, curve: Curve, now: Instants, readings: int = 1) -> Floats:
        cells = max(len(self.units) * readings, _NUMBERS_AT_ONCE // _POINTS_AT_ONCE)
        parts = batches(len(now.passes), cells, _NUMBERS_AT_ONCE)
        return np.hstack([curve(now.some(part)) for part in parts])

    def _through(self, instants: Sequence[Instants]) -> Survival:
        return self._survival(tuple(self.tops[each.phase] for each in instants))


def steps_at(instants: Sequence[Instants]) -> Step:
    @cache
    def wear(unit: Unit, instant: int) -> Wear:
        return unit.wear(instants[instant])

    @cache
    def step(unit: Unit, earlier: int | None, instant: int) -> tuple[Floats, Floats]:
        check_time()
        return wear(unit, instant).since(None if earlier is None else wear(unit, earlier))

    return step
