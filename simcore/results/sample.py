"""The totals of runs, as estimators read them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from simcore.model.production import Steps
from simcore.model.system import System, demand_of
from simcore.results.intervals import Estimate, Floats, Intervals, Moments
from simcore.results.rows import rows_along

if TYPE_CHECKING:  # Exact results use the declarations too, and must not load Numba.
    from simcore.solvers.totals import Totals


@dataclass(frozen=True)
class Sample:
    """The totals of one or more designs, and what is needed to read them.

    The designs have the same rows in their tallies. Sums have them on their last axis, and
    estimates on the last before the stats, so that hundreds take little longer than one.
    """

    systems: Sequence[System]
    totals: Sequence["Totals"]
    mission: float
    intervals: Intervals
    times: Sequence[float]
    """The last points of the grid, or all of them."""
    period_ends: Sequence[float] = ()
    _proportions: dict[str, tuple[Estimate, Estimate]] = field(default_factory=dict)

    def __contains__(self, place: str) -> bool:
        place, _, dimension = place.partition(" by ")
        table = place.partition(".")[0]
        has_table = table in self._tables or table in self.totals[0].layout.histograms
        return has_table and bool(not dimension or self.rows(dimension))

    def __getitem__(self, place: str) -> Moments:
        place, _, dimension = place.partition(" by ")
        table, _, column = place.partition(".")
        rows = self._tables[table]
        rows = rows[0] if table in ("system", "lost") else rows
        rows = rows[column] if column else rows
        if table == "components" and "assemblies" in self._tables:
            rows = np.concatenate([rows, self._tables["assemblies"][column]])
        return rows[self.rows(dimension)] if dimension else rows

    def bins(self, histogram: str) -> NDArray[Any]:
        """Those in use, of one design after another."""
        tables = [getattr(totals.tally, histogram).array for totals in self.totals]
        return np.frombuffer(b"".join(table.tobytes() for table in tables), tables[0].dtype)

    def rows(self, dimension: str) -> list[int]:
        return list(rows_along(self.systems[0], dimension).values())

    def each(self, read: Callable[[System], ArrayLike]) -> NDArray[Any]:
        """A number of each design's model, or a list of them."""
        return np.array([read(system) for system in self.systems]).T

    @property
    def histories(self) -> int:
        return self.intervals.histories

    @cached_property
    def demanded(self) -> Floats:
        return self.each(lambda system: demand_in(system).amount_until(self.mission))

    @cached_property
    def _tables(self) -> dict[str, NDArray[Any]]:
        return self.totals[0].layout.tables(np.array([totals.sums for totals in self.totals]))

    def proportions(self, place: str) -> tuple[Estimate, Estimate]:
        """A curve and its complement. Their intervals are slow, so they are found once."""
        if place not in self._proportions:
            counts = np.cumsum(self[place][:-1], axis=0)
            self._proportions[place] = self.intervals.proportions(counts)
        return self._proportions[place]


def demand_in(system: System) -> Steps:
    demand = demand_of(system)
    assert demand is not None
    return demand
