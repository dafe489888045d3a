"""The exponential and Weibull laws, and the textbook's coefficients for Weibull."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from analytic.arguments import Floats, finite, non_negative, plain, positive, single
from analytic.laws.law import HazardLaw, minus_log


@dataclass(frozen=True, init=False)
class Exponential(HazardLaw):
    """A constant failure rate. Give ``rate`` or ``mean``; a rate of 0 never fails."""

    rate: float

    def __init__(self, *, rate: float | None = None, mean: float | None = None) -> None:
        if (rate is None) == (mean is None):
            raise ValueError("give either rate or mean")
        if mean is not None:
            rate = 1 / single(positive, "mean", mean)
        self._set(rate=single(non_negative, "rate", rate))

    def mean(self) -> float:
        return 1 / self.rate if self.rate else math.inf

    def sd(self) -> float:
        return self.mean()

    def _hazard(self, t: Floats) -> Floats:
        return np.full_like(t, self.rate)

    def _cumulative_hazard(self, t: Floats) -> Floats:
        return self.rate * t if self.rate else np.zeros_like(t)

    def _time_at(self, failed: Floats, surviving: Floats) -> Floats:
        if not self.rate:
            return np.full_like(failed, math.inf)
        return minus_log(failed, surviving) / self.rate


@dataclass(frozen=True)
class Weibull(HazardLaw):
    """R(t) = exp(-((t - location) / scale) ** shape). A draw below zero counts as zero.

    With a negative location that moves `mean` and `sd` away from the textbook's ηA + γ and ηB,
    which `weibull_mtbf` and `weibull_sd` give.

    Example:
        Whatever the shape, 1 / e of the units outlive the scale:

        >>> round(analytic.Weibull(shape=1.4, scale=770).reliability(770), 4)
        0.3679
    """

    shape: float
    scale: float
    location: float = 0.0

    def __post_init__(self) -> None:
        self._set(
            shape=single(positive, "shape", self.shape),
            scale=single(positive, "scale", self.scale),
            location=single(finite, "location", self.location),
        )

    def mean(self) -> float:
        spent = self.cumulative_hazard(0.0) if self.location < 0 else 0.0
        if spent < 1e-17:  # Too little falls below zero to move a digit.
            return float(weibull_mtbf(self.shape, self.scale, self.location))
        kept = special.gammaincc(1 / self.shape, spent)
        return float(weibull_mtbf(self.shape, self.scale) * kept)

    def sd(self) -> float:
        return float(weibull_sd(self.shape, self.scale)) if self.location >= 0 else super().sd()

    def _age(self, t: Floats) -> Floats:
        return np.maximum(t - self.location, 0.0) / self.scale

    def _hazard(self, t: Floats) -> Floats:
        rate = self.shape / self.scale * self._age(t) ** (self.shape - 1)
        return np.where(t < self.location, 0.0, rate)

    def _cumulative_hazard(self, t: Floats) -> Floats:
        return self._age(t) ** self.shape

    def _time_at(self, failed: Floats, surviving: Floats) -> Floats:
        age = minus_log(failed, surviving) ** (1 / self.shape)
        return np.maximum(self.location + self.scale * age, 0.0)


def weibull_coefficients(shape: ArrayLike) -> tuple[float | Floats, float | Floats]:
    """A = Γ(1 + 1/β) and B = √(Γ(1 + 2/β) - A²): the mean and sd at scale 1."""
    x = 1 / positive("shape", shape)
    with np.errstate(over="ignore", invalid="ignore"):
        # ln(Γ(1 + 2x) / Γ(1 + x)²). Its terms cancel at large shapes, where its series takes over.
        direct = special.gammaln(1 + 2 * x) - 2 * special.gammaln(1 + x)
        series = sum(special.zeta(k) * (2**k - 2) / k * (-x) ** k for k in range(2, 10))
        a = special.gamma(1 + x)
        return plain(a), plain(a * np.sqrt(np.expm1(np.where(x < 0.01, series, direct))))


def weibull_mtbf(shape: ArrayLike, scale: ArrayLike, location: ArrayLike = 0.0) -> float | Floats:
    """The textbook's mean, ηA + γ, in which times below zero count as they are."""
    a, _ = weibull_coefficients(shape)
    return plain(positive("scale", scale) * a + finite("location", location))


def weibull_sd(shape: ArrayLike, scale: ArrayLike) -> float | Floats:
    """The textbook's standard deviation, ηB."""
    _, b = weibull_coefficients(shape)
    return plain(positive("scale", scale) * b)


def weibull_location(t1: ArrayLike, t2: ArrayLike, t3: ArrayLike) -> float | Floats:
    """γ = (t2² - t1 t3) / (2 t2 - t1 - t3), from times at equal steps up Weibull paper."""
    first, middle, last = finite("t1", t1), finite("t2", t2), finite("t3", t3)
    early, late = middle - first, last - middle
    if np.any(early <= 0) or np.any(late <= 0):
        raise ValueError("the times must increase: t1 < t2 < t3")
    if np.any(late - early <= 4 * np.spacing(np.maximum(abs(first), abs(last)))):
        raise ValueError("no Weibull law fits these times: t3 - t2 must exceed t2 - t1")
    return plain(first - early**2 / (late - early))
