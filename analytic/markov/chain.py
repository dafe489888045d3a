"""A chain, as the rates between its states."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

Floats = NDArray[np.float64]
Matrix: TypeAlias = Any
"""A scipy.sparse.csr_array of floats. Its stubs cannot tell that a product is dense."""


@dataclass(frozen=True)
class Chain:
    rates: Matrix
    """From the row's state to the column's. There is no diagonal, so nothing is negative."""
    initial: Floats

    @classmethod
    def from_moves(
        cls, sources: ArrayLike, targets: ArrayLike, rates: ArrayLike, initial: Floats
    ) -> Self:
        """Moves between the same two states add up. Those that change nothing are dropped."""
        ends = np.asarray(sources, np.int32), np.asarray(targets, np.int32)
        moves = sparse.csr_array((np.asarray(rates, float), ends), shape=(len(initial),) * 2)
        return cls(without_diagonal(moves), initial)

    @property
    def size(self) -> int:
        return len(self.initial)

    @cached_property
    def exits(self) -> Floats:
        """The rate at which each state is left."""
        return row_sums(self.rates)

    @cached_property
    def pace(self) -> float:
        """The rate of a clock that ticks a little faster than any state is left."""
        return 1.05 * float(self.exits.max()) or 1.0

    @cached_property
    def tick(self) -> Matrix:
        """Takes a column of probabilities through one tick of that clock."""
        staying = sparse.diags_array(1 - self.exits / self.pace)
        return sparse.csr_array(self.rates.T / self.pace + staying)


def row_sums(matrix: Matrix) -> Floats:
    return np.asarray(matrix.sum(axis=1), float)


def without_diagonal(matrix: Matrix) -> Matrix:
    entries = matrix.tocoo()
    kept = (entries.row != entries.col) & (entries.data > 0)
    ends = entries.row[kept], entries.col[kept]
    return sparse.csr_array((entries.data[kept], ends), shape=matrix.shape)
