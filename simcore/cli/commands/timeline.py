"""``simcore timeline``."""

from typing import TYPE_CHECKING

import simcore
from simcore.cli import options, terminal
from simcore.cli.paths import check_output, load_model

if TYPE_CHECKING:
    import pandas as pd


def timeline(
    file: options.ModelFile,
    seed: options.Seed = None,
    history: options.History = 0,
    mission: options.Mission = None,
    top: options.Top = None,
    settings: options.Settings = None,
    as_json: options.Json = False,
    output: options.TableFile = None,
) -> None:
    """Replay one history, event by event."""
    from simcore.formats.results import TIMELINE_SUFFIXES, timeline_document, write_timeline

    check_output(output, TIMELINE_SUFFIXES, model=file)
    system = load_model(file, top, settings)
    events = simcore.timeline(system, mission=mission, seed=seed, history=history)
    if output is not None:
        write_timeline(events, output)
    if as_json:
        terminal.say_json(timeline_document(events))
    else:
        terminal.say(_listing(events, system.name or file.name))


def _listing(events: "pd.DataFrame", title: str) -> str:
    """Plain lines with the name last: a history can be far too long to lay out as a table."""
    from simcore.reporting.digits import exactly

    heading = f"{terminal.plain(title)}\nHistory {events.attrs['history']}"
    heading += f", seed {events.attrs['seed']}"
    if events.empty:
        return f"{heading}\n\nNo events."
    unit = events.attrs["time_unit"]
    times = [terminal.plain(f"time ({unit})" if unit else "time"), *map(exactly, events["time"])]
    states = ["system", *("up" if up else "DOWN" for up in events["system_up"])]
    kinds, names = ["event", *events["event"]], ["name", *events["name"]]
    time_width, kind_width = max(map(len, times)), max(map(len, kinds))
    lines = (
        f"{time:{time_width}}   {state:6}   {kind:{kind_width}}   {terminal.plain(name)}"
        for time, state, kind, name in zip(times, states, kinds, names, strict=True)
    )
    return "\n".join([heading, "", *lines])
