"""The events of one history."""

import pandas as pd

from simcore.model import limits
from simcore.model.system import System, graph_of
from simcore.running import options
from simcore.running.experiment import replay_history


def timeline(
    system: System, *, mission: float | str | None = None, seed: int | None = None, history: int = 0
) -> pd.DataFrame:
    """Replay one history of a simulation, event by event.

    Args:
        system: A model from ``load``, or one built in Python.
        mission: The length of a history, in place of the model's own. Like any time, it is a
            number in the model's ``time_unit``, or text with a unit, such as ``"20 y"``.
        seed: The seed of the run of ``simulate`` to which the history belongs.
        history: Which of that run's histories to replay. The first is 0.

    Returns:
        A DataFrame with a row for each event, and the columns ``time``, ``name``, ``event`` and
        ``system_up``. A model with production adds ``demand``, ``output`` and each tank's level.
        One with shutdowns adds ``stops``, the components that each shutdown stops.

    Example:
        >>> pump = simcore.Component(life=simcore.Fixed("100 h"), repair="8 h")
        >>> plant = simcore.System(components={"Pump": pump}, structure="Pump")
        >>> events = simcore.timeline(plant, mission="1 week", seed=1)
        >>> events.query("name == 'Pump'")[["time", "event"]].values.tolist()
        [[100.0, 'failed'], [100.0, 'repair started'], [108.0, 'repaired']]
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
