"""When something happens: atoms and a density. Adding two durations convolves them."""

from dataclasses import dataclass

import numpy as np

from analytic.convolution.atoms import Atoms, convolve_atoms, gather, pair_sums
from analytic.convolution.curve import Array, Curve
from analytic.convolution.fitting import Function, Resolution, distinct, fit, fit_steps
from analytic.convolution.quadrature import convolve_curves, sum_shifted

# Times where a curve is not smooth. Entry n holds those where derivative n may jump.
Corners = tuple[Array, ...]

_ORDERS = 4
# Past this many, the milder corners are left for the fit to find.
_MOST_CORNERS = 256
NO_TIMES = np.empty(0)


@dataclass(frozen=True)
class Shape:
    """A curve with the places where it is not smooth."""

    curve: Curve
    corners: Corners
    is_steps: bool = False

    @property
    def is_zero(self) -> bool:
        return not self.curve.alive.any()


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
    peaks: tuple[Array, ...] = ()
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
            np.concatenate([NO_TIMES, *self.corners[n : n + 1], *other.corners[n : n + 1]])
            for n in range(_ORDERS)
        )
        return Formula(
            function, corners, self.peaks + other.peaks, self.is_steps and other.is_steps
        )

    def tabulate(self, resolution: Resolution, *, is_density: bool = False) -> Shape:
        corners: Corners = ()
        for times in self.corners:
            times = distinct(times[times < resolution.end])
            if corners and times.size * len(corners) ** 2 > _MOST_CORNERS:
                break
            corners += (times,)
        anchors = np.concatenate([NO_TIMES, *corners])
        if self.is_steps:
            curve = fit_steps(self.function, resolution, anchors)
        else:
            peaks = np.concatenate([NO_TIMES, *self.peaks])
            curve = fit(self.function, resolution, anchors, peaks, is_density=is_density)
        return Shape(curve, corners if curve.alive.any() else (), self.is_steps)


ZERO = Formula(np.zeros_like, is_steps=True)


def constant(value: float) -> Formula:
    return Formula(lambda t: np.full_like(t, value), (np.zeros(1),), is_steps=True)


def shifted(atoms: Atoms, shape: Shape, shares: tuple[float, float] | None = None) -> Formula:
    """The shape started at each atom, or at each that lies between the two shares of t."""
    if shape.is_zero or not atoms.times.size:
        return ZERO

    def function(t: Array) -> Array:
        limits = None if shares is None else (shares[0] * t, shares[1] * t)
        return sum_shifted(atoms.times, atoms.weights, shape.curve, t, limits)

    corners = tuple(_all_sums(atoms.times, times) for times in shape.corners)
    if shape.is_steps:
        return Formula(function, corners, is_steps=True)
    # Any shape is a narrow peak when it starts late enough.
    late = atoms.times[atoms.times > 300 * shape.curve.bulk] + shape.curve.bulk
    return Formula(function, corners, (_all_sums(atoms.times, shape.curve.peaks), late))


def spread(measure: Measure, shape: Shape, resolution: Resolution, share: float = 1.0) -> Formula:
    """The shape started whenever the measure says, counting starts up to share × t."""
    from_atoms = shifted(measure.atoms, shape, (0, share))
    density = measure.density
    if density.is_zero or shape.is_zero:
        return from_atoms
    corners = [NO_TIMES] * _ORDERS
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
    density = _density_of_sum(first, second, resolution)
    return Measure(
        convolve_atoms(first.atoms, second.atoms, resolution.end),
        density.tabulate(resolution, is_density=True),
    )


def with_repeat(first: Measure, second: Measure, resolution: Resolution) -> Measure:
    """All that happens in the first, and all of it again a second duration later."""
    density = _density_of_sum(first, second, resolution)
    return Measure(
        gather(first.atoms, convolve_atoms(first.atoms, second.atoms, resolution.end)),
        (Formula.of(first.density) + density).tabulate(resolution, is_density=True),
    )


def at_once(resolution: Resolution) -> Measure:
    """What surely happens at time zero."""
    return Measure(Atoms(np.zeros(1), np.ones(1)), ZERO.tabulate(resolution))


def _density_of_sum(first: Measure, second: Measure, resolution: Resolution) -> Formula:
    return spread(first, second.density, resolution) + shifted(second.atoms, first.density)


def _all_sums(first: Array, second: Array) -> Array:
    one, other = (Atoms(times, np.ones(times.size)) for times in (first, second))
    return convolve_atoms(one, other, np.inf).times
