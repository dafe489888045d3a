"""Replaying one history with its event log turned on."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from simcore.compiler.records import Rows
from simcore.model import limits
from simcore.model.errors import ModelError
from simcore.model.system import System, demand_of, graph_of
from simcore.solvers.compiled_model import Job
from simcore.solvers.event import log
from simcore.solvers.event.lowering import EventModel, lower_event_state
from simcore.solvers.event.state import LOG, LogEntry


@dataclass(frozen=True)
class Events:
    time: NDArray[np.float64]
    name: NDArray[np.object_]
    event: NDArray[np.object_]
    system_up: NDArray[np.bool_]
    production: dict[str, NDArray[np.float64]]
    """The demand, the output and each tank's level, if the model has them."""


def replay(system: System, mission: float, job: Job, history: int) -> Events:
    times = np.array([mission])
    plant, nodes = lower_event_state(system, mission, times)

    tanks = [store.tank.name for store in graph_of(system).tanks]

    def run(capacity: int) -> tuple[EventModel, int]:
        levels = Rows.zeros(float, capacity * len(tanks))
        logging = replace(
            plant,
            log=Rows.zeros(LogEntry, capacity),
            production=replace(plant.production, logged_levels=levels),
            features=plant.features | LOG,
        )
        compiled = EventModel(system, mission, times, logging)
        compiled.run(job, range(history, history + 1))
        return compiled, compiled.workspace.written.logged

    _, length = run(capacity=1)
    if length > limits.TIMELINE_ROWS:
        raise ModelError(
            f"this history has {length:,} events, and a timeline holds "
            f"{limits.TIMELINE_ROWS:,}. Shorten the mission"
        )
    written = run(capacity=length)[0].workspace.record
    entries, levels = written.log.array, written.production.logged_levels.array
    names, events = np.empty((2, length), object)
    subjects = {
        "component": graph_of(system).names,
        "unit": nodes.unit_names,
        "tank": tanks,
        "shutdown": list(system.shutdowns),
        "crew": list(system.crews),
        "timer": nodes.timer_names,
        "phase": list(system.phases or ()),
        "system": ["system"],
    }
    for code, (subject, words) in enumerate(log.EVENTS):
        rows = entries["event"] == code
        names[rows] = np.array(subjects[subject], object)[entries["subject"][rows]]
        events[rows] = words
    production = {name: entries[name].copy() for name in ("demand", "output") if demand_of(system)}
    production |= {
        f"{tank} level": levels[at :: len(tanks)].copy() for at, tank in enumerate(tanks)
    }
    times = entries["time"] - system.warm_up
    return Events(times, names, events, ~entries["system_down"], production)
