"""Estimates as bars: the components that matter most, phases, and the spread between histories."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from simcore.model.errors import error_at, unknown
from simcore.reporting.plot import canvas, readings, scales
from simcore.reporting.plot.canvas import BLUE, INK, PALE_BLUE, RED, Legend
from simcore.reporting.plot.readings import Band
from simcore.results.provenance import is_exact
from simcore.running.options import read_count

_LOSSES = {by: f"{by}_lost_production" for by in ("component", "mode", "block")}
_LOSSES["cause"] = "lost_production_by_cause"
_BY_PHASE = {
    "phase_failures": ("System failures, by phase", "failures in a mission"),
    "phase_availability": ("Unavailability, by phase", "share of the phase spent down"),
    "phase_production_availability": ("Lost production, by phase", "share of the phase's demand"),
}


def criticality(result: xr.Dataset, *, limit: int = 10, ax: Axes | None = None) -> Axes:
    """The ``limit`` components that set off the largest shares of the system's failures.

    A result with no such shares, as when no failure was seen, ranks their own time down.
    """
    result, name = readings.read_result(result), "component_criticality"
    has_shares = name in result and bool((result[name].sel(stat="value") > 0).any())
    if has_shares or "component_unavailability" not in result:
        title = "Components that set off system failures"
        return _ranking(result, name, limit, title, "share of system failures", ax)
    title = "Components most often down"
    if "failures" in result and not result["failures"].sel(stat="value").any():
        title += " (no system failure was seen)"
    x = "share of the mission spent down"
    return _ranking(result, "component_unavailability", limit, title, x, ax)


def culprits(result: xr.Dataset, *, limit: int = 10, ax: Axes | None = None) -> Axes:
    """The ``limit`` components whose failures set off the most down time of the system."""
    result, name = readings.read_result(result), "component_outage_time"
    variable = readings.variable_of(result, name, "component")
    x = readings.axis_label("down time in a mission", variable)
    return _ranking(result, name, limit, "Components that cause the down time", x, ax)


def losses(
    result: xr.Dataset, *, by: str = "component", limit: int = 10, ax: Axes | None = None
) -> Axes:
    """The ``limit`` largest shares of lost production, ``by`` component, mode, block or cause."""
    result = readings.read_result(result)
    if not isinstance(by, str) or by not in _LOSSES:
        raise error_at(("by",), unknown("dimension", str(by), _LOSSES))
    lost = readings.variable_of(result, _LOSSES[by], by)
    if by == "cause" and (is_seen := Band.of(lost).value > 0).any():
        result = result.isel(cause=is_seen)  # Most causes are not in the model at all.
    x = readings.axis_label("lost in a mission", lost)
    return _ranking(result, _LOSSES[by], limit, f"Lost production, by {by}", x, ax, by)


def _ranking(
    result: xr.Dataset,
    name: str,
    limit: int,
    title: str,
    x: str,
    ax: Axes | None,
    by: str = "component",
) -> Axes:
    limit = read_count("limit", limit, least=1, most=canvas.MOST_ROWS)
    variable = readings.variable_of(result, name, by)
    band = Band.of(variable)
    ranked = np.argsort(-band.value, kind="stable")[: np.isfinite(band.value).sum() or None]
    shown, rest = ranked[:limit], ranked[limit:]
    if rest.size:
        title += f": the first {limit:,} of {len(ranked):,}"
    # Blocks can lie inside one another.
    if rest.size and name != "component_unavailability" and by != "block":
        x += f" (the other {len(rest):,} together: {scales.number(band.value[rest].sum())})"
    ax = canvas.axes_for(ax, rows=len(shown))
    names = variable[by].to_numpy()[shown].tolist()
    legend = _draw_bars(ax, result, names, band.at(shown))
    return canvas.finish(ax, name=readings.name_of(result), title=title, x=x, y="", legend=legend)


def phases(result: xr.Dataset, *, variable: str = "phase_failures", ax: Axes | None = None) -> Axes:
    """The system's failures in each phase, or another ``variable`` along ``phase``.

    An availability is drawn as its complement, in which phases can be told apart.
    """
    result = readings.read_result(result)
    name = readings.read_variable(result, variable, list(_BY_PHASE))
    values = readings.variable_of(result, name, "phase")
    readings.check_known(values)
    band, (title, x) = Band.of(values), _BY_PHASE[name]
    if name != "phase_failures":
        band = Band(1 - band.value, 1 - band.high, 1 - band.low)
    names = values["phase"].to_numpy().tolist()
    if len(names) > canvas.MOST_ROWS:
        title += f": the first {canvas.MOST_ROWS:,} of {len(names):,}"
        names = names[: canvas.MOST_ROWS]
    ax = canvas.axes_for(ax, rows=len(names))
    legend = _draw_bars(ax, result, names, band.at(range(len(names))))
    return canvas.finish(ax, name=readings.name_of(result), title=title, x=x, y="", legend=legend)


def downtime(result: xr.Dataset, *, ax: Axes | None = None) -> Axes:
    """The down time of a mission: its quantiles between histories, and its mean."""
    quantiles = readings.variable_of(readings.read_result(result), "downtime_quantile", "quantile")
    mean = float(readings.variable_of(result, "downtime_by_cause", "cause").sel(stat="value").sum())
    return _spread(result, quantiles, mean, "down time", ax)


def cost(result: xr.Dataset, *, ax: Axes | None = None) -> Axes:
    """The cost of a mission: its quantiles between histories, and its mean."""
    quantiles = readings.variable_of(readings.read_result(result), "cost_quantile", "quantile")
    mean = Band.of(readings.variable_of(result, "cost")).value.item()
    return _spread(result, quantiles, mean, "cost", ax)


def _spread(
    result: xr.Dataset, quantiles: xr.DataArray, mean: float, words: str, ax: Axes | None
) -> Axes:
    readings.check_known(quantiles)
    levels = [f"{100 * level:g}%" for level in quantiles["quantile"].values]
    title = f"{words.capitalize()} in good and bad missions"
    if not Band.of(quantiles).value.any():
        title += f": none in at least {levels[-1]} of them"
    ax = canvas.axes_for(ax, rows=len(levels))
    line = ax.axvline(mean, color=RED, linestyle="--", label="mean", zorder=1.5)
    legend: Legend = [(line, f"mean, {scales.number(mean)}")]
    legend += _draw_bars(ax, result, levels, Band.of(quantiles), reach=mean)
    name, x = readings.name_of(result), readings.axis_label(f"{words} in a mission", quantiles)
    return canvas.finish(ax, name=name, title=title, x=x, y="quantile", legend=legend)


def _draw_bars(
    ax: Axes, result: xr.Dataset, names: Sequence[str], band: Band, reach: float = 0.0
) -> Legend:
    rows, ends = np.arange(len(names)), np.fmax(band.value, band.high)
    ax.barh(rows, band.value, height=0.65, color=PALE_BLUE, edgecolor=BLUE, linewidth=0.6)
    for row, (value, end) in enumerate(zip(band.value, ends, strict=True)):
        canvas.tag(ax, scales.number(value), end, row)
    canvas.name_rows(ax, names)
    ax.set_xlim(0, 1.18 * np.nanmax([*ends, reach]) or 1.0)
    scales.rule(ax.xaxis)
    if is_exact(result):
        return []
    bars = ax.errorbar(band.value, rows, xerr=band.arms, fmt="none", color=INK, capsize=3, lw=1)
    return [(bars, readings.interval_label(result))]
