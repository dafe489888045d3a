"""Plots that support a decision: designs compared, a sweep, and the best replacement age."""

import math

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from analytic.arguments import Floats
from analytic.replacement import cost_rate
from simcore.model.errors import ModelError
from simcore.model.laws import Law, read_life
from simcore.reporting.plot import canvas, readings, scales
from simcore.reporting.plot.canvas import BLUE, INK, RED, STYLES, Legend, shortened, write
from simcore.reporting.plot.readings import Band, Series
from simcore.results.variables import in_words
from simcore.solvers.exact.translation import analytic_law
from simcore.studies.replacement import best_replacement

_DIFFERENCE = "_difference"

_MOST_NAMES = 16
_MOST_ERROR_BARS = 25
_WIDE = 100  # the ratio of largest to smallest from which an axis is logarithmic


def comparison(result: xr.Dataset, *, variable: str | None = None, ax: Axes | None = None) -> Axes:
    """Each design of ``compare`` less the baseline, in ``variable``.

    That is the production availability by default, or with no production the mean availability.
    A point is hollow where its paired interval holds zero.
    """
    result = readings.read_result(result, "simcore.compare")
    names = map(str, result)
    choices = [name.removesuffix(_DIFFERENCE) for name in names if name.endswith(_DIFFERENCE)]
    if not choices:
        raise ModelError("expected the result of simcore.compare: this one has no differences")
    asked = variable.removesuffix(_DIFFERENCE) if isinstance(variable, str) else variable
    name = readings.read_variable(result, asked, choices)
    differences = readings.variable_of(result, name + _DIFFERENCE, "design")
    readings.check_known(differences)
    designs = differences["design"].to_numpy()
    baseline = result.attrs.get("baseline", "the baseline")
    ax = canvas.axes_for(ax, rows=len(designs) + 1)
    ax.axvline(0, color=INK, linewidth=0.8, zorder=1.5)
    legend = _draw_differences(ax, Band.of(differences), designs == baseline)
    canvas.name_rows(ax, designs.tolist())
    scales.rule(ax.xaxis)
    words = in_words(name)
    title = f"Differences in {words}, with {readings.interval_label(result, 'paired intervals')}"
    x = readings.axis_label(f"{words}, less that of {shortened(baseline, 40)}", differences)
    return canvas.finish(ax, title=title, x=x, y="", legend=legend)


def _draw_differences(ax: Axes, band: Band, is_baseline: np.typing.NDArray[np.bool_]) -> Legend:
    rows, is_known = np.arange(len(band.value)), ~np.isnan(band.value) & ~is_baseline
    is_settled = (band.low > 0) | (band.high < 0)
    legend: Legend = []
    for chosen, fill, label in (
        (is_known & is_settled, BLUE, "differs"),
        (is_known & ~is_settled, "white", "cannot tell"),
    ):
        if chosen.any():
            own = band.at(chosen)
            points = ax.errorbar(
                own.value, rows[chosen], xerr=own.arms, fmt="o", color=BLUE, mfc=fill, capsize=4
            )
            legend.append((points, label))
    ends = np.nan_to_num(np.fmax(band.value, band.high))
    for row, value in enumerate(band.value):
        figure = ("+" if value > 0 else "") + scales.number(value) if is_known[row] else "unknown"
        canvas.tag(ax, "baseline" if is_baseline[row] else figure, ends[row], row)
    low, high = np.nanmin([0, *band.value, *band.low]), max(0, *ends)
    span = high - low or 1.0
    ax.set_xlim(low - 0.08 * span, high + 0.25 * span)
    return legend


def sweep(result: xr.Dataset, *, variable: str | None = None, ax: Axes | None = None) -> Axes:
    """``variable``, as for ``comparison``, against the parameter that has the most values.

    Each combination of the others is a line, or a row of a colour map if there are over eight.
    """
    result = readings.read_result(result, "simcore.sweep")
    paths = [
        path for path in result.attrs.get("parameters", "").splitlines() if path in result.dims
    ]
    if not paths:
        raise ModelError("expected the result of simcore.sweep: no parameter varies in this one")
    name = readings.read_variable(result, variable, list(map(str, result)))
    words = in_words(name)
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
    if len(series) > len(STYLES):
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
    delays = "logistic_delay switch_delay lead_time warm_up step repeat"
    operations = "call_out time recharge check_every warning opportunity"
    keys = path.split(".")
    if {"costs", "ageing"} & set(keys) or (keys[0] == "crews" and len(keys) == 2):
        return False
    return keys[-1] in f"{durations} {delays} {operations}".split()


def _is_wide(values: Floats) -> bool:
    return bool(0 < _WIDE * np.nanmin(values) <= np.nanmax(values))


def _draw_lines(ax: Axes, parameter: xr.DataArray, series: list[Series]) -> Legend:
    is_numeric, count = _is_numeric(parameter), parameter.size
    places = np.asarray(parameter if is_numeric else range(count), float)
    bands = [Band.of(one.variable) for one in series]
    legend: Legend = []
    for place, (band, (color, marker)) in enumerate(zip(bands, STYLES, strict=False)):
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


def replacement(
    law: Law, *, planned_cost: float, failure_cost: float, ax: Axes | None = None
) -> Axes:
    """The cost per unit of time at each age, for the arguments of ``best_replacement``."""
    costs = {"planned_cost": planned_cost, "failure_cost": failure_cost}
    best, life = best_replacement(law, **costs), analytic_law(read_life(law))
    pays, ceiling = math.isfinite(best.age), best.run_to_failure_cost_rate
    last = 3 * (best.age if pays else life.mean())
    ages = np.union1d(np.linspace(0, last, 601)[1:], [best.age] if pays else [])
    rates = np.asarray(cost_rate(life, ages, **costs))
    ax = canvas.axes_for(ax)
    legend: Legend = [
        (ax.plot(ages, rates, color=BLUE)[0], "replace at this age"),
        (ax.axhline(ceiling, color=INK, linestyle="--"), "run to failure"),
    ]
    if pays:
        legend.append((ax.plot(best.age, best.cost_rate, "o", color=RED)[0], "best age"))
    ax.set(xlim=(0, last), ylim=(0, 1.5 * max(rates[len(rates) // 3 :].max(), ceiling)))
    scales.rule(ax.xaxis)
    scales.rule(ax.yaxis)
    verdict = f"Replace at age {scales.number(best.age, 4)} and save {100 * best.saving:.3g}%"
    title = verdict if pays else "Run to failure"
    return canvas.finish(
        ax, title=title, x="age at replacement", y="cost per unit of time", legend=legend
    )
