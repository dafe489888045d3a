"""Plotting positions, and straight lines through them on probability paper."""

import numpy as np
from scipy import special

from analytic.arguments import Floats
from analytic.fitting.families import Family, Normal, Parameters
from analytic.fitting.sample import Sample
from analytic.laws.weibull import weibull_location

RANKS = {"median": (0.3, 0.4), "mean": (0.0, 1.0), "raw": (0.0, 0.0)}
_MOST_TIES_SPREAD = 100_000


def positions(sample: Sample, ranks: str | None) -> tuple[Floats, Floats]:
    """Johnson's adjusted ranks as probabilities. A point at F = 1 stays off the paper."""
    units = sample.units
    shift, extra = RANKS[ranks or ("median" if units < 20 else "mean" if units <= 50 else "raw")]
    starts, times, counts, at_risk, counted = sample.steps
    rank = (units + 1) * (1 - np.cumprod(1 - counts / (at_risk + 1)))
    if not counted:  # Overlaps leave a few tall steps, whose tops all lie above the true law.
        times, rank = (starts + times) / 2, rank - np.diff(rank, prepend=0) / 2
    if not sample.grouped.size and sample.failures <= _MOST_TIES_SPREAD:
        each = np.arange(1, counts.sum() + 1)
        rank = np.interp(each, np.r_[0, counts.cumsum()], np.r_[0, rank])
        times = times[np.searchsorted(counts.cumsum(), each)]
    shares = (rank - shift) / (units + extra)
    on_paper = slice(np.searchsorted(shares, 0, "right"), np.searchsorted(shares, 1 - 1e-3 / units))
    return times[on_paper], shares[on_paper]


def regression(
    family: Family, points: tuple[Floats, Floats], fixed: Parameters, regress: str
) -> Parameters:
    times, shares = points
    if np.unique(times).size < min(len(family.names) - len(fixed), 3):
        raise ValueError("too few points lie on the paper to draw a line: use method 'mle'")
    if isinstance(family, Normal):
        spread, centre = family.names
        x, y = family.axis(times), special.ndtri(shares)
        line = _line(x, y, fixed.get(centre), fixed.get(spread), regress)
        return {centre: line[0], spread: line[1]} | fixed
    hazard = -np.log1p(-shares)
    if "rate" in family.names:
        return {"rate": 1 / _line(times, hazard, 0.0, None, regress)[1]} | fixed
    y = np.log(hazard)
    if "location" in family.names and "location" not in fixed:
        fixed = fixed | {"location": _three_point_location(times, y)}
    origin, slope = _line(
        np.log(times - fixed.get("location", 0)),
        y,
        np.log(fixed["scale"]) if "scale" in fixed else None,
        1 / fixed["shape"] if "shape" in fixed else None,
        regress,
    )
    return {"shape": 1 / slope, "scale": float(np.exp(origin))} | fixed


def _line(
    x: Floats, y: Floats, origin: float | None, slope: float | None, regress: str
) -> tuple[float, float]:
    """Least squares for x = origin + slope × y, with either of them given."""
    x0, y0 = (x.mean(), y.mean()) if origin is None else (origin, 0.0)
    if slope is None:
        dx, dy = x - x0, y - y0
        slope = float(dx @ dx / (dx @ dy) if regress == "y" else dx @ dy / (dy @ dy))
    if not 0 < slope < np.inf:
        raise ValueError("no rising line fits the points on the paper: use method 'mle'")
    return float(x0 - slope * y0), slope


def _three_point_location(times: Floats, y: Floats) -> float:
    """From the first point, the last, and the curve halfway up between them."""
    middle = np.interp((y[0] + y[-1]) / 2, y, times)
    below, above = middle - times[0], times[-1] - middle
    if below <= 0 or above - below <= 1e-3 * above:
        raise ValueError(
            "the three-point estimate finds no location below the first failure: "
            "fit the two-parameter weibull, or fix the location"
        )
    return float(weibull_location(times[0], middle, times[-1]))
