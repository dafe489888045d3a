"""The alternating renewal process: a component is up for a life, down for an outage, then new.

Its renewal equation is solved by doubling the number of cycles.
See docs/background/exact/renewal.md.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analytic.arguments import Floats
from analytic.convolution import measure
from analytic.convolution.curve import INSTANT, Curve, Resolution, distinct
from analytic.convolution.measure import Atoms, Formula, Measure, Tables, convolve, convolved
from analytic.effort import OutOfReach
from analytic.laws import Exponential, Law
from analytic.laws.law import Lifetime

_MAX_IMBALANCE = 3e-5
_MAX_DOUBLINGS = 40
_FINEST_TOLERANCE = 1e-11
# While no result dips below this share of its earlier values, the tails of cycles do not matter.
_SHALLOW = 1e-2


def alternating(
    life: Law, outage: Sequence[Law], horizon: float, first_life: Law | None = None
) -> "_TwoStates | _AnyLaws":
    """The outage is the sum of its stages. All results hold from time zero to the horizon."""
    if not 0 < horizon < math.inf:
        raise ValueError("the horizon must be positive and finite")
    stages = [stage for stage in outage if stage.reliability(0.0) > 0]
    if not stages and life.reliability(0.0) == 0:
        raise OutOfReach("its life and its outage both take no time, so it fails without end")
    is_markov = len(stages) == 1 and all(isinstance(law, Exponential) for law in (life, *stages))
    process = _TwoStates if is_markov and first_life is None else _AnyLaws
    return process(life, stages, horizon, first_life)


class Stage(NamedTuple):
    """One stage of a cycle: the life, or a stage of the outage."""

    probability: Curve
    """Of being in it."""
    rate: Curve
    """At which it begins after the stage before it, apart from the atoms."""
    atoms: Atoms
    breakpoints: Floats


def cycle_stages(
    life: Law, outage: Sequence[Law], horizon: float, first_life: Law | None = None
) -> list[Stage]:
    """The life and then each stage of the outage, for a user who must tell those apart."""
    solution = _AnyLaws(life, outage, horizon, first_life).solution
    resolution, starts = solution.resolution, solution.failures
    stages = []
    for law in outage:
        tables = measure.tabulate(law, resolution)
        inside = convolved(starts, tables.survival, resolution).tabulate(resolution)
        corners = np.concatenate([starts.atoms.times, *starts.density.corners, *inside.corners])
        stages.append(Stage(inside.curve, starts.density.curve, starts.atoms, distinct(corners)))
        starts = convolve(starts, tables.distribution, resolution)
    return [Stage(solution.up, starts.density.curve, starts.atoms, solution.breakpoints), *stages]


@dataclass
class _Process:
    _life: Law
    _outage: Sequence[Law]
    _horizon: float
    _first_life: Law | None
    """In place of the life, for a component that does not start new."""

    def long_run(self) -> tuple[float, float]:
        """The long-run unavailability and availability."""
        up, down = self._life.mean(), sum(stage.mean() for stage in self._outage)
        if math.isfinite(up + down):
            return down / (up + down), up / (up + down)
        if math.isfinite(down) or self._life.unreliability(1e300) == 0:
            return 0.0, 1.0
        if math.isfinite(up):
            return 1.0, 0.0
        raise OutOfReach("neither its life nor its outage has a finite mean")


@dataclass
class _TwoStates(_Process):
    """The closed forms for an exponential life and repair."""

    def __post_init__(self) -> None:
        failure_rate, repair_rate = 1 / self._life.mean(), 1 / self._outage[0].mean()
        self._failure_rate = failure_rate
        self._total_rate = failure_rate + repair_rate
        self._down = failure_rate / self._total_rate if failure_rate else 0.0
        self._up = repair_rate / self._total_rate if failure_rate else 1.0

    def state(self, t: ArrayLike) -> tuple[Floats, Floats]:
        decay = -self._total_rate * np.asarray(t, dtype=float)
        return -self._down * np.expm1(decay), self._up + self._down * np.exp(decay)

    def intensity(self, t: ArrayLike) -> Floats:
        return self._failure_rate * self.state(t)[1]

    def failure_atoms(self) -> tuple[Floats, Floats]:
        return np.empty(0), np.empty(0)

    def breakpoints(self) -> Floats:
        return np.empty(0)

    def failures(self) -> float:
        settling = -math.expm1(-self._total_rate * self._horizon)
        return self._failure_rate * self._up * self._horizon + self._down**2 * settling

    def downtime(self) -> float:
        x = self._total_rate * self._horizon
        # The series avoids a difference of nearly equal numbers.
        settled = x / 2 * (1 - x / 3 * (1 - x / 4)) if x < 1e-3 else 1 + math.expm1(-x) / x
        return self._down * self._horizon * settled


@dataclass
class _AnyLaws(_Process):
    def __post_init__(self) -> None:
        cycles = self._horizon / sum(law.mean() for law in (self._life, *self._outage))
        self.solution = _solve(self._life, self._outage, self._horizon, cycles, self._first_life)
        self._starts_up = (self._first_life or self._life).unreliability(0.0) == 0

    def state(self, t: ArrayLike) -> tuple[Floats, Floats]:
        """The probabilities of being down and up, after all that happens at t."""
        down, up = self.solution.down.after(t), self.solution.up.after(t)
        down = np.where(self._starts_up & np.equal(t, 0), 0.0, down)
        # The error that builds up over the cycles is a factor common to both.
        return down / (down + up), up / (down + up)

    def intensity(self, t: ArrayLike) -> Floats:
        """Expected failures per unit of time, apart from the atoms."""
        return self.solution.intensity.after(t)

    def failure_atoms(self) -> tuple[Floats, Floats]:
        """The instants at which failures are expected, and how many at each."""
        times, weights = self.solution.atoms
        within = times <= self._horizon * (1 + INSTANT)
        return np.minimum(times[within], self._horizon), weights[within]

    def breakpoints(self) -> Floats:
        """The times of every jump, and of the sharpest corners."""
        times = self.solution.breakpoints
        return np.minimum(times[times <= self._horizon * (1 + INSTANT)], self._horizon)

    def failures(self) -> float:
        sudden = float(self.failure_atoms()[1].sum())
        return sudden + self.solution.intensity.integral(self._horizon)

    def downtime(self) -> float:
        return self.solution.down.integral(self._horizon)


@dataclass(frozen=True)
class _Solution:
    down: Curve
    up: Curve
    intensity: Curve
    atoms: Atoms
    breakpoints: Floats
    failures: Measure
    resolution: Resolution

    def probes(self) -> Floats:
        edges = distinct(np.concatenate([self.down.edges, self.up.edges, self.intensity.edges]))
        return np.asarray((edges[1:] + edges[:-1]) / 2)[np.diff(edges) > 1e-9 * edges[1:]]

    def imbalance(self) -> float:
        """Down and up come from different integrals, so their sum shows the error built up."""
        t = self.probes()
        return float(np.abs(self.down(t) + self.up(t) - 1).max())

    def deepest_dip(self) -> float:
        """The least ratio of a result to the highest value that it had before."""
        t = self.probes()
        results = np.array([self.down(t), self.up(t), t * self.intensity(t)])
        highest = np.maximum.accumulate(results, axis=1)
        return float((results[highest > 0] / highest[highest > 0]).min())


def _solve(
    life: Lifetime,
    outage: Sequence[Lifetime],
    horizon: float,
    cycles: float,
    first: Lifetime | None,
) -> _Solution:
    """Tighten the tolerances until the solution passes its checks."""
    # An error in one cycle is made again in each of the others.
    tolerance = float(np.clip(2e-4 / max(cycles, 1), _FINEST_TOLERANCE, 1e-6))
    resolution = Resolution(horizon, horizon, tolerance)
    floor, retries = _SHALLOW, 2
    while True:
        solution = _solve_once(life, outage, resolution, floor, first)
        dip = solution.deepest_dip()
        if floor > max(dip, resolution.floor):
            floor = max(dip**2, resolution.floor)
        elif solution.imbalance() <= _MAX_IMBALANCE:
            return solution
        elif retries and resolution.tolerance > _FINEST_TOLERANCE:
            retries -= 1
            resolution = replace(resolution, tolerance=resolution.tolerance / 30)
        else:
            raise OutOfReach("its renewal equation cannot be solved to four digits")


def _solve_once(
    life: Lifetime,
    outage: Sequence[Lifetime],
    resolution: Resolution,
    floor: float,
    first: Lifetime | None,
) -> _Solution:
    coarse = replace(resolution, floor=floor)
    working = measure.tabulate(life, resolution)
    waiting = _sum_of(outage, resolution, coarse)
    starts = _renewals(convolve(working.distribution, waiting.distribution, coarse), coarse)
    if first is None:
        failures = convolve(starts, working.distribution, resolution)
        running = convolved(starts, working.survival, resolution)
    else:
        # The first failure, and any number of whole cycles after it.
        opening = measure.tabulate(first, resolution)
        failures = convolve(starts, opening.distribution, resolution)
        repairs = convolve(failures, waiting.distribution, resolution)
        running = Formula.of(opening.survival) + convolved(repairs, working.survival, resolution)
    down = convolved(failures, waiting.survival, resolution).tabulate(resolution)
    up = running.tabulate(resolution)
    corners = [failures.atoms.times, *failures.density.corners, *down.corners, *up.corners]
    breakpoints = distinct(np.concatenate(corners))
    return _Solution(
        down.curve,
        up.curve,
        failures.density.curve,
        failures.atoms,
        breakpoints,
        failures,
        resolution,
    )


def _sum_of(stages: Sequence[Lifetime], resolution: Resolution, coarse: Resolution) -> Tables:
    """The tables of a sum of durations."""
    if not stages:
        return Tables(measure.unit_atom(resolution), measure.ZERO.tabulate(resolution))
    distribution, survival = measure.tabulate(stages[0], resolution)
    for stage in stages[1:]:
        tables = measure.tabulate(stage, resolution)
        unfinished = Formula.of(survival) + convolved(distribution, tables.survival, resolution)
        survival = unfinished.tabulate(resolution)
        distribution = convolve(distribution, tables.distribution, coarse)
    return Tables(distribution, survival)


def _renewals(cycle: Measure, resolution: Resolution) -> Measure:
    """When the component is new: 1 + C + C² + ... = (1 + C)(1 + C²)(1 + C⁴)..."""
    starts, cycles = measure.unit_atom(resolution), cycle
    for _ in range(_MAX_DOUBLINGS):
        starts = measure.plus_convolution(starts, cycles, resolution)
        if cycles.mass() ** 2 < resolution.tolerance * resolution.floor:
            return starts
        cycles = convolve(cycles, cycles, resolution)
    raise OutOfReach("it fails too many times in one mission")
