"""The events of one history."""

import pandas as pd

from simcore.compiler.cache import load
from simcore.model import limits
from simcore.model.system import System
from simcore.running import options
from simcore.running.progress import announce_compile
from simcore.running.threads import interruptibly
from simcore.solvers.compiled_model import Job, Signals
from simcore.solvers.event.kernel import run_histories
from simcore.solvers.event.replay import Events, replay


def timeline(
    system: System, *, mission: float | None = None, seed: int | None = None, history: int = 0
) -> pd.DataFrame:
    """Replay one of the histories that ``simulate`` runs with this seed. The first is 0.

    Returns:
        A row for each event, with the columns ``time``, ``name``, ``event`` and ``system_up``.
    """
    system = options.read_system(system)
    length = options.read_mission(system, mission)
    number = options.read_count("history", history, least=0, most=limits.HISTORIES)
    job = Job(options.read_seed(seed), Signals())

    def compile_and_replay() -> Events:
        load(run_histories, announce_compile)
        return replay(system, length or 1.0, job, number)

    try:
        events = interruptibly(compile_and_replay)
    finally:
        job.signals.stop()
    table = pd.DataFrame(vars(events)).astype({"name": str, "event": str})
    table.attrs = {
        "seed": job.seed,
        "history": number,
        "mission": length or 0.0,
        "time_unit": system.time_unit or "",
    }
    return table
