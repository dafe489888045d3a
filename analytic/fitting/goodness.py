"""How far a fitted law lies from the data, and whether chance explains that."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import scipy  # It loads scipy.optimize, which is slow, on first use.
from scipy import special

from analytic.arguments import Floats
from analytic.fitting.families import Family, Parameters
from analytic.fitting.sample import Sample
from analytic.indicators.turnbull import tally

_MOST_UNITS = 2000
_FEWEST_FAILURES = 5
_REPLICATES = 199
_ENOUGH_WORSE = 20
_MOST_CLASSES = 10
_BLOCK = 100 * _MOST_UNITS


def ks_distance(family: Family, sample: Sample, parameters: Parameters) -> float:
    """The largest gap to Kaplan-Meier, or to Turnbull's estimate at the ends of its steps."""
    largest = []
    for gaps, steps in _gaps(family, sample, parameters):
        largest.append(np.abs(gaps if sample.grouped.size else np.r_[gaps, gaps - steps]).max())
    return float(np.max(largest))


def unobserved_hazard(
    family: Family, sample: Sample, p: Parameters, t: Floats, since: float
) -> Floats:
    """The law's hazard up to ``since``, and over the later ages before t when no unit was seen."""
    if not since and not sample.unobserved[0].size:
        return np.broadcast_to(0.0, t.shape)
    starts, ends = (
        family.cumulative_hazard(np.r_[since, x.clip(since)], p) for x in sample.unobserved
    )
    hazards = ends[0] + np.cumsum(ends - starts)
    return np.asarray(hazards[np.searchsorted(sample.unobserved[1], t)])


def _gaps(
    family: Family, sample: Sample, parameters: Parameters
) -> Iterator[tuple[Floats, Floats]]:
    """How far the law lies above the foot of each step of the estimate, and the step's height.

    They come a block at a time, to spare memory.
    """
    levels = np.append(1, sample.steps.reliability)
    for first in range(0, levels.size - 1, _BLOCK):
        ages, own = sample.steps.ends[first : first + _BLOCK], levels[first : first + _BLOCK + 1]
        unobserved = unobserved_hazard(family, sample, parameters, ages, sample.well_observed)
        fitted = np.exp(family.log_survival(ages, parameters) + unobserved)
        yield fitted - own[1:], -np.diff(own)


@dataclass(frozen=True)
class ChiSquare:
    """The p-value of a likelihood-ratio test that frees the hazard's level in each class of age.

    Unlike a bootstrap, it need not know how inspections and entries came about. Where the classes
    are the periods of the data, it is the usual test of their counts.
    """

    name: ClassVar[str] = "chi-square"

    family: Family
    sample: Sample
    parameters: Parameters
    estimated: int

    @np.errstate(all="ignore")
    def __call__(self) -> float | None:
        sample, edges = self.sample, self._edges()
        if (freedom := edges.size - 1 - self.estimated) < 1 or sample.failures < _FEWEST_FAILURES:
            return None
        levels = self.family.cumulative_hazard(edges, self.parameters)[:, None]

        def hazards(ages: Floats) -> Floats:
            whole = self.family.cumulative_hazard(ages, self.parameters)
            return np.asarray(whole.clip(levels[:-1], levels[1:]) - levels[:-1])

        passed = (sample.exact, sample.suspended, (sample.low, sample.grouped))
        exposure = sum(hazards(ages) @ counts for ages, counts in passed)
        exposure -= hazards(sample.entered.times) @ sample.entered.counts
        exact = np.histogram(sample.exact.times, edges, weights=sample.exact.counts)[0]
        within = hazards(sample.high) - hazards(sample.low)

        def loss(logs: Floats) -> tuple[float, Floats]:
            factors = np.exp(logs)
            hazard = factors @ within
            height = exact @ logs - exposure @ factors + sample.grouped @ np.log(-np.expm1(-hazard))
            slope = exact + factors * (within @ (sample.grouped / np.expm1(hazard)) - exposure)
            return -height / sample.failures, -slope / sample.failures

        law = np.zeros(exact.size)
        freed = scipy.optimize.minimize(
            loss,
            law,
            jac=True,
            bounds=[(-30, 30)] * law.size,
            options={"ftol": 0.0, "gtol": 3e-3 / math.sqrt(sample.failures)},
        )
        statistic = 2 * sample.failures * (loss(law)[0] - freed.fun)
        return float(special.chdtrc(freedom, max(statistic, 0))) if np.isfinite(statistic) else None

    def _edges(self) -> Floats:
        """Of classes with about as many failures each."""
        times, counts = self.sample.failed
        # Intervals that overlap cannot tell narrow classes apart.
        most = _MOST_CLASSES if self.sample.steps.counted else _MOST_CLASSES // 2
        classes = int(np.clip(self.sample.failures // _FEWEST_FAILURES, 1, most))
        last = np.arange(times.size)
        if times.size > classes:
            last = np.searchsorted(counts.cumsum(), counts.sum() * np.arange(1, classes) / classes)
        last = np.unique(last[last < times.size - 1])
        # An edge between two exact times leaves rounded ones on their own side.
        inner = times[last] if self.sample.grouped.size else (times[last] + times[last + 1]) / 2
        return np.asarray(np.r_[0, inner, np.inf])


@dataclass(frozen=True)
class Bootstrap:
    """The p-value of the distance, from samples of the fitted law that are each fitted again.

    Tables do not hold for a fitted law. Drawing stops early when the fit is plainly good, which
    keeps the p-value valid (Besag and Clifford, 1991).
    """

    name: ClassVar[str] = "bootstrap"

    family: Family
    sample: Sample
    parameters: Parameters
    fixed: Parameters
    refit: Callable[[Sample], Parameters]

    @np.errstate(all="ignore")
    def __call__(self) -> float | None:
        if not self._applies():
            return None
        observed = self._distance(self.sample, self.parameters)
        rng, drawn, worse = np.random.default_rng(0), 0, 0
        for _ in range(_REPLICATES):
            replicate = self._draw(rng)
            if replicate.failures < 2:
                continue
            try:
                refitted = self.refit(replicate)
            except ValueError:  # The data themselves gave a fit, so only such samples compare.
                continue
            drawn += 1
            worse += self._distance(replicate, refitted) >= observed
            if worse == _ENOUGH_WORSE:
                return worse / drawn
        return (worse + 1) / (drawn + 1)

    def _applies(self) -> bool:
        sample = self.sample
        return (
            sample.failures >= _FEWEST_FAILURES
            and sample.units <= _MOST_UNITS
            and not np.any(sample.lives.counts % 1)
            # Many replicates would have no estimate of the location.
            and ("location" in self.fixed or "location" not in self.parameters)
        )

    def _distance(self, sample: Sample, parameters: Parameters) -> float:
        """Tied failures count as their middle one, so that rounded times do not fail a law."""
        ((gaps, steps),) = _gaps(self.family, sample, parameters)
        return float((np.abs(gaps - steps / 2) + steps / (2 * sample.failed.counts)).max())

    def _draw(self, rng: np.random.Generator) -> Sample:
        size = round(self.sample.units)
        lives, ends = self.family.draw(rng, size, self.parameters), self._ends(rng, size)
        exact, suspended, none = lives[lives <= ends], ends[lives > ends], np.empty(0)
        tallies = (tally(times, np.ones(times.size)) for times in (exact, suspended))
        return Sample(next(tallies), next(tallies), none, none, none)

    def _ends(self, rng: np.random.Generator, size: int) -> Floats:
        """Ends of observation, from Kaplan-Meier with failures and suspensions swapped."""
        (times, counts), failed = self.sample.suspended, self.sample.failed
        gone = np.r_[0, failed.counts.cumsum()][np.searchsorted(failed.times, times, "right")]
        at_risk = self.sample.units - gone - counts.cumsum() + counts
        ended = 1 - np.cumprod(1 - counts / at_risk)
        return np.asarray(np.r_[times, np.inf][np.searchsorted(ended, rng.random(size))])
