"""The time grid, indexed so that an event finds its point without a search."""

import numpy as np
from numpy.typing import NDArray

from simcore.compiler.records import Rows
from simcore.solvers.instants import NEVER, end_of_instant
from simcore.solvers.tally import Grid

_SLICES_PER_POINT = 16
_MOST_SLICES = 1 << 18


def lower_grid(times: NDArray[np.float64], mission: float, tag_mask: int) -> Grid:
    slices = min(_SLICES_PER_POINT * max(len(times), 100), _MOST_SLICES)
    # A shade early, since an event just after a point can still belong to its instant.
    slice_starts = np.arange(slices + 2) * (mission / slices) * (1 - 1e-8)
    guesses = np.searchsorted(times, slice_starts).astype(np.int32)
    ends = np.append(end_of_instant(times, tag_mask), NEVER)
    return Grid(Rows(ends), Rows(guesses), slices / mission)
