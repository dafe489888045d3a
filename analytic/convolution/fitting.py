"""Tabulate a function as a curve, splitting each panel until its error is small enough."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from analytic.convolution.curve import INSTANT, LOG_OF_ZERO, TINY, Array, Curve
from analytic.effort import OutOfReach, check_time

Function = Callable[[Array], Array]

MOST_PANELS = 200_000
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
class Resolution:
    """How far and how finely functions are followed."""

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

    def first_edges(self) -> Array:
        late = self.scale * 4.0 ** np.arange(np.log(self.horizon / self.scale) / np.log(4))
        return np.concatenate([self.scale * _EARLY, late])


class _Panels(NamedTuple):
    starts: Array
    ends: Array
    anchors: Array

    def where(self, chosen: NDArray[np.bool_]) -> "_Panels":
        return _Panels(*(column[chosen] for column in self))

    def coordinates(self) -> tuple[Array, Array, Array]:
        """Origins, centres and radii. A panel at its anchor is first tried as a smooth one."""
        origins = np.where(self.starts > self.anchors, self.anchors, 2 * self.starts - self.ends)
        low, high = np.log(self.starts - origins), np.log(self.ends - origins)
        return origins, (low + high) / 2, np.maximum((high - low) / 2, TINY)

    def split(self) -> "_Panels":
        near, far = self.starts - self.anchors, self.ends - self.anchors
        cuts = self.anchors + np.where(near > 0, np.sqrt(near * far), far / 32)
        return _Panels(np.r_[self.starts, cuts], np.r_[cuts, self.ends], np.tile(self.anchors, 2))


def distinct(times: Array) -> Array:
    """The times in order, one for each instant."""
    times = np.sort(times)
    return np.asarray(times[np.diff(times, prepend=-np.inf) > INSTANT * times])


def fit(
    function: Function,
    resolution: Resolution,
    anchors: Array,
    hints: Array = _NONE,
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
        if count > MOST_PANELS:
            raise OutOfReach("its curves have too many jumps and peaks to follow")
        coefficients, good = _try_panels(function, panels, resolution, is_density)
        done.append(np.vstack([*panels, coefficients])[:, good])
        panels = panels.where(~good).split()
    table = np.hstack(done)
    table = table[:, np.argsort(table[0])]
    return _assemble(_Panels(*table[:3]), table[3:])


def fit_steps(function: Function, resolution: Resolution, jumps: Array) -> Curve:
    """The curve of a function that is constant between its jumps."""
    edges = np.append(distinct(np.append(jumps[jumps < resolution.end], 0)), resolution.end)
    panels = _Panels(edges[:-1], edges[1:], edges[:-1])
    values = function((panels.starts + panels.ends) / 2)
    coefficients = np.zeros((2, values.size))
    coefficients[0] = np.where(values > 0, np.log(np.maximum(values, TINY)), LOG_OF_ZERO)
    return Curve(edges, panels.anchors, *panels.coordinates(), coefficients)


def _first_panels(resolution: Resolution, anchors: Array, hints: Array) -> _Panels:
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
) -> tuple[Array, NDArray[np.bool_]]:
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
    blur = _ROUNDING * (slopes * times[1:]).max(axis=0)
    allowed = resolution.tolerance * (1 + resolution.floor / np.maximum(sizes, TINY)) + blur
    good = errors <= np.minimum(allowed, 0.05)

    coefficients = _TO_POWERS @ series
    narrowest = np.where(panels.starts == panels.anchors, _SLIVER, INSTANT)
    narrow = panels.ends - panels.starts < narrowest * panels.ends
    if is_density:
        # The first moments hold no mass to speak of, but the density at zero is still asked for.
        first = panels.ends <= resolution.scale * _EARLY[2]
        sizes = np.where(first, values.max(axis=0) * resolution.scale, sizes)
    nothing = sizes <= 0.1 * resolution.tolerance * resolution.floor
    coefficients[:, narrow | nothing] = 0
    coefficients[0, narrow] = logs[0, narrow]
    coefficients[0, nothing] = LOG_OF_ZERO
    return coefficients, good | narrow | nothing


def _assemble(panels: _Panels, coefficients: Array) -> Curve:
    dead = coefficients[0] == LOG_OF_ZERO
    dead[0] = False
    kept = np.append(True, ~(dead[1:] & dead[:-1]))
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
