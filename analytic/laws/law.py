"""The base class of all laws, with numerical moments and quantiles for those with no formula."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Protocol, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from analytic.arguments import Floats, number, plain, probability
from analytic.effort import OutOfReach

_TAIL_SHARES = np.array([1e-12, 1e-8, 1e-4, 1e-2, 0.1, 0.5])
_TAIL_STRETCHES = 2.0 ** (2 ** np.arange(9))
_TOLERANCE = 1e-8

Values = TypeVar("Values", float, Floats)


class Lifetime(Protocol):
    """What the numerical methods need of a time to failure, which may be infinite."""

    def reliability(self, t: Floats, /) -> Floats: ...
    def unreliability(self, t: Floats, /) -> Floats: ...
    def density(self, t: Floats, /) -> Floats: ...
    def atoms(self) -> tuple[Floats, Floats]: ...
    def breakpoints(self) -> Floats: ...


class Law(ABC):
    """The law of a time T ≥ 0. A draw below zero counts as zero."""

    # The private methods take a flat array, and times from 0 to infinity.

    def reliability(self, t: Values) -> Values:
        """R(t) = P(T > t)."""
        return _at_times(self._reliability, t, before_zero=1.0)

    def unreliability(self, t: Values) -> Values:
        """F(t) = P(T ≤ t), with all its digits when it is small."""
        return _at_times(self._unreliability, t)

    def density(self, t: Values) -> Values:
        """The density of the continuous part; `atoms` gives the rest."""
        return _at_times(self._density, t)

    def hazard(self, t: Values) -> Values:
        """The density over R(t). It is infinite once nothing survives."""
        return _at_times(self._hazard, t)

    def cumulative_hazard(self, t: Values) -> Values:
        """-ln R(t)."""
        return _at_times(self._cumulative_hazard, t)

    def failure_between(self, start: ArrayLike, end: ArrayLike) -> float | Floats:
        """P(start < T ≤ end), for a unit that is new at time zero."""
        first, last = number("start", start), number("end", end)
        if np.any(last < first):
            raise ValueError("end must not come before start")
        return plain(probability_between(self, first, last))

    def quantile(self, p: Values) -> Values:
        """The first time by which the share p has failed."""
        return _apply(lambda failed: self._time_at(failed, 1 - failed), probability("p", p), p)

    def life_at(self, reliability: Values) -> Values:
        """The first time at which R(t) has fallen to this threshold: 0.9 gives the B10 life."""
        shares = probability("reliability", reliability)
        return _apply(lambda left: self._time_at(1 - left, left), shares, reliability)

    def mean(self) -> float:
        """The mean of T, which is the MTBF of a life."""
        if self.reliability(math.inf) > 0:
            return math.inf
        return _integral(self.reliability, _edges(self), "mean")

    def sd(self) -> float:
        """The standard deviation."""
        centre = self.mean()
        if math.isinf(centre):
            return math.inf

        # Every term is positive, where E[T²] - E[T]² would cancel.
        def spread(t: Floats) -> Floats:
            tail = np.where(t < centre, self.unreliability(t), self.reliability(t))
            return 2 * abs(t - centre) * tail

        edges = np.union1d(_edges(self), [centre])
        return math.sqrt(_integral(spread, edges, "standard deviation"))

    def atoms(self) -> tuple[Floats, Floats]:
        """The times that have a probability of their own, in order, and those probabilities."""
        at_zero = np.array([self.unreliability(0.0)])
        at_zero = at_zero[at_zero > 0]
        return np.zeros_like(at_zero), at_zero

    def breakpoints(self) -> Floats:
        """The times at which R or the density is not smooth, in order, atoms included."""
        ends = self.quantile(np.array([0.0, 1.0]))
        return np.unique(ends[np.isfinite(ends)])

    @abstractmethod
    def _reliability(self, t: Floats) -> Floats: ...

    @abstractmethod
    def _unreliability(self, t: Floats) -> Floats: ...

    @abstractmethod
    def _density(self, t: Floats) -> Floats: ...

    @abstractmethod
    def _time_at(self, failed: Floats, surviving: Floats) -> Floats:
        """The quantile. The two shares are complements, and the smaller one is exact."""

    def _hazard(self, t: Floats) -> Floats:
        surviving = self._reliability(t)
        return np.where(surviving > 0, self._density(t) / surviving, math.inf)

    def _cumulative_hazard(self, t: Floats) -> Floats:
        return minus_log(self._unreliability(t), self._reliability(t))

    def _set(self, **fields: object) -> None:
        """Fill a frozen law in, from its constructor."""
        vars(self).update(fields)


class HazardLaw(Law):
    """A law that is best stated by its hazard."""

    @abstractmethod
    def _hazard(self, t: Floats) -> Floats: ...

    @abstractmethod
    def _cumulative_hazard(self, t: Floats) -> Floats: ...

    def _reliability(self, t: Floats) -> Floats:
        return np.exp(-self._cumulative_hazard(t))

    def _unreliability(self, t: Floats) -> Floats:
        return -np.expm1(-self._cumulative_hazard(t))

    def _density(self, t: Floats) -> Floats:
        surviving = self._reliability(t)
        return np.where(surviving > 0, self._hazard(t) * surviving, 0.0)


def probability_between(life: Lifetime, young: Floats, old: Floats) -> Floats:
    """The probability of failing between two ages, from whichever tail is more accurate."""
    failed, late = life.unreliability(old), life.reliability(young) - life.reliability(old)
    return np.where(failed < 0.5, failed - life.unreliability(young), late)


def minus_log(failed: Floats, surviving: Floats) -> Floats:
    """-ln(surviving), from whichever of the two complements holds the digits."""
    return np.where(failed < 0.5, -np.log1p(-failed), -np.log(surviving))


def bisect(law: Law, failed: Floats, surviving: Floats, latest: Floats) -> Floats:
    """The quantile of a law with no formula for it, known to come by the latest time."""
    # Positive floats are ordered as their bits are, so 64 halvings find the very float.
    high = (latest + 0.0).view(np.int64)
    low = np.zeros_like(high)
    wanted = minus_log(failed, surviving)
    while np.any(low < high):
        middle = low + (high - low) // 2
        reached = law.cumulative_hazard(middle.view(np.float64)) >= wanted
        low, high = np.where(reached, low, middle + 1), np.where(reached, middle, high)
    return np.where((failed > 0) & (surviving > 0), high.view(np.float64), latest)


def _at_times(function: Callable[[Floats], Floats], t: Values, before_zero: float = 0.0) -> Values:
    def everywhere(times: Floats) -> Floats:
        return np.where(times < 0, before_zero, function(np.maximum(times, 0.0)))

    return _apply(everywhere, number("t", t), t)


def _apply(function: Callable[[Floats], Floats], checked: Floats, like: Values) -> Values:
    # Zeros and infinities are ordinary values here, and each formula picks its valid branch.
    with np.errstate(all="ignore"):
        return cast(Values, plain(function(checked.ravel()).reshape(np.shape(like))))


def _edges(law: Law) -> Floats:
    """Times between which the law is smooth and has one scale."""
    late = law.life_at(_TAIL_SHARES * law.reliability(0.0))
    body = np.concatenate([[0.0], law.breakpoints(), law.quantile(_TAIL_SHARES), late])
    body = body[np.isfinite(body)]
    return np.union1d(body, min(body.max(), 1e200) * _TAIL_STRETCHES)


def _integral(function: Callable[[Floats], Floats], edges: Floats, name: str) -> float:
    from scipy.integrate import tanhsinh  # Slow to import, and seldom needed.

    def on_panel(share: Floats, start: Floats, end: Floats) -> Floats:
        inside = np.minimum(start + share * (end - start), np.nextafter(end, 0))
        return (end - start) * function(inside)

    if len(edges) < 2:
        return 0.0
    panels = tanhsinh(on_panel, 0.0, 1.0, args=(edges[:-1], edges[1:]), minlevel=4, maxlevel=7)
    total = float(np.sum(panels.integral))
    error = np.nansum(panels.error) + np.ravel(panels.integral)[-1]
    if not error <= _TOLERANCE * total < math.inf:
        raise OutOfReach(f"the {name} of the law does not converge: it may be infinite")
    return total
