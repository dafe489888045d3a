"""Large chains, tick by tick, until the time is reached or the law keeps its shape."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from analytic.effort import check_time
from analytic.markov.chain import Chain, Floats, Matrix, row_sums
from analytic.markov.poisson import likely_ticks, tick_weights

NEGLIGIBLE = 1e-70
SETTLED = 1e-10


@dataclass(frozen=True)
class Tail:
    """From some tick on, each separate region only leaks steadily into the final states."""

    leak: Floats
    """The share of each region that a tick takes."""
    gathered: Floats
    """The rewards of what is already in final states."""
    held: Floats
    """For each region, the rewards of what it holds."""
    released: Floats
    """For each region, the rewards of the same once it has all leaked."""

    def rewards(self, log_left: Floats) -> Floats:
        return self.gathered + np.exp(log_left) @ self.held - np.expm1(log_left) @ self.released


class Uniformisation:
    def __init__(self, chain: Chain, rewards: Matrix) -> None:
        self._chain, self._rewards = chain, rewards
        self._readings = sparse.csr_array(rewards.T)
        self._law = chain.initial
        self._terms = [self._readings @ self._law]
        self._tail: Tail | None = None
        self._live = chain.exits > 0
        _, self._regions = connected_components(chain.rates[self._live][:, self._live])
        self._shape = np.zeros(len(self._regions))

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
                self._terms.append(self._readings @ self._law)
            if self._keeps_its_shape():
                self._tail = self._steady_tail()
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
        beyond = np.arange(ticks.start + len(known), ticks.stop) - (len(terms) - 1)
        return np.vstack([known, self._tail.rewards(np.outer(beyond, np.log1p(-self._tail.leak)))])

    def _keeps_its_shape(self) -> bool:
        law, before = self._law[self._live], self._shape
        self._shape = law / np.maximum(np.bincount(self._regions, law), 1e-300)[self._regions]
        matters = law > NEGLIGIBLE
        return np.allclose(self._shape[matters], before[matters], rtol=SETTLED, atol=0)

    def _steady_tail(self) -> Tail:
        live, law = self._live, self._law[self._live]
        by_region = sparse.csr_array((law, (self._regions, np.arange(len(law)))))
        flows = by_region @ self._chain.rates[live][:, ~live] / self._chain.pace
        leak = row_sums(flows) / np.maximum(row_sums(by_region), 1e-300)
        return Tail(
            leak=leak,
            gathered=self._law[~live] @ self._rewards[~live],
            held=(by_region @ self._rewards[live]).toarray(),
            released=(flows @ self._rewards[~live]).toarray() / np.maximum(leak, 1e-300)[:, None],
        )
