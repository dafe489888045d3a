"""One cause's part in a life, where the causes divide its hazard."""

from dataclasses import dataclass

import numpy as np

from analytic.convolution import Lifetime
from analytic.quadrature import Floats


@dataclass(frozen=True)
class HazardShare:
    """A life whose reliability is another's to the power ``share``, which is above zero."""

    life: Lifetime
    share: float

    def reliability(self, t: Floats) -> Floats:
        return np.exp(self._logarithm(t))

    def unreliability(self, t: Floats) -> Floats:
        return -np.expm1(self._logarithm(t))

    def density(self, t: Floats) -> Floats:
        whole = np.asarray(self.life.reliability(t))
        with np.errstate(divide="ignore", invalid="ignore"):
            hazard = np.where(whole > 0, self.life.density(t) / whole, 0.0)
        return self.share * hazard * self.reliability(t)

    def atoms(self) -> tuple[Floats, Floats]:
        times, chances = self.life.atoms()
        before = np.minimum(np.asarray(self.life.reliability(times)) + chances, 1)
        return times, before**self.share - self.reliability(times)

    def breakpoints(self) -> Floats:
        return self.life.breakpoints()

    def _logarithm(self, t: Floats) -> Floats:
        failed = np.asarray(self.life.unreliability(t))
        with np.errstate(divide="ignore"):
            whole = np.where(failed < 0.5, np.log1p(-failed), np.log(self.life.reliability(t)))
        return self.share * whole
