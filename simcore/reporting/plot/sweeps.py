"""A variable over the grid of a sweep."""

import math

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from analytic.arguments import Floats
from simcore.model.errors import ModelError
from simcore.reporting.plot import canvas, readings, scales
from simcore.reporting.plot.canvas import LOOKS, Legend
from simcore.reporting.plot.lettering import write
from simcore.reporting.plot.readings import Band, Series

_MOST_NAMES = 16
_MOST_ERROR_BARS = 25
_WIDE = 100  # the ratio of largest to smallest from which an axis is logarithmic


def sweep(result: xr.Dataset, *, variable: str | None = None, ax: Axes | None = None) -> Axes:
    """``variable`` (the mean availability) against the parameter that has the most values.

    Each combination of the others is a line, or a row of a colour map if there are over eight.
    """
    result = readings.read_result(result, "simcore.sweep")
    paths = [
        path for path in result.attrs.get("parameters", "").splitlines() if path in result.dims
    ]
    if not paths:
        raise ModelError("expected the result of simcore.sweep: no parameter varies in this one")
    name = readings.read_variable(variable, list(map(str, result)))
    words = readings.words_for(name)
    if "time" in result[name].dims:
        result, words = result.assign({name: _at_end(result[name])}), f"final {words}"
    values = readings.variable_of(result, name, *paths)
    readings.check_known(values)
    across = max(paths, key=lambda path: (result.sizes[path], _is_numeric(result[path])))
    if _is_numeric(values[across]):
        values = values.sortby(across)
    series = readings.series_of(values, [path for path in paths if path != across])
    ax, label = canvas.axes_for(ax), readings.axis_label(words, values)
    title, legend = words[0].upper() + words[1:], []
    if len(series) > len(LOOKS):
        _draw_map(ax, values[across], series, label)
        label = ", ".join(series[0].labels)
    else:
        legend = _draw_lines(ax, values[across], series)
        title += f", with {readings.interval_label(result, 'intervals')}"
    x = canvas.with_unit(across, result.attrs.get("time_unit") if _is_time(across) else None)
    return canvas.finish(
        ax, name=readings.name_of(result), title=title, x=x, y=label, legend=legend
    )


def _at_end(curves: xr.DataArray) -> xr.DataArray:
    """Where the mission is swept, each curve ends at a time of its own."""
    last = curves["time"].where(curves.sel(stat="value", drop=True).notnull()).fillna(-1)
    return curves.isel(time=last.argmax(["time"])["time"], drop=True)


def _is_numeric(parameter: xr.DataArray) -> bool:
    return parameter.dtype.kind in "if" and bool(np.isfinite(parameter).all())


def _is_time(path: str) -> bool:
    """Whether the last key of a path is one that the model file gives in its unit of time."""
    durations = "mission mean sd scale location low high fixed repair age every first duration"
    delays = "logistic_delay switch_delay lead_time"
    keys = path.split(".")
    return keys[-1] in f"{durations} {delays}".split() and not {"costs", "crews"} & set(keys)


def _is_wide(values: Floats) -> bool:
    return bool(0 < _WIDE * np.nanmin(values) <= np.nanmax(values))


def _draw_lines(ax: Axes, parameter: xr.DataArray, series: list[Series]) -> Legend:
    is_numeric, count = _is_numeric(parameter), parameter.size
    places = np.asarray(parameter if is_numeric else range(count), float)
    bands = [Band.of(one.variable) for one in series]
    legend: Legend = []
    for place, (band, (color, marker)) in enumerate(zip(bands, LOOKS, strict=False)):
        # Words have no values between them: their points stand side by side, and are not joined.
        x = places if is_numeric else places + 0.08 * (place - (len(series) - 1) / 2)
        [line] = ax.plot(x, band.value, marker + "-" * is_numeric, color=color, markersize=5)
        if is_numeric and count > _MOST_ERROR_BARS:
            line.set_markevery(count // 10)
            ax.fill_between(x, band.low, band.high, color=color, alpha=canvas.BAND_ALPHA, lw=0)
        else:
            ax.errorbar(x, band.value, band.arms, fmt="none", color=color, capsize=3, lw=1)
        legend.append((line, series[place].name))
    if is_numeric:
        ax.set_xscale("log" if _is_wide(places) and not _is_even(places) else "linear")
        scales.rule(ax.xaxis, whole=parameter.dtype.kind == "i")
    else:
        _name_columns(ax, parameter)
    if _is_wide(np.concatenate([band.value for band in bands])):
        scales.fit_decades(ax)
    scales.rule(ax.yaxis)
    return legend if series[0].labels else []


def _is_even(places: Floats) -> bool:
    return len(places) > 2 and np.allclose(np.diff(places), places[1] - places[0], atol=0)


def _draw_map(ax: Axes, parameter: xr.DataArray, series: list[Series], label: str) -> None:
    cells = np.array([Band.of(one.variable).value for one in series])
    image = ax.imshow(cells, cmap="cividis", aspect="auto", interpolation="nearest")
    bar = ax.figure.colorbar(image, ax=ax)
    scales.rule(bar.ax.yaxis)
    bar.ax.grid(False)
    write(bar.ax.yaxis.label, label)
    rows = _named(len(series))
    canvas.name_rows(ax, [", ".join(series[row].labels.values()) for row in rows], rows)
    ax.set_ylim(len(series) - 0.5, -0.5)
    _name_columns(ax, parameter)
    ax.grid(False)


def _name_columns(ax: Axes, parameter: xr.DataArray) -> None:
    labels, places = readings.labels_of(parameter), _named(parameter.size)
    canvas.name_columns(ax, [labels[place] for place in places], places)
    ax.set_xlim(-0.5, len(labels) - 0.5)


def _named(count: int) -> range:
    return range(0, count, math.ceil(count / _MOST_NAMES))
