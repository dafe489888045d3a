"""How far a fit can be trusted: its distance from the data and its confidence band."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from analytic.arguments import Floats
from analytic.fitting.families import Family, Parameters
from analytic.fitting.likelihood import Likelihood, moved, step_size
from analytic.fitting.sample import Sample


def goodness(family: Family, sample: Sample, parameters: Parameters) -> dict[str, float]:
    """The largest gap to Kaplan-Meier. Tables of p-values do not hold for a fitted law."""
    after = np.cumprod(1 - sample.failed.counts / sample.at_risk)
    fitted = np.exp(family.log_survival(sample.failed.times, parameters))
    gap = np.abs(fitted - after).max()
    if not sample.grouped.size:
        gap = max(gap, np.abs(fitted - np.r_[1, after[:-1]]).max())
    return {"ks_distance": float(gap)}


@dataclass(frozen=True)
class Band:
    """Pointwise bounds on F, by the delta method on the logarithm of the cumulative hazard."""

    likelihood: Likelihood
    likeliest: Parameters
    centre: Parameters
    free: tuple[str, ...]
    confidence: float

    def __call__(self, times: ArrayLike) -> tuple[Floats, Floats]:
        t = np.atleast_1d(np.asarray(times, dtype=float))

        def height(parameters: Parameters) -> Floats:
            return np.log(-self.likelihood.family.log_survival(t, parameters))

        with np.errstate(all="ignore"):
            axes = np.eye(len(self.free))
            slopes = np.array([height(self._near(a)) - height(self._near(-a)) for a in axes]) / 2
            slopes = slopes.reshape(len(axes), t.size)
            variance = (slopes * (self._covariance(axes) @ slopes)).sum(axis=0)
            error = np.nan_to_num(np.sqrt(np.abs(variance)))
            margin = special.ndtri((1 + self.confidence) / 2) * np.minimum(error, 1e3)
            middle = height(self.centre)
            return -np.expm1(-np.exp(middle - margin)), -np.expm1(-np.exp(middle + margin))

    def _near(self, steps: Floats) -> Parameters:
        best, family = self.likeliest, self.likelihood.family
        return best | {
            name: moved(name, best[name], 1e-4 * by * step_size(family, name, best))
            for name, by in zip(self.free, steps, strict=True)
        }

    def _covariance(self, axes: Floats) -> Floats:
        def at(steps: Floats) -> float:
            return self.likelihood(self._near(steps))

        bends = [[at(a - b) + at(b - a) - at(a + b) - at(-a - b) for a in axes] for b in axes]
        return np.asarray(np.linalg.pinv(np.reshape(bends, axes.shape) / 4), dtype=float)
