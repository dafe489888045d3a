"""A function of time that is never negative, stored so that tiny values keep their digits."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]

# Times this close, relatively, are one instant.
INSTANT = 1e-12
TINY = 1e-300
LOG_OF_ZERO = -1e4
_BESIDE = 1e-9

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)


@dataclass(frozen=True)
class Curve:
    """On each panel, log(value) is a polynomial in x = (log(t - origin) - centre) / radius.

    Powers of t, which is how laws start, are straight lines in these coordinates.
    """

    edges: Array
    # The latest time, at or before each panel, at which the function may not be smooth.
    anchors: Array
    origins: Array
    centres: Array
    radii: Array
    # One column for each panel, constant term first.
    coefficients: Array

    def __call__(self, t: Array) -> Array:
        return self.on(self.panel_of(t), t)

    def after(self, t: ArrayLike) -> Array:
        """The value after all that happens at t, held constant past the last edge."""
        times = np.clip(np.asarray(t, dtype=float), 0, self.edges[-1])
        panels = self.panel_of(times * (1 + INSTANT))
        return self.on(panels, np.maximum(times, self.edges[panels]))

    def panel_of(self, t: Array) -> Indices:
        return np.searchsorted(self.edges[1:-1], t, side="right")

    def on(self, panels: Indices, t: Array, offset: Array | float = 0.0) -> Array:
        """The value at t + offset, where an offset too small to change t still counts."""
        x = np.log(np.maximum(t - self.origins[panels] + offset, TINY))
        x -= self.centres[panels]
        x /= self.radii[panels]
        return np.exp(np.minimum(self.log_value(panels, x), 700))

    def log_value(self, panels: Indices, x: Array) -> Array:
        coefficients = self.coefficients[:, panels]
        total: Array = coefficients[-1] * x
        for coefficient in coefficients[-2:0:-1]:
            total += coefficient
            total *= x
        total += coefficients[0]
        return total

    @cached_property
    def alive(self) -> NDArray[np.bool_]:
        """Which panels are not zero throughout."""
        return np.asarray(self.coefficients[0] > LOG_OF_ZERO / 2)

    @cached_property
    def peaks(self) -> Array:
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
        panels = np.flatnonzero(self.alive & (self.edges[:-1] < end))
        near = self.edges[panels] - self.origins[panels]
        far = np.minimum(self.edges[panels + 1], end) - self.origins[panels]
        radii = np.log(far / np.where(near > 0, near, far)) / 2
        distances = far * np.exp(radii * (_NODES[:, None] - 1))
        values = self.on(panels, self.origins[panels], distances) * distances
        # A panel that starts at its origin holds a pure power.
        powers = near == 0
        radii[powers] = 0.5 / (1 + self.coefficients[1, panels[powers]])
        return float(_WEIGHTS @ values @ radii)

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
