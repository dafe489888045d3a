"""The expected rewards of a chain over time."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from analytic.effort import OutOfReach
from analytic.markov.chain import Chain, Floats, Matrix
from analytic.markov.squaring import Squaring
from analytic.markov.striding import Striding
from analytic.markov.uniformisation import Uniformisation

ALWAYS_SQUARED = 120
QUICKLY_SQUARED = 450
MOST_SQUARED = 2_000
TICKS_TO_SETTLE = 2_000
FEW_TICKS = 20_000
MOST_TICKS = 400_000
MOST_PRODUCTS = 3e10
FLOOR = 1e-50
"""Values above this keep their relative accuracy."""


class Transient:
    """``rewards`` has a row for each state and a column for each quantity. None is negative."""

    def __init__(self, chain: Chain, rewards: Matrix) -> None:
        self._chain, self._rewards = chain, rewards

    def at(self, times: ArrayLike) -> Floats:
        """An array of the shape of ``times`` for each quantity. A time may be infinite."""
        flat = np.minimum(np.ravel(np.asarray(times, float)), 1e250 / self._chain.pace)
        return self._values(flat).T.reshape(self._rewards.shape[1], *np.shape(times))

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

    def _values(self, times: Floats) -> Floats:
        """By the cheapest method that gets there."""
        size, last = self._chain.size, float(times.max(initial=0))
        if size <= ALWAYS_SQUARED:
            return self._squaring.at(times)
        products = self._chain.tick.nnz + self._rewards.nnz
        most_ticks = int(min(MOST_PRODUCTS / products, MOST_TICKS))
        is_near = last * self._chain.pace < min(FEW_TICKS, 0.8 * most_ticks)
        if self._ticking.reach(last, most_ticks if is_near else TICKS_TO_SETTLE):
            return self._ticking.at(times)
        if size > QUICKLY_SQUARED and self._striding.reach(last):
            early = times <= self._striding.start
            values = np.empty((len(times), self._rewards.shape[1]))
            values[early] = self._ticking.at(times[early])
            values[~early] = self._striding.at(times[~early])
            return values
        if size <= MOST_SQUARED:
            return self._squaring.at(times)
        if last * self._chain.pace < most_ticks and self._ticking.reach(last, most_ticks):
            return self._ticking.at(times)
        raise OutOfReach("its Markov chain is too large for rates so far apart")

    @cached_property
    def _squaring(self) -> Squaring:
        return Squaring(self._chain, self._rewards)

    @cached_property
    def _ticking(self) -> Uniformisation:
        return Uniformisation(self._chain, self._rewards)

    @cached_property
    def _striding(self) -> Striding:
        return Striding(self._chain, self._rewards)
