"""The minimal cut sets of a model's static fault tree, and the most probable of them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analytic.arguments import Floats
from analytic.effort import batches
from simcore.model.system import System
from simcore.solvers.exact.basic_events import BasicEvents
from simcore.solvers.exact.static_tree import StaticTree, check_support, house_events
from simcore.solvers.exact.support import CUT_SETS

_MOST_CANDIDATES = 100_000
_NUMBERS_AT_ONCE = 2_000_000
_TIE_BREAK = 1e-8
"""A power that leaves any probability too near 1 to outweigh one more event."""


class CutSet(NamedTuple):
    names: tuple[str, ...]
    probability: float
    """That all of it is down at the mission's end."""
    mean_probability: float = math.nan


class MinimalCutSets:
    """Those of at most ``max_order`` components, held as a diagram and not as a list."""

    def __init__(self, system: System, max_order: int | None) -> None:
        check_support(CUT_SETS, system)
        self.tree = tree = StaticTree(system, whole_groups=False)
        houses = house_events(tree.model.graph)
        structure = tree.structure(houses)
        self._names = tree.names
        self.house_events = [tree.names[node] for node in houses]
        self.has_negation = structure.has_negation
        self._all = structure.cut_sets()
        self._family = self._all if max_order is None else self._all.up_to(max_order)

    def count(self) -> int:
        return self._family.count()

    def count_of_any_order(self) -> int:
        return self._all.count()

    def most_probable(self, probabilities: Sequence[float], limit: int) -> list[CutSet]:
        sets = self._largest_products(probabilities, limit)
        products = [_product(probabilities, events) for events in sets]
        # Products and sums of logarithms can differ in their last digit.
        ranks = np.argsort(np.negative(products), kind="stable").tolist()
        return [CutSet(self._named(sets[n]), products[n]) for n in ranks]

    def smallest(self, probabilities: Sequence[float], limit: int) -> list[CutSet]:
        """For where some probabilities are NaN. With modules, the known ones break ties."""
        factors = np.full(len(probabilities), math.exp(-1))
        if self.tree.modules or self.tree.needs:
            factors *= np.fmax(np.nan_to_num(probabilities, nan=1.0), 1e-300) ** _TIE_BREAK
        sets = self._largest_products(factors.tolist(), limit)
        return [CutSet(self._named(events), _product(probabilities, events)) for events in sets]

    def most_probable_on_average(
        self, events: BasicEvents, limit: int
    ) -> tuple[list[CutSet], bool]:
        """Ranked by their means over the mission, and whether no other set can have a higher one.

        The mean of a product is no product, so a diagram cannot rank by it. The product of the
        parts' peaks bounds it, and sets are taken in that order until the bound is passed.
        """
        peaks = np.max([some.failed.max(axis=1) for some in events.over_mission()], axis=0).tolist()
        most = max(limit, _MOST_CANDIDATES)
        wanted = min(10 * limit, most)
        while True:
            sets = self._largest_products(peaks, wanted)
            means = _mean_products(events, sets)
            ranks = np.argsort(-means, kind="stable")[:limit].tolist()
            is_sure = len(sets) == self.count() or means[ranks[-1]] >= _product(peaks, sets[-1])
            if is_sure or wanted == most:
                break
            wanted = min(10 * wanted, most)
        at_end = events.at_end().failed[:, 0].tolist()
        ranked = [CutSet(self._named(sets[n]), _product(at_end, sets[n]), means[n]) for n in ranks]
        return ranked, bool(is_sure)

    def _largest_products(self, factors: Sequence[float], limit: int) -> list[tuple[int, ...]]:
        with np.errstate(divide="ignore"):
            costs = (-np.log(factors)).tolist()
        # Sums that do not depend on the order of their terms keep equal sets equal.
        return sorted(
            self._family.cheapest(costs, limit),
            key=lambda events: (math.fsum(costs[event] for event in events), len(events), events),
        )

    def _named(self, events: tuple[int, ...]) -> tuple[str, ...]:
        return tuple(self._names[event] for event in events)


def _product(factors: Sequence[float], events: tuple[int, ...]) -> float:
    return math.prod(sorted(factors[event] for event in events))


def _mean_products(events: BasicEvents, sets: list[tuple[int, ...]]) -> Floats:
    """Sets of parts that behave alike are worked out once, which also keeps them equal."""
    kinds: dict[tuple[int, ...], int] = {}
    keys = (tuple(sorted(events.first_alike[part] for part in each)) for each in sets)
    kind_of = [kinds.setdefault(key, len(kinds)) for key in keys]
    means, orders, listed = np.zeros(len(kinds)), np.array([*map(len, kinds)]), [*kinds]
    for states in events.over_mission():
        for order in np.unique(orders):
            rows = np.flatnonzero(orders == order)
            parts = np.array([listed[row] for row in rows], int)
            for some in batches(len(rows), (order + 1) * len(states.weights), _NUMBERS_AT_ONCE):
                means[rows[some]] += states.failed[parts[some]].prod(axis=1) @ states.weights
    return np.minimum(means[kind_of], 1)
