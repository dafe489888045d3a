"""Measures on the time axis, as atoms and a density. Adding two durations convolves them.

A ``Formula`` is a function that has yet to be tabulated, and a ``Shape`` is its table.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from analytic.arguments import Floats
from analytic.convolution import curve as curves
from analytic.convolution.curve import INSTANT, Curve, Function, Resolution, distinct
from analytic.convolution.integrals import convolve_curves, sum_shifted
from analytic.effort import OutOfReach, check_time
from analytic.laws.law import Lifetime

_MAX_PAIRS = 3_000_000
_MAX_LATTICE = 100_000
_ORDERS = 4
# Past this many, the milder corners are left for the fit to find.
_MAX_CORNERS = 256
_NO_TIMES = np.empty(0)

# Times where a curve is not smooth. Entry n holds those where derivative n may jump.
Corners = tuple[Floats, ...]


class Atoms(NamedTuple):
    """Single instants that carry weight."""

    times: Floats
    weights: Floats


def gather(*groups: Atoms, end: float = np.inf) -> Atoms:
    """All the atoms before the end, in order, one for each instant."""
    times, weights = (np.concatenate(column) for column in zip(*groups, strict=True))
    kept = (times < end) & (weights != 0)
    instants = distinct(times[kept])
    places = np.searchsorted(instants, times[kept], side="right") - 1
    return Atoms(instants, np.bincount(places, weights[kept], instants.size).astype(float))


def pair_sums(first: Floats, second: Floats) -> Floats:
    check_time()
    if first.size * second.size > _MAX_PAIRS:
        raise OutOfReach("its fixed and empirical durations add up in too many different ways")
    return np.add.outer(first, second).ravel()


def convolve_atoms(first: Atoms, second: Atoms, end: float) -> Atoms:
    if first.times.size * second.times.size > _MAX_LATTICE:
        spacing = _lattice_step(np.concatenate([first.times, second.times]))
        if spacing is not None:
            return gather(_convolve_on_lattice(first, second, spacing), end=end)
    times = pair_sums(first.times, second.times)
    return gather(Atoms(times, np.outer(first.weights, second.weights).ravel()), end=end)


def _lattice_step(times: Floats) -> float | None:
    """A step that divides all the times, as one does for durations recorded to a few decimals."""
    for decimals in range(7):
        scaled = times * 10**decimals
        whole = np.rint(scaled)
        if 0 < whole.max() < 1e11 and np.allclose(scaled, whole, rtol=INSTANT, atol=0):
            step = int(np.gcd.reduce(whole.astype(np.int64)))
            return step / 10.0**decimals if whole.max() <= _MAX_LATTICE * step else None
    return None


def _convolve_on_lattice(first: Atoms, second: Atoms, spacing: float) -> Atoms:
    one, other = (
        np.bincount(np.rint(times / spacing).astype(int), weights)
        for times, weights in (first, second)
    )
    total = np.zeros(one.size + other.size - 1)
    for start in range(0, one.size, 1000):
        check_time()
        part = np.convolve(one[start : start + 1000], other)
        total[start : start + part.size] += part
    return Atoms(np.arange(total.size, dtype=np.float64) * spacing, total)


@dataclass(frozen=True)
class Shape:
    """A curve with the places where it is not smooth."""

    curve: Curve
    corners: Corners
    is_steps: bool = False

    @property
    def is_zero(self) -> bool:
        return not self.curve.nonzero.any()


@dataclass(frozen=True)
class Measure:
    atoms: Atoms
    density: Shape

    def mass(self) -> float:
        return float(self.atoms.weights.sum()) + self.density.curve.integral()

    def stretched(self, factor: float) -> "Measure":
        corners = tuple(times * factor for times in self.density.corners)
        density = Shape(self.density.curve.stretched(factor), corners)
        return Measure(Atoms(self.atoms.times * factor, self.atoms.weights), density)


@dataclass(frozen=True)
class Formula:
    """A function not yet tabulated, with what the fit must know of it."""

    function: Function
    corners: Corners = ()
    peaks: tuple[Floats, ...] = ()
    is_steps: bool = False

    @staticmethod
    def of(shape: Shape) -> "Formula":
        is_steps = shape.is_steps or shape.is_zero
        return Formula(shape.curve, shape.corners, (shape.curve.peaks,), is_steps)

    def __add__(self, other: "Formula") -> "Formula":
        return self._joined(other, lambda t: self.function(t) + other.function(t))

    def __mul__(self, other: "Formula") -> "Formula":
        return self._joined(other, lambda t: self.function(t) * other.function(t))

    def _joined(self, other: "Formula", function: Function) -> "Formula":
        corners = tuple(
            np.concatenate([_NO_TIMES, *self.corners[n : n + 1], *other.corners[n : n + 1]])
            for n in range(_ORDERS)
        )
        is_steps = self.is_steps and other.is_steps
        return Formula(function, corners, self.peaks + other.peaks, is_steps)

    def tabulate(self, resolution: Resolution, *, is_density: bool = False) -> Shape:
        corners: Corners = ()
        for times in self.corners:
            times = distinct(times[times < resolution.end])
            if corners and times.size * len(corners) ** 2 > _MAX_CORNERS:
                break
            corners += (times,)
        anchors = np.concatenate([_NO_TIMES, *corners])
        if self.is_steps:
            curve = curves.fit_steps(self.function, resolution, anchors)
        else:
            peaks = np.concatenate([_NO_TIMES, *self.peaks])
            curve = curves.fit(self.function, resolution, anchors, peaks, is_density=is_density)
        return Shape(curve, corners if curve.nonzero.any() else (), self.is_steps)

    def with_atoms(self, atoms: Atoms, resolution: Resolution) -> Measure:
        """The measure of which this is the density."""
        return Measure(atoms, self.tabulate(resolution, is_density=True))


ZERO = Formula(np.zeros_like, is_steps=True)


def constant(value: float) -> Formula:
    return Formula(lambda t: np.full_like(t, value), (np.zeros(1),), is_steps=True)


def shifted(atoms: Atoms, shape: Shape, shares: tuple[float, float] | None = None) -> Formula:
    """The shape started at each atom, or at each that lies between the two shares of t."""
    if shape.is_zero or not atoms.times.size:
        return ZERO

    def function(t: Floats) -> Floats:
        limits = None if shares is None else (shares[0] * t, shares[1] * t)
        return sum_shifted(atoms.times, atoms.weights, shape.curve, t, limits)

    corners = tuple(_all_sums(atoms.times, times) for times in shape.corners)
    if shape.is_steps:
        return Formula(function, corners, is_steps=True)
    # Any shape is a narrow peak when it starts late enough.
    late = atoms.times[atoms.times > 300 * shape.curve.bulk] + shape.curve.bulk
    return Formula(function, corners, (_all_sums(atoms.times, shape.curve.peaks), late))


def convolved(
    measure: Measure, shape: Shape, resolution: Resolution, share: float = 1.0
) -> Formula:
    """The convolution of a measure and a shape, over the measure's times up to share × t."""
    from_atoms = shifted(measure.atoms, shape, (0, share))
    density = measure.density
    if density.is_zero or shape.is_zero:
        return from_atoms
    corners = [_NO_TIMES] * _ORDERS
    for n, ours in enumerate(density.corners):
        for order, theirs in enumerate(shape.corners[: _ORDERS - n - 1], start=n + 1):
            corners[order] = np.append(corners[order], _all_sums(ours, theirs))
    peaks = pair_sums(np.append(density.curve.peaks, 0), np.append(shape.curve.peaks, 0))
    return from_atoms + Formula(
        lambda t: convolve_curves(density.curve, shape.curve, t, resolution, share),
        tuple(corners),
        (peaks,),
    )


def convolve(first: Measure, second: Measure, resolution: Resolution) -> Measure:
    atoms, density = _sum_of(first, second, resolution)
    return density.with_atoms(atoms, resolution)


def plus_convolution(first: Measure, second: Measure, resolution: Resolution) -> Measure:
    """The first measure, plus its convolution with the second."""
    atoms, density = _sum_of(first, second, resolution)
    return (Formula.of(first.density) + density).with_atoms(gather(first.atoms, atoms), resolution)


def unit_atom(resolution: Resolution) -> Measure:
    """A mass of 1 at time zero."""
    return Measure(Atoms(np.zeros(1), np.ones(1)), ZERO.tabulate(resolution))


def _sum_of(first: Measure, second: Measure, resolution: Resolution) -> tuple[Atoms, Formula]:
    density = convolved(first, second.density, resolution) + shifted(second.atoms, first.density)
    return convolve_atoms(first.atoms, second.atoms, resolution.end), density


def _all_sums(first: Floats, second: Floats) -> Floats:
    one, other = (Atoms(times, np.ones(times.size)) for times in (first, second))
    return convolve_atoms(one, other, np.inf).times


class Tables(NamedTuple):
    """A lifetime's distribution and its survival function."""

    distribution: Measure
    survival: Shape


def formula_of(method: Callable[[Floats], Any], lifetime: Lifetime, speed: float = 1.0) -> Formula:
    """One of a lifetime's methods as a function of time, when it ages at the given speed."""

    def function(t: Floats) -> Floats:
        with np.errstate(over="ignore", under="ignore"):
            return np.asarray(method(speed * t), dtype=float)

    corners = np.append(lifetime.breakpoints() / speed if speed else [], 0.0)
    return Formula(function, (corners,), is_steps=not speed)


def tabulate(lifetime: Lifetime, resolution: Resolution) -> Tables:
    atoms = gather(Atoms(*lifetime.atoms()), end=resolution.end)
    reliability = formula_of(lifetime.reliability, lifetime)
    survival = reliability.tabulate(resolution)
    # Survival only falls, so its panels cannot have stepped over a peak of the density.
    edges = survival.curve.edges
    function = formula_of(lifetime.density, lifetime).function
    if not function((edges[1:] + edges[:-1]) / 2).any():
        steps = Formula(reliability.function, reliability.corners, is_steps=True)
        return Tables(Measure(atoms, ZERO.tabulate(resolution)), steps.tabulate(resolution))
    density = Formula(function, reliability.corners, (_landmarks(survival),))
    return Tables(density.with_atoms(atoms, resolution), survival)


def _landmarks(survival: Shape) -> Floats:
    """The ends of the panels over which a noticeable share is lost."""
    edges = survival.curve.edges
    return np.asarray(edges[1:][-np.diff(survival.curve(edges)) > 1e-6])
