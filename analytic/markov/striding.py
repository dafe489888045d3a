"""Large stiff chains, in strides that grow with time: Arnoldi's method on an implicit step.

Each state is measured against its own probability, so that the rare ones keep their digits.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from scipy.linalg import expm
from scipy.sparse.linalg import LinearOperator, gmres

from analytic.effort import check_time
from analytic.markov.chain import Chain, Floats, Matrix
from analytic.markov.poisson import likely_ticks, tick_weights
from analytic.markov.settling import Settling, Tail
from analytic.markov.sweeps import Sweeps

FIRST_TICKS = 128.0
STEPS_IN_A_STRIDE = 10
MOST_VECTORS = 40
MOST_WORK = 5e6
"""Strides tried, times transitions."""
MOST_MOVES = 1e5
"""In one stride of a typical history. Each multiplies the error left in a linear system."""
TOLERANCE = 3e-9
NEGLIGIBLE = 1e-70
NODES = chebyshev.chebpts2(25)


class Stride(NamedTuple):
    start: float
    length: float
    series: Floats
    """The rewards along it, as Chebyshev series."""


class Striding:
    """Covers the times from ``start`` on."""

    def __init__(self, chain: Chain, rewards: Matrix) -> None:
        self._chain, self._rewards = chain, rewards
        self.start = self._end = self._length = FIRST_TICKS / chain.pace
        self._strides: list[Stride] = []
        self._tries_left = int(np.clip(MOST_WORK / chain.tick.nnz, 12, 60))
        self._settling = Settling(chain, rewards, 3 * TOLERANCE)
        self._tail: Tail | None = None
        self._last_look = 0.0
        self._law, ticked = np.zeros(chain.size), chain.initial
        for weight in tick_weights(np.array([FIRST_TICKS]), likely_ticks(0, FIRST_TICKS))[0]:
            check_time()
            self._law += weight * ticked
            ticked = chain.tick @ ticked

    def reach(self, time: float) -> bool:
        """Get ready for times up to this one, unless the accuracy cannot be shown."""
        while self._end < time and self._tail is None:
            if not self._tries_left:
                return False
            self._tries_left -= 1
            longest = MOST_MOVES / max(float(self._law @ self._chain.exits), NEGLIGIBLE)
            length = min(self._length, longest, 2 * self._end)
            self._length = length * (3 if self._take_stride(length) else 0.25)
        return True

    def at(self, times: Floats) -> Floats:
        values = np.empty((len(times), self._rewards.shape[1]))
        numbers = np.searchsorted([stride.start for stride in self._strides], times) - 1
        if self._tail is not None:
            numbers[late := times > self._end] = -1
            ticks = (times[late] - self._end) * self._chain.pace
            values[late] = self._tail.rewards(-np.outer(ticks, self._tail.leak))
        for number, (start, length, series) in enumerate(self._strides):
            along = 2 * (times[numbers == number] - start) / length - 1
            values[numbers == number] = chebyshev.chebvander(along, len(NODES) - 1) @ series
        return np.maximum(values, 0)

    def _take_stride(self, length: float) -> bool:
        step = _ImplicitStep(self._chain, length / STEPS_IN_A_STRIDE, self._law)
        first = self._law / step.scale
        basis = np.zeros((MOST_VECTORS + 1, len(first)))
        projection = np.zeros((MOST_VECTORS + 1, MOST_VECTORS))
        basis[0] = first / (norm := np.linalg.norm(first))
        before = None
        for size in range(1, MOST_VECTORS + 1):
            if (vector := step.apply(basis[size - 1])) is None:
                return False
            _extend(basis[: size + 1], projection[: size + 1, size - 1], vector)
            is_complete = projection[size, size - 1] < 1e-13
            if size % 4 and not is_complete:
                continue
            path = norm * _path(projection[:size, :size])
            values = path @ ((basis[:size] * step.scale) @ self._rewards)
            now = values, path[-1] @ basis[:size]
            if is_complete or (before is not None and _agree(before, now)):
                return self._accept(length, values, now[1] * step.scale)
            before = now
        return False

    def _accept(self, length: float, values: Floats, law: Floats) -> bool:
        series = np.asarray(chebyshev.chebfit(NODES, values, len(NODES) - 1), float)
        is_smooth = np.all(abs(series[-3:]) <= TOLERANCE * values.min(axis=0) + 1e-58)
        if not (is_smooth and abs(law.sum() - 1) < 10 * TOLERANCE):
            return False
        self._strides.append(Stride(self._end, length, series))
        self._law, self._end = np.maximum(law, 0) / law.sum(), self._end + length
        # Over a short stride, a shape that is still changing could pass for settled.
        if self._end >= 1.5 * self._last_look:
            self._tail, self._last_look = self._settling.tail(self._law), self._end
        return True


class _ImplicitStep:
    """Euler's implicit step, on vectors that are divided by ``scale``."""

    def __init__(self, chain: Chain, length: float, law: Floats) -> None:
        self._length = length
        self._sweeps = Sweeps(chain.rates, chain.exits + 1 / length)
        ahead = law
        for _ in range(STEPS_IN_A_STRIDE):
            ahead = self._sweeps.improve(ahead, ahead / length)
        self.scale = law + ahead + NEGLIGIBLE

    def apply(self, vector: Floats) -> Floats | None:
        sweeps, scale = self._sweeps, self.scale
        system = LinearOperator(
            (len(vector),) * 2, lambda x: x - sweeps.improve(x * scale) / scale, dtype=float
        )
        swept = sweeps.improve(np.zeros(len(vector)), vector * scale / self._length) / scale
        solution, failure = gmres(system, swept, rtol=1e-11, restart=80, maxiter=3)
        return None if failure else np.asarray(solution, float)


def _extend(basis: Floats, column: Floats, vector: Floats) -> None:
    """Make the last row of the basis from what is new in a vector, and note its coordinates."""
    for _ in range(2):
        shares = basis[:-1] @ vector
        column[:-1] += shares
        vector = vector - shares @ basis[:-1]
    column[-1] = np.linalg.norm(vector)
    basis[-1] = vector / max(column[-1], NEGLIGIBLE)


def _path(projection: Floats) -> Floats:
    """The coordinates of the law at each node. NaN where a poor projection blows up."""
    generator = STEPS_IN_A_STRIDE * (np.eye(len(projection)) - np.linalg.inv(projection))
    with np.errstate(all="ignore"):
        path = expm((NODES[:, None, None] + 1) / 2 * generator)[:, :, 0]
    return np.where(abs(path) < 1e100, path, np.nan)


def _agree(before: tuple[Floats, Floats], now: tuple[Floats, Floats]) -> bool:
    same_rewards = np.allclose(before[0], now[0], rtol=TOLERANCE, atol=1e-58)
    return same_rewards and np.allclose(before[1], now[1], rtol=TOLERANCE, atol=TOLERANCE)
