"""Reading the system's state, and adding a history to the tally (rules 7 and 8)."""

from simcore.engine.compiler.instructions import larger
from simcore.engine.compiler.jit import inlined, kernel
from simcore.engine.compiler.records import NONE
from simcore.engine.kernels.event import log
from simcore.engine.kernels.event.plant import WORKING, Plant
from simcore.engine.kernels.tally import (
    MOST_FAILURES,
    Tally,
    add,
    add_with_count,
    point_after,
    spread,
)


@inlined
def observe(plant: Plant, tally: Tally, key: int, culprit: int) -> None:
    """Read the state after an event. ``culprit`` is the component that failed in it, if any."""
    if plant.nodes[plant.top].failed != plant.down:
        _record_change(plant, tally, key, culprit)
    log.close_event(plant)


@inlined
def _record_change(plant: Plant, tally: Tally, key: int, culprit: int) -> None:
    elapsed = plant.now - plant.changed_at
    plant.changed_at, plant.down = plant.now, not plant.down
    log.note(plant, log.SYSTEM_DOWN if plant.down else log.SYSTEM_UP, NONE)
    if plant.past_mission:
        plant.first_failure, plant.horizon = plant.now, NONE
        return
    point = point_after(tally, plant.grid, plant.now, key)
    if not plant.down:
        plant.downtime += elapsed
        point.went_down -= 1
        return
    plant.uptime += elapsed
    point.went_down += 1
    if not plant.failures:
        plant.first_failure = plant.now
        point.first_failures += 1
    plant.failures += 1
    if culprit != NONE:
        plant.components[culprit].outages += 1


@kernel
def close_mission(plant: Plant, tally: Tally) -> None:
    rest = larger(plant.mission - plant.changed_at, 0.0)
    uptime = plant.uptime + (0.0 if plant.down else rest)
    downtime = plant.downtime + (rest if plant.down else 0.0)
    failures = float(plant.failures)
    system = tally.system[0]
    add_with_count(system.up, uptime, failures)
    add_with_count(system.down, downtime, failures)
    add(system.failures, failures)
    spread(tally.downtime_spread, downtime, plant.mission, 1.0)
    spread(tally.failures_spread, failures, MOST_FAILURES, 1.0)

    for index in range(len(plant.components)):
        component, sums = plant.components[index], tally.components[index]
        if component.stage != WORKING:
            component.downtime += larger(plant.mission - component.down_since, 0.0)
        add(sums.failures, float(component.failures))
        add(sums.down, component.downtime)
        if component.outages:
            add_with_count(sums.outages, float(component.outages), failures)

    for index in range(len(plant.crews)):
        crew, crew_sums = plant.crews[index], tally.crews[index]
        add(crew_sums.busy, crew.busy)
        add(crew_sums.jobs, crew.jobs)
        add_with_count(crew_sums.wait, crew.wait, crew.jobs)
