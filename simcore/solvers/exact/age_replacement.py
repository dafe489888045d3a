"""An independent component with age replacement: preventive renewal at a fixed age."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from analytic.arguments import Floats
from analytic.effort import OutOfReach
from analytic.laws.derived import AgeReplaced
from analytic.quadrature import gauss_panels
from analytic.renewal import alternating
from simcore.model.component import Component
from simcore.model.laws import Fixed
from simcore.solvers.exact.behaviour import EXACT_TOLERANCE, GRID_TOLERANCE, Behaviour
from simcore.solvers.exact.translation import analytic_law, outage_of

_PANELS = 4_000
_MAX_CYCLES = 2_000


def age_replaced(component: Component) -> AgeReplaced:
    preventive = component.preventive
    assert component.life is not None
    assert preventive is not None
    assert isinstance(preventive.duration, Fixed)
    return AgeReplaced(
        analytic_law(component.life), preventive.age or 0.0, preventive.duration.value
    )


class AgeReplacement:
    """Each repair starts a run of planned cycles, which the next failure ends."""

    def __init__(self, component: Component, mission: float) -> None:
        self._life, self._mission = age_replaced(component), mission
        life = self._life
        cycles = math.floor(mission * (1 + 1e-12) / life.period) + 1
        if cycles > _MAX_CYCLES:
            raise OutOfReach(f"it is renewed more than {_MAX_CYCLES:,} times")
        self._starts = life.age + life.period * np.arange(cycles)
        self._reached = np.exp(-life.cycle_hazard * np.arange(1, cycles + 1))
        self._outage = [*map(analytic_law, outage_of(component))] if component.repair else None
        self._process = None if self._outage is None else alternating(life, self._outage, mission)
        self._failures_by = self._renewal_function()

    def behaviour(self) -> Behaviour:
        process, life = self._process, self._life
        kinks = self._starts, self._starts + life.stop, (process or life).breakpoints()
        return Behaviour(
            "renewal equation" if process else "closed form",
            GRID_TOLERANCE if process else EXACT_TOLERANCE,
            self._state,
            process.intensity if process else life.density,
            self._long_run,
            breakpoints=np.unique(np.concatenate(kinks)),
        )

    def renewals(self) -> float:
        """The preventive jobs that start in the mission."""
        return float(self._reached @ self._runs_begun(self._mission - self._starts))

    def _failed(self, times: Floats) -> tuple[Floats, Floats]:
        if self._process:
            return self._process.state(times)
        return self._life.unreliability(times), self._life.reliability(times)

    def _state(self, times: Floats) -> tuple[Floats, Floats]:
        failed, working = self._failed(times)
        stopped = np.zeros_like(failed)
        for start, reached in zip(self._starts, self._reached, strict=True):
            if self._life.stop and reached > 1e-18:
                begun = self._runs_begun(times - start)
                stopped += reached * (begun - self._runs_begun(times - start - self._life.stop))
        return failed + stopped, working - stopped

    def _runs_begun(self, times: Floats) -> Floats:
        """One at time zero, and one at the end of each repair."""
        since = np.clip(times, 0, self._mission)
        repaired = self._failures_by(since) - self._failed(since)[0] if self._process else 0.0
        return np.where(times >= -1e-12 * self._mission, 1 + repaired, 0.0)

    def _renewal_function(self) -> Callable[[Floats], Floats]:
        """The expected failures up to any time, checked against the equation's own total."""
        if (process := self._process) is None:
            return np.zeros_like

        between = partial(gauss_panels, process.intensity)
        even, early = np.linspace(0, 1, _PANELS), 2.0 ** -np.arange(60)
        breakpoints = process.breakpoints(), self._life.breakpoints()
        marks = np.concatenate([self._mission * even, self._mission * early, *breakpoints])
        marks = np.unique(marks[marks <= self._mission])
        totals = np.append(0.0, np.cumsum(between(marks[:-1], marks[1:])))
        if not np.isclose(totals[-1], process.failures(), GRID_TOLERANCE / 4, 0):
            raise OutOfReach("its failures come in peaks too narrow to integrate")

        def failures_by(times: Floats) -> Floats:
            panel = np.searchsorted(marks, times, "right") - 1
            return np.asarray(totals[panel] + between(marks[panel], times))

        return failures_by

    def _long_run(self) -> tuple[float, float]:
        life = self._life
        failing = -math.expm1(-life.cycle_hazard)
        outage = math.inf if self._outage is None else sum(stage.mean() for stage in self._outage)
        down = life.stop * (1 - failing) + (failing * outage if failing else 0.0)
        up = life.mean_run()
        return (1.0, 0.0) if math.isinf(down) else (down / (up + down), up / (up + down))
