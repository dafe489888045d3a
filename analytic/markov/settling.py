"""The late life of a chain, once its law keeps its shape."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from analytic.markov.chain import Chain, Floats, Matrix, row_sums

NEGLIGIBLE = 1e-70


@dataclass(frozen=True)
class Tail:
    """From some tick on, each separate region only leaks steadily into the final states."""

    leak: Floats
    """The share of each region that a tick takes."""
    gathered: Floats
    """The rewards of what is already in final states."""
    held: Floats
    """For each region, the rewards of what it holds."""
    released: Floats
    """For each region, the rewards of the same once it has all leaked."""

    def rewards(self, log_left: Floats) -> Floats:
        return self.gathered + np.exp(log_left) @ self.held - np.expm1(log_left) @ self.released


class Settling:
    """Watches the law at ever later times. Every state counts, so one that fills slowly shows."""

    def __init__(self, chain: Chain, rewards: Matrix, tolerance: float) -> None:
        self._chain, self._rewards, self._tolerance = chain, rewards, tolerance
        self._live = chain.exits > 0
        _, self._regions = connected_components(chain.rates[self._live][:, self._live])
        self._shape = np.zeros(len(self._regions))

    def tail(self, law: Floats) -> Tail | None:
        """What follows, if the shape is the same as at the last look."""
        alive, before = law[self._live], self._shape
        self._shape = alive / np.maximum(np.bincount(self._regions, alive), 1e-300)[self._regions]
        matters = alive > NEGLIGIBLE
        is_same = np.allclose(self._shape[matters], before[matters], self._tolerance, atol=0)
        return self._steady_tail(law) if is_same else None

    def _steady_tail(self, law: Floats) -> Tail:
        live, count = self._live, len(self._regions)
        shape = self._regions.max(initial=0) + 1, count
        by_region: Matrix = sparse.csr_array(
            (law[live], (self._regions, np.arange(count))), shape=shape
        )
        flows = by_region @ self._chain.rates[live][:, ~live] / self._chain.pace
        leak = row_sums(flows) / np.maximum(row_sums(by_region), 1e-300)
        return Tail(
            leak=leak,
            gathered=law[~live] @ self._rewards[~live],
            held=(by_region @ self._rewards[live]).toarray(),
            released=(flows @ self._rewards[~live]).toarray() / np.maximum(leak, 1e-300)[:, None],
        )
