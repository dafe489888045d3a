"""The tallies of any number of histories, merged.

A kernel counts in histograms of 10,000 bins, most of which stay empty. Totals keep only the bins
in use, so that a short chunk costs little to merge, to read or to send.
"""

import threading
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.compiler.records import Pinned, Rows, dtype_of, fields_of, row_kind
from simcore.model.features import has_costs, has_shutdown_costs
from simcore.model.outage_causes import rows_of_causes
from simcore.model.system import System, demand_of, graph_of
from simcore.solvers.tally import BINS, OUTPUT_BANDS, Bin, Tally

Floats = NDArray[np.float64]

_DTYPES = {name: dtype_of(row_kind(kind)) for name, kind in fields_of(Tally)}
_NO_ROWS = {name: Rows.over(np.empty(0, dtype)) for name, dtype in _DTYPES.items()}
_BIN = dtype_of(Bin)
_EMPTY_BIN = (0.0, np.inf, 0.0)
_NUMBERS_IN_A_CACHE_LINE = 8
_COUNTS = ("histories", "lives_unknown", "events", "carried_events")

_per_thread = threading.local()


def layout_of(system: System, points: int, periods: int, *, is_weighted: bool) -> "Layout":
    graph, is_costed, produces = graph_of(system), has_costs(system), bool(demand_of(system))
    components = len(graph.parts)
    assemblies = 0 if is_weighted else len(graph.assemblies)
    causes = rows_of_causes(system)
    return _shared_layout(
        system=1,
        components=components,
        crews=len(system.crews),
        curve=points + 1,  # One more point takes what happens after the last.
        downtime_spread=BINS,
        failures_spread=BINS,
        causes=causes,
        pools=len(system.spares),
        costs=int(is_costed),
        component_costs=(components + assemblies) * is_costed,
        cost_spread=BINS * is_costed,
        weighted_failures=(points + 1) * is_weighted,
        weighted_down=int(is_weighted),
        assemblies=assemblies,
        periods=periods,
        period_costs=periods * is_costed,
        phases=len(graph.phases),
        shutdown_costs=int(has_shutdown_costs(system)),
        phase_losses=len(graph.phases) * produces,
        period_losses=periods * produces,
        lost=int(produces),
        lost_spread=BINS * produces,
        losses=(components + assemblies) * produces,
        losses_by_cause=causes * produces,
        output_bands=OUTPUT_BANDS * produces,
        shortfalls=points * produces,
        ullages=points * len(graph.tanks),
        products=0,
    )


@dataclass(frozen=True)
class Layout:
    """Where a tally's tables lie: its sums in one array of numbers, and its bins in another."""

    sums: tuple[tuple[str, int, int], ...]
    """Each table that has rows, with its start and its end."""
    histograms: tuple[str, ...]

    @property
    def size(self) -> int:
        return self.sums[-1][-1]

    def with_products(self, count: int) -> "Layout":
        """The other tables stay where they are."""
        start = self.size + -self.size % _NUMBERS_IN_A_CACHE_LINE
        return Layout((*self.sums, ("products", start, start + count)), self.histograms)

    def tally(self, sums: Floats, histograms: list[Floats]) -> Tally:
        """Its tables share the memory of these arrays."""
        tables = [(name, sums[start:end]) for name, start, end in self.sums]
        tables += zip(self.histograms, (bins.reshape(-1) for bins in histograms), strict=True)
        views = {name: Rows.over(numbers.view(_DTYPES[name])) for name, numbers in tables}
        return Tally(**_NO_ROWS | views)

    def tables(self, sums: Floats) -> dict[str, NDArray[Any]]:
        """For the sums of several runs, a row each: the tables, with the runs on the last axis."""
        return {name: sums[:, start:end].view(_DTYPES[name]).T for name, start, end in self.sums}


@lru_cache(maxsize=64)
def _shared_layout(**rows: int) -> Layout:
    used = [name for name in _DTYPES if rows[name]]
    sums, end = [], 0
    for name in (name for name in used if _DTYPES[name] != _BIN):
        start = end + -end % _NUMBERS_IN_A_CACHE_LINE
        end = start + rows[name] * _DTYPES[name].itemsize // 8
        sums.append((name, start, end))
    return Layout(tuple(sums), tuple(name for name in used if _DTYPES[name] == _BIN))


@dataclass(eq=False)
class Totals:
    """Checkpoints store the counts by name."""

    layout: Layout
    sums: Floats
    places: NDArray[np.intp] = field(default_factory=lambda: np.empty(0, np.intp))
    """Of the bins in use, in rising order, with the histograms laid end to end."""
    bins: Floats = field(default_factory=lambda: np.empty((0, len(_EMPTY_BIN))))
    histories: int = 0
    lives_unknown: int = 0
    """Histories whose first failure was not reached."""
    events: int = 0
    carried_events: int = 0

    @classmethod
    def empty(cls, layout: Layout) -> "Totals":
        return cls(layout, np.zeros(layout.size))

    @cached_property
    def tally(self) -> Tally:
        """For Python to read. Its histograms have only the bins in use."""
        return self.layout.tally(self.sums, [self.bins[rows] for rows in self._histograms()])

    def add(self, other: "Totals") -> None:
        # After an unknown life, the sums of later chunks depend on when they saw the signal.
        kept = self._lives().copy() if self.lives_unknown else None
        self.sums += other.sums
        if kept is not None:
            self._lives()[:] = kept
        self._add_bins(other.places, other.bins)
        for name in _COUNTS:
            setattr(self, name, getattr(self, name) + getattr(other, name))

    def counts(self) -> dict[str, int]:
        return {name: getattr(self, name) for name in _COUNTS}

    def arrays(self) -> dict[str, Floats]:
        """Each table that has rows, as plain numbers. Histograms have all their bins."""
        histograms = _empty_histograms(self.layout)
        histograms.reshape(-1, len(_EMPTY_BIN))[self.places] = self.bins
        tally = self.layout.tally(self.sums, list(histograms))
        tables = {name: getattr(tally, name).array for name in _DTYPES}
        return {name: table.view(np.float64) for name, table in tables.items() if len(table)}

    def restore(self, counts: Mapping[str, int], arrays: Mapping[str, Floats]) -> None:
        """Load the ``counts`` and ``arrays`` of other totals of the same model.

        They need not have had control variates.
        """
        for name in _COUNTS:
            setattr(self, name, counts[name])
        for name, start, end in self.layout.sums:
            if name != "products" or len(arrays.get(name, ())) == end - start:
                self.sums[start:end] = arrays[name]
        bins = np.concatenate([arrays[name] for name in self.layout.histograms])
        self._set_bins(*_in_use(bins.reshape(-1, len(_EMPTY_BIN))))

    def __getstate__(self) -> dict[str, Any]:
        # A copy of the tally would no longer share the memory of the sums.
        return {name: value for name, value in vars(self).items() if name != "tally"}

    def _lives(self) -> NDArray[Any]:
        return self.layout.tables(self.sums[None])["system"]["life"]

    def _histograms(self) -> Iterator[slice]:
        ends = self.places.searchsorted(BINS * np.arange(len(self.layout.histograms) + 1)).tolist()
        return map(slice, ends, ends[1:])

    def _add_bins(self, places: NDArray[np.intp], added: Floats) -> None:
        is_used = np.zeros(BINS * len(self.layout.histograms), bool)
        is_used[self.places] = is_used[places] = True
        merged = np.flatnonzero(is_used)
        if len(merged) > len(self.places):
            bins = np.full((len(merged), len(_EMPTY_BIN)), _EMPTY_BIN)
            bins[merged.searchsorted(self.places)] = self.bins
            self._set_bins(merged, bins)
        rows, (count, least, most) = merged.searchsorted(places), self.bins.T
        count[rows] += added[:, 0]
        least[rows] = np.minimum(least[rows], added[:, 1])
        most[rows] = np.maximum(most[rows], added[:, 2])

    def _set_bins(self, places: NDArray[np.intp], bins: Floats) -> None:
        self.places, self.bins = places, bins
        vars(self).pop("tally", None)


class WorkingTally:
    """What a kernel counts in. Each thread has one, which serves chunk after chunk."""

    def __init__(self, layout: Layout) -> None:
        self.sums = Rows.zeros(float, layout.size)
        self._layout, self._sums = layout, self.sums.array
        histograms = _empty_histograms(layout)
        self._bins = histograms.reshape(-1, len(_EMPTY_BIN))
        self.pinned = Pinned(layout.tally(self._sums, list(histograms)))

    @classmethod
    def borrow(cls, layout: Layout) -> "WorkingTally":
        """An empty one. It is used again only once ``hand_back`` has emptied it."""
        idle: WorkingTally | None = vars(_per_thread).pop("idle", None)
        return idle if idle and idle._layout == layout else cls(layout)

    def hand_back(self) -> Totals:
        totals = Totals(self._layout, self._sums.copy(), *_in_use(self._bins))
        self._sums[:] = 0
        self._bins[totals.places] = _EMPTY_BIN
        _per_thread.idle = self
        return totals


def _empty_histograms(layout: Layout) -> Floats:
    bins = Rows.zeros(Bin, len(layout.histograms) * BINS).array
    bins["least"] = np.inf
    return bins.view(np.float64).reshape(-1, BINS, len(_EMPTY_BIN))


def _in_use(bins: Floats) -> tuple[NDArray[np.intp], Floats]:
    (places,) = (bins[:, 0] > 0).nonzero()
    return places, bins.take(places, axis=0)
