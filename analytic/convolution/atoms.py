"""Single instants that carry weight."""

from typing import NamedTuple

import numpy as np

from analytic.convolution.curve import INSTANT, Array
from analytic.convolution.fitting import distinct
from analytic.effort import OutOfReach, check_time

_MOST_PAIRS = 3_000_000
_MOST_TICKS = 100_000


class Atoms(NamedTuple):
    times: Array
    weights: Array


def gather(*groups: Atoms, end: float = np.inf) -> Atoms:
    """All the atoms before the end, in order, one for each instant."""
    times, weights = (np.concatenate(column) for column in zip(*groups, strict=True))
    kept = (times < end) & (weights != 0)
    instants = distinct(times[kept])
    places = np.searchsorted(instants, times[kept], side="right") - 1
    return Atoms(instants, np.bincount(places, weights[kept], instants.size).astype(float))


def pair_sums(first: Array, second: Array) -> Array:
    check_time()
    if first.size * second.size > _MOST_PAIRS:
        raise OutOfReach("its fixed and empirical durations add up in too many different ways")
    return np.add.outer(first, second).ravel()


def convolve_atoms(first: Atoms, second: Atoms, end: float) -> Atoms:
    if first.times.size * second.times.size > _MOST_TICKS:
        tick = _common_tick(np.concatenate([first.times, second.times]))
        if tick is not None:
            return gather(_convolve_on_ticks(first, second, tick), end=end)
    times = pair_sums(first.times, second.times)
    return gather(Atoms(times, np.outer(first.weights, second.weights).ravel()), end=end)


def _common_tick(times: Array) -> float | None:
    """A step that divides all the times, as one does for durations recorded to a few decimals."""
    for decimals in range(7):
        scaled = times * 10**decimals
        whole = np.rint(scaled)
        if 0 < whole.max() < 1e11 and np.allclose(scaled, whole, rtol=INSTANT, atol=0):
            step = int(np.gcd.reduce(whole.astype(np.int64)))
            return step / 10.0**decimals if whole.max() <= _MOST_TICKS * step else None
    return None


def _convolve_on_ticks(first: Atoms, second: Atoms, tick: float) -> Atoms:
    one, other = (
        np.bincount(np.rint(times / tick).astype(int), weights)
        for times, weights in (first, second)
    )
    total = np.zeros(one.size + other.size - 1)
    for start in range(0, one.size, 1000):
        check_time()
        part = np.convolve(one[start : start + 1000], other)
        total[start : start + part.size] += part
    return Atoms(np.arange(total.size, dtype=np.float64) * tick, total)
