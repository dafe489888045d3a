"""The expected rewards of a chain over time."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from analytic.arguments import Floats
from analytic.effort import OutOfReach
from analytic.markov.chain import Chain, Matrix
from analytic.markov.krylov import Krylov
from analytic.markov.uniformisation import Squaring, Uniformisation
from analytic.quadrature import gauss_rule

_ALWAYS_SQUARED = 120
_QUICKLY_SQUARED = 450
_MAX_SQUARED = 2_000
_JUMPS_TO_STEADY_STATE = 2_000
_FEW_JUMPS = 20_000
_MAX_JUMPS = 400_000
_MAX_PRODUCTS = 3e10
_FLOOR = 1e-50
"""Values above this keep their relative accuracy."""


class Transient:
    """``rewards`` has a row for each state and a column for each quantity. None is negative."""

    def __init__(self, chain: Chain, rewards: Matrix) -> None:
        self._chain, self._rewards = chain, rewards

    def at(self, times: ArrayLike) -> Floats:
        """An array of the shape of ``times`` for each quantity. A time may be infinite."""
        flat = np.minimum(np.ravel(np.asarray(times, float)), 1e250 / self._chain.jump_rate)
        return self._values(flat).T.reshape(self._rewards.shape[1], *np.shape(times))

    def up_to(self, horizon: float, start: float = 0.0) -> Floats:
        """Each quantity's integral over so long from ``start``, on panels that widen with time."""
        octaves = math.ceil(math.log2(1 + horizon * self._chain.jump_rate)) + 1
        edges = np.append(0, horizon * 2.0 ** np.arange(-octaves, 1))
        before = np.full(self._rewards.shape[1], np.inf)
        nodes, weights = gauss_rule(12)
        for _ in range(8):
            halves = np.diff(edges) / 2
            middles = edges[:-1] + halves
            total = self.at(start + middles[:, None] + halves[:, None] * nodes) @ weights @ halves
            if np.allclose(total, before, rtol=1e-8, atol=_FLOOR * horizon):
                return total
            before, edges = total, np.sort(np.append(edges, middles))
        raise OutOfReach("the means of its Markov chain do not converge to the accuracy promised")

    def _values(self, times: Floats) -> Floats:
        """By the cheapest method that gets there."""
        size, last = self._chain.size, float(times.max(initial=0))
        if size <= _ALWAYS_SQUARED:
            return self._squaring.at(times)
        products = self._chain.jump_matrix.nnz + self._rewards.nnz
        max_jumps = int(min(_MAX_PRODUCTS / products, _MAX_JUMPS))
        is_near = last * self._chain.jump_rate < min(_FEW_JUMPS, 0.8 * max_jumps)
        if self._uniformised.reach(last, max_jumps if is_near else _JUMPS_TO_STEADY_STATE):
            return self._uniformised.at(times)
        if size > _QUICKLY_SQUARED and self._krylov.reach(last):
            early = times <= self._krylov.start
            values = np.empty((len(times), self._rewards.shape[1]))
            values[early] = self._uniformised.at(times[early])
            values[~early] = self._krylov.at(times[~early])
            return values
        if size <= _MAX_SQUARED:
            return self._squaring.at(times)
        if last * self._chain.jump_rate < max_jumps and self._uniformised.reach(last, max_jumps):
            return self._uniformised.at(times)
        raise OutOfReach("its Markov chain is too large for rates so far apart")

    @cached_property
    def _squaring(self) -> Squaring:
        return Squaring(self._chain, self._rewards)

    @cached_property
    def _uniformised(self) -> Uniformisation:
        return Uniformisation(self._chain, self._rewards)

    @cached_property
    def _krylov(self) -> Krylov:
        return Krylov(self._chain, self._rewards)
