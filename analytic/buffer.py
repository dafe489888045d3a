"""Two machines with a buffer between them: continuous flow, and constant rates.

The machines' four joint states drive the level up and down.
See docs/background/exact/production.md.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import null_space
from scipy.special import exprel

from analytic import arguments
from analytic.arguments import Floats
from analytic.effort import OutOfReach

# The states: both up, only the first, only the second, neither.
_FIRST_UP, _SECOND_UP = np.array([1, 1, 0, 0]), np.array([1, 0, 1, 0])
_BLOCKED, _STARVED = 1, 2
_SAME_SPEED = 1e-9
# Abate and Whitt's Euler method. The error of its sampling is exp(-damping) of the result.
_DAMPING, _TERMS, _AVERAGED = 20.0, 400, 12


@dataclass(frozen=True, init=False)
class TwoMachineLine:
    """The first machine fills a buffer of ``volume``, and the second draws from it.

    Each list has the first machine's value, then the second's. With ``ages_while_idle=False`` a
    machine that is starved or blocked cannot fail: failures are operation-dependent.
    """

    _drift: Floats
    _speed: float
    _volume: float
    _inside: Floats
    _when_empty: Floats
    _when_full: Floats

    def __init__(
        self,
        *,
        capacities: Sequence[float],
        rates: Sequence[float],
        repair_rates: Sequence[float],
        volume: float,
        ages_while_idle: bool = True,
    ) -> None:
        first, second = _pair(arguments.positive, "capacities", capacities)
        failing = _pair(arguments.non_negative, "rates", rates)
        repair = _pair(arguments.positive, "repair_rates", repair_rates)
        if not failing.any():
            raise ValueError("rates must not both be 0")
        first = second if math.isclose(first, second, rel_tol=_SAME_SPEED) else first
        own = [np.array([[-a, a], [b, -b]]) for a, b in zip(failing, repair, strict=True)]
        inside = np.kron(own[0], np.eye(2)) + np.kron(np.eye(2), own[1])
        empty, full = inside.copy(), inside.copy()
        if not ages_while_idle:
            empty[_STARVED] = [repair[0], 0, -repair[0], 0]
            full[_BLOCKED] = [repair[1], -repair[1], 0, 0]
        vars(self).update(
            _drift=first * _FIRST_UP - second * _SECOND_UP,
            _speed=second,
            _volume=arguments.single(arguments.non_negative, "volume", volume),
            _inside=inside,
            _when_empty=empty,
            _when_full=full,
        )

    def throughput(self) -> float:
        """The mean output in the long run."""
        return float(self._speed - self.loss())

    def loss(self) -> float:
        """The second machine's capacity less the throughput."""
        inside, empty, full = self._long_run()
        return float((inside + full) @ self._lost() + empty @ self._lost(is_empty=True))

    def excess_loss(self, time: float, start: float) -> tuple[float, float]:
        """The amount lost by ``time`` beyond the long-run loss, and an estimate of its error.

        Both machines work at time zero, and the level is ``start``.
        """
        if not arguments.single(arguments.non_negative, "time", time):
            return 0.0, 0.0
        terms = np.arange(_TERMS + _AVERAGED + 1)
        s = np.asarray((_DAMPING + 2j * np.pi * terms) / (2 * time), np.complex128)
        transform = (self._discounted_loss(s, start) - self.loss() / s) / s
        signed = (-1.0) ** terms * transform.real * np.where(terms, 1, 0.5)
        sums = np.cumsum(signed) * math.exp(_DAMPING / 2) / time
        weights = np.array([math.comb(_AVERAGED, k) for k in range(_AVERAGED + 1)]) / 2**_AVERAGED
        coarse, fine = (sums[n : n + _AVERAGED + 1] @ weights for n in (_TERMS // 2, _TERMS))
        return float(fine), float(abs(fine - coarse) + abs(fine) * math.exp(-_DAMPING))

    def _lost(self, *, is_empty: bool = False) -> Floats:
        """The rate of loss in each state."""
        return np.asarray(self._speed * (1 - _SECOND_UP) + is_empty * np.maximum(-self._drift, 0))

    def _long_run(self) -> tuple[Floats, Floats, Floats]:
        """The probability of each state with the level inside, at empty and at full."""
        drift, volume = self._drift, self._volume
        exponents, shapes = self._densities()
        # Each exponential is 1 at the end where it is largest, so none overflows.
        at_empty = np.exp(-np.maximum(exponents, 0) * volume)[:, None] * shapes
        at_full = np.exp(np.minimum(exponents, 0) * volume)[:, None] * shapes
        masses = volume * exprel(-np.abs(exponents) * volume)[:, None] * shapes
        can_be_empty, can_be_full = np.eye(4)[drift <= 0], np.eye(4)[drift >= 0]
        # A row for each unknown. The columns balance each state at empty and at full.
        balance = np.block(
            [
                [-at_empty * drift, at_full * drift],
                [can_be_empty @ self._when_empty, 0 * can_be_empty],
                [0 * can_be_full, can_be_full @ self._when_full],
            ]
        )
        held = np.vstack([masses, can_be_empty, can_be_full])
        scales = np.abs(balance).max(axis=1)
        weights = np.linalg.svd(balance / scales[:, None])[0][:, -1] / scales
        shares = weights[:, None] * held / (weights @ held.sum(axis=1))
        inside, empty, full = np.split(shares, np.cumsum([len(masses), len(can_be_empty)]))
        if np.abs(weights * scales @ (balance / scales[:, None])).max() > 1e-9:
            raise OutOfReach("the balance of its buffer cannot be solved to the accuracy promised")
        return inside.sum(axis=0), empty.sum(axis=0), full.sum(axis=0)

    def _densities(self) -> tuple[Floats, Floats]:
        """The solutions exp(exponent * level) * shape that carry no net flow through a level."""
        rates, moves = self._inside, self._drift != 0
        # States in which the level stands still follow from the others.
        spread = np.eye(4)[moves]
        spread[:, ~moves] = -rates[moves][:, ~moves] @ np.linalg.inv(rates[~moves][:, ~moves])
        slopes = (spread @ rates)[:, moves] / self._drift[moves]
        basis = null_space(self._drift[None, moves]).T
        exponents, vectors = np.linalg.eig((basis @ slopes @ basis.T).T)
        return exponents.real, vectors.real.T @ basis @ spread

    def _discounted_loss(self, s: NDArray[np.complex128], start: float) -> NDArray[np.complex128]:
        """The Laplace transform of the rate of loss, from Kolmogorov's backward equations."""
        drift, each = self._drift, s[:, None, None] * np.eye(4)
        resolvent = np.linalg.inv(each - self._inside)
        endless = resolvent @ self._lost()
        moves = drift != 0
        lengths, vectors = np.linalg.eig((resolvent * drift)[:, moves][:, :, moves])
        shapes = (resolvent * drift)[:, :, moves] @ vectors / lengths[:, None]

        def at(level: float) -> NDArray[np.complex128]:
            largest_at = np.where(lengths.real > 0, self._volume, 0.0)
            return np.asarray(shapes * np.exp((level - largest_at) / lengths)[:, None])

        rows, wanted = [], []
        for level, rates, lost, stays in (
            (0.0, self._when_empty, self._lost(is_empty=True), drift < 0),
            (self._volume, self._when_full, self._lost(), drift > 0),
        ):
            rows.append(((each - rates) @ at(level))[:, stays])
            wanted.append((lost[:, None] - (each - rates) @ endless[..., None])[:, stays])
        weights = np.linalg.solve(np.concatenate(rows, axis=1), np.concatenate(wanted, axis=1))
        return np.asarray(endless[:, 0] + (at(start) @ weights)[:, 0, 0])


def _pair(check: arguments.Check, name: str, values: Sequence[float]) -> Floats:
    if (pair := check(name, values)).shape != (2,):
        raise ValueError(f"{name} must be a list of two numbers, one for each machine")
    return pair
