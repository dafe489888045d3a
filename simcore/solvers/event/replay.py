"""Replaying one history with its event log turned on."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from simcore.compiler.records import Rows
from simcore.model import limits
from simcore.model.errors import ModelError
from simcore.model.system import System, graph_of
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


def replay(system: System, mission: float, job: Job, history: int) -> Events:
    times = np.array([mission])
    plant, unit_names = lower_event_state(system, mission, times)

    def run(capacity: int) -> tuple[EventModel, int]:
        logging = replace(plant, log=Rows.zeros(LogEntry, capacity), features=plant.features | LOG)
        compiled = EventModel(system, mission, times, logging)
        compiled.run(job, range(history, history + 1))
        return compiled, compiled.workspace.written.logged

    _, length = run(capacity=1)
    if length > limits.TIMELINE_ROWS:
        raise ModelError(
            f"this history has {length:,} events, and a timeline holds "
            f"{limits.TIMELINE_ROWS:,}. Shorten the mission"
        )
    entries = run(capacity=length)[0].workspace.record.log.array
    names, events = np.empty((2, length), object)
    subjects = {"component": graph_of(system).names, "unit": unit_names, "system": ["system"]}
    for code, (subject, words) in enumerate(log.EVENTS):
        rows = entries["event"] == code
        names[rows] = np.array(subjects[subject], object)[entries["subject"][rows]]
        events[rows] = words
    return Events(entries["time"].copy(), names, events, ~entries["system_down"])
