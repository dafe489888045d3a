"""What the controls must know of a law exactly: its hazard, and the means of its draws."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import special

from simcore.model.laws import Law
from simcore.solvers.exact.translation import analytic_law
from simcore.solvers.sampling.draws import IN_SEGMENT, SEGMENT_BITS
from simcore.solvers.sampling.quantile_tables import NODES_AND_MIDDLE, Floats, fit_segments

_SEGMENTS = 16 << SEGMENT_BITS
_TOLERANCE = 1e-8
_LAST_SURVIVORS = 1e-9
# A failure is weighted by the inverse of its hazard rate, so ages with a low one are left out.
_LEAST_SHARE_OF_MEAN_RATE = 0.03

_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(8)
_SHARES_OF_END = np.append(0.0, np.geomspace(1e-12, 1.0, 64))
_PROBABILITIES = special.expit(np.arange(-27.0, 28.0))


@dataclass(frozen=True, eq=False)
class HazardTable:
    """The cumulative hazard from the age ``youngest``, as a polynomial in each segment."""

    youngest: float
    oldest: float
    coefficients: Floats


@lru_cache(maxsize=64)
def hazard_table(life: Law, until: float) -> HazardTable | None:
    """Over the likeliest stretch of ages without a kink, an atom or a gap, if there is one."""
    law = analytic_law(life)
    if not (until := min(until, law.life_at(_LAST_SURVIVORS))) > 1e-200:
        return None
    edges = _starts_of(segment_of(until) + np.arange(1 - _SEGMENTS, 2))
    widths = np.diff(edges)
    with np.errstate(all="ignore"):
        hazards = law.cumulative_hazard(edges[:-1, None] + widths[:, None] * NODES_AND_MIDDLE)
        coefficients, errors = fit_segments(hazards, widths)
        rises = np.diff(hazards[:, :-1])
        least_rate = _LEAST_SHARE_OF_MEAN_RATE * failure_rate(life, until)
        is_sound = (rises > least_rate * np.outer(widths, np.diff(NODES_AND_MIDDLE[:-1]))).all(1)
        is_sound &= errors < _TOLERANCE * rises.sum(axis=1)
        failing = np.exp(-hazards[:, 0]) * -np.expm1(-rises.sum(axis=1))
    if not is_sound.any():
        return None
    stretches = np.cumsum(~is_sound)
    best = np.bincount(stretches[is_sound], failing[is_sound]).argmax()
    (rows,) = np.nonzero(is_sound & (stretches == best))
    coefficients = coefficients[rows]
    coefficients[:, 0] -= coefficients[0, 0]
    return HazardTable(edges[rows[0]], math.nextafter(edges[rows[-1] + 1], 0), coefficients.ravel())


def failure_rate(life: Law, renewal_age: float) -> float:
    """In the long run, of a unit that is renewed at each failure and at this age."""
    run = restricted_mean(life, renewal_age)
    return float(analytic_law(life).unreliability(renewal_age) / run) if run else 0.0


@lru_cache(maxsize=1024)
def restricted_mean(law: Law, end: float) -> float:
    """The mean of a draw that is cut short at ``end``."""
    _, weights = _survival_rule(law, np.array([end]))
    return float(weights.sum())


@lru_cache(maxsize=64)
def restricted_means(law: Law, shortest: float, longest: float) -> Floats:
    """The same at the start of each segment, from that of one time to that of another."""
    ends = _starts_of(np.arange(segment_of(shortest), segment_of(longest) + 1))
    times, weights = _survival_rule(law, ends)
    return np.cumsum(np.bincount(ends.searchsorted(times), weights, len(ends)))


@lru_cache(maxsize=1024)
def mean_area_under_ramp(law: Law, end: float, height: float) -> float:
    """The mean integral of min(t, height), from zero to a draw that is cut short at ``end``."""
    times, weights = _survival_rule(law, np.array([height, end]))
    return float((np.minimum(times, height) * weights).sum())


def _survival_rule(law: Law, cuts: Floats) -> tuple[Floats, Floats]:
    """Gauss's nodes and weights for an integral against survival, up to the last of the cuts."""
    edges = np.concatenate([cuts[-1] * _SHARES_OF_END, _landmarks(law), cuts])
    edges = np.unique(np.minimum(edges, cuts[-1]))
    halves = np.diff(edges)[:, None] / 2
    times = np.minimum(edges[:-1, None] + halves * (1 + _GAUSS_NODES), edges[1:, None])
    return times.ravel(), (halves * _GAUSS_WEIGHTS * analytic_law(law).reliability(times)).ravel()


@lru_cache(maxsize=1024)
def _landmarks(law: Law) -> Floats:
    """Times between which the law is smooth, and changes little."""
    exact = analytic_law(law)
    return np.maximum(np.append(exact.quantile(_PROBABILITIES), exact.breakpoints()), 0.0)


def segment_of(time: float) -> int:
    return int(np.float64(time).view(np.int64)) >> IN_SEGMENT


def _starts_of(segments: NDArray[np.int64]) -> Floats:
    return (segments << IN_SEGMENT).view(np.float64)
