"""A zero-suppressed diagram of sets of events, which are counted and ranked without a list."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count
from typing import TypeAlias

from analytic.diagrams.node_table import NODE_BUDGET
from analytic.effort import OutOfReach, check_time

NO_SET, EMPTY_SET, FIRST_EVENT = range(3)
LISTING_BUDGET = 30_000_000

# Linked lists, whose tails are shared between the branches of a search.
_Events: TypeAlias = "tuple[int, _Events] | None"
_Agenda: TypeAlias = "tuple[int, float, _Agenda] | None"
"""A node still to choose a set from, and the least cost of it and all that follow."""
_Branch: TypeAlias = tuple[float, int, float, _Events, _Agenda]
"""The least total cost, a tie-break, the cost so far, the events so far, and the agenda."""


class Family:
    """A zero-suppressed diagram whose variables may be whole families on other events.

    Its nodes are the two constants, one for each event alone, and then the rows. A row (low, part,
    high) has the sets of low, and each set of part joined with each set of high.
    """

    def __init__(self, events: int) -> None:
        self.root = NO_SET
        self._events, self._first_row = events, FIRST_EVENT + events
        self._rows: list[tuple[int, int, int]] = []

    def add(self, low: int, part: int, high: int) -> int:
        if NO_SET in (part, high):
            return low
        if (low, high) == (NO_SET, EMPTY_SET):
            return part
        _check_size(len(self._rows))
        self._rows.append((low, part, high))
        return self._first_row + len(self._rows) - 1

    def count(self) -> int:
        counts = [0, 1] + [1] * self._events
        for low, part, high in self._rows:
            counts.append(counts[low] + counts[part] * counts[high])
        return counts[self.root]

    def up_to(self, order: int) -> "Family":
        """The sets of at most this many events."""
        orders, result = self._orders(order + 1), Family(self._events)
        result._rows = self._rows.copy()
        made: dict[tuple[int, int], int] = {}

        def sets_of(node: int, sizes: int) -> int:
            sizes &= orders[node]
            return node if sizes == orders[node] else made[node, sizes] if sizes else NO_SET

        allowed = (2 << order) - 1
        for node, sizes in reversed(self._selections(orders, allowed)):
            check_time()
            low, part, high = self._row(node, orders)
            sets = sets_of(low, sizes)
            for own in _bits(orders[part]):
                if (sizes >> own) & orders[high]:
                    sets = result.add(sets, sets_of(part, 1 << own), sets_of(high, sizes >> own))
            made[node, sizes] = sets
        result.root = sets_of(self.root, allowed)
        return result

    def cheapest(self, costs: Sequence[float], limit: int) -> Iterator[tuple[int, ...]]:
        """The ``limit`` sets whose events cost least in all, cheapest first.

        Each branch knows its best completion, so the search makes no step in vain.
        """
        least = [math.inf, 0.0, *costs]
        for low, part, high in self._rows:
            least.append(min(least[low], least[part] + least[high]))
        ages, listed = count(1), 0
        start = (self.root, least[self.root], None)
        branches: list[_Branch] = [(0.0, 0, 0.0, None, start)] if self.root != NO_SET else []
        while branches and limit:
            check_time()
            events = self._complete(heapq.heappop(branches), least, branches, ages)
            if (listed := listed + len(events)) > LISTING_BUDGET:
                raise OutOfReach(f"the list would hold over {LISTING_BUDGET:,} events")
            yield events
            limit -= 1
            if len(branches) > 4 * limit:
                branches = heapq.nsmallest(limit, branches)

    def _complete(
        self, branch: _Branch, least: list[float], others: list[_Branch], ages: Iterator[int]
    ) -> tuple[int, ...]:
        """The cheapest set of a branch. Each turn not taken joins the others."""
        _, _, cost, events, agenda = branch
        while agenda:
            node, _, agenda = agenda
            if node >= self._first_row:
                low, part, high = self._rows[node - self._first_row]
                later = agenda[1] if agenda else 0.0
                without = (low, least[low] + later, agenda)
                later += least[high]
                agenda = (part, least[part] + later, (high, later, agenda))
                if low != NO_SET:
                    agenda, other = (
                        (without, agenda) if without[1] < agenda[1] else (agenda, without)
                    )
                    heapq.heappush(others, (cost + other[1], next(ages), cost, events, other))
            elif node >= FIRST_EVENT:
                cost, events = cost + least[node], (node - FIRST_EVENT, events)
        found = []
        while events:
            event, events = events
            found.append(event)
        return tuple(sorted(found))

    def _orders(self, cap: int) -> list[int]:
        """For each node, bit k says that it has a set of k events; bit ``cap``, of that or more."""
        orders = [0, 1] + [2] * self._events
        for node in range(self._first_row, self._first_row + len(self._rows)):
            low, part, high = self._row(node, orders)
            sizes = orders[low]
            for own in _bits(orders[part]):
                sizes |= orders[high] << own
            orders.append(sizes & ((1 << cap) - 1) | 1 << cap if sizes >> cap else sizes)
        return orders

    def _row(self, node: int, orders: list[int]) -> tuple[int, int, int]:
        """With the factor that has fewer sizes as its part, since each is taken in turn."""
        low, part, high = self._rows[node - self._first_row]
        is_in_order = orders[part].bit_count() <= orders[high].bit_count()
        return (low, part, high) if is_in_order else (low, high, part)

    def _selections(self, orders: list[int], allowed: int) -> list[tuple[int, int]]:
        """From the root down, each node of which only some sizes are wanted, and those sizes."""
        wanted: defaultdict[int, set[int]] = defaultdict(set)
        found: list[tuple[int, int]] = []

        def want(node: int, sizes: int) -> None:
            if sizes & orders[node] not in (0, orders[node]):
                wanted[node].add(sizes & orders[node])

        want(self.root, allowed)
        for node in range(self.root, self._first_row - 1, -1):
            _check_size(len(found))
            for sizes in sorted(wanted.pop(node, ())):
                found.append((node, sizes))
                low, part, high = self._row(node, orders)
                want(low, sizes)
                for own in _bits(orders[part]):
                    if (sizes >> own) & orders[high]:
                        want(part, 1 << own)
                        want(high, sizes >> own)
        return found


def _check_size(nodes: int) -> None:
    if nodes >= NODE_BUDGET:
        raise OutOfReach(f"its cut sets outgrow the budget of {NODE_BUDGET:,} nodes")


def _bits(number: int) -> Iterator[int]:
    while number:
        highest = number.bit_length() - 1
        yield highest
        number ^= 1 << highest
