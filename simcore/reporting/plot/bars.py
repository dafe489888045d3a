"""Estimates as bars: the components that matter most, phases, and the spread between histories."""

from collections.abc import Sequence
from dataclasses import astuple
from typing import Literal

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from simcore.model.errors import ModelError, error_at, unknown
from simcore.reporting.losses import Level, Losses, spell_share
from simcore.reporting.losses import losses as losses_of
from simcore.reporting.plot import canvas, readings, scales
from simcore.reporting.plot.canvas import BLUE, INK, PALE_BLUE, RED, Legend
from simcore.reporting.plot.readings import Band
from simcore.results.provenance import is_exact, system_of_result
from simcore.running.options import read_count

_LOSSES_BY = ("system", "component", "mode", "block", "cause")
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
    """The ``limit`` largest shares of lost production or, with no production, of down time.

    ``by`` is ``system``, ``component``, ``mode``, ``block`` or ``cause``. The systems are the
    outermost named blocks, and the components that stand in none.
    """
    result = readings.read_result(result)
    if not isinstance(by, str) or by not in _LOSSES_BY:
        raise error_at(("by",), unknown("dimension", str(by), _LOSSES_BY))
    if "production_availability" in result:
        name = "lost_production_by_cause" if by == "cause" else "{}_lost_production"
        title, x = "Lost production", "lost in a mission"
    else:
        name = "downtime_by_cause" if by == "cause" else "{}_outage_time"
        title, x = "Down time", "down time in a mission"
    if by == "system":
        readings.variable_of(result, name.format("block"), "block")
        found = losses_of(result, system_of_result(result))
        if found is None or by not in found.rankings:
            raise ModelError("nothing to draw: this result has no losses that fall to its systems")
        return draw_losses(result, found, "system", limit=limit, ax=ax)
    lost = readings.variable_of(result, name.format(by), by)
    if by == "cause" and (is_seen := Band.of(lost).value > 0).any():
        result = result.isel(cause=is_seen)  # Most causes are not in the model at all.
    x = readings.axis_label(x, lost)
    return _ranking(result, name.format(by), limit, f"{title}, by {by}", x, ax, by)


def draw_losses(
    result: xr.Dataset,
    found: Losses,
    level: Level | Literal["cause"],
    *,
    limit: int = 10,
    ax: Axes | None = None,
) -> Axes:
    """In the study's own terms, with its share beside each bar."""
    ranked = found.causes if level == "cause" else found.rankings[level]
    shown = ranked[: read_count("limit", limit, least=1, most=canvas.MOST_ROWS)]
    title = f"{found.of[0].upper()}{found.of[1:]}, by {level}"
    if len(shown) < len(ranked):
        title += f": the first {len(shown):,} of {len(ranked):,}"
    band = Band(*np.transpose([astuple(one.amount) for one in shown]))
    ax = canvas.axes_for(ax, rows=len(shown))
    shares = [spell_share(one.share) for one in shown]
    legend = _draw_bars(ax, result, [one.name for one in shown], band, figures=shares)
    x = found.heading or f"share of {found.of}"
    return canvas.finish(ax, name=readings.name_of(result), title=title, x=x, y="", legend=legend)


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
        band = band.complement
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
    ax: Axes,
    result: xr.Dataset,
    names: Sequence[str],
    band: Band,
    reach: float = 0.0,
    figures: Sequence[str] = (),
) -> Legend:
    rows, ends = np.arange(len(names)), np.fmax(band.value, band.high)
    ax.barh(rows, band.value, height=0.65, color=PALE_BLUE, edgecolor=BLUE, linewidth=0.6)
    for row, figure in enumerate(figures or map(scales.number, band.value)):
        canvas.tag(ax, figure, ends[row], row)
    canvas.name_rows(ax, names)
    ax.set_xlim(0, 1.18 * np.nanmax([*ends, reach]) or 1.0)
    scales.rule(ax.xaxis)
    if is_exact(result):
        return []
    bars = ax.errorbar(band.value, rows, xerr=band.arms, fmt="none", color=INK, capsize=3, lw=1)
    return [(bars, readings.interval_label(result))]
