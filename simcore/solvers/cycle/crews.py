"""When a repair starts. With one priority, no later failure can change that (rule 2)."""

from simcore.compiler.instructions import larger, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.record_types import section
from simcore.compiler.records import Rows
from simcore.solvers.cycle.works import Crew, Works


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
