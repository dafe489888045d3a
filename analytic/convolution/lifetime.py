"""What a convolution needs to know of a duration, and its tables."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from analytic.convolution.atoms import Atoms, gather
from analytic.convolution.curve import Array
from analytic.convolution.fitting import Resolution
from analytic.convolution.measure import ZERO, Formula, Measure, Shape


class Lifetime(Protocol):
    """A time to failure, which may be infinite."""

    def reliability(self, t: Array, /) -> ArrayLike: ...
    def unreliability(self, t: Array, /) -> ArrayLike: ...
    def density(self, t: Array, /) -> ArrayLike: ...
    def atoms(self) -> tuple[Array, Array]: ...
    def breakpoints(self) -> Array: ...


class Tables(NamedTuple):
    ending: Measure
    survival: Shape


def formula_of(method: Callable[[Array], Any], lifetime: Lifetime, pace: float = 1.0) -> Formula:
    """One of a lifetime's methods as a function of time, when it ages at the given pace."""

    def function(t: Array) -> Array:
        with np.errstate(over="ignore", under="ignore"):
            return np.asarray(method(pace * t), dtype=float)

    corners = np.append(lifetime.breakpoints() / pace if pace else [], 0.0)
    return Formula(function, (corners,), is_steps=not pace)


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
    return Tables(Measure(atoms, density.tabulate(resolution, is_density=True)), survival)


def _landmarks(survival: Shape) -> Array:
    """The ends of the panels over which a noticeable share is lost."""
    edges = survival.curve.edges
    return np.asarray(edges[1:][-np.diff(survival.curve(edges)) > 1e-6])
