"""The loop over failures, each with its wait for a crew and its repair."""

import math

from simcore.compiler.instructions import bits_of, larger, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.record_types import prefetch, section
from simcore.compiler.records import NONE, Rows
from simcore.solvers.cycle.assemblies import fail_detached_series
from simcore.solvers.cycle.draw_buffer import next_cycle
from simcore.solvers.cycle.outages import count_outage, fails_system, start_outage
from simcore.solvers.cycle.standby import lose_unit
from simcore.solvers.cycle.state import Crew, CycleState
from simcore.solvers.event_queue import key_at, replace_winner, winner
from simcore.solvers.tally import Tally


@kernel
def advance(plant: CycleState, tally: Tally, most: int) -> int:
    """Take events up to the horizon, but no more than ``most``. Each step takes two."""
    if len(tally.assemblies) + len(tally.periods):
        return _advance_itemising(plant, tally, most)
    return _take_failures(plant, tally, most, False)


@kernel
def _advance_itemising(plant: CycleState, tally: Tally, most: int) -> int:
    """A second copy of the loop counts for assemblies and periods, so other models pay nothing."""
    return _take_failures(plant, tally, most, True)


@inlined
def _take_failures(plant: CycleState, tally: Tally, most: int, itemises: bool) -> int:
    key = winner(plant.calendar)
    for taken in range(0, most, 2):
        if key > plant.horizon:
            return taken
        index = key & plant.tag_mask
        now = plant.now = plant.components[index].due
        if plant.down:
            count_outage(plant, tally, now, itemises)
        key = _fail_and_repair(plant, tally, index, now, itemises)
    return most


@inlined
def _fail_and_repair(
    plant: CycleState, tally: Tally, index: int, now: float, itemises: bool
) -> int:
    """Returns the key of the next failure."""
    component, node = plant.components[index], index
    repair, life = next_cycle(plant, index)
    start = (
        now
        if component.crew == NONE
        else _book_crew(plant, plant.crews[component.crew], now, repair)
    )
    end = start + repair
    component.repair_start = start
    component.failures += 1
    component.downtime += smaller(end, plant.mission) - now
    if itemises and len(plant.detached_series):
        fail_detached_series(plant, index, end, now)
    if component.group == NONE:
        key = _run_again(plant, index, end + life)
    else:
        group = plant.groups[component.group]
        node, end = group.node, lose_unit(plant, group, index, end, life)
        key = winner(plant.calendar)
    if end >= now and fails_system(plant, node, end, now, itemises):
        start_outage(plant, tally, index, now, itemises)
    return key


@inlined
def _run_again(plant: CycleState, index: int, due: float) -> int:
    plant.components[index].due = due
    own = key_at(due, index, plant.tag_mask)
    other = replace_winner(plant.calendar, index, own)
    if plant.prefetch_shift:
        _prefetch_next(plant, index)
    return other if other <= own else _reread_winner(plant)


@inlined
def _prefetch_next(plant: CycleState, index: int) -> None:
    """A large model does not fit in the cache, but the top of the tree shows what fails soon."""
    tree = plant.calendar
    place = ((len(tree) >> 1) + index) >> plant.prefetch_shift
    later = bits_of(tree[place]) & plant.tag_mask
    prefetch(plant.components, later)
    prefetch(plant.nodes, later)
    prefetch(tree, (len(tree) >> 1) + later)
    soon = bits_of(tree[place >> 2]) & plant.tag_mask
    prefetch(plant.draws, plant.components[soon].next_draw)
    prefetch(plant.nodes, plant.nodes[soon].parent)
    prefetch(plant.streams, soon)


@kernel
def _reread_winner(plant: CycleState) -> int:
    """As a call this stays a branch, so the processor can speculate on the usual next failure."""
    return winner(plant.calendar)


@inlined
def reset_crews(plant: CycleState) -> None:
    for index in range(len(plant.crews)):
        crew = plant.crews[index]
        crew.jobs = crew.busy = crew.wait = 0.0
        plant.free_at[crew.first_member + 1] = math.inf
        for member in range(crew.first_member, crew.first_member + crew.size):
            plant.free_at[member] = 0.0


@inlined
def _book_crew(plant: CycleState, crew: Crew, now: float, duration: float) -> float:
    """Returns the start of the job. With one priority, no later failure can change it (rule 2)."""
    members = section(plant.free_at, crew.first_member, crew.size)
    if crew.size <= 2:
        # Two members, sorted by when they come free. A crew of one has a second who never does.
        pair = section(plant.free_at, crew.first_member, 2)
        start, other = larger(now, pair[0]), pair[1]
        pair[0], pair[1] = smaller(start + duration, other), larger(start + duration, other)
    else:
        # Any free member will do, and the one whose turn it is has had the longest to finish.
        member = crew.turn if members[crew.turn] <= now else _first_free(members, crew.turn, now)
        start = larger(now, members[member])
        members[member] = start + duration
        crew.turn = member + 1 if member + 1 < crew.size else 0
    if start <= plant.mission:
        crew.jobs += 1
        crew.busy += smaller(duration, plant.mission - start)
        crew.wait += start - now
    return start


@kernel
def _first_free(members: Rows[float], turn: int, now: float) -> int:
    first = member = turn
    for _ in range(len(members)):
        member = member + 1 if member + 1 < len(members) else 0
        if members[member] <= now:
            return member
        first = member if members[member] < members[first] else first
    return first
