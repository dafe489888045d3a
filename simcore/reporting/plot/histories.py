"""The output of a plant and the levels of its tanks, in one history."""

import math

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes

from analytic.arguments import Floats
from simcore.model.errors import ModelError
from simcore.model.production import Steps
from simcore.model.structure import Tank
from simcore.model.system import System, demand_of, graph_of
from simcore.reporting.plot import canvas, readings, scales
from simcore.reporting.plot.canvas import BLUE, INK, RED, STYLES, Legend
from simcore.reporting.result_tables import estimate_of
from simcore.results.provenance import system_of_result

# What one picture can hold.
_SHORTFALLS, _SHORTFALLS_WITH_TANKS, _STEPS, _TANKS = 12, 4, 200, 4
_EVENTS_REPLAYED = 20_000
_HISTORIES_SEARCHED = 10


def history(result: xr.Dataset, *, history: int | None = None, ax: Axes | None = None) -> Axes:
    """The output, the demand and each tank's level in one of the result's histories.

    By default it is the first history that has a shortfall. Of a long or busy one, the stretch
    around its largest shortfall is drawn.
    """
    result = readings.read_result(result)
    readings.variable_of(result, "production_quantile", "quantile")
    if "parameters" in result.attrs or (system := system_of_result(result)) is None:
        raise ModelError("this result does not store its model, so no history can be replayed")
    return draw_history(result, system, history, ax=ax)


def draw_history(
    result: xr.Dataset, system: System, number: int | None = None, *, ax: Axes | None = None
) -> Axes:
    if (demand := demand_of(system)) is None or not result.attrs["mission"]:
        raise ModelError("nothing to draw: the model has no output over a mission")
    events = _replayed(result, system, number)
    start, end = _stretch(result, events, demand)
    times, asked, given = _flows(events, demand, start, end)
    ax = canvas.axes_for(ax)
    lost = ax.fill_between(times, given, asked, step="post", color=RED, alpha=0.45, lw=0)
    [wanted] = ax.step(times, asked, "--", where="post", color=INK, linewidth=0.8)
    [output] = ax.step(times, given, where="post", color=BLUE, linewidth=1.1)
    legend: Legend = [(output, "output"), (wanted, "demand"), (lost, "lost")]
    ax.set(xlim=(start, end), ylim=(0, 1.06 * asked.max() or 1.0))
    scales.rule(ax.xaxis)
    scales.rule(ax.yaxis)
    title = "Output"
    if tanks := [store.tank for store in graph_of(system).tanks if store.tank.volume][:_TANKS]:
        legend += _draw_levels(ax, events, tanks, -system.warm_up)
        title += " and tank level"
    title += f" in history {events.attrs['history']}"
    if end - start < result.attrs["mission"]:
        title += ", around its largest loss"
    x = readings.axis_label("time", result["time"])
    y = readings.axis_label("output", result["output"])
    return canvas.finish(ax, name=readings.name_of(result), title=title, x=x, y=y, legend=legend)


def _replayed(result: xr.Dataset, system: System, number: int | None) -> pd.DataFrame:
    from simcore.studies.timeline import timeline  # It loads the compiler, as no other plot does.

    failures = float(result["component_failures"].sel(stat="value").sum())
    mission = result.attrs["mission"] * min(_EVENTS_REPLAYED / (failures or 1.0), 1.0)
    searched = range(min(_HISTORIES_SEARCHED, result.attrs["histories"]))
    for each in searched if number is None else [number]:
        events = timeline(system, mission=mission, seed=result.attrs["seed"], history=each)
        if not events["system_up"][events["time"] >= 0].all():
            break
    return events


def _stretch(result: xr.Dataset, events: pd.DataFrame, demand: Steps) -> tuple[float, float]:
    """As long as can be read, and around the event after which most is lost."""
    mission = events.attrs["mission"]
    shortfalls = estimate_of(result["failures"]).value / result.attrs["mission"]
    most = _SHORTFALLS_WITH_TANKS if "tank_level" in result else _SHORTFALLS
    length = min(mission, most / shortfalls if shortfalls else math.inf)
    if not demand.is_constant:
        step = min(demand.cycle, mission) / len(demand.values)
        length = min(length, _STEPS * step)
    if (changes := np.count_nonzero(np.diff(events["output"]))) > _STEPS:
        length = min(length, mission * _STEPS / changes)
    if length >= mission or events.empty:
        return 0.0, min(length, mission)
    times = events["time"].to_numpy().clip(0)
    lost = (events["demand"] - events["output"]).to_numpy() * np.diff(times, append=mission)
    start = min(max(times[lost.argmax()] - length / 2, 0.0), mission - length)
    return start, start + length


def _flows(
    events: pd.DataFrame, demand: Steps, start: float, end: float
) -> tuple[Floats, Floats, Floats]:
    """Times, and the demand and the output from each. Events leave out the steps that are met."""
    steps = np.array(demand.starts)
    if math.isfinite(demand.cycle):
        cycles = np.arange(start // demand.cycle, end // demand.cycle + 1)
        steps = np.add.outer(demand.cycle * cycles, steps).ravel()
    times = np.unique(np.concatenate([events["time"], steps, [start, end]]).clip(start, end))
    asked = np.array(demand.at(times, events.attrs["mission"]))
    latest = np.searchsorted(events["time"], times, side="right")
    is_met = np.append(True, events["system_up"])[latest].astype(bool)
    given = np.where(is_met, asked, np.append(0.0, events["output"])[latest])
    # Most events of a large plant change neither.
    is_drawn = np.diff([asked, given], prepend=np.nan).any(axis=0) | (times == end)
    return times[is_drawn], asked[is_drawn], given[is_drawn]


def _draw_levels(ax: Axes, events: pd.DataFrame, tanks: list[Tank], start: float) -> Legend:
    """In a strip under the output, with which they share the time."""
    top = ax.get_ylim()[1]
    ax.set_yticks([tick for tick in ax.get_yticks() if 0 <= tick <= top])
    ax.set_ylim(-0.6 * top, top)
    strip = ax.inset_axes((0, 0, 1, 0.31), sharex=ax)
    legend: Legend = []
    for tank, (color, _) in zip(tanks, STYLES[2:], strict=False):
        times = [start, *events["time"]]
        levels = [tank.volume if tank.start is None else tank.start, *events[f"{tank.name} level"]]
        # After the last event, only a level that has come to rest is known.
        if levels[-1] == tank.volume * (events.empty or bool(events["system_up"].iloc[-1])):
            times, levels = [*times, events.attrs["mission"]], [*levels, levels[-1]]
        [line] = strip.plot(times, 100 * np.array(levels) / tank.volume, color=color, lw=1.1)
        legend.append((line, f"{tank.name} level"))
    strip.set(ylim=(-5, 105), yticks=[0, 100], yticklabels=["empty", "full"])
    strip.tick_params(bottom=False, labelbottom=False)
    strip.spines[["top", "right"]].set_visible(False)
    return legend
