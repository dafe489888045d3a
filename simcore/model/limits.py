"""Sizes past which a model is refused. Each is far above real use."""

COMPONENTS = 100_000
GATE_INPUTS = 5_000_000
NESTING = 40
EVENTS_IN_A_HISTORY = 100_000_000

# Times are squared for their variance, which must stay a finite number.
LARGEST_NUMBER = 1e100
