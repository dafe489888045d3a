"""The tallies of any number of histories, merged."""

from dataclasses import dataclass

import numpy as np

from simcore.engine.compiler.records import Rows
from simcore.engine.kernels import tally as records
from simcore.engine.kernels.tally import BINS, Bin, Tally

_SUMS = ("system", "components", "crews", "curve", "causes", "pools", "costs", "component_costs")
_SPREADS = ("downtime_spread", "failures_spread", "cost_spread")


@dataclass
class Totals:
    tally: Tally
    histories: int = 0
    lives_unknown: int = 0
    """Histories whose first failure was not reached."""
    events: int = 0
    carried_events: int = 0

    @classmethod
    def empty(
        cls, *, components: int, crews: int, pools: int, points: int, has_costs: bool
    ) -> "Totals":
        return cls(
            Tally(
                system=Rows.zeros(records.SystemSums, 1),
                components=Rows.zeros(records.ComponentSums, components),
                crews=Rows.zeros(records.CrewSums, crews),
                # One more point takes what happens after the last.
                curve=Rows.zeros(records.CurvePoint, points + 1),
                downtime_spread=_empty_bins(),
                failures_spread=_empty_bins(),
                causes=Rows.zeros(records.Moments, len(records.CAUSES)),
                pools=Rows.zeros(records.PoolSums, pools),
                costs=Rows.zeros(records.CostSums, int(has_costs)),
                component_costs=Rows.zeros(records.Moments, components * has_costs),
                cost_spread=_empty_bins(BINS * has_costs),
            )
        )

    def add(self, other: "Totals") -> None:
        self.histories += other.histories
        self.lives_unknown += other.lives_unknown
        self.events += other.events
        self.carried_events += other.carried_events
        for name in _SUMS:
            sums = getattr(self.tally, name).array.view(np.float64)
            sums += getattr(other.tally, name).array.view(np.float64)
        for name in _SPREADS:
            bins, others = getattr(self.tally, name).array, getattr(other.tally, name).array
            bins["count"] += others["count"]
            np.minimum(bins["least"], others["least"], out=bins["least"])
            np.maximum(bins["most"], others["most"], out=bins["most"])


def _empty_bins(count: int = BINS) -> Rows[Bin]:
    bins = Rows.zeros(Bin, count)
    bins.array["least"] = np.inf
    return bins
