"""The loop over failures."""

from simcore.compiler.instructions import bits_of, larger, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.record_types import prefetch, section
from simcore.compiler.records import NONE, Rows
from simcore.solvers.control import EVENTS_BETWEEN_CHECKS
from simcore.solvers.cycle.draw_buffer import next_cycle
from simcore.solvers.cycle.outages import fails_system, follow_outage, start_outage
from simcore.solvers.cycle.standby import lose_unit
from simcore.solvers.cycle.state import Crew, Works
from simcore.solvers.event_queue import key_at, replace_winner, winner
from simcore.solvers.tally import Tally


@kernel
def advance(works: Works, tally: Tally) -> int:
    """Take failures up to the horizon, or until it is time for a check. Each is two events."""
    key = winner(works.calendar)
    for taken in range(0, EVENTS_BETWEEN_CHECKS, 2):
        if key > works.horizon:
            return taken
        index = key & works.tag_mask
        now = works.now = works.components[index].due
        if works.down:
            follow_outage(works, tally, now)
        key = _fail_and_repair(works, tally, index, now)
    return EVENTS_BETWEEN_CHECKS


@inlined
def _fail_and_repair(works: Works, tally: Tally, index: int, now: float) -> int:
    """Returns the key of the next failure."""
    component, node = works.components[index], index
    repair, life = next_cycle(works, index)
    start = now if component.crew == NONE else book(works, works.crews[component.crew], now, repair)
    end = start + repair
    component.repair_start = start
    component.failures += 1
    component.downtime += smaller(end, works.mission) - now
    if component.group == NONE:
        key = _run_again(works, index, end + life)
    else:
        group = works.groups[component.group]
        node, end = group.node, lose_unit(works, group, index, end, life)
        key = winner(works.calendar)
    if end >= now and fails_system(works, node, end, now):
        start_outage(works, tally, index, now)
    return key


@inlined
def _run_again(works: Works, index: int, due: float) -> int:
    works.components[index].due = due
    own = key_at(due, index, works.tag_mask)
    other = replace_winner(works.calendar, index, own)
    if works.finalist_shift:
        _fetch_ahead(works, index)
    return other if other <= own else _look_again(works)


@inlined
def _fetch_ahead(works: Works, index: int) -> None:
    """A large plant is not in the cache, but the last rounds of the tournament say who is next."""
    tree = works.calendar
    place = ((len(tree) >> 1) + index) >> works.finalist_shift
    later = bits_of(tree[place]) & works.tag_mask
    prefetch(works.components, later)
    prefetch(works.nodes, later)
    prefetch(tree, (len(tree) >> 1) + later)
    soon = bits_of(tree[place >> 2]) & works.tag_mask
    prefetch(works.draws, works.components[soon].next_draw)
    prefetch(works.nodes, works.nodes[soon].user)
    prefetch(works.sources, soon)


@kernel
def _look_again(works: Works) -> int:
    """A call makes a branch, so the processor goes on to the usual next failure without a wait."""
    return winner(works.calendar)


@inlined
def book(works: Works, crew: Crew, now: float, duration: float) -> float:
    """Returns the start of the job."""
    hands = section(works.free_at, crew.first_hand, crew.size)
    if crew.size <= 2:
        # Two hands in the order in which they come free. A lone one has a partner who never does.
        pair = section(works.free_at, crew.first_hand, 2)
        start, other = larger(now, pair[0]), pair[1]
        pair[0], pair[1] = smaller(start + duration, other), larger(start + duration, other)
    else:
        # Any free hand will do, and the one whose turn it is has had the longest to finish.
        hand = crew.turn if hands[crew.turn] <= now else _first_free(hands, crew.turn, now)
        start = larger(now, hands[hand])
        hands[hand] = start + duration
        crew.turn = hand + 1 if hand + 1 < crew.size else 0
    if start <= works.mission:
        crew.jobs += 1
        crew.busy += smaller(duration, works.mission - start)
        crew.wait += start - now
    return start


@kernel
def _first_free(hands: Rows[float], turn: int, now: float) -> int:
    first = hand = turn
    for _ in range(len(hands)):
        hand = hand + 1 if hand + 1 < len(hands) else 0
        if hands[hand] <= now:
            return hand
        first = hand if hands[hand] < hands[first] else first
    return first
