"""Any continuous distribution of scipy.stats as a law."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from analytic.arguments import Floats
from analytic.laws.law import Law

# Where a family's density has a corner inside its support, before loc and scale.
_CORNERS: dict[str, Callable[[dict[str, float]], list[float]]] = {
    "triang": lambda shapes: [shapes["c"]],
    "trapezoid": lambda shapes: [shapes["c"], shapes["d"]],
    "loglaplace": lambda _: [1.0],
    "crystalball": lambda shapes: [-shapes["beta"]],
    **dict.fromkeys(
        ["laplace", "laplace_asymmetric", "dgamma", "dweibull", "gennorm"], lambda _: [0.0]
    ),
}


@dataclass(frozen=True)
class Scipy(Law):
    """A frozen continuous scipy.stats distribution. A draw below zero counts as zero."""

    frozen: Any

    def __post_init__(self) -> None:
        if not hasattr(getattr(self.frozen, "dist", None), "pdf"):
            raise ValueError(
                "expected a frozen continuous distribution, such as scipy.stats.fisk(3, scale=100)"
            )
        _, highest = self.frozen.support()
        if np.ndim(highest) or math.isnan(highest):
            raise ValueError(f"{self.frozen.dist.name} is not one law with these parameters")

    def mean(self) -> float:
        mean = self._moment(self.frozen.mean, super().mean)
        # Some of scipy's formulas stay finite when the mean diverges: Markov's inequality tells.
        return mean if mean >= 1e-9 * self.life_at(1e-9) else math.inf

    def sd(self) -> float:
        return math.inf if math.isinf(self.mean()) else self._moment(self.frozen.std, super().sd)

    def breakpoints(self) -> Floats:
        family = self.frozen.dist
        names = [*(family.shapes or "").replace(",", " ").split(), "loc", "scale"]
        given = dict(zip(names, self.frozen.args, strict=False)) | self.frozen.kwds
        standard = np.array(_CORNERS[family.name](given) if family.name in _CORNERS else [])
        corners = given.get("loc", 0.0) + given.get("scale", 1.0) * standard
        return np.union1d(super().breakpoints(), corners[corners > 0])

    def _moment(self, by_scipy: Callable[[], float], by_quadrature: Callable[[], float]) -> float:
        if self.unreliability(0.0) > 0:
            return by_quadrature()
        # scipy calls some divergent moments undefined; for a positive time they are infinite.
        with np.errstate(all="ignore"):
            value = float(by_scipy())
        return value if value >= 0 else math.inf

    def _reliability(self, t: Floats) -> Floats:
        return np.asarray(self.frozen.sf(t))

    def _unreliability(self, t: Floats) -> Floats:
        return np.asarray(self.frozen.cdf(t))

    def _density(self, t: Floats) -> Floats:
        density = self.frozen.pdf(t)
        return np.where(np.isnan(density), 0.0, density)  # Far out, some formulas give inf × 0.

    def _time_at(self, failed: Floats, surviving: Floats) -> Floats:
        times: Floats = np.where(failed < 0.5, self.frozen.ppf(failed), self.frozen.isf(surviving))
        return np.maximum(times, 0.0)


@dataclass(frozen=True)
class RandomVariable(Law):
    """One of SciPy's newer objects, such as a ``Mixture``. A draw below zero counts as zero.

    Its moments are found here, since SciPy's own quadrature does not say when it fails.
    """

    variable: Any

    def breakpoints(self) -> Floats:
        parts = getattr(self.variable, "components", [self.variable])
        ends = np.maximum(np.ravel([part.support() for part in parts]), 0.0)
        return np.unique(ends[np.isfinite(ends)])

    def _reliability(self, t: Floats) -> Floats:
        return _tail(self.variable, t, is_upper=True)

    def _unreliability(self, t: Floats) -> Floats:
        return _tail(self.variable, t, is_upper=False)

    def _density(self, t: Floats) -> Floats:
        density = self.variable.pdf(t)
        return np.where(np.isnan(density), 0.0, density)

    def _time_at(self, failed: Floats, surviving: Floats) -> Floats:
        early, late = self.variable.icdf(failed), self.variable.iccdf(surviving)
        times: Floats = np.where(failed < 0.5, early, late)
        return np.maximum(times, 0.0)


def _tail(variable: Any, t: Floats, *, is_upper: bool) -> Floats:
    """SciPy integrates a truncated density at each time, which is far too slow for renewals."""
    inner = getattr(variable, "_dist", None)
    match type(variable).__name__:
        case "Mixture":
            tails = [_tail(part, t, is_upper=is_upper) for part in variable.components]
            return np.asarray(variable.weights @ tails)
        case "ShiftedScaledDistribution" if inner and variable.scale > 0:
            return _tail(inner, (t - variable.loc) / variable.scale, is_upper=is_upper)
        case "TruncatedDistribution" if inner:
            low, high = variable.support()
            t = np.clip(t, low, high)
            kept = _between(inner, t, high) if is_upper else _between(inner, low, t)
            return kept / _between(inner, low, high)
    return np.asarray(variable.ccdf(t) if is_upper else variable.cdf(t))


def _between(variable: Any, start: Floats, end: Floats) -> Floats:
    """From whichever tail holds the digits."""
    before = variable.cdf(start)
    late = variable.ccdf(start) - variable.ccdf(end)
    return np.asarray(np.where(before < 0.5, variable.cdf(end) - before, late))
