"""The renewal equation, solved by doubling the number of cycles."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analytic.convolution.atoms import Atoms
from analytic.convolution.curve import Array, Curve
from analytic.convolution.fitting import Resolution, distinct
from analytic.convolution.lifetime import Lifetime, Tables, tabulate
from analytic.convolution.measure import (
    ZERO,
    Formula,
    Measure,
    at_once,
    convolve,
    spread,
    with_repeat,
)
from analytic.effort import OutOfReach

_MOST_IMBALANCE = 3e-5
_MOST_DOUBLINGS = 40
_FINEST_TOLERANCE = 1e-11
# While no result dips below this share of its earlier values, the tails of cycles do not matter.
_SHALLOW = 1e-2


@dataclass(frozen=True)
class Solution:
    down: Curve
    up: Curve
    intensity: Curve
    atoms: Atoms
    breakpoints: Array

    def probes(self) -> Array:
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


def solve(life: Lifetime, outage: Sequence[Lifetime], horizon: float, cycles: float) -> Solution:
    """Tighten the tolerances until the solution passes its checks."""
    # An error in one cycle is made again in each of the others.
    tolerance = float(np.clip(2e-4 / max(cycles, 1), _FINEST_TOLERANCE, 1e-6))
    resolution = Resolution(horizon, horizon, tolerance)
    floor, retries = _SHALLOW, 2
    while True:
        solution = _solve_once(life, outage, resolution, floor)
        dip = solution.deepest_dip()
        if floor > max(dip, resolution.floor):
            floor = max(dip**2, resolution.floor)
        elif solution.imbalance() <= _MOST_IMBALANCE:
            return solution
        elif retries and resolution.tolerance > _FINEST_TOLERANCE:
            retries -= 1
            resolution = replace(resolution, tolerance=resolution.tolerance / 30)
        else:
            raise OutOfReach("its renewal equation cannot be solved to four digits")


def _solve_once(
    life: Lifetime, outage: Sequence[Lifetime], resolution: Resolution, floor: float
) -> Solution:
    coarse = replace(resolution, floor=floor)
    working = tabulate(life, resolution)
    waiting = _in_turn(outage, resolution, coarse)
    starts = _renewals(convolve(working.ending, waiting.ending, coarse), coarse)
    failures = convolve(starts, working.ending, resolution)
    down = spread(failures, waiting.survival, resolution).tabulate(resolution)
    up = spread(starts, working.survival, resolution).tabulate(resolution)
    corners = [failures.atoms.times, *failures.density.corners, *down.corners, *up.corners]
    breakpoints = distinct(np.concatenate(corners))
    return Solution(down.curve, up.curve, failures.density.curve, failures.atoms, breakpoints)


def _in_turn(stages: Sequence[Lifetime], resolution: Resolution, coarse: Resolution) -> Tables:
    """The tables of a sum of durations."""
    if not stages:
        return Tables(at_once(resolution), ZERO.tabulate(resolution))
    ending, survival = tabulate(stages[0], resolution)
    for stage in stages[1:]:
        tables = tabulate(stage, resolution)
        unfinished = Formula.of(survival) + spread(ending, tables.survival, resolution)
        survival = unfinished.tabulate(resolution)
        ending = convolve(ending, tables.ending, coarse)
    return Tables(ending, survival)


def _renewals(cycle: Measure, resolution: Resolution) -> Measure:
    """When the component is new: 1 + C + C² + ... = (1 + C)(1 + C²)(1 + C⁴)..."""
    starts, cycles = at_once(resolution), cycle
    for _ in range(_MOST_DOUBLINGS):
        starts = with_repeat(starts, cycles, resolution)
        if cycles.mass() ** 2 < resolution.tolerance * resolution.floor:
            return starts
        cycles = convolve(cycles, cycles, resolution)
    raise OutOfReach("it fails too many times in one mission")
