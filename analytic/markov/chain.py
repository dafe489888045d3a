"""A continuous-time Markov chain, as the rates between its states."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from analytic.arguments import Floats

Matrix: TypeAlias = Any
"""A scipy.sparse.csr_array of floats. Its stubs cannot tell that a product is dense."""


@dataclass(frozen=True)
class Chain:
    rates: Matrix
    """From the row's state to the column's. There is no diagonal, so nothing is negative."""
    initial: Floats

    @classmethod
    def from_transitions(
        cls, sources: ArrayLike, targets: ArrayLike, rates: ArrayLike, initial: Floats
    ) -> Self:
        """Rates between the same two states add up. Self-loops are dropped."""
        ends = np.asarray(sources, np.int32), np.asarray(targets, np.int32)
        matrix = sparse.csr_array((np.asarray(rates, float), ends), shape=(len(initial),) * 2)
        return cls(without_diagonal(matrix), initial)

    @property
    def size(self) -> int:
        return len(self.initial)

    @cached_property
    def exits(self) -> Floats:
        """The rate at which each state is left."""
        return row_sums(self.rates)

    @cached_property
    def jump_rate(self) -> float:
        """The rate of the uniformised chain's Poisson clock, a little above every exit rate."""
        return 1.05 * float(self.exits.max()) or 1.0

    @cached_property
    def jump_matrix(self) -> Matrix:
        """The uniformised chain's transition matrix, for a column of probabilities."""
        staying = sparse.diags_array(1 - self.exits / self.jump_rate)
        return sparse.csr_array(self.rates.T / self.jump_rate + staying)


def row_sums(matrix: Matrix) -> Floats:
    return np.asarray(matrix.sum(axis=1), float)


def without_diagonal(matrix: Matrix) -> Matrix:
    entries = matrix.tocoo()
    kept = (entries.row != entries.col) & (entries.data > 0)
    ends = entries.row[kept], entries.col[kept]
    return sparse.csr_array((entries.data[kept], ends), shape=matrix.shape)
