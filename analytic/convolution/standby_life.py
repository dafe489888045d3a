"""The life of a standby group that needs one unit and is never repaired."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from analytic.arguments import Floats
from analytic.convolution import measure as measures
from analytic.convolution.curve import INSTANT, Resolution, distinct
from analytic.convolution.measure import Atoms, Formula, Measure, constant, formula_of, gather
from analytic.effort import OutOfReach
from analytic.laws.law import Lifetime

_TOLERANCE = 3e-7
_MAX_IMBALANCE = 2e-5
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
        running, failure, excess = self._add_units(units, dormancy, switch_success, switch)
        self._reliability = running.tabulate(resolution).curve
        self._densities = failure.density, excess.density
        self._totals = [
            self._cumulative(part).tabulate(resolution).curve for part in (failure, excess)
        ]
        net = gather(failure.atoms, Atoms(excess.atoms.times, -excess.atoms.weights))
        self._atoms = Atoms(*(column[net.weights > 0] for column in net))
        self._check_balance()

    def reliability(self, t: ArrayLike) -> Floats:
        return np.where(np.less(t, 0), 1.0, np.minimum(self._reliability.after(t), 1))[()]

    def unreliability(self, t: ArrayLike) -> Floats:
        early = self._atoms.weights[self._atoms.times == 0].sum() * np.equal(t, 0)
        failed, excess = (curve.after(t) for curve in self._totals)
        return np.where(np.less_equal(t, 0), early, np.clip(failed - excess, 0, 1))[()]

    def density(self, t: ArrayLike) -> Floats:
        inside = np.greater_equal(t, 0) & np.less(t, self._resolution.horizon)
        failing, excess = (shape.curve.after(t) for shape in self._densities)
        return np.where(inside, np.maximum(failing - excess, 0), 0.0)[()]

    def atoms(self) -> tuple[Floats, Floats]:
        return self._atoms

    def breakpoints(self) -> Floats:
        corners = [times for shape in self._densities for times in shape.corners]
        return distinct(np.concatenate([self._atoms.times, *corners]))

    def _add_units(
        self, units: Sequence[Lifetime], dormancy: float, success: float, switch: Lifetime | None
    ) -> tuple[Formula, Measure, Measure]:
        """The probability of running, the measure of the group's failure, and its overcount.

        One switch serves every switch-over, so only its state at the latest one matters. `demand`
        is when the units so far have all failed, with the switch then sound. `lost` is the same
        had the group gone on past a broken switch. A broken switch fails the group at a demand
        with probability demand × broken - lost × sound. The second term is never more than the
        probability of an earlier failure.
        """
        sound, broken = _states_of(switch)
        succeeds = constant(success)
        demand, survival = measures.tabulate(units[0], self._resolution)
        lost = self._thinned(demand, constant(0))
        running, failures, excesses = Formula.of(survival), [], [lost]
        for place, unit in enumerate(units[1:], start=2):
            ready = formula_of(unit.reliability, unit, dormancy)
            spent = formula_of(unit.unreliability, unit, dormancy)
            fails = constant(1 - success) + succeeds * broken
            failures.append(self._thinned(demand, ready * fails))
            excesses.append(self._thinned(lost, ready * succeeds * sound))
            calls = self._total([demand, lost])
            if switch is not None and place < len(units):
                distribution, _ = self._run(self._thinned(calls, succeeds * broken), unit, dormancy)
                lost = self._total([distribution, self._thinned(lost, spent)])
            distribution, runs = self._run(self._thinned(calls, succeeds * sound), unit, dormancy)
            demand = self._total([distribution, self._thinned(demand, spent)])
            running += runs
        return running, self._total([demand, *failures]), self._total(excesses)

    def _run(self, start: Measure, unit: Lifetime, dormancy: float) -> tuple[Measure, Formula]:
        """When a spare called at `start` fails in service, and the probability that it runs.

        Called at s with a life x above dormancy × s, it fails at x + (1 - dormancy) × s.
        """
        tables = measures.tabulate(unit, self._resolution)
        if dormancy == 1:
            return self._run_hot(start, tables)
        life, share = tables.distribution, 1 - dormancy
        # Spares that were failed from the start are skipped.
        lives = Atoms(*(column[life.atoms.times > 0] for column in life.atoms))
        saved = start.stretched(share)
        density = measures.convolved(saved, life.density, self._resolution, share)
        density += measures.shifted(lives, saved.density, (dormancy, 1))
        runs = measures.convolved(saved, tables.survival, self._resolution, share)
        if dormancy:
            limits = [start.atoms.times, *start.density.corners[:1], unit.breakpoints() / dormancy]
            jumps = replace(constant(1), corners=(np.concatenate(limits),))
            density, runs = density * jumps, runs * jumps
        in_time = np.less.outer(dormancy * start.atoms.times * (1 + INSTANT), lives.times).ravel()
        times = measures.pair_sums(saved.atoms.times, lives.times)
        atoms = gather(Atoms(times, np.outer(start.atoms.weights, lives.weights).ravel() * in_time))
        return density.with_atoms(atoms, self._resolution), runs

    def _run_hot(self, start: Measure, unit: measures.Tables) -> tuple[Measure, Formula]:
        called = Formula.of(self._cumulative(start).tabulate(self._resolution))
        times, weights = unit.distribution.atoms
        earlier = called.function(times * (1 - 2 * INSTANT)) * (times > 0)
        density = Formula.of(unit.distribution.density) * called
        distribution = density.with_atoms(gather(Atoms(times, weights * earlier)), self._resolution)
        return distribution, Formula.of(unit.survival) * called

    def _cumulative(self, measure: Measure) -> Formula:
        return measures.convolved(measure, constant(1).tabulate(self._resolution), self._resolution)

    def _thinned(self, measure: Measure, factor: Formula) -> Measure:
        times, weights = measure.atoms
        atoms = gather(Atoms(times, weights * factor.function(times * (1 + INSTANT))))
        return (Formula.of(measure.density) * factor).with_atoms(atoms, self._resolution)

    def _total(self, parts: Sequence[Measure]) -> Measure:
        first, *others = (Formula.of(measure.density) for measure in parts)
        atoms = gather(*(measure.atoms for measure in parts))
        return sum(others, first).with_atoms(atoms, self._resolution)

    def _check_balance(self) -> None:
        """The two probabilities come from different integrals, so their sum is a test."""
        edges = self._reliability.edges
        t = (edges[1:] + edges[:-1]) / 2
        imbalance = self._reliability.after(t) + self.unreliability(t) - 1
        if not np.abs(imbalance).max() <= _MAX_IMBALANCE:
            raise OutOfReach("the lives of its units cannot be added up to four digits")


def _states_of(switch: Lifetime | None) -> tuple[Formula, Formula]:
    """The probabilities that the switch is sound at time t and that it is broken."""
    if switch is None:
        return constant(1), constant(0)
    return formula_of(switch.reliability, switch), formula_of(switch.unreliability, switch)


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
