"""A component that is renewed whenever it reaches an age without failing."""

import math
from dataclasses import dataclass

import numpy as np

from analytic.effort import OutOfReach
from analytic.laws import Law
from analytic.quadrature import Floats, graded_marks, integrate

_MOST_ROUNDS = 2_000
_NEGLIGIBLE_HAZARD = 40.0


@dataclass(frozen=True)
class AgeReplaced(Law):
    """The calendar time to its next failure: whole rounds of ``age`` and ``stop``, then a life."""

    life: Law
    age: float
    stop: float

    def __post_init__(self) -> None:
        if self.life.atoms()[0].size:
            raise OutOfReach("its preventive work meets a life with fixed values")

    @property
    def period(self) -> float:
        return self.age + self.stop

    @property
    def hazard_of_round(self) -> float:
        return min(float(self.life.cumulative_hazard(self.age)), 1e3)

    def mean(self) -> float:
        if not self.hazard_of_round:
            return math.inf
        stop = self.stop * math.exp(-self.hazard_of_round)
        return (self.mean_run() + stop) / -math.expm1(-self.hazard_of_round)

    def mean_run(self) -> float:
        """The mean running time up to a failure or a renewal."""
        marks = graded_marks(self.age, self.life.breakpoints())
        return float(
            integrate(lambda t: np.asarray(self.life.reliability(t))[None], marks, 1e-9)[0]
        )

    def breakpoints(self) -> Floats:
        inside = self.life.breakpoints()
        in_a_round = np.append(inside[inside < self.age], [0.0, self.age])
        rounds = _NEGLIGIBLE_HAZARD / max(self.hazard_of_round, _NEGLIGIBLE_HAZARD / _MOST_ROUNDS)
        return np.unique(self.period * np.arange(math.ceil(rounds))[:, None] + in_a_round)

    def _split(self, t: Floats) -> tuple[Floats, Floats]:
        """The hazard of the rounds that are over, and the time into the present one."""
        rounds, rest = np.divmod(np.minimum(t, 1e300), self.period)
        return rounds * self.hazard_of_round, rest

    def _cumulative_hazard(self, t: Floats) -> Floats:
        passed, rest = self._split(t)
        return passed + self.life.cumulative_hazard(np.minimum(rest, self.age))

    def _reliability(self, t: Floats) -> Floats:
        return np.exp(-self._cumulative_hazard(t))

    def _unreliability(self, t: Floats) -> Floats:
        return -np.expm1(-self._cumulative_hazard(t))

    def _density(self, t: Floats) -> Floats:
        passed, rest = self._split(t)
        return np.where(rest < self.age, np.exp(-passed) * self.life.density(rest), 0.0)

    def _time_at(self, failed: Floats, surviving: Floats) -> Floats:
        hazard = np.where(failed < 0.5, -np.log1p(-failed), -np.log(surviving))
        rounds, rest = np.divmod(np.minimum(hazard, 1e300), self.hazard_of_round)
        within = self.life.quantile(np.nan_to_num(-np.expm1(-rest)))
        return np.asarray(rounds * self.period + within)
