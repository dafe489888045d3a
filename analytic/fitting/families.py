"""The families of laws, in the logarithms that a likelihood needs."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from scipy import special

from analytic import laws
from analytic.arguments import Floats
from analytic.fitting.sample import Sample
from analytic.indicators.turnbull import Tally

Parameters = dict[str, float]
POSITIVE = frozenset({"shape", "scale", "rate", "sigma", "sd"})


class Family(ABC):
    names: tuple[str, ...]
    """The parameter that sets the spread comes before the one that sets the size."""
    build: Callable[..., laws.Law]

    @abstractmethod
    def log_density(self, t: Floats, p: Parameters) -> Floats: ...

    @abstractmethod
    def log_survival(self, t: Floats, p: Parameters) -> Floats: ...

    @abstractmethod
    def guess(self, name: str, sample: Sample, known: Parameters) -> tuple[float, float]:
        """A start and a step for one parameter, given those before it."""

    @abstractmethod
    def draw(self, rng: np.random.Generator, size: int, p: Parameters) -> Floats:
        """Lives as the likelihood sees them, which may be below zero."""

    def unreliability(self, t: Floats, p: Parameters) -> Floats:
        """F of the law as it is simulated."""
        return -np.expm1(self.log_survival(t, p))

    def cumulative_hazard(self, t: Floats, p: Parameters) -> Floats:
        """Weight below zero comes just after zero."""
        return np.where(t > 0, -self.log_survival(t, p), 0)

    def log_likelihood(self, sample: Sample, p: Parameters) -> float:
        total = (sample.exact.counts * self.log_density(sample.exact.times, p)).sum()
        if sample.suspended.times.size:
            total += (sample.suspended.counts * self.log_survival(sample.suspended.times, p)).sum()
        if sample.entered.times.size:
            total -= (sample.entered.counts * self.log_survival(sample.entered.times, p)).sum()
        if sample.grouped.size:
            before = -self.cumulative_hazard(sample.low, p)
            within = np.log(-np.expm1(self.log_survival(sample.high, p) - before))
            total += (sample.grouped * (before + within)).sum()
        return float(total) if np.isfinite(total) else -np.inf


class Weibull(Family):
    names: tuple[str, ...] = ("shape", "scale")
    build = laws.Weibull

    def log_density(self, t: Floats, p: Parameters) -> Floats:
        z = np.log((t - p.get("location", 0)) / p["scale"])
        shape = p["shape"]
        return np.asarray(np.log(shape) - np.log(p["scale"]) + (shape - 1) * z - np.exp(shape * z))

    def log_survival(self, t: Floats, p: Parameters) -> Floats:
        return -((np.maximum(t - p.get("location", 0), 0) / p["scale"]) ** p["shape"])

    def guess(self, name: str, sample: Sample, known: Parameters) -> tuple[float, float]:
        if name == "shape":
            return 1.0, 0.5
        exits, entries, shape = self.exits(sample), sample.entered, known["shape"]
        ages = np.maximum(np.r_[exits.times, entries.times] - known.get("location", 0), 0)
        oldest = ages.max()
        exposure = np.r_[exits.counts, -entries.counts] @ (ages / oldest) ** shape
        # Without grouped failures this is the maximum itself, and needs no step.
        step = 0.2 / shape if sample.grouped.size else 0.0
        return oldest * (exposure / sample.failures) ** (1 / shape), step

    def exits(self, sample: Sample) -> Tally:
        """The ages at which units cease to be at risk."""
        return sample.lives

    def draw(self, rng: np.random.Generator, size: int, p: Parameters) -> Floats:
        return p.get("location", 0) + p["scale"] * rng.weibull(p["shape"], size)


class Weibull3(Weibull):
    names = ("shape", "scale", "location")


class Exponential(Family):
    names = ("rate",)
    build = laws.Exponential

    def log_density(self, t: Floats, p: Parameters) -> Floats:
        return np.asarray(np.log(p["rate"]) - p["rate"] * t)

    def log_survival(self, t: Floats, p: Parameters) -> Floats:
        return -p["rate"] * t

    def guess(self, name: str, sample: Sample, known: Parameters) -> tuple[float, float]:
        exposure = float(sample.lives.counts @ sample.lives.times)
        exposure -= float(sample.entered.counts @ sample.entered.times)
        return sample.failures / exposure, 0.2 if sample.grouped.size else 0.0

    def draw(self, rng: np.random.Generator, size: int, p: Parameters) -> Floats:
        return rng.exponential(1 / p["rate"], size)


class Normal(Family):
    names = ("sd", "mean")
    build: Callable[..., laws.Law] = laws.Normal

    def axis(self, t: Floats) -> Floats:
        return t

    def _score(self, t: Floats, p: Parameters) -> Floats:
        return (self.axis(t) - p[self.names[1]]) / p[self.names[0]]

    def log_density(self, t: Floats, p: Parameters) -> Floats:
        peak = -np.log(p[self.names[0]] * np.sqrt(2 * np.pi))
        return np.asarray(peak - self._score(t, p) ** 2 / 2)

    def log_survival(self, t: Floats, p: Parameters) -> Floats:
        return np.asarray(special.log_ndtr(-self._score(t, p)))

    def guess(self, name: str, sample: Sample, known: Parameters) -> tuple[float, float]:
        x = self.axis(sample.lives.times)
        if name == self.names[0]:
            return float(np.ptp(x) or abs(x[0]) or 1), 0.5
        return float(sample.lives.counts @ x) / sample.units, known[self.names[0]]

    def draw(self, rng: np.random.Generator, size: int, p: Parameters) -> Floats:
        return rng.normal(p[self.names[1]], p[self.names[0]], size)

    def unreliability(self, t: Floats, p: Parameters) -> Floats:
        kept = self.log_survival(np.zeros(1), p)
        return np.asarray(-np.expm1(self.log_survival(np.maximum(t, 0), p) - kept))


class Lognormal(Normal):
    names = ("sigma", "mu")
    build = laws.Lognormal

    def axis(self, t: Floats) -> Floats:
        return np.log(t)

    def log_density(self, t: Floats, p: Parameters) -> Floats:
        return super().log_density(t, p) - self.axis(t)

    def draw(self, rng: np.random.Generator, size: int, p: Parameters) -> Floats:
        return np.exp(super().draw(rng, size, p))


class Gamma(Family):
    names = ("shape", "scale")
    build = laws.Gamma

    def log_density(self, t: Floats, p: Parameters) -> Floats:
        x, shape = t / p["scale"], p["shape"]
        return np.asarray((shape - 1) * np.log(x) - x - special.gammaln(shape) - np.log(p["scale"]))

    def log_survival(self, t: Floats, p: Parameters) -> Floats:
        x = t / p["scale"]
        below = special.gammainc(p["shape"], x)
        result = np.log1p(-below)
        far = below > 0.999
        result[far] = np.log(special.gammaincc(p["shape"], x[far]))
        return np.asarray(result)

    def guess(self, name: str, sample: Sample, known: Parameters) -> tuple[float, float]:
        mean = float(sample.lives.counts @ sample.lives.times) / sample.units
        if name == "shape":
            # Far from the data, a narrow law has a likelihood too small to point the way.
            start = max(float(np.divide(mean, known.get("scale", mean))), 1.0)
            return start, 0.5 / start**0.5
        is_maximum = sample.units == sample.exact.counts.sum() and not sample.entered.times.size
        return mean / known["shape"], 0.0 if is_maximum else 0.5 / known["shape"] ** 0.5

    def draw(self, rng: np.random.Generator, size: int, p: Parameters) -> Floats:
        return rng.gamma(p["shape"], p["scale"], size)


FAMILIES: dict[str, Family] = {
    "exponential": Exponential(),
    "weibull": Weibull(),
    "weibull3": Weibull3(),
    "lognormal": Lognormal(),
    "normal": Normal(),
    "gamma": Gamma(),
}
LAWS = tuple(FAMILIES)
