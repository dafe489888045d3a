"""How far a fitted law lies from the data, and whether chance explains that."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analytic.arguments import Floats
from analytic.fitting.families import Family, Parameters
from analytic.fitting.sample import Sample, tally

_MOST_UNITS = 2000
_FEWEST_FAILURES = 5
_REPLICATES = 199
_ENOUGH_WORSE = 20


def ks_distance(family: Family, sample: Sample, parameters: Parameters) -> float:
    """The largest gap to Kaplan-Meier. Grouped failures are compared where their period ends."""
    gaps, steps = _gaps(family, sample, parameters)
    return float(np.abs(gaps if sample.grouped.size else np.r_[gaps, gaps - steps]).max())


def _gaps(family: Family, sample: Sample, parameters: Parameters) -> tuple[Floats, Floats]:
    """How far the law lies above the foot of each step of Kaplan-Meier, and the step's height."""
    after = np.cumprod(1 - sample.failed.counts / sample.at_risk)
    fitted = np.exp(family.log_survival(sample.failed.times, parameters))
    return fitted - after, -np.diff(after, prepend=1)


@dataclass(frozen=True)
class Bootstrap:
    """The p-value of the distance, from samples of the fitted law that are each fitted again.

    Tables do not hold for a fitted law. Drawing stops early when the fit is plainly good, which
    keeps the p-value valid (Besag and Clifford, 1991).
    """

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
            and not sample.grouped.size
            and not np.any(sample.lives.counts % 1)
            # Many replicates would have no estimate of the location.
            and ("location" in self.fixed or "location" not in self.parameters)
        )

    def _distance(self, sample: Sample, parameters: Parameters) -> float:
        """Tied failures count as their middle one, so that rounded times do not fail a law."""
        gaps, steps = _gaps(self.family, sample, parameters)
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
