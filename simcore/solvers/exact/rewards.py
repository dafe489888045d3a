"""Quantities that have a value in each state of a chain, followed over time."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from analytic.markov import Chain, Transient, long_run
from simcore.solvers.exact.behaviour import Floats

Key = str | tuple[str, int]


class Rewards:
    def __init__(self, chain: Chain, quantities: Iterable[tuple[Key, Floats]]) -> None:
        rows = {key: sparse.csr_array(values[None, :]) for key, values in quantities}
        self._keys = list(rows)
        rewards = sparse.csr_array(sparse.vstack(list(rows.values())).T)
        self._transient = Transient(chain, rewards)
        self._last: tuple[Floats, Floats] | None = None

    def at(self, times: Floats) -> dict[Key, Floats]:
        # Several quantities are usually asked for at the same times, one after the other.
        if self._last is None or not np.array_equal(times, self._last[0]):
            self._last = np.array(times), self._transient.at(times)
        return dict(zip(self._keys, self._last[1].copy(), strict=True))

    def state(self, times: Floats) -> tuple[Floats, Floats]:
        values = self.at(times)
        return np.minimum(values["down"], 1), np.minimum(values["up"], 1)

    def up_to(self, mission: float) -> dict[Key, float]:
        return dict(zip(self._keys, self._transient.up_to(mission).tolist(), strict=True))


def describe_chain(chain: Chain) -> str:
    return f"Markov chain of {chain.size:,} state{'s' * (chain.size > 1)}"


def long_run_shares(chain: Chain, up: NDArray[np.bool_]) -> tuple[float, float]:
    """The shares of an endless time spent down and up."""
    law = long_run(chain)
    return float(law[~up].sum() / law.sum()), float(law[up].sum() / law.sum())
