"""The events of one history."""

import pandas as pd

from simcore.model import limits
from simcore.model.system import System, graph_of
from simcore.running import options
from simcore.running.experiment import replay_history


def timeline(
    system: System, *, mission: float | str | None = None, seed: int | None = None, history: int = 0
) -> pd.DataFrame:
    """Replay one of the histories that ``simulate`` runs with this seed. The first is 0.

    Returns:
        A row for each event, with the columns ``time``, ``name``, ``event`` and ``system_up``.
        A model with production adds ``demand``, ``output`` and each tank's level. One with
        shutdowns adds ``stops``: at the start of each, the components that it stops.
    """
    system = options.read_system(system, mission)
    length = options.read_mission(system, mission)
    number = options.read_count("history", history, least=0, most=limits.HISTORIES)
    seed = options.read_seed(seed)
    events = replay_history(system, length or 1.0, seed, number)
    columns = {name: column for name, column in vars(events).items() if name != "production"}
    table = pd.DataFrame(columns | events.production).astype({"name": str, "event": str})
    if system.shutdowns:
        table["stops"] = _stops(system, table)
    table.attrs = {
        "seed": seed,
        "history": number,
        "mission": length or 0.0,
        "time_unit": system.time_unit or "",
    }
    if system.phases:
        table.attrs["first_phase"] = _first_phase(list(system.phases), table)
    return table


def _stops(system: System, table: pd.DataFrame) -> list[tuple[str, ...]]:
    graph, stopped = graph_of(system), {}
    for one in graph.shutdowns:
        parts = (graph.parts[at] for at in one.parts)
        stopped[one.name] = tuple(dict.fromkeys(part.mode_of or part.name for part in parts))
    rows = zip(table["name"], table["event"], strict=True)
    return [stopped[name] if event == "shutdown started" else () for name, event in rows]


def _first_phase(names: list[str], table: pd.DataFrame) -> str:
    """It has no event, and with a warm-up it may be any of them."""
    later = table["name"][table["event"] == "phase started"]
    return names[names.index(later.iloc[0]) - 1] if len(later) else names[0]
