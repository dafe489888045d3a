"""The expected rewards of a chain over time."""

import math

import numpy as np
from numpy.typing import ArrayLike

from analytic.effort import OutOfReach
from analytic.markov.chain import Chain, Floats, Matrix
from analytic.markov.squaring import Squaring
from analytic.markov.uniformisation import Uniformisation

ALWAYS_SQUARED = 120
MOST_SQUARED = 2_000
MOST_TICKS = 400_000
MOST_PRODUCTS = 1.5e10
FLOOR = 1e-50
"""Values above this keep their relative accuracy."""


class Transient:
    """``rewards`` has a row for each state and a column for each quantity. None is negative."""

    def __init__(self, chain: Chain, rewards: Matrix) -> None:
        self._chain, self._rewards = chain, rewards
        method = Squaring if chain.size <= ALWAYS_SQUARED else Uniformisation
        self._method: Squaring | Uniformisation = method(chain, rewards)

    def at(self, times: ArrayLike) -> Floats:
        """An array of the shape of ``times`` for each quantity. A time may be infinite."""
        flat = np.minimum(np.ravel(np.asarray(times, float)), 1e250 / self._chain.pace)
        self._reach(flat.max(initial=0))
        return self._method.at(flat).T.reshape(self._rewards.shape[1], *np.shape(times))

    def up_to(self, horizon: float) -> Floats:
        """The integral of each quantity, by Gauss's rule on panels that widen with time."""
        nodes, weights = np.polynomial.legendre.leggauss(12)
        octaves = math.ceil(math.log2(1 + horizon * self._chain.pace)) + 1
        edges = np.append(0, horizon * 2.0 ** np.arange(-octaves, 1))
        before = np.full(self._rewards.shape[1], np.inf)
        for _ in range(8):
            halves = np.diff(edges) / 2
            middles = edges[:-1] + halves
            total = self.at(middles[:, None] + halves[:, None] * nodes) @ weights @ halves
            if np.allclose(total, before, rtol=1e-8, atol=FLOOR * horizon):
                return total
            before, edges = total, np.sort(np.append(edges, middles))
        raise OutOfReach("the means of its Markov chain do not settle to the accuracy promised")

    def _reach(self, time: float) -> None:
        chain = self._chain
        if not isinstance(self._method, Uniformisation):
            return
        if chain.size <= MOST_SQUARED:
            # Ticks are tried for about as long as squaring would take.
            if not self._method.reach(time, chain.size**2 // 50):
                self._method = Squaring(chain, self._rewards)
            return
        most_ticks = MOST_PRODUCTS / (chain.tick.nnz + self._rewards.nnz)
        if not self._method.reach(time, int(min(most_ticks, MOST_TICKS))):
            raise OutOfReach("its Markov chain is too large for rates so far apart")
