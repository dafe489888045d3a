"""Small chains at any time, however stiff: the dense matrices for 1, 2, 4, ... ticks' time."""

import numpy as np

from analytic.effort import OutOfReach, check_time
from analytic.markov.chain import Chain, Floats, Matrix
from analytic.markov.poisson import tick_weights

TICKS = range(48)
"""In one tick's mean time, more than these have a probability under 1e-60."""
NEGLIGIBLE = 1e-150
"""Products of anything smaller are subnormal, and slow."""
MOST_ENTRIES = 150_000_000
BATCH = 1024


class Squaring:
    def __init__(self, chain: Chain, rewards: Matrix) -> None:
        self._pace, self._rewards = chain.pace, rewards
        power, total = np.eye(chain.size), np.zeros((chain.size, chain.size))
        early = []
        for weight in tick_weights(np.ones(1), TICKS)[0]:
            check_time()
            early.append(power @ chain.initial)
            total += weight * power
            power = chain.tick @ power
        self._early = np.array(early)
        self._squares = [_stochastic(total.T)]
        self._settled = False

    def at(self, times: Floats) -> Floats:
        batches = np.array_split(times, len(times) // BATCH + 1)
        return np.concatenate([self._laws(batch) @ self._rewards for batch in batches])

    def _laws(self, times: Floats) -> Floats:
        part, whole = np.modf(times * self._pace)
        laws = _flushed(tick_weights(part, TICKS) @ self._early)
        level = 0
        while whole.any():
            check_time()
            square = self._square(level)
            if self._settled and level == len(self._squares) - 1:
                whole = np.minimum(whole, 1)
            whole, digit = np.divmod(whole, 2)
            laws[digit > 0] = _flushed(laws[digit > 0] @ square)
            level += 1
        return laws

    def _square(self, level: int) -> Floats:
        if level == len(self._squares):
            last = self._squares[-1]
            if level * last.size > MOST_ENTRIES:
                raise OutOfReach("its Markov chain is too large for so long a time")
            self._squares.append(_stochastic(last @ last))
            self._settled = np.allclose(self._squares[-1], last, rtol=1e-13, atol=0)
        return self._squares[level]


def _stochastic(matrix: Floats) -> Floats:
    """Rounding in the rows' sums would otherwise double with each squaring."""
    return _flushed(matrix / matrix.sum(axis=1, keepdims=True))


def _flushed(values: Floats) -> Floats:
    return np.where(values < NEGLIGIBLE, 0.0, values)
