"""Transient solution by uniformisation: a discrete chain that jumps at Poisson times.

Large chains are followed jump by jump, until the time or a steady state is reached. For small
ones, the dense transition matrix is squared repeatedly, which reaches any time however stiff.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.special import gammaln, xlogy

from analytic.arguments import Floats
from analytic.effort import OutOfReach, check_time
from analytic.markov.chain import Chain, Matrix, row_sums

_STEADY_TOLERANCE = 1e-10
_NEGLIGIBLE = 1e-70
_SMALLEST_PROBABILITY, _SMALLEST_FACTOR = 1e-200, 1e-150
"""Anything smaller is dropped, since subnormal numbers and products are slow."""
_FIRST_JUMPS = range(48)
"""In the mean time of one jump, more than these have a probability under 1e-60."""
_MAX_ENTRIES = 150_000_000
_BATCH = 1024


@dataclass(frozen=True)
class Tail:
    """The quasi-stationary regime: each region of live states is absorbed at a constant rate."""

    absorption: Floats
    """The share of each region that one jump absorbs."""
    absorbed: Floats
    """The rewards of what is already in absorbing states."""
    held: Floats
    """For each region, the rewards of what it holds."""
    released: Floats
    """For each region, the rewards of the same once it is all absorbed."""

    def rewards(self, log_left: Floats) -> Floats:
        return self.absorbed + np.exp(log_left) @ self.held - np.expm1(log_left) @ self.released


class SteadyStateDetector:
    """Compares the distribution at ever later times, in every state, however improbable."""

    def __init__(self, chain: Chain, rewards: Matrix, tolerance: float) -> None:
        self._chain, self._rewards, self._tolerance = chain, rewards, tolerance
        self._live = chain.exits > 0
        _, self._regions = connected_components(chain.rates[self._live][:, self._live])
        self._shape = np.zeros(len(self._regions))

    def tail(self, vector: Floats) -> Tail | None:
        """The tail, if the normalised distribution is the same as at the last call."""
        alive, before = vector[self._live], self._shape
        self._shape = alive / np.maximum(np.bincount(self._regions, alive), 1e-300)[self._regions]
        matters = alive > _NEGLIGIBLE
        is_same = np.allclose(self._shape[matters], before[matters], self._tolerance, atol=0)
        return self._steady_tail(vector) if is_same else None

    def _steady_tail(self, vector: Floats) -> Tail:
        live, count = self._live, len(self._regions)
        shape = self._regions.max(initial=0) + 1, count
        by_region: Matrix = sparse.csr_array(
            (vector[live], (self._regions, np.arange(count))), shape=shape
        )
        flows = by_region @ self._chain.rates[live][:, ~live] / self._chain.jump_rate
        absorption = row_sums(flows) / np.maximum(row_sums(by_region), 1e-300)
        return Tail(
            absorption=absorption,
            absorbed=vector[~live] @ self._rewards[~live],
            held=(by_region @ self._rewards[live]).toarray(),
            released=(flows @ self._rewards[~live]).toarray()
            / np.maximum(absorption, 1e-300)[:, None],
        )


class Uniformisation:
    """Keeps the rewards after each jump, and weights them by Poisson probabilities."""

    def __init__(self, chain: Chain, rewards: Matrix) -> None:
        self._chain = chain
        self._reward_rows: Matrix = sparse.csr_array(rewards.T)
        if rewards.nnz > chain.size * rewards.shape[1] / 3:
            self._reward_rows = self._reward_rows.toarray()
        self._vector = chain.initial
        self._terms = [self._reward_rows @ self._vector]
        self._tail: Tail | None = None
        self._detector = SteadyStateDetector(chain, rewards, _STEADY_TOLERANCE)

    def reach(self, time: float, max_jumps: int) -> bool:
        """Get ready for times up to this one, unless that takes too many jumps."""
        mean = time * self._chain.jump_rate
        needed = poisson_range(mean, mean).stop
        while self._tail is None and (done := len(self._terms)) < needed:
            if done >= max_jumps:
                return False
            for _ in range(max(32, done // 8)):
                check_time()
                self._vector = self._chain.jump_matrix @ self._vector
                self._vector[self._vector < _SMALLEST_PROBABILITY] = 0
                self._terms.append(self._reward_rows @ self._vector)
            self._tail = self._detector.tail(self._vector)
        return True

    def at(self, times: Floats) -> Floats:
        """The rewards at times that have been reached."""
        means, terms = times * self._chain.jump_rate, np.array(self._terms)
        values = np.empty((len(times), terms.shape[1]))
        late = np.zeros(len(times), bool)
        if tail := self._tail:
            slowed = means * (1 - tail.absorption.max(initial=0))
            late = slowed - 17 * np.sqrt(slowed) > len(terms)
            offset = (len(terms) - 1) * np.log1p(-tail.absorption)
            values[late] = tail.rewards(-np.outer(means[late], tail.absorption) - offset)
        bands = np.where(late, -1, np.sqrt(means) // 4)
        for band in np.unique(bands[~late]):
            check_time()
            near = bands == band
            jumps = poisson_range(means[near].min(), means[near].max())
            values[near] = poisson_weights(means[near], jumps) @ self._over(jumps, terms)
        return values

    def _over(self, jumps: range, terms: Floats) -> Floats:
        known = terms[jumps.start : jumps.stop]
        if self._tail is None:
            return known
        beyond = np.arange(jumps.start + len(known), jumps.stop, dtype=float) - (len(terms) - 1)
        log_left = beyond[:, None] * np.log1p(-self._tail.absorption)
        return np.vstack([known, self._tail.rewards(log_left)])


class Squaring:
    """Keeps the transition matrices for the mean time of 1, 2, 4, ... jumps."""

    def __init__(self, chain: Chain, rewards: Matrix) -> None:
        self._jump_rate, self._rewards = chain.jump_rate, rewards
        power, total = np.eye(chain.size), np.zeros((chain.size, chain.size))
        early = []
        for weight in poisson_weights(np.ones(1), _FIRST_JUMPS)[0]:
            check_time()
            early.append(power @ chain.initial)
            total += weight * power
            power = chain.jump_matrix @ power
        self._early = np.array(early)
        self._squares = [_stochastic(total.T)]
        self._has_converged = False

    def at(self, times: Floats) -> Floats:
        batches = np.array_split(times, len(times) // _BATCH + 1)
        return np.concatenate([self._vectors(batch) @ self._rewards for batch in batches])

    def _vectors(self, times: Floats) -> Floats:
        part, whole = np.modf(times * self._jump_rate)
        vectors = _flushed(poisson_weights(part, _FIRST_JUMPS) @ self._early)
        level = 0
        while whole.any():
            check_time()
            square = self._square(level)
            if self._has_converged and level == len(self._squares) - 1:
                whole = np.minimum(whole, 1)
            whole, digit = np.divmod(whole, 2)
            vectors[digit > 0] = _flushed(vectors[digit > 0] @ square)
            level += 1
        return vectors

    def _square(self, level: int) -> Floats:
        if level == len(self._squares):
            last = self._squares[-1]
            if level * last.size > _MAX_ENTRIES:
                raise OutOfReach("its Markov chain is too large for so long a time")
            self._squares.append(_stochastic(last @ last))
            self._has_converged = np.allclose(self._squares[-1], last, rtol=1e-13, atol=0)
        return self._squares[level]


def _stochastic(matrix: Floats) -> Floats:
    """Rounding in the rows' sums would otherwise double with each squaring."""
    return _flushed(matrix / matrix.sum(axis=1, keepdims=True))


def _flushed(values: Floats) -> Floats:
    return np.where(values < _SMALLEST_FACTOR, 0.0, values)


def poisson_range(least_mean: float, greatest_mean: float) -> range:
    """Poisson counts outside this range have a probability under 1e-60."""
    first = max(0, int(least_mean - 17 * least_mean**0.5))
    return range(first, int(greatest_mean + 17 * greatest_mean**0.5 + 60 + min(greatest_mean, 40)))


def poisson_weights(means: Floats, jumps: range) -> Floats:
    """A row of probabilities for each mean."""
    counts = np.arange(jumps.start, jumps.stop, dtype=float)
    weights = np.exp(xlogy(counts, means[:, None]) - means[:, None] - gammaln(counts + 1))
    return np.asarray(weights / weights.sum(axis=1, keepdims=True), float)
