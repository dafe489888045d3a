"""The events of one history."""

import pandas as pd

from simcore.model import limits
from simcore.model.system import System
from simcore.running import options
from simcore.running.experiment import replay_history


def timeline(
    system: System, *, mission: float | None = None, seed: int | None = None, history: int = 0
) -> pd.DataFrame:
    """Replay one of the histories that ``simulate`` runs with this seed. The first is 0.

    Returns:
        A row for each event, with the columns ``time``, ``name``, ``event`` and ``system_up``.
        A model with production adds ``demand``, ``output`` and each tank's level.
    """
    system = options.read_system(system, mission)
    length = options.read_mission(system, mission)
    number = options.read_count("history", history, least=0, most=limits.HISTORIES)
    seed = options.read_seed(seed)
    events = replay_history(system, length or 1.0, seed, number)
    columns = {name: column for name, column in vars(events).items() if name != "production"}
    table = pd.DataFrame(columns | events.production).astype({"name": str, "event": str})
    table.attrs = {
        "seed": seed,
        "history": number,
        "mission": length or 0.0,
        "time_unit": system.time_unit or "",
    }
    return table
