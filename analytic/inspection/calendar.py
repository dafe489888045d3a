"""When inspections begin and end."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytic.effort import OutOfReach

Floats = NDArray[np.float64]

SAME_INSTANT = 1 + 1e-12
"""Times closer than this ratio differ only by rounding."""


@dataclass(frozen=True)
class Calendar:
    first: float
    every: float
    duration: float = 0.0

    def starts(self, horizon: float, most: int) -> Floats:
        """The times of the inspections up to the horizon, and of at least one more."""
        if self.duration >= self.every:
            raise OutOfReach("its inspections last as long as their interval")
        count = max(horizon - self.first, 0) / self.every
        if count > most:
            raise OutOfReach(f"it is inspected more than {most:,} times")
        return self.first + self.every * np.arange(int(count) + 2, dtype=float)


def last_reached(marks: Floats, times: Floats) -> NDArray[np.intp]:
    """For each time, the index of the last mark at or before it, or -1."""
    return np.searchsorted(marks, times * SAME_INSTANT, side="right") - 1
