"""Large chains, tick by tick, until the time is reached or the law keeps its shape."""

import numpy as np
from scipy import sparse

from analytic.effort import check_time
from analytic.markov.chain import Chain, Floats, Matrix
from analytic.markov.poisson import likely_ticks, tick_weights
from analytic.markov.settling import Settling, Tail

SETTLED = 1e-10
NEGLIGIBLE = 1e-200
"""Dropped, since subnormal numbers are slow."""


class Uniformisation:
    def __init__(self, chain: Chain, rewards: Matrix) -> None:
        self._chain = chain
        self._readings: Matrix = sparse.csr_array(rewards.T)
        if rewards.nnz > chain.size * rewards.shape[1] / 3:
            self._readings = self._readings.toarray()
        self._law = chain.initial
        self._terms = [self._readings @ self._law]
        self._tail: Tail | None = None
        self._settling = Settling(chain, rewards, SETTLED)

    def reach(self, time: float, most_ticks: int) -> bool:
        """Get ready for times up to this one, unless that takes too many ticks."""
        mean = time * self._chain.pace
        needed = likely_ticks(mean, mean).stop
        while self._tail is None and (done := len(self._terms)) < needed:
            if done >= most_ticks:
                return False
            for _ in range(max(32, done // 8)):
                check_time()
                self._law = self._chain.tick @ self._law
                self._law[self._law < NEGLIGIBLE] = 0
                self._terms.append(self._readings @ self._law)
            self._tail = self._settling.tail(self._law)
        return True

    def at(self, times: Floats) -> Floats:
        """The rewards at times that have been reached."""
        means, terms = times * self._chain.pace, np.array(self._terms)
        values = np.empty((len(times), terms.shape[1]))
        late = np.zeros(len(times), bool)
        if tail := self._tail:
            slowed = means * (1 - tail.leak.max(initial=0))
            late = slowed - 17 * np.sqrt(slowed) > len(terms)
            head_start = (len(terms) - 1) * np.log1p(-tail.leak)
            values[late] = tail.rewards(-np.outer(means[late], tail.leak) - head_start)
        bands = np.where(late, -1, np.sqrt(means) // 4)
        for band in np.unique(bands[~late]):
            check_time()
            near = bands == band
            ticks = likely_ticks(means[near].min(), means[near].max())
            values[near] = tick_weights(means[near], ticks) @ self._over(ticks, terms)
        return values

    def _over(self, ticks: range, terms: Floats) -> Floats:
        known = terms[ticks.start : ticks.stop]
        if self._tail is None:
            return known
        beyond = np.arange(ticks.start + len(known), ticks.stop, dtype=float) - (len(terms) - 1)
        return np.vstack([known, self._tail.rewards(beyond[:, None] * np.log1p(-self._tail.leak))])
