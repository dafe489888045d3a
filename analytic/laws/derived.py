"""Laws derived from others: competing risks, a share of a hazard, an age, age replacement."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from analytic.arguments import Floats
from analytic.effort import OutOfReach
from analytic.laws.law import HazardLaw, Law, Lifetime, bisect, minus_log
from analytic.quadrature import graded_marks, integrate

_MAX_CYCLES = 2_000
_NEGLIGIBLE_HAZARD = 40.0
_EARLY = 1e-5


@dataclass(frozen=True, init=False)
class FirstOf(HazardLaw):
    """The shortest of independent draws from several laws: their hazards add up."""

    laws: tuple[Law, ...]

    def __init__(self, laws: Iterable[Law]) -> None:
        causes = tuple(laws) if isinstance(laws, Iterable) else ()
        if not causes or not all(isinstance(law, Law) for law in causes):
            raise ValueError(f"laws must be a list of one or more laws, got {laws!r:.60}")
        self._set(laws=causes)

    def atoms(self) -> tuple[Floats, Floats]:
        each = [law.atoms() for law in self.laws]
        times = np.unique(np.concatenate([own_times for own_times, _ in each]))
        struck, spared = np.zeros_like(times), np.ones_like(times)
        for law, (own_times, probabilities) in zip(self.laws, each, strict=True):
            now = np.zeros_like(times)
            now[times.searchsorted(own_times)] = probabilities
            later = law.reliability(times)
            struck, spared = struck * (now + later) + spared * now, spared * later
        return times[struck > 0], struck[struck > 0]

    def breakpoints(self) -> Floats:
        times = np.unique(np.concatenate([law.breakpoints() for law in self.laws]))
        return times[times <= self.quantile(1.0)]

    def _hazard(self, t: Floats) -> Floats:
        return sum((law._hazard(t) for law in self.laws), np.zeros_like(t))

    def _cumulative_hazard(self, t: Floats) -> Floats:
        return sum((law._cumulative_hazard(t) for law in self.laws), np.zeros_like(t))

    def _time_at(self, failed: Floats, surviving: Floats) -> Floats:
        latest = np.min([law._time_at(failed, surviving) for law in self.laws], axis=0)
        return bisect(self, failed, surviving, latest)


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
        whole = self.life.reliability(t)
        with np.errstate(divide="ignore", invalid="ignore"):
            hazard = np.where(whole > 0, self.life.density(t) / whole, 0.0)
        return self.share * hazard * self.reliability(t)

    def atoms(self) -> tuple[Floats, Floats]:
        times, masses = self.life.atoms()
        before = np.minimum(self.life.reliability(times) + masses, 1)
        return times, before**self.share - self.reliability(times)

    def breakpoints(self) -> Floats:
        return self.life.breakpoints()

    def _logarithm(self, t: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return -self.share * minus_log(self.life.unreliability(t), self.life.reliability(t))


@dataclass(frozen=True)
class RemainingLife(HazardLaw):
    """What is left of a life that has lasted to ``age``."""

    life: Law
    age: float

    def __post_init__(self) -> None:
        if not math.isfinite(self.life.cumulative_hazard(self.age)):
            raise OutOfReach("its age is too far into the tail of its life")

    def atoms(self) -> tuple[Floats, Floats]:
        times, masses = self.life.atoms()
        later = times > self.age
        return times[later] - self.age, masses[later] / self.life.reliability(self.age)

    def breakpoints(self) -> Floats:
        times = self.life.breakpoints()
        return np.append(0.0, times[times > self.age] - self.age)

    def _hazard(self, t: Floats) -> Floats:
        return self.life.hazard(self.age + t)

    def _cumulative_hazard(self, t: Floats) -> Floats:
        ages = self.age + t
        for atom in self.life.atoms()[0]:  # Adding the age again must not round one away.
            ages = np.where(t >= atom - self.age, np.maximum(ages, atom), ages)
        gained = self.life.cumulative_hazard(ages) - self.life.cumulative_hazard(self.age)
        # Early on that difference has no digits, and the midpoint rule has them all.
        is_early = t < self.breakpoints()[1:].min(initial=_EARLY * self.age)
        return np.where(is_early, t * self._hazard(t / 2), np.maximum(gained, 0))

    def _time_at(self, failed: Floats, surviving: Floats) -> Floats:
        latest = np.full_like(failed, self.life.quantile(1.0) - self.age)
        first = max(self.life.quantile(0.0) - self.age, 0.0)
        return np.where(failed > 0, bisect(self, failed, surviving, latest), first)


@dataclass(frozen=True)
class AgeReplaced(Law):
    """The calendar time to its next failure: whole cycles of ``age`` and ``stop``, then a life."""

    life: Law
    age: float
    stop: float

    def __post_init__(self) -> None:
        if self.life.atoms()[0].size:
            raise OutOfReach("it has preventive work, and its life can take a fixed time")

    @property
    def period(self) -> float:
        return self.age + self.stop

    @property
    def cycle_hazard(self) -> float:
        return min(float(self.life.cumulative_hazard(self.age)), 1e3)

    def mean(self) -> float:
        if not self.cycle_hazard:
            return math.inf
        stop = self.stop * math.exp(-self.cycle_hazard)
        return (self.mean_run() + stop) / -math.expm1(-self.cycle_hazard)

    def mean_run(self) -> float:
        """The mean running time up to a failure or a renewal."""
        marks = graded_marks(self.age, self.life.breakpoints())
        return float(integrate(lambda t: self.life.reliability(t)[None], marks, 1e-9)[0])

    def breakpoints(self) -> Floats:
        inside = self.life.breakpoints()
        in_a_cycle = np.append(inside[inside < self.age], [0.0, self.age])
        cycles = _NEGLIGIBLE_HAZARD / max(self.cycle_hazard, _NEGLIGIBLE_HAZARD / _MAX_CYCLES)
        return np.unique(self.period * np.arange(math.ceil(cycles))[:, None] + in_a_cycle)

    def _split(self, t: Floats) -> tuple[Floats, Floats]:
        """The hazard of the cycles that are over, and the time into the present one."""
        cycles, rest = np.divmod(np.minimum(t, 1e300), self.period)
        return cycles * self.cycle_hazard, rest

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
        hazard = minus_log(failed, surviving)
        cycles, rest = np.divmod(np.minimum(hazard, 1e300), self.cycle_hazard)
        within = self.life.quantile(np.nan_to_num(-np.expm1(-rest)))
        return np.asarray(cycles * self.period + within)
