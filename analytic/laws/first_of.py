"""Competing causes of failure."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from analytic.arguments import Floats
from analytic.laws.law import HazardLaw, Law, bisect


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
