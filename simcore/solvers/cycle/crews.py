"""Booking a member of the crew for each history's job (rule 2).

Where jobs are served in the order of the failures, no later failure can change a job's start, so it
is booked at once. Any other crew books only a job that can start now, and has ``queues.py``.
"""

import math

from simcore.compiler.instructions import bits_of, larger_int, lowest_bit, smaller, smaller_int
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.lane_records import put_words, words_at
from simcore.compiler.lanes import (
    Mask,
    Reals,
    Words,
    lanes_at,
    marks,
    maximum,
    minimum,
    put_lanes,
    reals_from,
    where,
    words_of,
)
from simcore.compiler.records import NONE
from simcore.solvers.cycle.calendar import EMPTY
from simcore.solvers.cycle.state import (
    LONG_AGO,
    CrewsWork,
    CrewWork,
    CycleState,
    Histories,
    History,
    crew_work_at,
    crews_work_at,
    history_at,
    keys_at,
    stop_is_due,
)
from simcore.solvers.cycle.tables import Crew


@inlined
def work_of(plant: CycleState, history: History, crew: int) -> CrewWork:
    work: CrewWork = crew_work_at(plant.crew_work, crew * plant.abreast + history.lane)
    return work


@inlined
def reset_crews(plant: CycleState, history: History) -> None:
    for number in range(len(plant.crews)):
        crew, work = plant.crews[number], work_of(plant, history, number)
        work.jobs, work.busy, work.wait, work.queued, work.turn = 0.0, 0.0, 0.0, 0, 0
        for member in range(crew.first_member, crew.first_member + crew.size):
            plant.free_at[member * plant.abreast + history.lane] = LONG_AGO * (crew.queue_count > 0)
    for queue in range(plant.queue_count):
        plant.queues[history.lane * plant.queue_count + queue].head = NONE


@inlined
def end_keys(plant: CycleState, histories: Histories, ends: Reals) -> Words:
    return maximum(keys_at(plant, ends, histories.index * 2 + 1), histories.earliest_end)


@inlined
def book_crews(plant: CycleState, histories: Histories, first_lane: int) -> None:
    """It sets when each job starts."""
    starts, crews, is_stop = histories.arrival, histories.crew, stop_is_due(histories)
    unbooked = marks(is_stop & (crews != NONE))
    while unbooked:
        number = history_at(plant.histories, first_lane + lowest_bit(unbooked)).crew
        is_own = is_stop & (crews == number)
        unbooked ^= marks(is_own)
        crew, work = (
            plant.crews[number],
            crews_work_at(plant.crew_work, number * plant.abreast + first_lane),
        )
        if crew.takes_turns:
            own = _book_in_turn(plant, crew, work, histories, first_lane, is_own)
        else:
            own = _book(plant, crew, histories, first_lane, is_own)
        starts, is_counted = where(is_own, own, starts), is_own & (own <= plant.last_time)
        busy = minimum(histories.duration, own * -1.0 + plant.mission)
        work.jobs = work.jobs + where(is_counted, 1.0, 0.0)
        work.busy = work.busy + where(is_counted, busy, 0.0)
        work.wait = work.wait + where(is_counted, own - histories.arrival, 0.0)
    histories.start = starts


@inlined
def _book(
    plant: CycleState, crew: Crew, histories: Histories, first_lane: int, is_own: Mask
) -> Reals:
    if not crew.size:
        return histories.arrival
    at = crew.first_member * plant.abreast + first_lane
    member = lanes_at(plant.free_at, at)
    if crew.queue_count:
        is_booked = (
            is_own
            & (member <= maximum(histories.latest_key, histories.key | 1))
            & (histories.arrival <= histories.now)
        )
        starts = where(is_booked, histories.now, math.inf)
        ends = where(is_booked, end_keys(plant, histories, starts + histories.duration), member)
    else:
        starts = maximum(histories.arrival, reals_from(member))
        ends = where(is_own, words_of(starts + histories.duration), member)
    # The first to be free drops out, and is sorted in again. After the last comes one who never is.
    for _ in range(crew.size):
        following = lanes_at(plant.free_at, at + plant.abreast)
        put_lanes(plant.free_at, at, minimum(maximum(member, ends), following))
        member, at = following, at + plant.abreast
    return starts


@inlined
def _book_in_turn(
    plant: CycleState,
    crew: Crew,
    work: CrewsWork,
    histories: Histories,
    first_lane: int,
    is_own: Mask,
) -> Reals:
    """Any free member will do, and the one whose turn it is has had the longest to finish."""
    first = histories.lane + crew.first_member * plant.abreast
    member = words_at(plant.free_at, first + work.turn * plant.abreast)
    busy = marks(is_own & (reals_from(member) > histories.arrival))
    while busy:
        _give_turn_to_free(plant, history_at(plant.histories, first_lane + lowest_bit(busy)))
        busy &= busy - 1
        member = words_at(plant.free_at, first + work.turn * plant.abreast)
    places = first + work.turn * plant.abreast
    starts = maximum(histories.arrival, reals_from(member))
    put_words(plant.free_at, places, where(is_own, words_of(starts + histories.duration), member))
    turns = work.turn + where(is_own, 1, 0)
    work.turn = where(turns < crew.size, turns, 0)
    return starts


@kernel
def _give_turn_to_free(plant: CycleState, history: History) -> None:
    """To the next member that is free, or else to the first that will be."""
    crew, work = plant.crews[history.crew], work_of(plant, history, history.crew)
    first, turn, soonest = crew.first_member * plant.abreast + history.lane, work.turn, EMPTY
    for _ in range(crew.size):
        if plant.free_at[first + turn * plant.abreast] < soonest:
            work.turn, soonest = turn, plant.free_at[first + turn * plant.abreast]
        if soonest <= bits_of(history.arrival):
            return
        turn = turn + 1 if turn + 1 < crew.size else 0


@inlined
def first_free(plant: CycleState, history: History, crew: Crew) -> int:
    return plant.free_at[crew.first_member * plant.abreast + history.lane]


@inlined
def book_now(
    plant: CycleState, history: History, number: int, asked_at: float, duration: float, end: int
) -> None:
    """``book_crews`` for one job that has left a queue."""
    crew, work = plant.crews[number], work_of(plant, history, number)
    work.jobs += 1
    work.busy += smaller(duration, plant.mission - history.now)
    work.wait += history.now - asked_at
    for member in range(crew.first_member, crew.first_member + crew.size):
        at = member * plant.abreast + history.lane
        later = larger_int(plant.free_at[at], end)
        plant.free_at[at] = smaller_int(later, plant.free_at[at + plant.abreast])
