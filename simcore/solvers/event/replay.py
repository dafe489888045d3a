"""One history again, with its events written down."""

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

_COMPONENT_EVENTS = {
    log.FAILED: "failed",
    log.DELAY_ENDED: "delay ended",
    log.REPAIR_STARTED: "repair started",
    log.REPAIRED: "repaired",
    log.INSPECTION_STARTED: "inspection started",
    log.INSPECTED: "inspected",
    log.RENEWAL_DUE: "preventive due",
    log.RENEWAL_STARTED: "preventive started",
    log.RENEWAL_ENDED: "renewed",
    log.OUT_OF_STOCK: "out of stock",
    log.SPARE_ARRIVED: "spare arrived",
    log.FAILURE_FOUND: "failure found",
}
_UNIT_EVENTS = {
    log.SWITCH_STARTED: "switch started",
    log.SWITCHED_IN: "switched in",
    log.SWITCH_FAILED: "switch failed",
}
_SYSTEM_EVENTS = {
    log.SYSTEM_DOWN: "system down",
    log.SYSTEM_UP: "system up",
    log.STOP_OVERRAN: "stop became failure",
}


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
    for kinds, subjects in (
        (_COMPONENT_EVENTS, graph_of(system).names),
        (_UNIT_EVENTS, unit_names),
        (_SYSTEM_EVENTS, ["system"]),
    ):
        for code, words in kinds.items():
            rows = entries["event"] == code
            names[rows] = np.array(subjects, object)[entries["subject"][rows]]
            events[rows] = words
    return Events(entries["time"].copy(), names, events, ~entries["system_down"])
