"""What a step does. Its operands are the rows a to d, and its subject is mostly a component."""

from typing import Final

CONSTANT: Final = 0
"""The subject itself."""
EARLIER: Final = 1
LATER: Final = 2
OR: Final = 3
"""This and the next two join words bit by bit."""
AND: Final = 4
XOR: Final = 5
CHOOSE: Final = 6
"""c if a is no later than b, else d."""

DRAW: Final = 7
"""The subject's lives, as times."""
DELAY: Final = 8
"""The times at which lives a end, if they are dormant until times b."""
RELEASE: Final = 9
"""Keys a, put right for lives b that are in use only from times c to keys d."""
STRESS: Final = 10
"""The times at which lives a end, at the speeds that the phases give them."""
TO_KEYS: Final = 11
TO_TIMES: Final = 12
FOLLOW: Final = 13
"""The keys of a dependent of trigger a. The subject is its place among all dependents."""
RANK: Final = 14
UNRANK: Final = 15
COUNT_EARLIER: Final = 16
"""Counts a, plus one where key b is of an earlier instant than key c."""
COUNT_MODE: Final = 17
"""Counts a, plus one where key b is in the mission."""
TAKE_TURN: Final = 18
"""File keys a under their turns b. It gives words that are set from those turns on."""
AWAIT_PHASE: Final = 19
"""The first times from keys a on that are in the subject, a phase."""

FIRST_EFFECT: Final = 20
"""Steps from here on are taken even if no other reads their rows."""
FAIL: Final = 20
"""Draw, make keys and tally in one step, for a component that nothing else affects."""
COMPETE: Final = 21
"""The same for the subject and its rivals. It gives the keys of the first of them to fail."""
TALLY_COMPONENT: Final = 22
TALLY_MODES: Final = 23
"""This and the next have an assembly as their subject."""
TALLY_ASSEMBLY: Final = 24
TALLY_SYSTEM: Final = 25
"""For a system that stays down from keys a on."""
TALLY_TURNS: Final = 26
"""For a system that is down at the turns that are set in words a."""
FILE_STRETCH: Final = 27
"""File keys a under the subject, a stretch."""
TALLY_STRETCHES: Final = 28
"""For a system with phases, whose first failures are at times a."""
