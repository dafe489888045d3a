"""A non-negative function of time as piecewise polynomials, and its adaptive tabulation.

The polynomials give the logarithm of the value, so that tiny values keep their relative accuracy.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike, NDArray

from analytic.arguments import Floats
from analytic.effort import OutOfReach, check_time
from analytic.quadrature import gauss_rule

Indices = NDArray[np.intp]

# Times this close, relatively, are one instant.
INSTANT = 1e-12
TINY = 1e-300
LOG_OF_ZERO = -1e4
_BESIDE = 1e-9

Function = Callable[[Floats], Floats]

MAX_PANELS = 200_000
_DEGREE = 12
_NODES = -np.cos(np.pi * np.arange(_DEGREE + 1) / _DEGREE)
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE))
_TO_POWERS = np.transpose(
    [
        np.pad(chebyshev.cheb2poly(row), (0, _DEGREE - n))
        for n, row in enumerate(np.eye(_DEGREE + 1))
    ]
)
# How far rounding may have moved a time, relatively.
_ROUNDING = 1e-14
# Grading towards an anchor stops this close to it, relatively, and a power law takes over.
_SLIVER = 1e-10
_EARLY = np.array([1e-40, 1e-28, 1e-18, 1e-12, 1e-8, 1e-5, 1e-3, 1e-2, 1e-1])
_NONE = np.empty(0)


@dataclass(frozen=True)
class Curve:
    """On each panel, log(value) is a polynomial in x = (log(t - origin) - centre) / radius.

    Powers of t, which is how laws start, are straight lines in these coordinates.
    """

    edges: Floats
    # The latest time, at or before each panel, at which the function may not be smooth.
    anchors: Floats
    origins: Floats
    centres: Floats
    radii: Floats
    # One column for each panel, constant term first.
    coefficients: Floats

    def __call__(self, t: Floats) -> Floats:
        return self.on(self.panel_of(t), t)

    def after(self, t: ArrayLike) -> Floats:
        """The value after all that happens at t, held constant past the last edge."""
        times = np.clip(np.asarray(t, dtype=float), 0, self.edges[-1])
        panels = self.panel_of(times * (1 + INSTANT))
        return self.on(panels, np.maximum(times, self.edges[panels]))

    def panel_of(self, t: Floats) -> Indices:
        return np.searchsorted(self.edges[1:-1], t, side="right")

    def on(self, panels: Indices, t: Floats, offset: Floats | float = 0.0) -> Floats:
        """The value at t + offset, where an offset too small to change t still counts."""
        x = np.log(np.maximum(t - self.origins[panels] + offset, TINY))
        x -= self.centres[panels]
        x /= self.radii[panels]
        return np.exp(np.minimum(self.log_value(panels, x), 700))

    def log_value(self, panels: Indices, x: Floats) -> Floats:
        coefficients = self.coefficients[:, panels]
        total: Floats = coefficients[-1] * x
        for coefficient in coefficients[-2:0:-1]:
            total += coefficient
            total *= x
        total += coefficients[0]
        return total

    @cached_property
    def nonzero(self) -> NDArray[np.bool_]:
        """Which panels are not zero throughout."""
        return np.asarray(self.coefficients[0] > LOG_OF_ZERO / 2)

    @cached_property
    def peaks(self) -> Floats:
        """Maxima so narrow that sampling could step over them."""
        values = self(self.edges)
        tops = self.edges[1:-1][(values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:])]
        # Fits look at anchors anyway.
        tops = tops[tops - self.anchors[self.panel_of(tops)] > _BESIDE * tops]
        reach = np.array([[0.1], [0.03], [0.01], [0.003]])
        before, behind = (self.after(tops * (1 + side * reach)).min(axis=0) for side in (-1, 1))
        return np.asarray(tops[self(tops) > 20 * np.maximum(before, behind)])

    @cached_property
    def bulk(self) -> float:
        """A time around which much of the area lies."""
        return float(self.edges[np.argmax(self.edges * self(self.edges))])

    def integral(self, end: float = np.inf) -> float:
        panels = np.flatnonzero(self.nonzero & (self.edges[:-1] < end))
        near = self.edges[panels] - self.origins[panels]
        far = np.minimum(self.edges[panels + 1], end) - self.origins[panels]
        radii = np.log(far / np.where(near > 0, near, far)) / 2
        nodes, weights = gauss_rule(32)
        distances = far * np.exp(radii * (nodes[:, None] - 1))
        values = self.on(panels, self.origins[panels], distances) * distances
        # A panel that starts at its origin holds a pure power.
        powers = near == 0
        radii[powers] = 0.5 / (1 + self.coefficients[1, panels[powers]])
        return float(weights @ values @ radii)

    def stretched(self, factor: float) -> Self:
        """The density of factor × T, if this is the density of T."""
        coefficients = self.coefficients.copy()
        coefficients[0] -= np.log(factor)
        return replace(
            self,
            edges=self.edges * factor,
            anchors=self.anchors * factor,
            origins=self.origins * factor,
            centres=self.centres + np.log(factor),
            coefficients=coefficients,
        )


@dataclass(frozen=True)
class Resolution:
    """How far and how finely functions are tabulated."""

    horizon: float
    # A typical time. Curves are fitted from 1e-40 of it.
    scale: float
    tolerance: float
    # The tolerance is relative for a probability above this, and absolute below.
    floor: float = 1e-24

    @property
    def end(self) -> float:
        """A little past the horizon, so that what happens at the horizon has a panel."""
        return self.horizon * (1 + 1e-6)

    def first_edges(self) -> Floats:
        late = self.scale * 4.0 ** np.arange(np.log(self.horizon / self.scale) / np.log(4))
        return np.concatenate([self.scale * _EARLY, late])


class _Panels(NamedTuple):
    starts: Floats
    ends: Floats
    anchors: Floats

    def where(self, chosen: NDArray[np.bool_]) -> "_Panels":
        return _Panels(*(column[chosen] for column in self))

    def coordinates(self) -> tuple[Floats, Floats, Floats]:
        """Origins, centres and radii. A panel at its anchor is first tried as a smooth one."""
        origins = np.where(self.starts > self.anchors, self.anchors, 2 * self.starts - self.ends)
        low, high = np.log(self.starts - origins), np.log(self.ends - origins)
        return origins, (low + high) / 2, np.maximum((high - low) / 2, TINY)

    def split(self) -> "_Panels":
        near, far = self.starts - self.anchors, self.ends - self.anchors
        cuts = self.anchors + np.where(near > 0, np.sqrt(near * far), far / 32)
        return _Panels(np.r_[self.starts, cuts], np.r_[cuts, self.ends], np.tile(self.anchors, 2))


def distinct(times: Floats) -> Floats:
    """The times in order, one for each instant."""
    times = np.sort(times)
    return np.asarray(times[np.diff(times, prepend=-np.inf) > INSTANT * times])


def fit(
    function: Function,
    resolution: Resolution,
    anchors: Floats,
    hints: Floats = _NONE,
    *,
    is_density: bool = False,
) -> Curve:
    """The curve of a function that is smooth between anchors and may peak at the hints."""
    panels = _first_panels(resolution, anchors, hints)
    done = [np.zeros((_DEGREE + 4, 1))]
    done[0][1] = panels.starts[0]
    count = 0
    while panels.starts.size:
        check_time()
        count += panels.starts.size
        if count > MAX_PANELS:
            raise OutOfReach("its curves have too many jumps and peaks to tabulate")
        coefficients, good = _try_panels(function, panels, resolution, is_density)
        done.append(np.vstack([*panels, coefficients])[:, good])
        panels = panels.where(~good).split()
    table = np.hstack(done)
    table = table[:, np.argsort(table[0])]
    return _assemble(_Panels(*table[:3]), table[3:])


def fit_steps(function: Function, resolution: Resolution, jumps: Floats) -> Curve:
    """The curve of a function that is constant between its jumps."""
    edges = np.append(distinct(np.append(jumps[jumps < resolution.end], 0)), resolution.end)
    panels = _Panels(edges[:-1], edges[1:], edges[:-1])
    values = function((panels.starts + panels.ends) / 2)
    coefficients = np.zeros((2, values.size))
    coefficients[0] = np.where(values > 0, np.log(np.maximum(values, TINY)), LOG_OF_ZERO)
    return Curve(edges, panels.anchors, *panels.coordinates(), coefficients)


def _first_panels(resolution: Resolution, anchors: Floats, hints: Floats) -> _Panels:
    anchors = distinct(np.append(anchors[anchors < resolution.end], 0))
    extra = distinct(np.concatenate([resolution.first_edges(), hints]))
    extra = extra[(extra >= resolution.scale * _EARLY[0]) & (extra < resolution.horizon)]
    # An edge just behind an anchor would hide the anchor from the panel that follows.
    apart = np.equal(
        *np.searchsorted(anchors, np.outer([1 - 10 * _SLIVER, 1 + 10 * _SLIVER], extra))
    )
    edges = np.append(np.union1d(anchors[1:], extra[apart]), resolution.end)
    owners = np.searchsorted(anchors, edges[:-1], side="right") - 1
    return _Panels(edges[:-1], edges[1:], anchors[owners])


def _try_panels(
    function: Function, panels: _Panels, resolution: Resolution, is_density: bool
) -> tuple[Floats, NDArray[np.bool_]]:
    """Each panel's polynomial, and whether it is good enough."""
    origins, centres, radii = panels.coordinates()
    distances = np.exp(centres + radii * _NODES[:, None])
    times = origins + distances
    times[0] = panels.starts * (1 + _ROUNDING * (panels.starts == panels.anchors))
    times[-1] = panels.ends * (1 - _ROUNDING)
    values = function(times.ravel()).reshape(times.shape)
    if not np.isfinite(values).all():
        raise OutOfReach("one of its laws cannot be evaluated at every time")
    logs = np.log(np.maximum(values, TINY))
    series = _TO_CHEBYSHEV @ logs
    errors = np.abs(series[-2:]).sum(axis=0)

    sizes = (values * distances * 2 * radii if is_density else values).max(axis=0)
    slopes = np.abs(np.diff(logs, axis=0)) / np.maximum(
        np.diff(times, axis=0), _ROUNDING * times[1:]
    )
    rounding = _ROUNDING * (slopes * times[1:]).max(axis=0)
    allowed = resolution.tolerance * (1 + resolution.floor / np.maximum(sizes, TINY)) + rounding
    good = errors <= np.minimum(allowed, 0.05)

    coefficients = _TO_POWERS @ series
    narrowest = np.where(panels.starts == panels.anchors, _SLIVER, INSTANT)
    narrow = panels.ends - panels.starts < narrowest * panels.ends
    if is_density:
        # The first moments hold negligible mass, but the density at zero is still asked for.
        first = panels.ends <= resolution.scale * _EARLY[2]
        sizes = np.where(first, values.max(axis=0) * resolution.scale, sizes)
    negligible = sizes <= 0.1 * resolution.tolerance * resolution.floor
    coefficients[:, narrow | negligible] = 0
    coefficients[0, narrow] = logs[0, narrow]
    coefficients[0, negligible] = LOG_OF_ZERO
    return coefficients, good | narrow | negligible


def _assemble(panels: _Panels, coefficients: Floats) -> Curve:
    is_zero = coefficients[0] == LOG_OF_ZERO
    is_zero[0] = False
    kept = np.append(True, ~(is_zero[1:] & is_zero[:-1]))
    starts = panels.starts[kept]
    edges = np.append(starts, panels.ends[-1])
    panels = _Panels(starts, edges[1:], panels.anchors[kept])
    curve = Curve(edges, panels.anchors, *panels.coordinates(), coefficients[:, kept])
    _continue_to_anchors(curve)
    return curve


def _continue_to_anchors(curve: Curve) -> None:
    """Fill the sliver behind each anchor with the power law that the next panel starts on."""
    starts, ends = curve.edges[:-2], curve.edges[1:-1]
    is_sliver = (starts == 0) | (ends - starts < _SLIVER * ends)
    slivers = np.flatnonzero(is_sliver & (curve.origins[1:] == starts))
    level, further = curve.log_value(slivers + 1, np.array([[-1.0], [-0.5]]))
    slopes = 2 * (further - level) / curve.radii[slivers + 1]
    flat = np.abs(slopes) < 0.02
    # Behind a jump the sliver already holds the value at the anchor itself.
    chosen = ~flat | (slivers == 0)
    slivers = slivers[chosen]
    curve.origins[slivers] = starts[slivers]
    curve.centres[slivers] = np.log(ends[slivers] - starts[slivers])
    curve.radii[slivers] = 1
    curve.coefficients[:, slivers] = 0
    curve.coefficients[0, slivers] = level[chosen]
    curve.coefficients[1, slivers] = np.where(flat, 0, np.maximum(slopes, -0.99))[chosen]
