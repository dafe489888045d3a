"""What the lumped and the dynamic Markov chain share: limits on size, and rewards over time."""

from collections import defaultdict
from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from analytic.arguments import Floats
from analytic.effort import OutOfReach
from analytic.markov import Chain, Transient, long_run
from simcore.model.graph import Part

Key = str | tuple[str, int]

MAX_STATES = 200_000
MAX_TRANSITIONS = 3_000_000
_WIDE = 100
"""States of more nodes than this take more time and memory, so fewer are allowed."""


def state_limit(nodes: int) -> int:
    return MAX_STATES * _WIDE // max(_WIDE, nodes)


def check_size(count: float, limit: int, what: str = "states") -> None:
    if count > limit:
        raise OutOfReach(f"its Markov chain has more than {limit:,} {what}")


class Rewards:
    """Named quantities with a value in each state of a chain, and their means over time."""

    def __init__(
        self, chain: Chain, quantities: Iterable[tuple[Key, Floats]], warm_up: float = 0.0
    ) -> None:
        self._warm_up = warm_up
        rows = {key: sparse.csr_array(values[None, :]) for key, values in quantities}
        self._keys = list(rows)
        rewards = sparse.csr_array(sparse.vstack(list(rows.values())).T)
        self._transient = Transient(chain, rewards)
        self._last: tuple[Floats, Floats] | None = None

    def at(self, times: Floats) -> dict[Key, Floats]:
        # Several quantities are usually asked for at the same times, one after the other.
        if self._last is None or not np.array_equal(times, self._last[0]):
            self._last = np.array(times), self._transient.at(times + self._warm_up)
        return dict(zip(self._keys, self._last[1].copy(), strict=True))

    def state(self, times: Floats) -> tuple[Floats, Floats]:
        values = self.at(times)
        return np.minimum(values["down"], 1), np.minimum(values["up"], 1)

    def up_to(self, mission: float) -> dict[Key, float]:
        totals = self._transient.up_to(mission, start=self._warm_up)
        return dict(zip(self._keys, totals.tolist(), strict=True))

    def curve(self, key: Key) -> Callable[[Floats], Floats]:
        return lambda times: self.at(times)[key]


def modes_by_component(parts: Iterable[Part]) -> dict[str, list[int]]:
    modes = defaultdict(list)
    for node, part in enumerate(parts):
        if part.mode_of:
            modes[part.mode_of].append(node)
    return modes


def describe_chain(chain: Chain) -> str:
    return f"Markov chain of {chain.size:,} state{'s' * (chain.size > 1)}"


def long_run_shares(chain: Chain, up: NDArray[np.bool_]) -> tuple[float, float]:
    """The long-run unavailability and availability."""
    shares = long_run(chain)
    return float(shares[~up].sum() / shares.sum()), float(shares[up].sum() / shares.sum())
