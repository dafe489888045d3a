"""One event in each lane, in short passes, so that the processor has several batches in hand.

A set of lanes is a number with a mark for each. Idle lanes go through the motions with the rest of
their batch, and change nothing.
"""

import math
from collections.abc import Callable
from typing import Final

from simcore.compiler.instructions import lowest_bit
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.lanes import LANES, marks
from simcore.compiler.masks import count_bits
from simcore.compiler.record_types import prefetch
from simcore.compiler.records import NONE
from simcore.solvers.cycle import controls, draws, outages, standby, stops
from simcore.solvers.cycle.calendar import HEAT, earliest_keys, play_changed_heats
from simcore.solvers.cycle.crews import book_crews
from simcore.solvers.cycle.gates import stop_component
from simcore.solvers.cycle.queues import take_other_event, wait_for_crew
from simcore.solvers.cycle.state import (
    LONG_AGO,
    UP,
    CycleState,
    Histories,
    histories_at,
    history_at,
    index_in,
)
from simcore.solvers.tally import Tally

_MOST_IN_CACHE: Final = 400


def _marking(step: Callable[[CycleState, Histories, int], int]) -> Callable[[CycleState, int], int]:
    """A pass over the batches, from a step that returns the marks of one."""

    def in_all_batches(plant: CycleState, batches: int) -> int:
        marked = 0
        for batch in range(batches):
            first = batch * LANES
            marked |= step(plant, histories_at(plant.histories, first), first) << first
        return marked & plant.running

    in_all_batches.__qualname__ = f"{step.__name__}_in_all_batches"
    return kernel(in_all_batches)


@inlined
def _find_events(plant: CycleState, histories: Histories, first_lane: int) -> int:
    """Returns the marks of the lanes that are in an outage."""
    histories.key = earliest_keys(plant, first_lane)
    down: int = marks(histories.state != UP)
    return down


_find_all_events = _marking(_find_events)
_count_brief_outages = _marking(outages.count_brief_outages)
_read_draws = _marking(draws.read_draws)
_mark_controlled = _marking(controls.mark_draws)
_take_stops = _marking(stops.take_stops)
_take_failures = _marking(stops.take_failures)
_mark_failed_units = _marking(standby.mark_failed_units)


@inlined
def take_step(plant: CycleState, tally: Tally) -> int:
    """Returns the marks of the lanes that have reached their horizon."""
    batches = 1
    while batches * LANES < plant.abreast and plant.running >> batches * LANES:
        batches += 1
    if len(plant.levels):
        _play_heats(plant, batches)
    down = _find_all_events(plant, batches)
    if len(plant.parts) > _MOST_IN_CACHE:
        _prefetch_stops(plant, batches)
    # A pass over all the lanes pays only where many of them are down.
    if count_bits(down) > 2 * batches and not plant.is_replay:
        brief = _count_brief_outages(plant, batches)
        outages.tally_brief_outages(plant, tally, brief)
        down &= ~brief
    outages.follow_outages(plant, tally, down)
    if plant.change_count > len(plant.changes) - 2 * plant.abreast:
        outages.tally_changes(plant, tally)
    _locate_draws(plant, batches)
    unusual = _read_draws(plant, batches)
    if unusual:
        draws.draw_singly(plant, unusual)
    is_controlled = plant.has_controls and not plant.is_replay
    controlled = _mark_controlled(plant, batches) if is_controlled else 0
    if len(plant.crews):
        _book_crews(plant, batches)
    unsettled = (
        _take_stops(plant, batches) if plant.first_renewal else _take_failures(plant, batches)
    )
    if len(plant.groups):
        units = _mark_failed_units(plant, batches)
        standby.lose_units(plant, units)
        unsettled &= ~units
    ended = _settle(plant, unsettled)
    if controlled:
        controls.follow_draws(plant, controlled)
    return ended


@kernel
def _play_heats(plant: CycleState, batches: int) -> None:
    for level in range(len(plant.levels)):
        for batch in range(batches):
            play_changed_heats(plant, histories_at(plant.histories, batch * LANES), level)


@kernel
def _prefetch_stops(plant: CycleState, batches: int) -> None:
    """So that the later passes do not wait for memory one after another."""
    for lane in range(batches * LANES):
        history = history_at(plant.histories, lane)
        index = index_in(plant, history.key)
        prefetch(plant.components, history.first_component + index)
        prefetch(plant.jobs, index)
        heat = history.first_leaf + (index & -HEAT)
        prefetch(plant.calendar, heat)
        prefetch(plant.calendar, heat + LANES)


@kernel
def _locate_draws(plant: CycleState, batches: int) -> None:
    for batch in range(batches):
        draws.read_stops(plant, histories_at(plant.histories, batch * LANES))
    for batch in range(batches):
        draws.locate_draws(plant, histories_at(plant.histories, batch * LANES), batch * LANES)


@kernel
def _book_crews(plant: CycleState, batches: int) -> None:
    for batch in range(batches):
        book_crews(plant, histories_at(plant.histories, batch * LANES), batch * LANES)


@kernel
def _settle(plant: CycleState, marked: int) -> int:
    """What the lanes have left undone. Returns the marks of those at their horizon."""
    ended = 0
    while marked:
        history = history_at(plant.histories, lowest_bit(marked))
        marked &= marked - 1
        if history.key > history.horizon:
            ended |= 1 << history.lane
        elif history.key & 1:
            take_other_event(plant, history)
        else:
            if history.up_at != LONG_AGO:
                stop_component(plant, history, history.index, history.up_at)
            if history.start == math.inf and plant.parts[history.index].queue != NONE:
                wait_for_crew(plant, history)
    return ended
