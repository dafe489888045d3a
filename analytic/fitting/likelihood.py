"""Maximum likelihood, with likelihood-ratio intervals and bands, by nested line searches."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy  # It loads scipy.optimize, which is slow, on first use.
from numpy.typing import ArrayLike
from scipy import special

from analytic.arguments import Floats
from analytic.fitting.families import POSITIVE, Family, Parameters
from analytic.fitting.sample import Sample

_FLOOR = -1e100
_DOUBLINGS = 40
# Closer together near the ends of an interval, where the edge of the region turns fastest.
_STATIONS = np.sin(np.linspace(-1, 1, 16) * np.pi / 2 * 0.97)
_NO_LOCATION = (
    "the three-parameter Weibull likelihood has no interior maximum for these data: "
    "fit the two-parameter weibull, or fix the location"
)


def moved(name: str, value: float, by: float) -> float:
    """Positive parameters move on a logarithmic scale."""
    return float(value * np.exp(by) if name in POSITIVE else value + by)


@dataclass(frozen=True)
class Likelihood:
    family: Family
    sample: Sample
    log_gaps: tuple[float, float] = (0.0, 0.0)
    """Where a free location is sought: logarithms of its distance below the first failure."""

    def __call__(self, parameters: Parameters) -> float:
        return max(self.family.log_likelihood(self.sample, parameters), _FLOOR)

    def best(self, known: Parameters) -> Parameters:
        """The likeliest parameters among those that agree with the known ones."""
        free = [name for name in self.family.names if name not in known]
        if not free:
            return known
        if "location" in free:
            return self._best_with_location(known)
        name = free[0]
        start, step = self.family.guess(name, self.sample, known)

        def at(steps: float) -> Parameters:
            return self.best({**known, name: moved(name, start, steps * step)})

        return at(_maximum(lambda steps: self(at(steps))) if step else 0)

    def _best_with_location(self, known: Parameters) -> Parameters:
        def depth(log_gap: float) -> float:
            return -self(self._at_gap(known, log_gap))

        bounds = self.log_gaps
        if "scale" in known:
            # A given scale leaves a narrow hill, which a search from afar would miss.
            # With a large shape, it lies where location + scale is among the ages observed.
            span = self.sample.lives.times.max() - self.sample.failed.times[0]
            near = known["scale"] - span * np.linspace(0, 2, 9)
            gaps = np.union1d(np.linspace(*bounds, 45), np.log(near[near > 0]).clip(*bounds))
            top = int(np.argmin([depth(gap) for gap in gaps]))
            bounds = gaps[max(top - 1, 0)], gaps[min(top + 1, gaps.size - 1)]
        return self._at_gap(known, scipy.optimize.minimize_scalar(depth, bounds=bounds).x)

    def _at_gap(self, known: Parameters, log_gap: float) -> Parameters:
        location = float(self.sample.failed.times[0] - np.exp(log_gap))
        return self.best({**known, "location": location})

    def around_location(self, fixed: Parameters) -> "Likelihood":
        """Keep the search on the interior hill, off the pole at the first failure."""
        gaps = np.log(np.ptp(self.sample.failed.times)) + np.linspace(-16, 6, 45)
        heights = np.array([self(self._at_gap(fixed, gap)) for gap in gaps])
        rises = np.diff(heights) > 0
        peaks = np.flatnonzero(rises[:-1] & ~rises[1:]) + 1
        if not peaks.size:
            raise ValueError(_NO_LOCATION)
        peak = peaks[heights[peaks].argmax()]
        valley = heights[:peak].argmin()
        if heights[peak] - max(heights[valley], heights[peak:].min()) < 1e-6:
            raise ValueError(_NO_LOCATION)
        return replace(self, log_gaps=(gaps[valley], gaps[-1]))

    def least(self, best: Parameters, confidence: float) -> float:
        """The lowest log-likelihood that a likelihood-ratio test does not reject."""
        return self(best) - float(special.ndtri((1 + confidence) / 2)) ** 2 / 2

    def interval(
        self, name: str, best: Parameters, fixed: Parameters, least: float
    ) -> tuple[float, float]:
        """The values with which the log-likelihood can reach ``least``."""
        top = self(best)
        limit = np.sqrt(2 * (top - least))

        def excess(value: float) -> float:
            drop = top - self(self.best({**fixed, name: value}))
            return float(np.sqrt(2 * max(drop, 0)) - limit)

        if name == "location":
            first = float(self.sample.failed.times[0])
            gap = np.log(first - best[name])
            far, near = (
                _crossing(lambda by: excess(first - np.exp(gap + by)), room / 8, 4)
                for room in (self.log_gaps[1] - gap, self.log_gaps[0] - gap)
            )
            return float(first - np.exp(gap + far)), float(first - np.exp(gap + near))
        step = _step_size(self.family, name, best) / np.sqrt(self.sample.failures)
        # A factor of e^100 or more is no bound at all.
        doublings = math.ceil(math.log2(200 / step)) if name in POSITIVE else _DOUBLINGS
        low, high = (
            moved(
                name,
                best[name],
                _crossing(lambda by: excess(moved(name, best[name], by)), way, doublings),
            )
            for way in (-step, step)
        )
        return low, high


@dataclass(frozen=True)
class Band:
    """Pointwise bounds on a curve: the envelope of the laws whose log-likelihood reaches ``least``.

    Each curve rises with time, so both bounds do. The envelope also holds ``fitted``.
    """

    curve: Callable[[Floats, Parameters], Floats]
    likelihood: Likelihood
    fixed: Parameters
    least: float
    fitted: Parameters

    @np.errstate(all="ignore")
    def __call__(self, times: ArrayLike) -> tuple[Floats, Floats]:
        t = np.atleast_1d(np.asarray(times, dtype=float))
        low = high = self.curve(t, self.fitted)
        for parameters in self._laws:
            value = self.curve(t, parameters)
            low, high = np.fmin(low, value), np.fmax(high, value)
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


def _step_size(family: Family, name: str, parameters: Parameters) -> float:
    """A move of the parameter that changes the law markedly."""
    if name == "scale":
        return 1 / max(parameters["shape"], 1)
    return 1.0 if name in POSITIVE else parameters[family.names[0]]


def _maximum(height: Callable[[float], float]) -> float:
    left, middle, right = -1.0, 0.0, 1.0
    on_left, on_middle, on_right = height(left), height(middle), height(right)
    if on_left > on_right:
        left, right, on_right = right, left, on_left
    for _ in range(_DOUBLINGS):
        if on_right <= on_middle:
            break
        left, middle, right = middle, right, right + 2 * (right - middle)
        on_middle, on_right = on_right, height(right)
    found = scipy.optimize.minimize_scalar(
        lambda x: -height(x), bounds=(min(left, right), max(left, right)), options={"xatol": 1e-8}
    )
    return float(found.x) if -found.fun >= on_middle else middle


def _crossing(excess: Callable[[float], float], step: float, doublings: int) -> float:
    """Where a function that is negative at 0 turns positive, in the direction of the step."""
    inside = 0.0
    if excess(inside) > 0:  # The interval is narrower than rounding.
        return inside
    for _ in range(doublings):
        if excess(step) > 0:
            return float(scipy.optimize.brentq(excess, inside, step, xtol=abs(step) * 1e-6))
        inside, step = step, 2 * step
    return float(np.copysign(np.inf, step))
