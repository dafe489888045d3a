"""The distribution of what independent units pass, by convolution.

This is the universal generating function, or a power engineer's capacity outage table.
"""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Final

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from analytic import arguments
from analytic.arguments import Floats, plain
from analytic.effort import OutOfReach, check_time

MET: Final = 1 - 1e-9
"""A level meets a demand if it is at least this share of it."""
_MAX_STATES = 50_000
_MAX_NUMBERS = 8_000_000
_NUMBERS_IN_A_STEP = 10_000
_BITS = 2.0**40
"""Sums that agree to so many binary digits, about 12 decimal ones, are one level."""

Link = tuple[Hashable, Hashable, "CapacityTable"]


@dataclass(frozen=True)
class CapacityTable:
    """The probability of each level of flow. Further axes are cases, such as times.

    ``most``, where blocks are joined, merges all levels from that one up.
    """

    levels: Floats
    """In rising order. Infinity is any amount."""
    probabilities: Floats
    drift: Floats | None = None
    """The rate at which falls of flow fill each level, less that at which they empty it."""

    @classmethod
    def of(
        cls, levels: ArrayLike, probabilities: ArrayLike, drift: ArrayLike | None = None
    ) -> "CapacityTable":
        """A unit with any number of states, in any order."""
        flows = arguments.duration("levels", levels)
        shares = arguments.probability("probabilities", probabilities)
        if flows.ndim != 1 or shares.shape[:1] != flows.shape:
            raise ValueError("levels and probabilities must be lists of the same length")
        if not np.allclose(shares.sum(axis=0), 1, rtol=1e-4):
            raise ValueError("probabilities must add up to 1")
        rates = None if drift is None else arguments.finite("drift", drift)
        distinct, index = _distinct(flows[:, None])
        return _Joint(flows[:, None], shares, rates).merged(distinct, index).table()

    @classmethod
    def unit(
        cls, capacity: float, unavailability: ArrayLike, rate: ArrayLike | None = None
    ) -> "CapacityTable":
        """A unit that passes all or nothing. ``rate`` is its failure rate while it works."""
        down = arguments.probability("unavailability", unavailability)
        levels = [0.0, arguments.single(arguments.duration, "capacity", capacity)]
        if rate is None:
            return cls.of(levels, [down, 1 - down])
        down, falls = np.broadcast_arrays(down, arguments.non_negative("rate", rate) * (1 - down))
        return cls.of(levels, [down, 1 - down], [falls, -falls])

    @classmethod
    def series(cls, tables: Iterable["CapacityTable"]) -> "CapacityTable":
        """The least of the flows."""
        joint = _start(tables := list(tables), [math.inf])
        for table in tables:
            joint = joint.joined(table, np.minimum(joint.states, table.levels)[..., None])
        return joint.table()

    @classmethod
    def parallel(
        cls, tables: Iterable["CapacityTable"], *, need: int = 1, most: float = math.inf
    ) -> "CapacityTable":
        """The sum of the flows, while at least ``need`` of them are above zero."""
        tables = list(tables)
        need = int(arguments.single(arguments.whole, "need", need))
        joint = _start(tables, [0.0] * min(need, 2))
        for table in tables:
            added = np.column_stack([table.levels, table.levels > 0])[:, : joint.states.shape[1]]
            ceiling = np.array([most, need])[: added.shape[1]]
            joint = joint.joined(table, np.minimum(joint.states[:, None] + added, ceiling))
        if need > 1:
            total, passing = joint.states.T
            joint = joint.merged(*_distinct(np.where(passing < need, 0.0, total)[:, None]))
        return joint.table()

    @classmethod
    def network(
        cls,
        links: Iterable[Link],
        source: Hashable,
        sink: Hashable,
        *,
        directed: bool = False,
        most: float = math.inf,
    ) -> "CapacityTable":
        """The maximum flow, which is the least cut, over links of (junction, junction, table).

        The links are passed in order. For each way to put the junctions in hand on the two sides
        of a cut, a state holds the least that the links so far add to it.
        """
        links = list(links)
        joint = _start([table for _, _, table in links], [0.0])
        if source == sink:
            raise ValueError("the source and the sink must differ")
        last = {junction: at for at, link in enumerate(links) for junction in link[:2]}
        held: list[Hashable] = []
        for at, (start, end, table) in enumerate(links):
            opened = [j for j in dict.fromkeys([start, end]) if j not in (source, sink, *held)]
            held += opened
            _check_size(len(joint.states) * len(table.levels) * 2 ** len(held), _MAX_NUMBERS)
            sides = dict(zip(held, np.indices((2,) * len(held)), strict=True))
            sides |= {source: np.array(0), sink: np.array(1)}
            is_cut = sides[start] < sides[end] if directed else sides[start] != sides[end]
            added = np.where(is_cut, table.levels.reshape(-1, *[1] * len(held)), 0.0)
            shape = (2,) * (len(held) - len(opened)) + (1,) * len(opened)
            cuts = joint.states.reshape(-1, 1, *shape) + added + np.zeros((2,) * len(held))
            cuts = cuts.min(axis=tuple(2 + n for n, j in enumerate(held) if last[j] == at))
            held = [junction for junction in held if last[junction] > at]
            joint = joint.joined(table, np.minimum(cuts, most).reshape(*cuts.shape[:2], -1))
        return joint.table()

    def mixed(self, given: Sequence["CapacityTable"]) -> "CapacityTable":
        """The table of a flow that has the table ``given[i]`` while this one is at level i."""
        levels = np.concatenate([table.levels for table in given])[:, None]
        own = np.repeat(np.arange(len(given)), [len(table.levels) for table in given])
        shares, drift = np.concatenate([table.probabilities for table in given]), None
        if self.drift is not None:
            drifts = np.concatenate([np.asarray(table.drift) for table in given])
            drift = self.drift[own] * shares + self.probabilities[own] * drifts
        joint = _Joint(levels, self.probabilities[own] * shares, drift)
        return joint.merged(*_distinct(levels)).table()

    def short_levels(self, demand: ArrayLike) -> NDArray[np.intp]:
        """How many of the levels fail to meet the demand."""
        return np.searchsorted(self.levels, arguments.non_negative("demand", demand) * MET)

    def loss_of_load(self, demand: ArrayLike) -> float | Floats:
        """The probability that the demand is not met. The demand's axes come first."""
        return plain(sums_below(self.probabilities)[self.short_levels(demand)])

    def shortfall(self, demand: ArrayLike) -> float | Floats:
        """The mean flow that is demanded and not delivered."""
        short = self.short_levels(demand)
        below, cases = sums_below(self.probabilities), (1,) * (self.probabilities.ndim - 1)
        levels = np.append(0.0, self.levels[: np.max(short)])
        # Layer by layer, so that no term is negative.
        layers = sums_below(np.diff(levels).reshape(-1, *cases) * below[: len(levels) - 1])
        top = (np.asarray(demand) - levels[short]).reshape(np.shape(short) + cases)
        return plain(layers[short] + top * below[short])

    def frequency(self, demand: ArrayLike) -> float | Floats:
        """The rate at which shortfalls begin under a constant demand."""
        if self.drift is None:
            raise ValueError("a frequency needs the rate of every unit")
        # Falls within one side cancel, so the less probable side keeps more digits.
        is_rare = sums_below(self.probabilities) < 0.5
        rates = np.where(is_rare, sums_below(self.drift), -sums_from(self.drift))
        return plain(np.maximum(rates[self.short_levels(demand)], 0))


def sums_below(rows: Floats) -> Floats:
    """Row i is the sum of the rows before i. There is one more row."""
    return np.concatenate([np.zeros((1, *rows.shape[1:])), np.cumsum(rows, axis=0)])


def sums_from(rows: Floats) -> Floats:
    """Row i is the sum of the rows from i on. There is one more row."""
    return sums_below(rows[::-1])[::-1]


@dataclass(frozen=True)
class _Joint:
    """The units so far, as states that are each a row of numbers."""

    states: Floats
    probabilities: Floats
    drift: Floats | None

    def table(self) -> CapacityTable:
        return CapacityTable(self.states[:, 0], self.probabilities, self.drift)

    def merged(self, states: Floats, index: NDArray[np.intp]) -> "_Joint":
        """State i becomes ``states[index[i]]``."""
        count = len(index)
        onto = sparse.csc_array((np.ones(count), index, np.arange(count + 1)), (len(states), count))

        def summed(rows: Floats) -> Floats:
            return np.asarray(onto @ rows.reshape(count, -1)).reshape(-1, *rows.shape[1:])

        drift = None if self.drift is None else summed(self.drift)
        return _Joint(states, summed(self.probabilities), drift)

    def joined(self, table: CapacityTable, outcomes: Floats) -> "_Joint":
        """``outcomes[i, j]`` is the state that follows state i and the table's level j."""
        _check_size(outcomes.size, _MAX_NUMBERS)
        states, index = _distinct(outcomes.reshape(-1, outcomes.shape[2]))
        _check_size(len(states), _MAX_STATES)
        shares = np.zeros((len(states), *self.probabilities.shape[1:]))
        drift = None if self.drift is None else np.zeros_like(shares)
        for level, column in enumerate(index.reshape(outcomes.shape[:2]).T):
            for _ in range(1 + shares.size // _NUMBERS_IN_A_STEP):
                check_time()
            moved = self.merged(states, column)
            shares += moved.probabilities * table.probabilities[level]
            if drift is not None and moved.drift is not None and table.drift is not None:
                drift += moved.drift * table.probabilities[level]
                drift += moved.probabilities * table.drift[level]
        return _Joint(states, shares, drift)


def _start(tables: Sequence[CapacityTable], state: list[float]) -> _Joint:
    if not tables or not all(isinstance(table, CapacityTable) for table in tables):
        raise ValueError("expected a list of one or more capacity tables")
    cases = np.broadcast_shapes(*(table.probabilities.shape[1:] for table in tables))
    has_rates = all(table.drift is not None for table in tables)
    certain = np.ones((1, *cases))
    return _Joint(np.array([state]), certain, np.zeros_like(certain) if has_rates else None)


def _distinct(states: Floats) -> tuple[Floats, NDArray[np.intp]]:
    """The different rows in rising order, and the place of each row among them."""
    mantissas, exponents = np.frexp(states)
    keys = np.ldexp(np.round(mantissas * _BITS) / _BITS, exponents)
    order = np.lexsort(keys.T[::-1])
    is_new = np.append(True, (keys[order[1:]] != keys[order[:-1]]).any(axis=1))
    index = np.empty(len(order), np.intp)
    index[order] = np.cumsum(is_new) - 1
    return states[order[is_new]], index


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        raise OutOfReach("its flows combine in too many different ways")
