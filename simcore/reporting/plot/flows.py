"""The output of a plant and the levels of its tanks, over the mission."""

from contextlib import suppress

import xarray as xr
from matplotlib.axes import Axes

from simcore.model.errors import ModelError
from simcore.model.system import demand_of
from simcore.reporting.plot import canvas, readings, scales
from simcore.reporting.plot.canvas import INK, Legend
from simcore.reporting.plot.curves import curves_of, draw_curves, stored_system


def output(result: xr.Dataset, *, ax: Axes | None = None) -> Axes:
    """The mean output at each of the result's times, beside the demand at those times."""
    result = readings.read_result(result)
    ax, legend = _draw(result, "output", ax)
    title = "Mean output"
    with suppress(ModelError):  # A model that no longer reads must not cost the plot.
        if (system := stored_system(result)) and (demand := demand_of(system)):
            times, end = result["time"].to_numpy(), result.attrs["mission"]
            asked = demand.at(times, end)
            legend.append((ax.plot(times, asked, "--", color=INK, linewidth=1)[0], "demand"))
            if len(demand.values) * max(end / demand.cycle, 1) > len(times):
                title += f" at {len(times):,} times: the demand also changes between them"
    return _finish(ax, result, "output", title, legend)


def tank_level(result: xr.Dataset, *, ax: Axes | None = None) -> Axes:
    """The mean level of each tank at each of the result's times."""
    result = readings.read_result(result)
    ax, legend = _draw(result, "tank_level", ax)
    ax.set_ylim(0, 1.05 * ax.dataLim.ymax or 1.0)
    return _finish(ax, result, "tank_level", "Mean tank level", legend)


def _draw(result: xr.Dataset, name: str, ax: Axes | None) -> tuple[Axes, Legend]:
    curves = curves_of(result, name)
    if result.sizes["time"] == 1:
        raise ModelError(f"nothing to draw: this result has its {name} at one time only")
    ax = canvas.axes_for(ax)
    return ax, draw_curves(ax, result, curves, earlier=0, log=False)


def _finish(ax: Axes, result: xr.Dataset, name: str, title: str, legend: Legend) -> Axes:
    ax.margins(x=0)
    scales.rule(ax.xaxis)
    scales.rule(ax.yaxis)
    x = readings.axis_label("time", result["time"])
    y = readings.axis_label(name.removeprefix("tank_"), result[name])
    return canvas.finish(ax, name=readings.name_of(result), title=title, x=x, y=y, legend=legend)
