"""The normal law, conditioned on being positive, and the lognormal law."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from analytic.arguments import Floats, finite, non_negative, positive, single
from analytic.laws.law import Law, bisect, minus_log


@dataclass(frozen=True, init=False)
class Normal(Law):
    """A normal law conditioned on being positive. ``mean`` and ``sd`` are those before that."""

    mu: float
    sigma: float

    def __init__(self, mean: float, sd: float) -> None:
        self._set(mu=single(non_negative, "mean", mean), sigma=single(positive, "sd", sd))

    def __repr__(self) -> str:
        return f"Normal(mean={self.mu}, sd={self.sigma})"

    def mean(self) -> float:
        return self.mu + self.sigma * self._shift

    def sd(self) -> float:
        return self.sigma * math.sqrt(1 - self._shift * (self._shift + self.mu / self.sigma))

    @property
    def _kept(self) -> float:
        return float(special.ndtr(self.mu / self.sigma))

    @property
    def _shift(self) -> float:
        """How far the conditioning moves the mean, in standard deviations."""
        return self.sigma * self.density(0.0)

    def _score(self, t: Floats) -> Floats:
        return (t - self.mu) / self.sigma

    def _reliability(self, t: Floats) -> Floats:
        return special.ndtr(-self._score(t)) / self._kept

    def _unreliability(self, t: Floats) -> Floats:
        cut = special.ndtr(-self.mu / self.sigma)
        failed: Floats = np.minimum((special.ndtr(self._score(t)) - cut) / self._kept, 1.0)
        # Near zero that is a difference of near equals, so the density is integrated instead.
        early = t / self.sigma * (1 + self.mu / self.sigma) < 0.01
        nodes = 0.5 + math.sqrt(0.15) * np.array([-1.0, 0.0, 1.0])
        weights = np.array([5.0, 8.0, 5.0]) / 18
        failed[early] = t[early] * (self._density(np.outer(t[early], nodes)) @ weights)
        return failed

    def _density(self, t: Floats) -> Floats:
        return _bell(self._score(t)) / (self.sigma * self._kept)

    def _hazard(self, t: Floats) -> Floats:
        return _standard_hazard(self._score(t)) / self.sigma

    def _cumulative_hazard(self, t: Floats) -> Floats:
        failed = self._unreliability(t)
        late = math.log(self._kept) - special.log_ndtr(-self._score(t))
        return np.where(failed < 0.5, -np.log1p(-failed), late)

    def _time_at(self, failed: Floats, surviving: Floats) -> Floats:
        times: Floats = self.mu - self.sigma * special.ndtri(surviving * self._kept)
        early = failed < 1e-3
        latest = np.where(failed[early] > 0, self.mu + self.sigma, 0.0)
        times[early] = bisect(self, failed[early], surviving[early], latest)
        return times


@dataclass(frozen=True, init=False)
class Lognormal(Law):
    """Give ``mu`` and ``sigma`` of the logarithm, or ``mean`` and ``sd`` of the time itself."""

    mu: float
    sigma: float

    def __init__(
        self,
        *,
        mu: float | None = None,
        sigma: float | None = None,
        mean: float | None = None,
        sd: float | None = None,
    ) -> None:
        if (mu is None and sigma is None) == (mean is None and sd is None):
            raise ValueError("give either mu and sigma, or mean and sd")
        if mu is None and sigma is None:
            mean = single(positive, "mean", mean)
            variance = math.log1p(min(single(positive, "sd", sd) / mean, 1e150) ** 2)
            mu, sigma = math.log(mean) - variance / 2, math.sqrt(variance)
        self._set(mu=single(finite, "mu", mu), sigma=single(positive, "sigma", sigma))

    def mean(self) -> float:
        with np.errstate(over="ignore"):
            return float(np.exp(self.mu + self.sigma * self.sigma / 2))

    def sd(self) -> float:
        return self.mean() * math.sqrt(special.expm1(self.sigma * self.sigma))

    def _score(self, t: Floats) -> Floats:
        return (np.log(t) - self.mu) / self.sigma

    def _reliability(self, t: Floats) -> Floats:
        return special.ndtr(-self._score(t))

    def _unreliability(self, t: Floats) -> Floats:
        return special.ndtr(self._score(t))

    def _density(self, t: Floats) -> Floats:
        return np.where(t > 0, _bell(self._score(t)) / t / self.sigma, 0.0)

    def _hazard(self, t: Floats) -> Floats:
        rate = _standard_hazard(self._score(t)) / t / self.sigma
        return np.where((t > 0) & np.isfinite(t), rate, 0.0)

    def _cumulative_hazard(self, t: Floats) -> Floats:
        return -special.log_ndtr(-self._score(t))

    def _time_at(self, failed: Floats, surviving: Floats) -> Floats:
        score = -special.ndtri_exp(-minus_log(failed, surviving))
        return np.exp(self.mu + self.sigma * score)


def _bell(score: Floats) -> Floats:
    return np.exp(-(score**2) / 2) / math.sqrt(2 * math.pi)


def _standard_hazard(score: Floats) -> Floats:
    return math.sqrt(2 / math.pi) / special.erfcx(score / math.sqrt(2))
