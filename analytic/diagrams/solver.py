"""What the solvers of modules have in common."""

from collections.abc import Iterator
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from analytic.effort import check_time

Floats = NDArray[np.float64]


class Solver(Protocol):
    """Takes ``chances`` as (variables, 2, points): that each is true, and that it is false."""

    @property
    def cells(self) -> int:
        """The working memory for one point, in numbers."""

    def probabilities(self, chances: Floats) -> Floats:
        """That the top is true and that it is false: (2, points)."""

    def criticalities(self, chances: Floats) -> Floats:
        """That a variable turning true, and turning false, makes the top true; as ``chances``."""

    def slopes(self, chances: Floats) -> Floats:
        """The first criticality less the second: (variables, points)."""

    def conditionals(self, chances: Floats) -> Floats:
        """``probabilities``, given each variable true and false: (variables, 2, 2, points)."""


def batches(points: int, cells: int, room: int) -> Iterator[slice]:
    """As many points at a time as fit in ``room`` numbers, at ``cells`` numbers each."""
    size = max(1, room // cells)
    for start in range(0, points, size):
        check_time()
        yield slice(start, start + size)
