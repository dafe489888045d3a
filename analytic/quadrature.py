"""Gauss-Legendre quadrature, fixed and adaptive, of functions that take arrays of times."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from analytic.arguments import Floats
from analytic.effort import OutOfReach, check_time

_MAX_PANELS = 200_000
_MAX_ROUNDS = 200
_OCTAVES_AT_ONCE = 16
_LAST_OCTAVE = 960

Rule = Callable[[Floats, Floats], Floats]
"""From the starts and ends of panels, a row of integrals over them for each function."""


@cache
def gauss_rule(points: int) -> tuple[Floats, Floats]:
    """The nodes on [-1, 1], and their weights."""
    return np.polynomial.legendre.leggauss(points)


def gauss_panels(
    function: Callable[[Floats], Floats], starts: Floats, ends: Floats, points: int = 7
) -> Floats:
    """The integral over each panel. The function takes flat times, and may give several rows."""
    nodes, weights = gauss_rule(points)
    half_widths = (ends - starts) / 2
    times = starts[..., None] + half_widths[..., None] * (1 + nodes)
    values = function(times.ravel())
    return np.asarray(values.reshape(*values.shape[:-1], *times.shape) @ weights * half_widths)


def gauss_sums(
    function: Callable[[Floats], Floats], starts: Floats, ends: Floats, points: int = 7
) -> Floats:
    """As ``gauss_panels``, for the sum over the whole numbers from each start to before its end.

    The function is read between whole numbers too, except in panels of at most ``points``.
    """
    firsts = np.ceil(starts)[:, None]
    sizes, orders = np.ceil(ends)[:, None] - firsts, np.arange(1, points)
    # Golub and Welsch's matrix for the discrete Chebyshev polynomials, on a panel of width 1.
    shrunk = np.maximum(1 - (orders / np.maximum(sizes, 1)) ** 2, 0)
    jacobi = np.zeros((len(starts), points, points))
    jacobi[:, orders, orders - 1] = orders / 2 * np.sqrt(shrunk / (4 * orders**2 - 1))
    roots, vectors = np.linalg.eigh(jacobi)
    nodes, weights = firsts + (sizes - 1) / 2 + sizes * roots, sizes * vectors[:, 0] ** 2
    nodes = np.where(sizes <= points, np.maximum(np.round(nodes), firsts), nodes)
    values = function(nodes.ravel())
    return np.asarray((values.reshape(*values.shape[:-1], *nodes.shape) * weights).sum(axis=-1))


def integrate(rows_at: Callable[[Floats], Floats], marks: Floats, tolerance: float) -> Floats:
    """The integral of each of some functions that are never negative, to a relative tolerance.

    ``marks`` are the two ends and, between them, any points where the functions are not smooth.
    """
    return adaptive(partial(gauss_panels, rows_at), marks, tolerance)[0]


def refined_marks(rows_at: Callable[[Floats], Floats], marks: Floats, tolerance: float) -> Floats:
    """The marks, and as many more as ``gauss_nodes`` needs to integrate these functions."""
    return adaptive(partial(gauss_panels, rows_at), marks, tolerance)[1]


def gauss_nodes(marks: Floats, points: int = 10) -> tuple[Floats, Floats]:
    """The times and weights of a rule that has so many points between each mark and the next."""
    nodes, weights = gauss_rule(points)
    half_widths = np.diff(marks)[:, None] / 2
    return (marks[:-1, None] + half_widths * (1 + nodes)).ravel(), (half_widths * weights).ravel()


def adaptive(rule: Rule, marks: Floats, tolerance: float) -> tuple[Floats, Floats]:
    """The integrals, and the ends of panels on which a single rule came within the tolerance."""
    starts, ends = marks[:-1], marks[1:]
    added: list[Floats] = []
    check_time()
    coarse = rule(starts, ends)
    accepted, used = np.zeros(len(coarse)), 0
    for _ in range(_MAX_ROUNDS):
        check_time()
        # A density may be infinite at zero, so close in on it faster.
        middles = np.where(starts > 0, (starts + ends) / 2, ends / 16)
        halves = rule(np.append(starts, middles), np.append(middles, ends))
        left, right = np.hsplit(halves, 2)
        total = accepted + halves.sum(axis=1)
        # Each panel may err by its share of the integral, or by a thousandth of the whole.
        allowed = tolerance * (left + right + total[:, None] / 1000) / 2
        rejected = (np.abs(left + right - coarse) > allowed).any(axis=0)
        if not rejected.any() and np.isfinite(total).all():
            return np.asarray(total), np.unique(np.concatenate([marks, *added]))
        added.append(middles[rejected])
        accepted += (left + right)[:, ~rejected].sum(axis=1)
        starts = np.append(starts[rejected], middles[rejected])
        ends = np.append(middles[rejected], ends[rejected])
        coarse = np.hstack([left[:, rejected], right[:, rejected]])
        if not 0 < (used := used + len(starts)) < _MAX_PANELS:
            break
    raise OutOfReach("its integral over time does not converge to the accuracy promised")


def integrals_by_period(rule: Rule, marks: Floats, ends: Floats, tolerance: float) -> Floats:
    """A column of integrals for each period. The periods follow one another from the first mark."""
    totals, marks = adaptive(rule, np.union1d(marks, ends), tolerance)
    if len(ends) == 1:
        return totals[:, None]
    firsts = np.append(0, np.searchsorted(marks, ends[:-1]))
    return np.asarray(np.add.reduceat(rule(marks[:-1], marks[1:]), firsts, axis=1))


def graded_marks(end: float, breakpoints: Floats, octaves: int = 24) -> Floats:
    """Marks from zero to ``end``, closer and closer towards zero, where transients are."""
    inside = breakpoints[(breakpoints > 0) & (breakpoints < end)]
    return np.unique([0.0, *inside, *(end * 4.0 ** -np.arange(octaves // 2 + 1))])


def mean_life(
    reliability: Callable[[Floats], Floats], breakpoints: Floats, guess: float, tolerance: float
) -> float:
    """The integral of R(t) to infinity. ``guess`` is any time of about the right size."""
    area = 0.0
    for first in range(0, _LAST_OCTAVE, _OCTAVES_AT_ONCE):
        with np.errstate(over="ignore"):
            times = guess * 2.0 ** np.arange(first, first + _OCTAVES_AT_ONCE)
        if not np.isfinite(times).all():
            break
        areas = times * reliability(times)
        area = max(area, areas.max())
        if areas[-1] <= area * tolerance / 1000:
            last = np.flatnonzero(np.append(1, areas > area * tolerance / 1000))[-1]
            # A tail that is cut off at the size of rounding errors was only lost in them.
            if areas[last] == 0 and area * tolerance < areas[last - 1] < times[last - 1] * 1e-12:
                earlier = graded_marks(guess, np.empty(0))
                if (earlier * reliability(earlier)).max() * tolerance < areas[last - 1]:
                    break
            marks = graded_marks(times[last], breakpoints, first + int(last) + 24)
            return float(integrate(lambda t: reliability(t)[None], marks, tolerance)[0])
    raise OutOfReach("the life has so heavy a tail that its mean may be infinite")
