"""A fit beside its data: probability paper for a law, mean cumulative failures for a process."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from scipy import special

from analytic.arguments import Floats
from analytic.fitting.families import FAMILIES
from simcore.model.errors import ModelError
from simcore.reporting.plot import canvas, scales
from simcore.reporting.plot.canvas import BAND_ALPHA, BLUE, INK, Legend
from simcore.reporting.plot.readings import kind_of
from simcore.studies.fitting.result import Fit

_MOST_POINTS = 1000
_PERCENTS = (1e-4, 1e-3, 0.01, 0.1, 1, 2, 5, 10, 20, 30, 50, 63.2, 80, 90, 95, 99, 99.9, 99.999)


def fit(fitted: Fit, *, ax: Axes | None = None) -> Axes:
    """The failures of a log on the paper of the law fitted to them, with its line and band.

    A power-law process is drawn as the mean number of failures of a machine by each age.
    """
    if not isinstance(fitted, Fit):
        hint = ". Choose one machine's fit" if isinstance(fitted, Mapping) else ""
        raise ModelError(f"expected the result of simcore.fit, got {kind_of(fitted)}{hint}")
    ax = canvas.axes_for(ax)
    times, shares = (values[_thinned(values.size)] for values in fitted.evidence.points)
    if fitted.name == "power":
        return _mean_cumulative_function(ax, fitted, times, shares)
    location = fitted.parameters.get("location", 0.0)
    quantiles = fitted.evidence.law.quantile(np.array([0.1, 0.7]))
    ages = _rule_ages(ax, fitted, np.r_[times, quantiles] - location)
    low, high = (_height(fitted, bound) for bound in fitted.evidence.band(ages + location))
    band = ax.fill_between(ages, low, high, color=BLUE, alpha=BAND_ALPHA, linewidth=0)
    [points] = ax.plot(times - location, _height(fitted, shares), "o", color=INK, markersize=4)
    lines = _draw_law(ax, fitted, ages, location)
    _rule_shares(ax, fitted, _height(fitted, np.r_[shares, 0.05, 0.9]))
    return canvas.finish(
        ax,
        title=fitted.title,
        x=canvas.with_unit("time less the location" if location else "time", fitted.time_unit),
        y="surviving, R (%)" if fitted.name == "exponential" else "failed, F (%)",
        legend=[(points, "failures"), (band, f"{100 * fitted.confidence:g}% band"), *lines],
    )


def _mean_cumulative_function(ax: Axes, fit: Fit, times: Floats, means: Floats) -> Axes:
    ages = np.linspace(0, 1, 201) ** 2 * fit.evidence.oldest
    band = ax.fill_between(
        ages, *fit.evidence.band(ages), color=BLUE, alpha=BAND_ALPHA, linewidth=0
    )
    [points] = ax.plot(times, means, "o", color=INK, markersize=4, clip_on=False)
    [line] = ax.plot(ages, FAMILIES["weibull"].cumulative_hazard(ages, fit.parameters), color=BLUE)
    ax.set(xlim=(0, ages[-1]), ylim=(0, None))
    scales.rule(ax.xaxis)
    scales.rule(ax.yaxis)
    return canvas.finish(
        ax,
        title=fit.title,
        x=canvas.with_unit("age", fit.time_unit),
        y="mean cumulative failures per machine",
        legend=[
            (points, "observed"),
            (band, f"{100 * fit.confidence:g}% band"),
            (line, _values(fit)),
        ],
    )


def _values(fit: Fit) -> str:
    return ", ".join(f"{name} {scales.number(x, 5)}" for name, x in fit.parameters.items())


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


def _rule_ages(ax: Axes, fit: Fit, span: Floats) -> Floats:
    """Scales the axis of time, and returns the ages at which to draw the law."""
    ax.margins(x=0)
    if fit.name not in ("weibull", "weibull3", "lognormal"):
        scales.rule(ax.xaxis)
        return np.linspace(span.max() / 1000, span.max() * 1.1, 200)
    ax.set_xscale("log")
    scales.rule(ax.xaxis)
    return np.geomspace(span[span > 0].min() / 1.3, span.max() * 1.3, 200)


def _rule_shares(ax: Axes, fit: Fit, heights: Floats) -> None:
    room = np.ptp(heights) / 20
    survivors = fit.name == "exponential"
    ticks: dict[float, str] = {}
    for percent, y in zip(_PERCENTS, _height(fit, np.array(_PERCENTS) / 100), strict=True):
        if all(abs(y - other) > 0.7 * room for other in ticks):
            ticks[y] = f"{100 - percent if survivors else percent:.4g}"
    ax.set_yticks(list(ticks), list(ticks.values()))
    ax.set_ylim(heights.min() - room, heights.max() + room)
    ax.grid(which="both", color="0.9")


@np.errstate(divide="ignore", over="ignore")
def _draw_law(ax: Axes, fit: Fit, ages: Floats, location: float) -> Legend:
    """A normal law bends where it is conditioned on being positive, so its line is added."""
    family, times = FAMILIES[fit.name], ages + location
    simulated = family.unreliability(times, fit.parameters)
    straight = -np.expm1(family.log_survival(times, fit.parameters))
    legend: Legend = [(ax.plot(ages, _height(fit, simulated), color=BLUE)[0], _values(fit))]
    if np.abs(straight - simulated).max() > 1e-3:
        [line] = ax.plot(ages, _height(fit, straight), "--", color=BLUE)
        legend.append((line, "with its weight below zero"))
    return legend
