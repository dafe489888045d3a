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
TO_KEYS: Final = 10
TO_TIMES: Final = 11
FOLLOW: Final = 12
"""The keys of a dependent of trigger a. The subject is its place among all dependents."""
RANK: Final = 13
UNRANK: Final = 14
COUNT_EARLIER: Final = 15
"""Counts a, plus one where key b is of an earlier instant than key c."""
COUNT_MODE: Final = 16
"""Counts a, plus one where key b is in the mission."""
TAKE_TURN: Final = 17
"""File keys a under their turns b. It gives words that are set from those turns on."""
AWAIT_PHASE: Final = 18
"""The first times from keys a on that are in the subject, a phase."""

FIRST_EFFECT: Final = 19
"""Steps from here on are taken even if no other reads their rows."""
FAIL: Final = 19
"""Draw, make keys and tally in one step, for a component that nothing else affects."""
COMPETE: Final = 20
"""The same for the subject and its rivals. It gives the keys of the first of them to fail."""
TALLY_COMPONENT: Final = 21
TALLY_MODES: Final = 22
"""This and the next have an assembly as their subject."""
TALLY_ASSEMBLY: Final = 23
TALLY_SYSTEM: Final = 24
"""For a system that stays down from keys a on."""
TALLY_TURNS: Final = 25
"""For a system that is down at the turns that are set in words a."""
FILE_STRETCH: Final = 26
"""File keys a under the subject, a stretch."""
TALLY_STRETCHES: Final = 27
"""For a system with phases, whose first failures are at times a."""
