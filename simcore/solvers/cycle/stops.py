"""One stop in each of eight histories, with its wait, its job and the life after it."""

import math

from simcore.compiler.jit import inlined
from simcore.compiler.lane_records import put_records, put_words
from simcore.compiler.lanes import Mask, Words, marks, maximum, minimum, where
from simcore.solvers.cycle.calendar import EMPTY, leaves_at
from simcore.solvers.cycle.crews import end_keys
from simcore.solvers.cycle.planned_work import next_stops
from simcore.solvers.cycle.state import (
    AGE,
    GOING_DOWN,
    LONG_AGO,
    NO_ARRIVAL,
    CycleState,
    Histories,
    stop_is_due,
)
from simcore.solvers.cycle.tables import ALWAYS_FOLLOWED, HIDDEN, IN_STANDBY, SYSTEM


@inlined
def take_stops(plant: CycleState, histories: Histories, first_lane: int) -> int:
    """Returns the marks of the lanes that have more to do."""
    return _take(plant, histories, True)


@inlined
def take_failures(plant: CycleState, histories: Histories, first_lane: int) -> int:
    """The same in fewer instructions, for a model without preventive work."""
    return _take(plant, histories, False)


@inlined
def _take(plant: CycleState, histories: Histories, has_renewals: bool) -> int:
    key, index, start = histories.key, histories.index, histories.start
    turn = key & AGE * plant.turn * has_renewals
    fails, renews, is_stop = turn == 0, turn != 0, stop_is_due(histories)
    histories.latest_key = maximum(histories.latest_key, minimum(key | 1, histories.horizon))
    # A component runs on while its renewal waits (rule 10).
    has_started = start < math.inf
    is_taken = is_stop & (fails | has_started)
    end = start + histories.duration
    life_end = end + histories.life
    due, next_key = next_stops(plant, index, start, end, life_end, has_renewals)
    fields = (
        due,
        histories.failures_before + where(fails, 1, 0),
        histories.renewals_before + where(renews, 1, 0),
        histories.downtime_before + (minimum(end, plant.mission) - histories.now),
        where(renews, NO_ARRIVAL, histories.arrival),
        start,
        end,
        life_end,
    )
    rows = where(is_taken, histories.first_component + index, len(plant.components) - 1)
    put_records(plant.components, rows, fields)
    leaves = leaves_at(plant, histories.first_leaf, index)
    put_words(plant.calendar, leaves, where(is_taken, next_key, key))

    up_at, interrupts = end_keys(plant, histories, end), is_taken
    if has_renewals:
        interrupts = is_taken & (fails | (histories.duration > 0.0))
        planned_until = where(interrupts & renews, up_at, LONG_AGO)
        histories.planned_until = maximum(histories.planned_until, planned_until)
        histories.latest_failure = where(is_taken & fails, index, histories.latest_failure)
    is_exposed = _leave_with_guards(plant, histories, interrupts, up_at)
    settled: int = marks(is_stop & has_started) & ~marks(is_exposed)
    return settled ^ 0xFF


@inlined
def _leave_with_guards(
    plant: CycleState, histories: Histories, interrupts: Mask, up_at: Words
) -> Mask:
    """A stop that is the only one under its guard changes nothing above that, so it is only noted
    there. Returns the other stops.
    """
    guards, quiet_from = histories.first_guard + histories.guard, histories.quiet_from
    is_quiet = quiet_from <= histories.key | 1
    is_alone = interrupts & is_quiet & (histories.flags & (ALWAYS_FOLLOWED | IN_STANDBY) == 0)
    put_words(plant.quiet_from, guards, where(is_alone, up_at, quiet_from))
    stops_system = is_alone & (histories.guard == SYSTEM)
    histories.state = where(stops_system, GOING_DOWN, histories.state)
    histories.lone_end = where(stops_system & (histories.flags & HIDDEN == 0), up_at, EMPTY)
    histories.up_at = where(interrupts ^ is_alone, up_at, LONG_AGO)
    return interrupts ^ is_alone
