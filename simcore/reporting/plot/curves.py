"""Reliability and availability over time, with their bands and the exact curve."""

from contextlib import suppress
from typing import Literal, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from analytic.arguments import Floats
from analytic.effort import time_limit
from simcore.model.errors import ModelError, error_at
from simcore.model.system import System
from simcore.reporting.plot import canvas, readings, scales
from simcore.reporting.plot.canvas import INK, STYLES, Legend, Style
from simcore.reporting.plot.readings import Band
from simcore.results.provenance import is_exact, system_of_result
from simcore.results.variables import VARIABLES

_FEW_POINTS = 15
_MANY_NINES, _TOO_MANY_NINES = 1e-4, 1e-6

_SECONDS = 1.0
_LONGEST_MODEL = 300_000  # letters: a longer one takes that second just to read
_SMOOTH = 101


class _Curve(NamedTuple):
    label: str
    times: Floats
    band: Band


def reliability(
    result: xr.Dataset,
    *,
    exact: xr.Dataset | Literal[False] | None = None,
    log: bool | None = None,
    label: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The probability of no system failure so far. The arguments are those of ``availability``."""
    return _plot("reliability", result, exact, log, label, ax)


def availability(
    result: xr.Dataset,
    *,
    exact: xr.Dataset | Literal[False] | None = None,
    log: bool | None = None,
    label: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The probability of being up, over the mission.

    Args:
        result: From ``simulate`` or ``exact``, or from ``compare`` or ``sweep`` for a curve each.
        exact: A result of ``simcore.exact`` to draw beside it. By default the model in the result
            is solved if that takes about a second. False draws none.
        log: Draw the complement on a log axis. By default, where the curve stays over 0.9999.
        label: The curve's name in the legend, for when several are drawn on the same axes.
        ax: The axes to draw on. By default, those of a new pyplot figure.
    """
    return _plot("availability", result, exact, log, label, ax)


def _plot(
    name: str, result: xr.Dataset, exact: object, log: object, label: object, ax: Axes | None
) -> Axes:
    result = readings.read_result(result)
    if not isinstance(log, bool | None):
        raise error_at(("log",), f"expected True or False, got {readings.kind_of(log)}")
    complement = VARIABLES[name].complement or name
    complements = curves_of(result, complement)
    solved = _exact_curve(result, name, exact)
    earlier = sum(line.get_linestyle() == "-" for line in ax.lines) if isinstance(ax, Axes) else 0
    if log is None:
        log = ax.get_yscale() == "log" if ax and earlier else _is_near_one(complements)
    if log and not any((curve.band.high > 0).any() for curve in complements):
        raise error_at(
            ("log",), f"the {complement} is zero throughout, which a log axis cannot show"
        )
    shown = complement if log else name
    curves = _renamed(curves_of(result, shown), label)
    references = [] if solved is None else curves_of(solved, shown)
    ax = canvas.axes_for(ax)
    legend: Legend = []
    if result.sizes["time"] == 1:
        x = _draw_points(ax, result, [*curves, *references], log)
    else:
        x = readings.axis_label("time", result["time"])
        legend = draw_curves(ax, result, curves, earlier, log)
        for curve in references:
            values = _drawable(curve.band.value, log)
            [line] = ax.plot(curve.times, values, "--", color=INK, label="exact")
            if sum(each.get_label() == "exact" for each in ax.lines) == 1:
                legend.append((line, "exact"))
        ax.margins(x=0)
        scales.rule(ax.xaxis)
    (scales.fit_decades if log else scales.fit_probabilities)(ax)
    scales.rule(ax.yaxis)
    title = _title(result, name, shown, complements)
    model = "" if earlier else readings.name_of(result)
    return canvas.finish(ax, name=model, title=title, x=x, y=shown, legend=legend)


def curves_of(result: xr.Dataset, name: str) -> list[_Curve]:
    """One for each design. Where the rare method gives only the mean, that is drawn level."""
    source = "exact" if is_exact(result) else "simulated"
    means = [key for key, one in VARIABLES.items() if one.mean_of == name and key in result]
    if name not in result and means and "time" in result.dims:
        level = result[means[0]].expand_dims(time=result["time"].to_numpy())
        result, source = result.assign({name: level}), f"{source} mean over the mission"
    designs = readings.other_dimensions(result[name], "time") if name in result else []
    variable = readings.variable_of(result, name, *designs, "time")
    if (count := variable[..., 0, 0].size) > len(STYLES):
        raise ModelError(
            f"this result has {count:,} curves, and a plot holds {len(STYLES)}. "
            "Choose some with result.sel"
        )
    curves, times = [], variable["time"].to_numpy()
    for one in readings.series_of(variable, designs):
        band = Band.of(one.variable)
        known = ~np.isnan(band.value)  # Missions that are swept have times of their own.
        curves.append(_Curve(one.name or source, times[known], band.at(known)))
    return curves


def _renamed(curves: list[_Curve], label: object) -> list[_Curve]:
    if label is None:
        return curves
    if len(curves) == 1:
        return [curves[0]._replace(label=str(label))]
    return [curve._replace(label=f"{label}: {curve.label}") for curve in curves]


def _is_near_one(complements: list[_Curve]) -> bool:
    """A log axis has no zero, so a curve that is mostly zero does without one while it can."""
    values = np.concatenate([curve.band.value for curve in complements])
    most = _MANY_NINES if (values > 0).mean() > 0.9 else _TOO_MANY_NINES
    return bool(0 < values.max() < most)


def _drawable(values: Floats, log: bool) -> Floats:
    return np.where(values > 0, values, np.nan) if log else values


def draw_curves(
    ax: Axes, result: xr.Dataset, curves: list[_Curve], earlier: int, log: bool
) -> Legend:
    legend: Legend = []
    for place, (label, times, band) in enumerate(curves, earlier):
        color, marker = style = STYLES[place % len(STYLES)]
        [line] = ax.plot(times, _drawable(band.value, log), "-", color=color)
        line.set_label(label.replace("$", r"\$"))  # for a legend that the user makes
        if len(times) <= _FEW_POINTS or len(curves) + earlier > 1:
            line.set(marker=marker, markersize=4, markevery=_marked(len(times), style))
        legend.append((line, label))
        if not is_exact(result):
            alpha = canvas.BAND_ALPHA
            area = ax.fill_between(times, band.low, band.high, color=color, alpha=alpha, lw=0)
            if place == earlier + len(curves) - 1 and not earlier:
                legend.append((area, readings.interval_label(result)))
    return legend


def _marked(points: int, style: Style) -> slice:
    """Each series has its markers at other times, so that curves which agree all show."""
    step = 1 if points <= _FEW_POINTS else points // len(STYLES)
    return slice(STYLES.index(style) * step // len(STYLES), None, step)


def _draw_points(ax: Axes, result: xr.Dataset, curves: list[_Curve], log: bool) -> str:
    """With no mission there is one time, so the estimates stand side by side."""
    for place, (label, _, band) in enumerate(curves):
        style = Style(INK, "D") if label == "exact" else STYLES[0]
        values = _drawable(band.value, log)
        ax.errorbar([place], values, band.arms, capsize=5, color=style.color, fmt=style.marker)
        ax.update_datalim([(place, band.high[0])])
    canvas.name_columns(ax, [curve.label for curve in curves], range(len(curves)))
    ax.set_xlim(-0.7, len(curves) - 0.3)
    when = readings.axis_label(f"at time {scales.number(result['time'].item(), 6)}", result["time"])
    when = when if result.attrs.get("mission") else "on demand"
    return when if is_exact(result) else f"{when}, with {readings.interval_label(result)}"


def _title(result: xr.Dataset, name: str, shown: str, complements: list[_Curve]) -> str:
    if "histories" not in result.attrs or any(curve.band.value.any() for curve in complements):
        return shown.capitalize()
    seen = "had failed" if name == "reliability" else "was down at these times"
    return f"{shown.capitalize()}: none of {result.attrs['histories']:,} histories {seen}"


def _exact_curve(result: xr.Dataset, name: str, exact: object) -> xr.Dataset | None:
    """An exact result that has this curve, over the times of ``result``, or None."""
    if exact is False or (exact is None and is_exact(result)):
        return None
    found = None
    if exact is None:
        with suppress(ModelError):  # A model that no longer reads must not cost the plot.
            found = _solve_if_quick(result)
    elif isinstance(exact, xr.Dataset) and is_exact(exact):
        found = readings.read_result(exact, "simcore.exact")
    else:
        is_result = isinstance(exact, xr.Dataset)
        got = "another kind of result" if is_result else readings.kind_of(exact)
        raise error_at(("exact",), f"expected a result of simcore.exact or False, got {got}")
    if found is None or name not in found:
        return None
    times = result["time"].to_numpy()
    found = found.sel(time=slice(times.min(), times.max()))
    if found.sizes["time"] < min(len(times), 2):
        raise error_at(("exact",), "its times are not those of the result")
    return found


def _has_its_model(result: xr.Dataset) -> bool:
    # The model that a sweep stores is the one from before any change, so it does not count.
    is_quick_to_read = 0 < len(result.attrs.get("model", "")) <= _LONGEST_MODEL
    return is_quick_to_read and "parameters" not in result.attrs


def stored_system(result: xr.Dataset) -> System | None:
    return system_of_result(result) if _has_its_model(result) else None


def _solve_if_quick(result: xr.Dataset) -> xr.Dataset | None:
    if not _has_its_model(result):
        return None
    from simcore.studies.exact import exact_if_quick  # Slow to load, and few plots need it.

    times = result["time"].to_numpy()
    if len(times) < _SMOOTH // 2:
        times = np.union1d(times, np.linspace(times.min(), times.max(), _SMOOTH))
    with time_limit(_SECONDS):  # Reading the model counts too.
        if (system := system_of_result(result)) is None:
            return None
        return exact_if_quick(system, xr.Dataset({}, {"time": times}, result.attrs), _SECONDS)
