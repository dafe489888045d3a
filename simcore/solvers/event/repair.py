"""A component's failure, and its return to work."""

import math

from simcore.compiler.jit import inlined, kernel
from simcore.solvers.event import log
from simcore.solvers.event.ageing import start_run, wear
from simcore.solvers.event.calendar import cancel_failure, cancel_work
from simcore.solvers.event.gates import set_failed
from simcore.solvers.event.plant import DYNAMIC, STOPS, UPKEEP, WORKING, Plant, has
from simcore.solvers.event.workshop import drop_renewal, free_crew, start_stage
from simcore.solvers.sampling.draws import draw


@inlined
def fail(plant: Plant, index: int) -> None:
    component = plant.components[index]
    component.down_since = plant.now
    component.failures += 1
    log.note(plant, log.FAILED, index)
    if has(plant, UPKEEP):
        wear(plant, index)
        drop_renewal(plant, index)
    if has(plant, STOPS):
        cancel_failure(plant, index)
    start_stage(plant, index, component.after_failure)
    set_failed(plant, index, True)


@kernel
def force_failure(plant: Plant, index: int) -> None:
    """A failure that the calendar did not bring. One copy serves all such callers."""
    fail(plant, index)


@inlined
def finish_repair(plant: Plant, index: int) -> None:
    component = plant.components[index]
    log.note(plant, log.REPAIRED, index)
    if has(plant, STOPS):
        cancel_work(plant, index)
    is_absent = has(plant, DYNAMIC) and component.is_absent
    life = math.inf if is_absent else component.next_duration
    start_run(plant, index, life)
    component.next_duration = draw(plant.laws, component.repair)
    component.stage = WORKING
    component.downtime += plant.now - component.down_since
    free_crew(plant, index)
    set_failed(plant, index, False)
