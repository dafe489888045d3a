"""The mean and standard deviation of a law with no formula for them, by quadrature."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from analytic.arguments import Floats
from analytic.effort import OutOfReach

if TYPE_CHECKING:
    from analytic.laws.law import Law

_TAIL_SHARES = np.array([1e-12, 1e-8, 1e-4, 1e-2, 0.1, 0.5])
_TAIL_STRETCHES = 2.0 ** (2 ** np.arange(9))
_TOLERANCE = 1e-8


def mean(law: "Law") -> float:
    if law.reliability(math.inf) > 0:
        return math.inf
    return _integral(law.reliability, _edges(law), "mean")


def sd(law: "Law") -> float:
    centre = law.mean()
    if math.isinf(centre):
        return math.inf

    # Every term is positive, where E[T²] - E[T]² would cancel.
    def spread(t: Floats) -> Floats:
        return 2 * abs(t - centre) * np.where(t < centre, law.unreliability(t), law.reliability(t))

    return math.sqrt(_integral(spread, np.union1d(_edges(law), [centre]), "standard deviation"))


def _edges(law: "Law") -> Floats:
    """Times between which the law is smooth and has one scale."""
    late = law.life_at(_TAIL_SHARES * law.reliability(0.0))
    body = np.concatenate([[0.0], law.breakpoints(), law.quantile(_TAIL_SHARES), late])
    body = body[np.isfinite(body)]
    return np.union1d(body, min(body.max(), 1e200) * _TAIL_STRETCHES)


def _integral(function: Callable[[Floats], Floats], edges: Floats, name: str) -> float:
    from scipy.integrate import tanhsinh  # Slow to import, and seldom needed.

    def on_piece(share: Floats, start: Floats, end: Floats) -> Floats:
        inside = np.minimum(start + share * (end - start), np.nextafter(end, 0))
        return (end - start) * function(inside)

    if len(edges) < 2:
        return 0.0
    pieces = tanhsinh(on_piece, 0.0, 1.0, args=(edges[:-1], edges[1:]), minlevel=4, maxlevel=7)
    total = float(np.sum(pieces.integral))
    doubt = np.nansum(pieces.error) + np.ravel(pieces.integral)[-1]
    if not doubt <= _TOLERANCE * total < math.inf:
        raise OutOfReach(f"the {name} of the law does not converge: it may be infinite")
    return total
