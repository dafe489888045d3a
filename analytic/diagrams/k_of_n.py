"""At least k of n independent inputs, with no diagram: series, parallel and k out of n.

Only sums and products of probabilities occur, so the smallest results keep their digits.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from analytic.arguments import Floats
from analytic.effort import OutOfReach, check_time

_PRODUCT_BUDGET = 10**10


@dataclass(frozen=True)
class KOutOfN:
    """Merges groups of inputs in pairs, keeping the probability of each count up to k."""

    inputs: int
    failed: int

    def __post_init__(self) -> None:
        if self.inputs * self._cap > _PRODUCT_BUDGET:
            raise OutOfReach(f"a vote of {self.failed:,} out of {self.inputs:,} is too large")

    @property
    def cells(self) -> int:
        return 4 * self.inputs * (1 + self._cap.bit_length())

    @property
    def _cap(self) -> int:
        """The count that decides: of true inputs, or of false ones if that is lower."""
        return min(self.failed, self.inputs - self.failed + 1)

    def probabilities(self, marginals: Floats) -> Floats:
        *_, whole = self._rounds(marginals)
        decided = np.stack([whole[self._cap, 0], whole[: self._cap, 0].sum(axis=0)])
        return decided if self._cap == self.failed else decided[::-1]

    def criticalities(self, marginals: Floats) -> Floats:
        """No input's turning false can make the top true."""
        return np.stack([self.birnbaum(marginals), np.zeros_like(marginals[:, 1])], axis=1)

    def birnbaum(self, marginals: Floats) -> Floats:
        *rounds, whole = self._rounds(marginals)
        # By group and count, the probability that the rest leave the total one short of the cap.
        short = np.zeros_like(whole[: self._cap])
        short[-1] = 1
        for counts in reversed(rounds):
            short = _to_each_half(short[:, : counts.shape[1] // 2], counts)
        return short[0, : self.inputs]

    def conditionals(self, marginals: Floats) -> Floats:
        *rounds, whole = self._rounds(marginals)
        # By count and group, the probabilities that the total reaches the cap, and does not.
        outcomes = np.zeros((len(whole), 1, 2, marginals.shape[-1]))
        outcomes[self._cap, :, 0] = outcomes[: self._cap, :, 1] = 1
        for counts in reversed(rounds):
            outcomes = _given_each_count(outcomes[:, : counts.shape[1] // 2], counts)
        result = outcomes[:, : self.inputs].swapaxes(0, 1)
        return result[:, ::-1] if self._cap == self.failed else result[:, :, ::-1]

    def _rounds(self, marginals: Floats) -> Iterator[Floats]:
        """Arrays (count, group, point), from single inputs to one group of all."""
        counts = np.ascontiguousarray(marginals.swapaxes(0, 1))
        if self._cap == self.failed:
            counts = counts[::-1]
        while counts.shape[1] > 1:
            if counts.shape[1] % 2:
                empty = np.zeros_like(counts[:, :1])
                empty[0] = 1
                counts = np.concatenate([counts, empty], axis=1)
            yield counts
            counts = _merge(*np.split(counts, 2, axis=1), cap=self._cap)
        yield counts


class Conjunction(KOutOfN):
    """n out of n, for which running products do."""

    @property
    def cells(self) -> int:
        return 2 * self.inputs

    def probabilities(self, marginals: Floats) -> Floats:
        true, false = marginals[:, 0], marginals[:, 1]
        before = _products_before(true)
        first_false = np.einsum("ip,ip->p", before, false)
        return np.array([before[-1] * true[-1], first_false])

    def birnbaum(self, marginals: Floats) -> Floats:
        true = marginals[:, 0]
        return _products_before(true) * _products_before(true[::-1])[::-1]


def _products_before(factors: Floats) -> Floats:
    products = np.empty(factors.shape)
    products[0] = 1
    np.cumprod(factors[:-1], axis=0, out=products[1:])
    return products


def _merge(left: Floats, right: Floats, *, cap: int) -> Floats:
    """The distribution of two groups' total count. Row ``cap`` is for that many or more."""
    merged = np.zeros((min(2 * len(left) - 1, cap + 1), *left.shape[1:]))
    at_least = np.zeros(left.shape[1:])
    for count, probability in enumerate(left):
        check_time()
        below = right[: cap - count]
        merged[count : count + len(below)] += probability * below
        if cap - count < len(right):
            at_least += right[cap - count]
            merged[cap] += probability * at_least
    return merged


def _to_each_half(short: Floats, counts: Floats) -> Floats:
    """From each pair to its two groups: the rest now includes the other of the pair."""
    rows = min(len(counts) - 1, len(short))
    halves = []
    for other in reversed(np.split(counts, 2, axis=1)):
        half = np.zeros((rows, *short.shape[1:]))
        for count, probability in enumerate(other):
            check_time()
            window = short[count : count + rows]
            half[: len(window)] += probability * window
        halves.append(half)
    return np.concatenate(halves, axis=1)


def _given_each_count(outcomes: Floats, counts: Floats) -> Floats:
    """From each pair to its two groups: the other of the pair is averaged out."""
    own, halves = np.arange(len(counts)), []
    for other in reversed(np.split(counts, 2, axis=1)):
        half = np.zeros((len(counts), *outcomes.shape[1:]))
        for count, probability in enumerate(other):
            check_time()
            half += probability[:, None] * outcomes.take(own + count, axis=0, mode="clip")
        halves.append(half)
    return np.concatenate(halves, axis=1)
