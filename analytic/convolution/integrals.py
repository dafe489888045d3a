"""Convolution integrals of curves. Every term is positive, so nothing cancels."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legvander

from analytic.arguments import Floats
from analytic.convolution.curve import Curve, Indices, Resolution
from analytic.effort import OutOfReach, check_time
from analytic.quadrature import gauss_rule

_MAX_TERMS = 4e7
_BATCH = 8000
_MAX_HALVINGS = 200
# Distances from an anchor are u^5, which flattens a density that is infinite there.
_POWER = 5


def _kronrod_rule() -> tuple[Floats, Floats, Floats]:
    """Nodes on [0, 1] and weights of the 15-point rule, and its excess over the 7-point one."""
    gauss, gauss_weights = gauss_rule(7)
    added = np.array([0.991455371120813, 0.864864423359769, 0.586087235467691, 0.207784955007898])
    nodes = np.concatenate([gauss, added, -added])
    weights = np.linalg.solve(legvander(nodes, 14).T, np.eye(15)[0])
    return (nodes[:, None] + 1) / 2, weights, weights - np.pad(gauss_weights / 2, (0, 8))


_NODES, _WEIGHTS, _EXCESS = _kronrod_rule()


class _Intervals(NamedTuple):
    """Ranges of u over which both curves stay on one panel."""

    owners: Indices
    near_panels: Indices
    far_panels: Indices
    starts: Floats
    widths: Floats


def convolve_curves(
    first: Curve, second: Curve, t: Floats, resolution: Resolution, share: float = 1.0
) -> Floats:
    """The integral of first(s) × second(t - s) for s from 0 to share × t."""
    total = np.zeros(t.size)
    if not (first.nonzero.any() and second.nonzero.any()):
        return total
    for batch in _batches(t.size, first.edges.size + second.edges.size):
        times = t[batch]
        total[batch] = _half(first, second, times, (0, share), resolution)
        if first is second and share == 1:
            total[batch] *= 2
        else:
            total[batch] += _half(second, first, times, (1 - share, 1), resolution)
    return total


def sum_shifted(
    shifts: Floats,
    weights: Floats,
    curve: Curve,
    t: Floats,
    limits: tuple[Floats, Floats] | None = None,
) -> Floats:
    """The sum of weight × curve(t - shift), over the sorted shifts within the limits."""
    total = np.zeros(t.size)
    nonzero = np.flatnonzero(curve.nonzero)
    if not (nonzero.size and shifts.size):
        return total
    low, high = t - curve.edges[nonzero[-1] + 1], t - curve.edges[nonzero[0]]
    if limits is not None:
        low, high = np.maximum(low, limits[0]), np.minimum(high, limits[1])
    firsts = np.searchsorted(shifts, low)
    counts = np.maximum(np.searchsorted(shifts, high, side="right") - firsts, 0)
    for batch in _batches(t.size, counts.mean() / 8):
        number = counts[batch]
        owners = np.repeat(np.arange(number.size), number)
        terms = np.arange(owners.size) + (firsts[batch] - number.cumsum() + number)[owners]
        values = weights[terms] * curve(t[batch][owners] - shifts[terms])
        total[batch] = np.bincount(owners, values, number.size)
    return total


def _batches(points: int, terms_each: float) -> Iterator[slice]:
    if points * terms_each > _MAX_TERMS:
        raise OutOfReach("its durations add up in too many different ways")
    size = max(1, int(_BATCH / max(terms_each, 1)))
    for start in range(0, points, size):
        check_time()
        yield slice(start, start + size)


def _half(
    near: Curve, far: Curve, t: Floats, shares: tuple[float, float], resolution: Resolution
) -> Floats:
    """The part of the integral where `near` is the closer of the two to its anchor."""
    intervals = _intervals(near, far, t, shares)
    total = np.zeros(t.size)
    # The result may be a probability or a density.
    floor = 0.01 * resolution.floor / np.maximum(t, 1)
    for _ in range(_MAX_HALVINGS):
        owners, near_panels, far_panels, starts, widths = intervals
        u = starts + widths * _NODES
        slope = np.square(u * u)
        distances, anchors = slope * u, near.anchors[near_panels]
        values = near.on(near_panels, anchors, distances) * slope
        values *= far.on(far_panels, t[owners] - anchors, -distances)
        areas, errors = (_POWER * widths * (rule @ values) for rule in (_WEIGHTS, _EXCESS))
        scale = total + np.bincount(owners, areas, t.size) + floor
        rejected = np.abs(errors) > resolution.tolerance * scale[owners]
        total += np.bincount(owners, areas * ~rejected, t.size)
        if not rejected.any():
            return total
        if rejected.sum() > 20 * _BATCH:
            break
        check_time()
        chosen, halves = np.tile(np.flatnonzero(rejected), 2), widths[rejected] / 2
        intervals = _Intervals(
            owners[chosen],
            near_panels[chosen],
            far_panels[chosen],
            np.concatenate([starts[rejected], starts[rejected] + halves]),
            np.tile(halves, 2),
        )
    raise OutOfReach("one of its laws is too steep to integrate")


def _intervals(near: Curve, far: Curve, t: Floats, shares: tuple[float, float]) -> _Intervals:
    column = t[:, None]
    cuts = np.hstack([np.broadcast_to(near.edges, (t.size, near.edges.size)), column - far.edges])
    cuts = np.sort(np.clip(cuts, shares[0] * column, shares[1] * column), axis=1)
    owners, places = np.nonzero(cuts[:, 1:] > cuts[:, :-1])
    low, high, times = cuts[owners, places], cuts[owners, places + 1], t[owners]
    middle = (low + high) / 2
    near_panels, far_panels = near.panel_of(middle), far.panel_of(times - middle)
    anchors = near.anchors[near_panels]
    high = np.minimum(high, (anchors + times - far.anchors[far_panels]) / 2)
    kept = (high > low) & near.nonzero[near_panels] & far.nonzero[far_panels]
    starts, ends = (np.maximum(end - anchors, 0)[kept] ** (1 / _POWER) for end in (low, high))
    return _Intervals(owners[kept], near_panels[kept], far_panels[kept], starts, ends - starts)
