"""Transient solution of large stiff chains by a shift-and-invert Krylov method.

Each time step builds an Arnoldi basis from implicit Euler steps, and the steps grow with time.
Each state is scaled by its own probability, so that rare ones keep their relative accuracy.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from scipy.linalg import expm
from scipy.sparse.linalg import LinearOperator, gmres

from analytic.arguments import Floats
from analytic.effort import check_time
from analytic.markov.chain import Chain, Matrix
from analytic.markov.stationary import GaussSeidel
from analytic.markov.uniformisation import SteadyStateDetector, Tail, poisson_range, poisson_weights

_FIRST_JUMPS = 128.0
_SUBSTEPS = 10
_MAX_VECTORS = 40
_MAX_WORK = 5e6
"""Steps tried, times transitions."""
_MAX_TRANSITIONS = 1e5
"""In one step of a typical history. Each multiplies the error left in a linear system."""
_TOLERANCE = 3e-9
_NEGLIGIBLE = 1e-70
_NODES = chebyshev.chebpts2(25)


class _Step(NamedTuple):
    start: float
    length: float
    series: Floats
    """The rewards along it, as Chebyshev series."""


class Krylov:
    """Covers the times from ``start`` on."""

    def __init__(self, chain: Chain, rewards: Matrix) -> None:
        self._chain, self._rewards = chain, rewards
        self.start = self._end = self._length = _FIRST_JUMPS / chain.jump_rate
        self._steps: list[_Step] = []
        self._tries_left = int(np.clip(_MAX_WORK / chain.jump_matrix.nnz, 12, 60))
        self._detector = SteadyStateDetector(chain, rewards, 3 * _TOLERANCE)
        self._tail: Tail | None = None
        self._last_check = 0.0
        self._vector, jumped = np.zeros(chain.size), chain.initial
        for weight in poisson_weights(np.array([_FIRST_JUMPS]), poisson_range(0, _FIRST_JUMPS))[0]:
            check_time()
            self._vector += weight * jumped
            jumped = chain.jump_matrix @ jumped

    def reach(self, time: float) -> bool:
        """Get ready for times up to this one, unless the accuracy cannot be shown."""
        while self._end < time and self._tail is None:
            if not self._tries_left:
                return False
            self._tries_left -= 1
            longest = _MAX_TRANSITIONS / max(float(self._vector @ self._chain.exits), _NEGLIGIBLE)
            length = min(self._length, longest, 2 * self._end)
            self._length = length * (3 if self._take_step(length) else 0.25)
        return True

    def at(self, times: Floats) -> Floats:
        values = np.empty((len(times), self._rewards.shape[1]))
        numbers = np.searchsorted([step.start for step in self._steps], times) - 1
        if self._tail is not None:
            numbers[late := times > self._end] = -1
            jumps = (times[late] - self._end) * self._chain.jump_rate
            values[late] = self._tail.rewards(-np.outer(jumps, self._tail.absorption))
        for number, (start, length, series) in enumerate(self._steps):
            along = 2 * (times[numbers == number] - start) / length - 1
            values[numbers == number] = chebyshev.chebvander(along, len(_NODES) - 1) @ series
        return np.maximum(values, 0)

    def _take_step(self, length: float) -> bool:
        step = _ImplicitStep(self._chain, length / _SUBSTEPS, self._vector)
        first = self._vector / step.scale
        basis = np.zeros((_MAX_VECTORS + 1, len(first)))
        projection = np.zeros((_MAX_VECTORS + 1, _MAX_VECTORS))
        basis[0] = first / (norm := np.linalg.norm(first))
        before = None
        for size in range(1, _MAX_VECTORS + 1):
            if (vector := step.apply(basis[size - 1])) is None:
                return False
            _orthogonalise(basis[: size + 1], projection[: size + 1, size - 1], vector)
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

    def _accept(self, length: float, values: Floats, vector: Floats) -> bool:
        series = np.asarray(chebyshev.chebfit(_NODES, values, len(_NODES) - 1), float)
        is_smooth = np.all(abs(series[-3:]) <= _TOLERANCE * values.min(axis=0) + 1e-58)
        if not (is_smooth and abs(vector.sum() - 1) < 10 * _TOLERANCE):
            return False
        self._steps.append(_Step(self._end, length, series))
        self._vector, self._end = np.maximum(vector, 0) / vector.sum(), self._end + length
        # Over a short step, a distribution that is still changing could seem steady.
        if self._end >= 1.5 * self._last_check:
            self._tail, self._last_check = self._detector.tail(self._vector), self._end
        return True


class _ImplicitStep:
    """Euler's implicit step, on vectors that are divided by ``scale``."""

    def __init__(self, chain: Chain, length: float, vector: Floats) -> None:
        self._length = length
        self._sweeps = GaussSeidel(chain.rates, chain.exits + 1 / length)
        ahead = vector
        for _ in range(_SUBSTEPS):
            ahead = self._sweeps.improve(ahead, ahead / length)
        self.scale = vector + ahead + _NEGLIGIBLE

    def apply(self, vector: Floats) -> Floats | None:
        sweeps, scale = self._sweeps, self.scale
        system = LinearOperator(
            (len(vector),) * 2, lambda x: x - sweeps.improve(x * scale) / scale, dtype=float
        )
        swept = sweeps.improve(np.zeros(len(vector)), vector * scale / self._length) / scale
        solution, failure = gmres(system, swept, rtol=1e-11, restart=80, maxiter=3)
        return None if failure else np.asarray(solution, float)


def _orthogonalise(basis: Floats, column: Floats, vector: Floats) -> None:
    """Make the last row of the basis from what is new in a vector, and note its coordinates."""
    for _ in range(2):
        shares = basis[:-1] @ vector
        column[:-1] += shares
        vector = vector - shares @ basis[:-1]
    column[-1] = np.linalg.norm(vector)
    basis[-1] = vector / max(column[-1], _NEGLIGIBLE)


def _path(projection: Floats) -> Floats:
    """The coordinates of the distribution at each node. NaN where a poor projection blows up."""
    generator = _SUBSTEPS * (np.eye(len(projection)) - np.linalg.inv(projection))
    with np.errstate(all="ignore"):
        path = expm((_NODES[:, None, None] + 1) / 2 * generator)[:, :, 0]
    return np.where(abs(path) < 1e100, path, np.nan)


def _agree(before: tuple[Floats, Floats], now: tuple[Floats, Floats]) -> bool:
    same_rewards = np.allclose(before[0], now[0], rtol=_TOLERANCE, atol=1e-58)
    return same_rewards and np.allclose(before[1], now[1], rtol=_TOLERANCE, atol=_TOLERANCE)
