"""The tallies of any number of histories, merged."""

from collections.abc import Mapping
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from simcore.compiler.records import Rows
from simcore.model.features import has_costs, has_shutdown_costs
from simcore.model.outage_causes import rows_of_causes
from simcore.model.system import System, demand_of, graph_of
from simcore.solvers import tally as records
from simcore.solvers.tally import BINS, Bin, Tally

_HISTOGRAMS = ("downtime_spread", "failures_spread", "cost_spread", "lost_spread")
_SUMS = tuple(field.name for field in fields(Tally) if field.name not in _HISTOGRAMS)


@dataclass
class Totals:
    """Checkpoints store the counts by name."""

    tally: Tally
    histories: int = 0
    lives_unknown: int = 0
    """Histories whose first failure was not reached."""
    events: int = 0
    carried_events: int = 0

    @classmethod
    def empty(cls, system: System, points: int, periods: int, *, is_weighted: bool) -> "Totals":
        graph, is_costed, produces = graph_of(system), has_costs(system), bool(demand_of(system))
        components = len(graph.parts)
        assemblies = 0 if is_weighted else len(graph.assemblies)
        causes = rows_of_causes(system)
        tally = Tally(
            system=Rows.zeros(records.SystemSums, 1),
            components=Rows.zeros(records.ComponentSums, components),
            crews=Rows.zeros(records.CrewSums, len(system.crews)),
            # One more point takes what happens after the last.
            curve=Rows.zeros(records.CurvePoint, points + 1),
            downtime_spread=_empty_bins(),
            failures_spread=_empty_bins(),
            causes=Rows.zeros(records.Moments, causes),
            pools=Rows.zeros(records.PoolSums, len(system.spares)),
            costs=Rows.zeros(records.CostSums, int(is_costed)),
            component_costs=Rows.zeros(records.Moments, (components + assemblies) * is_costed),
            cost_spread=_empty_bins(BINS * is_costed),
            weighted_failures=Rows.zeros(records.Weights, (points + 1) * is_weighted),
            weighted_down=Rows.zeros(records.Weights, int(is_weighted)),
            assemblies=Rows.zeros(records.ComponentSums, assemblies),
            periods=Rows.zeros(records.PeriodSums, periods),
            period_costs=Rows.zeros(records.Moments, periods * is_costed),
            phases=Rows.zeros(records.PeriodSums, len(graph.phases)),
            shutdown_costs=Rows.zeros(records.Moments, int(has_shutdown_costs(system))),
            phase_losses=Rows.zeros(records.Moments, len(graph.phases) * produces),
            period_losses=Rows.zeros(records.Moments, periods * produces),
            lost=Rows.zeros(records.Moments, int(produces)),
            lost_spread=_empty_bins(BINS * produces),
            losses=Rows.zeros(records.Moments, (components + assemblies) * produces),
            losses_by_cause=Rows.zeros(records.Moments, causes * produces),
            output_bands=Rows.zeros(records.Moments, records.OUTPUT_BANDS * produces),
            shortfalls=Rows.zeros(records.Moments, points * produces),
            ullages=Rows.zeros(records.Moments, points * len(graph.tanks)),
        )
        return cls(tally)

    def add(self, other: "Totals") -> None:
        lives = self.tally.system.array["life"]
        # After an unknown life, the sums of later chunks depend on when they saw the signal.
        kept = lives.copy() if self.lives_unknown else None
        self.histories += other.histories
        self.lives_unknown += other.lives_unknown
        self.events += other.events
        self.carried_events += other.carried_events
        for name in _SUMS:
            sums = getattr(self.tally, name).array.view(np.float64)
            sums += getattr(other.tally, name).array.view(np.float64)
        if kept is not None:
            lives[:] = kept
        for name in _HISTOGRAMS:
            bins, others = getattr(self.tally, name).array, getattr(other.tally, name).array
            bins["count"] += others["count"]
            np.minimum(bins["least"], others["least"], out=bins["least"])
            np.maximum(bins["most"], others["most"], out=bins["most"])

    def counts(self) -> dict[str, int]:
        names = (field.name for field in fields(self) if field.name != "tally")
        return {name: getattr(self, name) for name in names}

    def arrays(self) -> dict[str, NDArray[np.float64]]:
        """Each table that has rows, as plain numbers that share its memory."""
        tables = {field.name: getattr(self.tally, field.name).array for field in fields(self.tally)}
        return {name: table.view(np.float64) for name, table in tables.items() if len(table)}

    def restore(self, counts: Mapping[str, int], arrays: Mapping[str, NDArray[np.float64]]) -> None:
        """Load the ``counts`` and ``arrays`` of other totals of the same model."""
        for name in self.counts():
            setattr(self, name, counts[name])
        for name, numbers in self.arrays().items():
            numbers[:] = arrays[name]


def _empty_bins(count: int = BINS) -> Rows[Bin]:
    bins = Rows.zeros(Bin, count)
    bins.array["least"] = np.inf
    return bins
