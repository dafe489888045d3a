"""The loop over failures."""

from simcore.engine.compiler.instructions import bits_of, float_from, larger, smaller
from simcore.engine.compiler.jit import inlined, kernel
from simcore.engine.compiler.records import NONE
from simcore.engine.kernels.control import EVENTS_BETWEEN_CHECKS
from simcore.engine.kernels.cycle.crews import book
from simcore.engine.kernels.cycle.drawing import next_cycle
from simcore.engine.kernels.cycle.gates import fails_system
from simcore.engine.kernels.cycle.outages import follow_outage, start_outage
from simcore.engine.kernels.cycle.standby import expect_failure, lose_unit
from simcore.engine.kernels.cycle.works import Works
from simcore.engine.kernels.tally import Tally
from simcore.engine.kernels.tournament import winner


@kernel
def advance(works: Works, tally: Tally) -> int:
    """Take failures up to the horizon, or until it is time for a check. Each is two events."""
    for taken in range(0, EVENTS_BETWEEN_CHECKS, 2):
        key = winner(works.calendar)
        if key > works.horizon:
            return taken
        index = key & works.tag_mask
        now = works.now = works.components[index].due
        if works.down:
            follow_outage(works, tally, now)
        if _fail_and_repair(works, index, now):
            start_outage(works, tally, index, now)
    return EVENTS_BETWEEN_CHECKS


@inlined
def _fail_and_repair(works: Works, index: int, now: float) -> bool:
    """Returns whether the system fails."""
    component = works.components[index]
    repair, life = next_cycle(works, index)
    start = now if component.crew == NONE else book(works, works.crews[component.crew], now, repair)
    end = start + repair
    component.repair_start = start
    component.failures += 1
    component.downtime += smaller(end, works.mission) - now
    if component.group == NONE:
        expect_failure(works, index, end + life)
    else:
        # A repair too short to move the clock must still count as under way.
        works.nodes[index].up_at = larger(end, float_from(bits_of(start) + 1))
        works.units[index].life = life
        group = works.groups[component.group]
        index, end = group.node, lose_unit(works, group, index, now)
        if end < now:
            return False
    return fails_system(works, index, end, now)
