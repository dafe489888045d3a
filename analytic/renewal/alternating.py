"""A component that is up for a life, down for an outage, and then as new."""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from analytic.convolution.curve import INSTANT, Array
from analytic.effort import OutOfReach
from analytic.laws import Exponential, Law
from analytic.renewal.equation import solve


class _Course(Protocol):
    def state(self, t: Array) -> tuple[Array, Array]: ...
    def intensity(self, t: Array) -> Array: ...
    def failure_atoms(self) -> tuple[Array, Array]: ...
    def breakpoints(self) -> Array: ...
    def failures(self) -> float: ...
    def downtime(self) -> float: ...


class Alternating:
    """The outage is the sum of its stages. All results hold from time zero to the horizon."""

    def __init__(self, life: Law, outage: Sequence[Law], horizon: float) -> None:
        if not 0 < horizon < math.inf:
            raise ValueError("the horizon must be positive and finite")
        self._life = life
        self._outage = [stage for stage in outage if stage.reliability(0.0) > 0]
        if not self._outage and life.reliability(0.0) == 0:
            raise OutOfReach("its life and its outage both take no time, so it fails without end")
        self._course: _Course
        match life, self._outage:
            case Exponential(), [Exponential() as repair]:
                self._course = _TwoStates(1 / life.mean(), 1 / repair.mean(), horizon)
            case _:
                self._course = _AnyLaws(life, self._outage, horizon)

    def state(self, t: ArrayLike) -> tuple[Array, Array]:
        """The probabilities of being down and up, after all that happens at t."""
        return self._course.state(np.asarray(t, dtype=float))

    def intensity(self, t: ArrayLike) -> Array:
        """Expected failures per unit of time, apart from the atoms."""
        return self._course.intensity(np.asarray(t, dtype=float))

    def failure_atoms(self) -> tuple[Array, Array]:
        """The instants at which failures are expected, and how many at each."""
        return self._course.failure_atoms()

    def breakpoints(self) -> Array:
        """The times of every jump, and of the sharpest corners."""
        return self._course.breakpoints()

    def failures(self) -> float:
        return self._course.failures()

    def downtime(self) -> float:
        return self._course.downtime()

    def long_run(self) -> tuple[float, float]:
        """The shares of an endless mission spent down and up."""
        up, down = self._life.mean(), sum(stage.mean() for stage in self._outage)
        if math.isfinite(up + down):
            return down / (up + down), up / (up + down)
        if math.isfinite(down) or self._life.unreliability(1e300) == 0:
            return 0.0, 1.0
        if math.isfinite(up):
            return 1.0, 0.0
        raise OutOfReach("neither its life nor its outage has a finite mean")


class _TwoStates:
    def __init__(self, failure_rate: float, repair_rate: float, horizon: float) -> None:
        self._failure_rate = failure_rate
        self._horizon = horizon
        self._pace = failure_rate + repair_rate
        self._down = failure_rate / self._pace if failure_rate else 0.0
        self._up = repair_rate / self._pace if failure_rate else 1.0

    def state(self, t: Array) -> tuple[Array, Array]:
        decay = -self._pace * t
        return -self._down * np.expm1(decay), self._up + self._down * np.exp(decay)

    def intensity(self, t: Array) -> Array:
        return self._failure_rate * self.state(t)[1]

    def failure_atoms(self) -> tuple[Array, Array]:
        return np.empty(0), np.empty(0)

    def breakpoints(self) -> Array:
        return np.empty(0)

    def failures(self) -> float:
        settling = -math.expm1(-self._pace * self._horizon)
        return self._failure_rate * self._up * self._horizon + self._down**2 * settling

    def downtime(self) -> float:
        x = self._pace * self._horizon
        # The series avoids a difference of nearly equal numbers.
        settled = x / 2 * (1 - x / 3 * (1 - x / 4)) if x < 1e-3 else 1 + math.expm1(-x) / x
        return self._down * self._horizon * settled


class _AnyLaws:
    def __init__(self, life: Law, outage: Sequence[Law], horizon: float) -> None:
        self._horizon = horizon
        cycles = horizon / sum(law.mean() for law in (life, *outage))
        self._solution = solve(life, outage, horizon, cycles)
        self._starts_up = life.unreliability(0.0) == 0

    def state(self, t: Array) -> tuple[Array, Array]:
        down, up = self._solution.down.after(t), self._solution.up.after(t)
        down = np.where(self._starts_up & (t == 0), 0.0, down)
        # The error that builds up over the cycles is a factor common to both.
        return down / (down + up), up / (down + up)

    def intensity(self, t: Array) -> Array:
        return self._solution.intensity.after(t)

    def failure_atoms(self) -> tuple[Array, Array]:
        times, weights = self._solution.atoms
        within = times <= self._horizon * (1 + INSTANT)
        return np.minimum(times[within], self._horizon), weights[within]

    def breakpoints(self) -> Array:
        times = self._solution.breakpoints
        return np.minimum(times[times <= self._horizon * (1 + INSTANT)], self._horizon)

    def failures(self) -> float:
        return float(self.failure_atoms()[1].sum()) + self._solution.intensity.integral(
            self._horizon
        )

    def downtime(self) -> float:
        return self._solution.down.integral(self._horizon)
