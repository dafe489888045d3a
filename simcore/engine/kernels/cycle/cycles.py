"""The loop over failures."""

from simcore.engine.compiler.instructions import bits_of, smaller
from simcore.engine.compiler.jit import inlined, kernel
from simcore.engine.compiler.record_types import prefetch
from simcore.engine.compiler.records import NONE
from simcore.engine.kernels.control import EVENTS_BETWEEN_CHECKS
from simcore.engine.kernels.cycle.crews import book
from simcore.engine.kernels.cycle.drawing import next_cycle
from simcore.engine.kernels.cycle.gates import fails_system
from simcore.engine.kernels.cycle.outages import follow_outage, start_outage
from simcore.engine.kernels.cycle.standby import lose_unit
from simcore.engine.kernels.cycle.works import Works
from simcore.engine.kernels.instants import key_at
from simcore.engine.kernels.tally import Tally
from simcore.engine.kernels.tournament import replace_winner, winner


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
