"""The periods of a mission, for the kernels that do not stop at their ends."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simcore.compiler.records import Rows
from simcore.solvers.tally import Grid, lower_grid


@dataclass(slots=True)
class Periods:
    ends: Rows[float]
    grid: Grid
    """Its points are the ends, so the first that sees an event is that event's period."""


def lower_periods(ends: Sequence[float], mission: float, tag_mask: int) -> Periods:
    times = np.array(ends, float)
    return Periods(Rows(times), lower_grid(times, mission, tag_mask))
