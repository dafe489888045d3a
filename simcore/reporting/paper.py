"""Probability paper, on which a law that fits is a straight line."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from analytic.arguments import Floats
from analytic.fitting.families import FAMILIES
from simcore.studies.fitting.result import Fit

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_POINTS = 1000
_PERCENTS = (1e-4, 1e-3, 0.01, 0.1, 1, 2, 5, 10, 20, 30, 50, 63.2, 80, 90, 95, 99, 99.9, 99.999)


def probability_paper(fits: Sequence[Fit]) -> "Figure":
    """One sheet for each fit, with its points, its line and its band."""
    from matplotlib.figure import Figure

    columns = math.ceil(math.sqrt(len(fits)))
    rows = math.ceil(len(fits) / columns)
    figure = Figure(figsize=(7 * columns, 5 * rows), layout="constrained")
    for place, fit in enumerate(fits, 1):
        _draw(figure.add_subplot(rows, columns, place), fit)
    return figure


def _height(fit: Fit, shares: Floats) -> Floats:
    shares = np.clip(shares, 1e-15, 1 - 1e-15)
    if fit.name in ("normal", "lognormal"):
        return np.asarray(special.ndtri(shares))
    if fit.name == "gamma":
        return np.asarray(special.gammaincinv(fit.parameters["shape"], shares))
    hazard = -np.log1p(-shares)
    return np.asarray(-hazard if fit.name == "exponential" else np.log(hazard))


def _thinned(size: int) -> Sequence[int]:
    """Evenly in the middle, and every point in the tails, where the eye can tell them apart."""
    if size <= _MOST_POINTS:
        return range(size)
    tail = np.geomspace(1, size, _MOST_POINTS // 3).astype(int)
    return list(np.unique(np.r_[tail - 1, size - tail, 0 : size : size // (_MOST_POINTS // 3)]))


def _draw(axes: "Axes", fit: Fit) -> None:
    from matplotlib.ticker import LogFormatter

    times, shares = (values[_thinned(values.size)] for values in fit.evidence.points)
    location = fit.parameters.get("location", 0.0)
    span = np.r_[times, fit.evidence.law.quantile(np.array([0.1, 0.7]))] - location
    if fit.name in ("weibull", "weibull3", "lognormal"):
        ages = np.geomspace(span[span > 0].min() / 1.3, span.max() * 1.3, 200)
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter(LogFormatter(minor_thresholds=(2, 0.5)))
    else:
        ages = np.linspace(span.max() / 1000, span.max() * 1.1, 200)
    low, high = (_height(fit, bound) for bound in fit.evidence.band(ages + location))
    axes.fill_between(ages, low, high, alpha=0.2, label=f"{100 * fit.confidence:g}% band")
    axes.plot(times - location, _height(fit, shares), "o", color="0.2", ms=4, label="failures")
    _draw_law(axes, fit, ages, location)
    _rule(axes, fit, _height(fit, np.r_[shares, 0.05, 0.9]))
    unit = f" ({fit.time_unit})" if fit.time_unit else ""
    axes.set_xlabel(f"time{' less the location' if location else ''}{unit}", parse_math=False)
    axes.set_title(fit.title, parse_math=False)
    axes.margins(x=0)
    axes.legend(loc="upper right" if fit.name == "exponential" else "upper left", fontsize="small")


def _rule(axes: "Axes", fit: Fit, heights: Floats) -> None:
    room = np.ptp(heights) / 20
    survivors = fit.name == "exponential"
    ticks: dict[float, str] = {}
    for percent, y in zip(_PERCENTS, _height(fit, np.array(_PERCENTS) / 100), strict=True):
        if all(abs(y - other) > 0.7 * room for other in ticks):
            ticks[y] = f"{100 - percent if survivors else percent:.4g}"
    axes.set_yticks(list(ticks), list(ticks.values()))
    axes.set_ylim(heights.min() - room, heights.max() + room)
    axes.set_ylabel("surviving, R (%)" if survivors else "failed, F (%)")
    axes.grid(which="both", alpha=0.3)


@np.errstate(divide="ignore", over="ignore")
def _draw_law(axes: "Axes", fit: Fit, ages: Floats, location: float) -> None:
    """A normal law bends where it is conditioned on being positive, so its line is added."""
    family, times = FAMILIES[fit.name], ages + location
    simulated = family.unreliability(times, fit.parameters)
    straight = -np.expm1(family.log_survival(times, fit.parameters))
    axes.plot(ages, _height(fit, simulated), "C0", label=fit.model_line.removeprefix("life: "))
    if np.abs(straight - simulated).max() > 1e-3:
        axes.plot(ages, _height(fit, straight), "C0--", label="with its weight below zero")
