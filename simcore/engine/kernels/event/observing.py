"""Reading the system's state, and adding a history to the tally (rules 7 and 8)."""

from simcore.engine.compiler.instructions import larger
from simcore.engine.compiler.jit import inlined, kernel
from simcore.engine.compiler.records import NONE
from simcore.engine.kernels.event import log
from simcore.engine.kernels.event.calendar import is_planned
from simcore.engine.kernels.event.plant import PLANNED, WORKING, Plant, has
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
    if has(plant, PLANNED) and plant.excused:
        _review_excuse(plant, tally, key, culprit)
    log.close_event(plant)


@inlined
def _record_change(plant: Plant, tally: Tally, key: int, culprit: int) -> None:
    elapsed = plant.now - plant.changed_at
    plant.changed_at, plant.down = plant.now, not plant.down
    log.note(plant, log.SYSTEM_DOWN if plant.down else log.SYSTEM_UP, NONE)
    if not plant.past_mission:
        point_after(tally, plant.grid, plant.now, key).went_down += 1 if plant.down else -1
    if not plant.down:
        plant.downtime += elapsed
        if has(plant, PLANNED) and plant.excused:
            plant.excused, plant.excused_time = False, plant.excused_time + elapsed
        return
    plant.uptime += elapsed
    if has(plant, PLANNED) and is_planned(plant.calendar, key):
        plant.excused, plant.suspect = True, NONE
    else:
        _count_failure(plant, tally, key, culprit)


@kernel
def _review_excuse(plant: Plant, tally: Tally, key: int, culprit: int) -> None:
    """A planned outage becomes a failure when it outlasts all planned work (rule 13)."""
    if culprit != NONE:
        plant.suspect = culprit
    if not plant.planned_jobs:
        log.note(plant, log.STOP_OVERRAN, NONE)
        plant.excused = False
        plant.excused_time += plant.now - plant.changed_at
        _count_failure(plant, tally, key, plant.suspect)


@inlined
def _count_failure(plant: Plant, tally: Tally, key: int, culprit: int) -> None:
    if not plant.failures:
        plant.first_failure = plant.now
        if plant.past_mission:
            plant.horizon = NONE
            return
        point_after(tally, plant.grid, plant.now, key).first_failures += 1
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
    add(system.down, downtime)
    excused = plant.excused_time + (rest if plant.excused else 0.0)
    add_with_count(system.failed, larger(downtime - excused, 0.0), failures)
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
