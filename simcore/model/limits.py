"""Sizes past which a model is refused. Each is far above real use."""

COMPONENTS = 100_000
GATE_INPUTS = 5_000_000
CAUSES_IN_A_GROUP = 5_000
LAW_SHAPES = 4_000
NESTING = 40
LAW_NESTING = 5
COMPETING_CAUSES = 1_000
EVENTS_IN_A_HISTORY = 100_000_000
TIMELINE_ROWS = 10_000_000
TIME_POINTS = 100_000
HISTORIES = 10**15
THREADS = 1024

# Times are squared for their variance, which must stay a finite number.
LARGEST_NUMBER = 1e100
LARGEST_WHOLE_NUMBER = 1_000_000_000

FILE_BYTES = 50_000_000
VALUES_FROM_ALIASES = 5_000_000
# A block takes up to four levels of a file.
FILE_NESTING = 4 * NESTING + 40
