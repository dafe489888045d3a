"""Designs against their baseline, with paired intervals."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from simcore.model.errors import ModelError
from simcore.reporting.plot import canvas, readings, scales
from simcore.reporting.plot.canvas import BLUE, INK, Legend
from simcore.reporting.plot.lettering import shortened
from simcore.reporting.plot.readings import Band

_SUFFIX = "_difference"


def comparison(result: xr.Dataset, *, variable: str | None = None, ax: Axes | None = None) -> Axes:
    """Each design of ``compare`` less the baseline, in ``variable`` (the mean availability).

    A point is hollow where its paired interval holds zero.
    """
    result = readings.read_result(result, "simcore.compare")
    choices = [str(name).removesuffix(_SUFFIX) for name in result if str(name).endswith(_SUFFIX)]
    if not choices:
        raise ModelError("expected the result of simcore.compare: this one has no differences")
    asked = variable.removesuffix(_SUFFIX) if isinstance(variable, str) else variable
    name = readings.read_variable(asked, choices)
    gaps = readings.variable_of(result, name + _SUFFIX, "design")
    readings.check_known(gaps)
    designs, baseline = gaps["design"].to_numpy(), result.attrs.get("baseline", "the baseline")
    ax = canvas.axes_for(ax, rows=len(designs) + 1)
    ax.axvline(0, color=INK, linewidth=0.8, zorder=1.5)
    legend = _draw_gaps(ax, Band.of(gaps), designs == baseline)
    canvas.name_rows(ax, designs.tolist())
    scales.rule(ax.xaxis)
    words = readings.words_for(name)
    return canvas.finish(
        ax,
        title=f"Differences in {words}, with {readings.interval_label(result, 'paired intervals')}",
        x=readings.axis_label(f"{words}, less that of {shortened(baseline, 40)}", gaps),
        y="",
        legend=legend,
    )


def _draw_gaps(ax: Axes, band: Band, is_baseline: np.typing.NDArray[np.bool_]) -> Legend:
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
