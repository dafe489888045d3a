"""The dates of preventive work (rule 10) and of inspections (rule 11), by arithmetic.

A date that is skipped, or an inspection that finds nothing, is no event.
"""

from typing import Final

from simcore.compiler.instructions import larger, smaller
from simcore.compiler.jit import inlined, kernel, retyped
from simcore.compiler.lane_records import records_at
from simcore.compiler.lanes import Reals, Words, floor, maximum, minimum, where
from simcore.solvers.cycle.calendar import set_key
from simcore.solvers.cycle.state import (
    FAILURE,
    CycleState,
    History,
    component_of,
    keys_at,
    stop_key,
    upkeep_of,
)
from simcore.solvers.cycle.tables import Part
from simcore.solvers.event_queue import key_at

# Times that differ only by rounding are one instant.
_JUST_BEFORE: Final = 1 - 2.0**-41
JUST_AFTER: Final = 1 + 2.0**-41
_BEFORE_ZERO: Final = 1e-200


@inlined
def _next_renewal(
    start: float, end: float, age: float, first: float, every: float, per_time: float
) -> float:
    """After a stop. A date at its end counts, unless that is also its start."""
    passed = maximum(end * _JUST_BEFORE - _BEFORE_ZERO, start * JUST_AFTER)
    dates: float = maximum(floor((passed - first) * per_time) + 1.0, 0.0)
    due: float = minimum(end + age, dates * every + first)
    return due


_next_renewals = inlined(retyped(_next_renewal, Reals))


@inlined
def next_stops(
    plant: CycleState,
    indices: Words,
    starts: Reals,
    ends: Reals,
    life_ends: Reals,
    has_renewals: bool,
) -> tuple[Reals, Words]:
    """The times and keys at which components next fail or are due for renewal."""
    dues, tags = life_ends, indices * 2 + FAILURE * plant.turn
    if has_renewals:
        plan = records_at(plant.plans, indices)
        renewals = _next_renewals(
            starts, ends, plan.renewal_age, plan.first_date, plan.every, plan.dates_per_time
        )
        dues, tags = minimum(renewals, dues), where(renewals < dues, plan.renewal_tag, tags)
    return dues, keys_at(plant, dues, tags)


@kernel
def schedule_stop(plant: CycleState, history: History, index: int) -> None:
    """``next_stops`` for one component."""
    component, plan = component_of(plant, history, index), plant.plans[index]
    renewal = _next_renewal(
        component.start,
        component.end,
        plan.renewal_age,
        plan.first_date,
        plan.every,
        plan.dates_per_time,
    )
    component.due = smaller(renewal, component.life_end)
    if renewal < component.life_end:
        set_key(plant, history, index, key_at(renewal, plan.renewal_tag, plant.tag_mask))
    else:
        set_key(plant, history, index, stop_key(plant, component.life_end, FAILURE, index))


@inlined
def _dates_until(part: Part, time: float) -> float:
    return larger(floor((time - part.first_inspection) / part.inspected_every) + 1.0, 0.0)


@inlined
def _dates_before(part: Part, time: float) -> float:
    return _dates_until(part, time * _JUST_BEFORE - _BEFORE_ZERO)


@inlined
def hide_failure(plant: CycleState, history: History, index: int) -> float:
    """Returns when it is found. The dates that fell in its previous repair were skipped."""
    part, upkeep = plant.parts[index], upkeep_of(plant, history, index)
    until_back = _dates_before(part, component_of(plant, history, index).end)
    upkeep.dates_skipped += larger(until_back - upkeep.dates_until_found, 0.0)
    passed = larger(_dates_before(part, history.now), upkeep.dates_until_found)
    upkeep.dates_until_found = passed + 1
    upkeep.found_at = larger(part.first_inspection + passed * part.inspected_every, history.now)
    return upkeep.found_at


@inlined
def inspections_until(plant: CycleState, history: History, index: int, time: float) -> float:
    part, upkeep = plant.parts[index], upkeep_of(plant, history, index)
    dates = _dates_until(part, time * JUST_AFTER)
    until_back = smaller(_dates_before(part, component_of(plant, history, index).end), dates)
    return dates - upkeep.dates_skipped - larger(until_back - upkeep.dates_until_found, 0.0)
