"""The gamma law."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from analytic.arguments import Floats, positive, single
from analytic.laws.law import Law

_FAR_TAIL = 1e-200


@dataclass(frozen=True)
class Gamma(Law):
    """A gamma law, whose mean is shape × scale."""

    shape: float
    scale: float

    def __post_init__(self) -> None:
        self._set(
            shape=single(positive, "shape", self.shape), scale=single(positive, "scale", self.scale)
        )

    def mean(self) -> float:
        return self.shape * self.scale

    def sd(self) -> float:
        return math.sqrt(self.shape) * self.scale

    def _reliability(self, t: Floats) -> Floats:
        return np.asarray(special.gammaincc(self.shape, t / self.scale), dtype=np.float64)

    def _unreliability(self, t: Floats) -> Floats:
        return np.asarray(special.gammainc(self.shape, t / self.scale), dtype=np.float64)

    def _density(self, t: Floats) -> Floats:
        return np.exp(self._log_density(t))

    def _hazard(self, t: Floats) -> Floats:
        rates, far = super()._hazard(t), self._reliability(t) < _FAR_TAIL
        rates[far] = self._far_hazard(t[far])
        return rates

    def _cumulative_hazard(self, t: Floats) -> Floats:
        totals, far = super()._cumulative_hazard(t), self._reliability(t) < _FAR_TAIL
        totals[far] = np.log(self._far_hazard(t[far])) - self._log_density(t[far])
        return totals

    def _time_at(self, failed: Floats, surviving: Floats) -> Floats:
        early = special.gammaincinv(self.shape, failed)
        late = special.gammainccinv(self.shape, surviving)
        return self.scale * np.where(failed < 0.5, early, late)

    def _log_density(self, t: Floats) -> Floats:
        x = t / self.scale
        logarithm = special.xlogy(self.shape - 1, x) - x - special.gammaln(self.shape)
        return np.where(np.isfinite(x), logarithm - math.log(self.scale), -math.inf)

    def _far_hazard(self, t: Floats) -> Floats:
        """Legendre's continued fraction, which holds where R underflows."""
        x = t / self.scale
        rest = np.zeros_like(x)
        for k in range(20, 0, -1):
            rest = k * (k - self.shape) / (x + 2 * k + 1 - self.shape - rest)
        return (1 + (1 - self.shape - rest) / x) / self.scale
