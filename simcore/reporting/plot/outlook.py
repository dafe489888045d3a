"""What to expect of a mission: the figure of each period, and the chance of reaching a value."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from simcore.reporting import safety
from simcore.reporting.breakdowns import period_title
from simcore.reporting.plot import canvas, readings, scales
from simcore.reporting.plot.canvas import BAND_ALPHA, BLUE, INK, RED, Legend
from simcore.reporting.plot.readings import Band
from simcore.results.provenance import is_exact
from simcore.results.variables import in_words

_MANY_NINES = 0.999
_MILLIONS = 2e6
_MARKED_PERIODS = 30
_OF_PERIODS = [
    f"period_{name}" for name in ("production_availability", "availability", "failures", "cost")
]
_SPREADS = {"production_availability": "production", "downtime": "downtime", "cost": "cost"}


def periods(result: xr.Dataset, *, variable: str | None = None, ax: Axes | None = None) -> Axes:
    """The figure of each year, or other period, with its interval as a band.

    ``variable`` is ``period_production_availability`` by default, or ``period_availability`` with
    no production. For a safety function, or one that stays over 99.9%, the complement is drawn.
    """
    result = readings.read_result(result)
    if variable is None:
        variable = _OF_PERIODS["production_availability" not in result]
    name = readings.read_variable(result, variable, _OF_PERIODS)
    values = readings.variable_of(result, name, "period")
    readings.check_known(values)
    band, words = Band.of(values), in_words(name).removeprefix("period ")
    label, is_percent = words, name.endswith("availability")
    is_pfd = name == "period_availability" and safety.pfd_variable(result)
    if is_pfd or (is_percent and np.nanmin(band.value) > _MANY_NINES):
        band, is_percent = band.complement, False
        words = "share of the demand lost" if "production" in name else "unavailability"
        label = words = safety.PFD if is_pfd else words
    elif is_percent:
        band, label = band.times(100), f"{words} (%)"
    ax, numbers = canvas.axes_for(ax), values["period"].to_numpy()
    marker = "o" if len(numbers) <= _MARKED_PERIODS else ""
    ax.plot(numbers, band.value, color=BLUE, marker=marker, markersize=4)
    legend: Legend = []
    if not is_exact(result):
        area = ax.fill_between(numbers, band.low, band.high, color=BLUE, alpha=BAND_ALPHA, lw=0)
        legend.append((area, readings.interval_label(result, "interval of the mean")))
    # The axis starts from no loss, or it would blow noise up into a trend.
    if is_percent:
        ax.set_ylim(max(100 - 1.3 * (100 - np.nanmin(band.low)), 0), 100)
    else:
        ax.set_ylim(0, 1.15 * np.nanmax(band.high) or 1.0)
    if is_pfd:
        _mark_sil_limits(ax)
    scales.rule(ax.xaxis, whole=True)
    scales.rule(ax.yaxis)
    x = period_title(result)
    title = f"{words[0].upper()}{words[1:]} in each {x.partition(' ')[0]}"
    return canvas.finish(
        ax, name=readings.name_of(result), title=title, x=x, y=label, legend=legend
    )


def _mark_sil_limits(ax: Axes) -> None:
    top = ax.get_ylim()[1]
    for limit in (limit for limit in safety.LIMITS if top / 10 < limit < top):
        ax.axhline(limit, color=RED, linestyle="--", linewidth=1)
        words, place = f"limit of {safety.band(limit / 2)}", ("axes fraction", "data")
        ax.annotate(
            words, (0, limit), (4, 3), xycoords=place, textcoords="offset points", color=RED
        )


def exceedance(result: xr.Dataset, *, variable: str | None = None, ax: Axes | None = None) -> Axes:
    """The share of missions that reach or pass each value, with P10, P50 and P90 marked.

    ``variable`` is ``production_availability``, ``downtime`` or ``cost``. By default it is the
    first of these that the result has.
    """
    result = readings.read_result(result)
    if variable is None:
        variable = "production_availability" if "production_availability" in result else "downtime"
    name = readings.read_variable(result, variable, list(_SPREADS))
    values, shares = _spread_of(result, _SPREADS[name])
    readings.check_known(values)
    band, words = Band.of(values), in_words(name).replace("downtime", "down time")
    x = readings.axis_label(f"{words} in a mission", values)
    if name == "production_availability":
        band, x = band.times(100), f"{words} of a mission (%)"
    elif np.nanmax(band.value) >= _MILLIONS:
        band, x = band.times(1e-6), f"{x}, in millions"
    ax = canvas.axes_for(ax)
    ax.plot(band.value, shares, color=BLUE, marker="o", markersize=2.5)
    ax.set_xlim(ax.get_xlim())  # The outermost intervals of a short run have no bound.
    area = ax.fill_betweenx(shares, band.low, band.high, color=BLUE, alpha=BAND_ALPHA, lw=0)
    for share in (10, 50, 90):
        for at in np.flatnonzero(np.isclose(shares, share)):
            ax.plot(band.value[at], share, "o", color=RED, markeredgecolor=INK, markersize=6)
            ax.annotate(f"P{share}", (band.value[at], share), (6, 4), textcoords="offset points")
    ax.set_ylim(0, 100)
    scales.rule(ax.xaxis)
    scales.rule(ax.yaxis)
    return canvas.finish(
        ax,
        name=readings.name_of(result),
        title=f"Exceedance curve of {words}",
        x=x,
        y="missions that reach or pass it (%)",
        legend=[(area, readings.interval_label(result))],
    )


def _spread_of(result: xr.Dataset, of: str) -> tuple[xr.DataArray, np.ndarray]:
    """The values, and the percentage of missions that reach each."""
    if f"{of}_exceedance" in result:
        values = readings.variable_of(result, f"{of}_exceedance", "exceedance")
        return values, 100 * values["exceedance"].to_numpy()
    values = readings.variable_of(result, f"{of}_quantile", "quantile")
    return values, 100 - 100 * values["quantile"].to_numpy()
