"""Laws with a last time: uniform, empirical and fixed."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from analytic.arguments import Floats, finite, non_negative, single
from analytic.laws.law import Law


@dataclass(frozen=True)
class Uniform(Law):
    """Any time from ``low`` to ``high``, all equally likely."""

    low: float
    high: float

    def __post_init__(self) -> None:
        self._set(low=single(non_negative, "low", self.low), high=single(finite, "high", self.high))
        if self.high <= self.low:
            raise ValueError(f"high must be above low ({self.low:g}), got {self.high:g}")

    def mean(self) -> float:
        return (self.low + self.high) / 2

    def sd(self) -> float:
        return self._width / math.sqrt(12)

    @property
    def _width(self) -> float:
        return self.high - self.low

    def _reliability(self, t: Floats) -> Floats:
        return np.clip((self.high - t) / self._width, 0.0, 1.0)

    def _unreliability(self, t: Floats) -> Floats:
        return np.clip((t - self.low) / self._width, 0.0, 1.0)

    def _density(self, t: Floats) -> Floats:
        return np.where((self.low <= t) & (t < self.high), 1 / self._width, 0.0)

    def _time_at(self, failed: Floats, surviving: Floats) -> Floats:
        early, late = self.low + failed * self._width, self.high - surviving * self._width
        return np.where(failed < 0.5, early, late)


class _Listed(Law):
    """One of some times, each equally likely."""

    _times: Floats
    """In order."""

    def mean(self) -> float:
        return float(self._times.mean())

    def sd(self) -> float:
        return float(self._times.std())

    def atoms(self) -> tuple[Floats, Floats]:
        times, counts = np.unique(self._times, return_counts=True)
        return times, counts / len(self._times)

    def breakpoints(self) -> Floats:
        return np.unique(self._times)

    def _reliability(self, t: Floats) -> Floats:
        return (len(self._times) - self._times.searchsorted(t, "right")) / len(self._times)

    def _unreliability(self, t: Floats) -> Floats:
        return self._times.searchsorted(t, "right") / len(self._times)

    def _density(self, t: Floats) -> Floats:
        return np.zeros_like(t)

    def _time_at(self, failed: Floats, surviving: Floats) -> Floats:
        # The allowance keeps a share such as 1 - 0.7 from rounding past its step.
        rank = np.ceil((failed - 1e-15) * len(self._times)).astype(np.intp)
        return self._times[np.maximum(rank - 1, 0)]


@dataclass(frozen=True)
class Fixed(_Listed):
    """Always the same time."""

    value: float

    def __post_init__(self) -> None:
        self._set(value=single(non_negative, "value", self.value))
        self._set(_times=np.array([self.value]))


@dataclass(frozen=True, init=False)
class Empirical(_Listed):
    """One of the listed times, each equally likely."""

    values: tuple[float, ...]

    def __init__(self, values: Iterable[float]) -> None:
        times = non_negative("values", list(values) if isinstance(values, Iterable) else values)
        if times.ndim != 1 or not times.size:
            raise ValueError("values must be a list of one or more times")
        times = np.sort(times)
        self._set(values=tuple(times.tolist()), _times=times)
