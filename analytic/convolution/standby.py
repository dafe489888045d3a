"""The life of a standby group that needs one unit and is never repaired."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from analytic.convolution.atoms import Atoms, gather, pair_sums
from analytic.convolution.curve import INSTANT, Array
from analytic.convolution.fitting import Resolution, distinct
from analytic.convolution.lifetime import Lifetime, Tables, formula_of, tabulate
from analytic.convolution.measure import Formula, Measure, constant, shifted, spread
from analytic.effort import OutOfReach

_TOLERANCE = 3e-7
_MOST_IMBALANCE = 2e-5
_ALL_TIMES = np.append(0, 2.0 ** np.arange(-100, 400))


class StandbyLife:
    """The units run in turn. A spare ages at `dormancy`, and is skipped if it has failed.

    A switch-over succeeds with probability `switch_success` if `switch` still works, and the
    group is lost if it does not.
    """

    def __init__(
        self,
        units: Sequence[Lifetime],
        *,
        dormancy: float = 0.0,
        switch_success: float = 1.0,
        switch: Lifetime | None = None,
    ) -> None:
        if not units:
            raise ValueError("a standby group needs at least one unit")
        if not (0 <= dormancy <= 1 and 0 <= switch_success <= 1):
            raise ValueError("dormancy and switch_success must lie between 0 and 1")
        self._resolution = resolution = _resolution_for(units)
        works, fails = _switching(switch_success, switch)
        # When the units so far are used up, with every switch-over a success.
        demand, survival = tabulate(units[0], resolution)
        running = Formula.of(survival)
        losses = []
        for unit in units[1:]:
            ready = formula_of(unit.reliability, unit, dormancy)
            spent = formula_of(unit.unreliability, unit, dormancy)
            losses.append(self._thinned(demand, fails * ready))
            ending, runs = self._run(self._thinned(demand, works), unit, dormancy)
            demand = self._total([ending, self._thinned(demand, spent)])
            running += runs
        self._failure = self._total([demand, *losses])
        self._reliability = running.tabulate(resolution).curve
        self._unreliability = self._by_then(self._failure).tabulate(resolution).curve
        self._check_balance()

    def reliability(self, t: ArrayLike) -> Array:
        return np.where(np.less(t, 0), 1.0, np.minimum(self._reliability.after(t), 1))[()]

    def unreliability(self, t: ArrayLike) -> Array:
        at_start = self._failure.atoms.weights[self._failure.atoms.times == 0].sum()
        early = at_start * np.equal(t, 0)
        return np.where(np.less_equal(t, 0), early, np.minimum(self._unreliability.after(t), 1))[()]

    def density(self, t: ArrayLike) -> Array:
        inside = np.greater_equal(t, 0) & np.less(t, self._resolution.horizon)
        return np.where(inside, self._failure.density.curve.after(t), 0.0)[()]

    def atoms(self) -> tuple[Array, Array]:
        return self._failure.atoms

    def breakpoints(self) -> Array:
        return distinct(np.concatenate([self._failure.atoms.times, *self._failure.density.corners]))

    def _run(self, start: Measure, unit: Lifetime, dormancy: float) -> tuple[Measure, Formula]:
        """When a spare called at `start` fails in service, and the chance that it is running.

        Called at s with a life x above dormancy × s, it fails at x + (1 - dormancy) × s.
        """
        tables = tabulate(unit, self._resolution)
        if dormancy == 1:
            return self._run_hot(start, tables)
        life, share = tables.ending, 1 - dormancy
        # Spares that were dead from the start are skipped.
        lives = Atoms(*(column[life.atoms.times > 0] for column in life.atoms))
        saved = start.stretched(share)
        density = spread(saved, life.density, self._resolution, share)
        density += shifted(lives, saved.density, (dormancy, 1))
        runs = spread(saved, tables.survival, self._resolution, share)
        if dormancy:
            limits = [start.atoms.times, *start.density.corners[:1], unit.breakpoints() / dormancy]
            jumps = replace(constant(1), corners=(np.concatenate(limits),))
            density, runs = density * jumps, runs * jumps
        in_time = np.less.outer(dormancy * start.atoms.times * (1 + INSTANT), lives.times).ravel()
        times = pair_sums(saved.atoms.times, lives.times)
        atoms = gather(Atoms(times, np.outer(start.atoms.weights, lives.weights).ravel() * in_time))
        return Measure(atoms, density.tabulate(self._resolution, is_density=True)), runs

    def _run_hot(self, start: Measure, unit: Tables) -> tuple[Measure, Formula]:
        called = Formula.of(self._by_then(start).tabulate(self._resolution))
        times, weights = unit.ending.atoms
        earlier = called.function(times * (1 - 2 * INSTANT)) * (times > 0)
        density = (Formula.of(unit.ending.density) * called).tabulate(
            self._resolution, is_density=True
        )
        ending = Measure(gather(Atoms(times, weights * earlier)), density)
        return ending, Formula.of(unit.survival) * called

    def _by_then(self, measure: Measure) -> Formula:
        return spread(measure, constant(1).tabulate(self._resolution), self._resolution)

    def _thinned(self, measure: Measure, chance: Formula) -> Measure:
        times, weights = measure.atoms
        atoms = gather(Atoms(times, weights * chance.function(times * (1 + INSTANT))))
        density = (Formula.of(measure.density) * chance).tabulate(self._resolution, is_density=True)
        return Measure(atoms, density)

    def _total(self, measures: Sequence[Measure]) -> Measure:
        first, *others = (Formula.of(measure.density) for measure in measures)
        density = sum(others, first).tabulate(self._resolution, is_density=True)
        return Measure(gather(*(measure.atoms for measure in measures)), density)

    def _check_balance(self) -> None:
        """The two probabilities come from different integrals, so their sum is a test."""
        edges = self._reliability.edges
        t = (edges[1:] + edges[:-1]) / 2
        imbalance = self._reliability.after(t) + self._unreliability.after(t) - 1
        if not np.abs(imbalance).max() <= _MOST_IMBALANCE:
            raise OutOfReach("the lives of its units cannot be added up to four digits")


def _switching(success: float, switch: Lifetime | None) -> tuple[Formula, Formula]:
    """The chances that a switch-over at time t works and that it fails."""
    if switch is None:
        return constant(success), constant(1 - success)
    works, broken = formula_of(switch.reliability, switch), formula_of(switch.unreliability, switch)
    return constant(success) * works, constant(1 - success) + constant(success) * broken


def _resolution_for(units: Sequence[Lifetime]) -> Resolution:
    """From the shortest median life to a time when every unit that can fail has."""
    medians, ends = [], []
    for unit in units:
        survival = formula_of(unit.reliability, unit).function(_ALL_TIMES)
        to_come = survival - survival[-1]
        if to_come[0] > 0:
            last = np.argmax(to_come <= 1e-36 + 1e-16 * survival[-1])
            areas = to_come * _ALL_TIMES
            if areas[np.argmax(to_come <= 1e-28)] > 1e-6 * areas.sum():
                raise OutOfReach("the life of one of its units has too long a tail")
            medians.append(_ALL_TIMES[np.argmax(to_come <= to_come[0] / 2)])
            ends.append(_ALL_TIMES[last])
        ends.append(np.max(unit.breakpoints(), initial=0, where=np.isfinite(unit.breakpoints())))
    scale = float(min(medians, default=1))
    return Resolution(2 * max(float(sum(ends)), scale), scale, _TOLERANCE)
