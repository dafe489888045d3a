"""The confidence band of a fitted law."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from analytic.arguments import Floats
from analytic.fitting.families import Parameters
from analytic.fitting.likelihood import Likelihood

# Closer together near the ends of an interval, where the edge of the region turns fastest.
_STATIONS = np.sin(np.linspace(-1, 1, 16) * np.pi / 2 * 0.97)


@dataclass(frozen=True)
class Band:
    """Pointwise bounds on F: the envelope of the laws whose log-likelihood reaches ``least``.

    Each of them rises with time, so both bounds do. The envelope also holds ``fitted``.
    """

    likelihood: Likelihood
    fixed: Parameters
    least: float
    fitted: Parameters

    @np.errstate(all="ignore")
    def __call__(self, times: ArrayLike) -> tuple[Floats, Floats]:
        t = np.atleast_1d(np.asarray(times, dtype=float))
        low = high = self.likelihood.family.unreliability(t, self.fitted)
        for parameters in self._laws:
            failed = self.likelihood.family.unreliability(t, parameters)
            low, high = np.fmin(low, failed), np.fmax(high, failed)
        return low, high

    @cached_property
    def _laws(self) -> list[Parameters]:
        return list(self._edge(self.fixed))

    def _edge(self, known: Parameters) -> Iterator[Parameters]:
        best = self.likelihood.best(known)
        if self.likelihood(best) <= self.least:
            return
        free = [name for name in self.likelihood.family.names if name not in known]
        if not free:
            yield known
            return
        name = "location" if "location" in free else free[0]
        low, high = self.likelihood.interval(name, best, known, self.least)
        if len(free) == 1:
            yield from ({**known, name: low}, {**known, name: high})
            return
        for value in self._across(name, low, best[name], high):
            yield from self._edge({**known, name: float(value)})

    def _across(self, name: str, low: float, best: float, high: float) -> Floats:
        values = np.array([low, best, high])
        if name == "location":
            first = self.likelihood.sample.failed.times[0]
            gaps = np.clip(np.log(first - values), *self.likelihood.log_gaps)
            return np.asarray(first - np.exp(np.interp(_STATIONS, [-1, 0, 1], gaps)))
        logs = np.log(best) + np.clip(np.log(values / best), -10, 10)
        return np.asarray(np.exp(np.interp(_STATIONS, [-1, 0, 1], logs)))
