"""The variables of a run of the rare method."""

from typing import Any

import numpy as np

from simcore.model.graph import Graph, Parity
from simcore.model.system import System, graph_of
from simcore.results.intervals import Estimate, Intervals, complement
from simcore.solvers.totals import Totals


def estimates_of(system: System, totals: Totals, confidence: float) -> dict[str, Estimate]:
    intervals, sums = Intervals(totals.histories, confidence, is_random=True), _sums(totals)
    with np.errstate(all="ignore"):
        failed = _share(intervals, sums["unreliability"])
        down = _share(intervals, sums["mean_unavailability"])[-1]
    # Before the first failure that was seen, the upper bound is that of its time.
    is_unseen = failed[:, 0] == 0
    if not is_unseen.all():
        failed[is_unseen, 3] = failed[~is_unseen, 3][0]
    found = {
        "reliability": complement(failed),
        "unreliability": failed,
        "mean_availability": complement(down),
        "mean_unavailability": down,
    }
    if _stays_failed(graph_of(system)):
        found |= {"availability": found["reliability"], "unavailability": failed}
    return found


def effective_sizes(totals: Totals) -> dict[str, float]:
    """For each result, the number of equal weights that would be as precise."""
    return {
        name: _ratio(sums["total"][-1], sums["squares"][-1]) for name, sums in _sums(totals).items()
    }


def variances_of_variance(totals: Totals) -> dict[str, float]:
    """For each result, the relative variance of its estimated variance."""
    return {
        name: float(sums["fourths"][-1] / squares / squares)
        if (squares := sums["squares"][-1])
        else 0.0
        for name, sums in _sums(totals).items()
    }


def _share(intervals: Intervals, sums: dict[str, Any]) -> Estimate:
    """Weights can add up to 1 by chance, which does not show that every history fails."""
    share = intervals.share(sums, of=1.0)
    share[..., 2] = np.minimum(share[..., 2], intervals.mean(sums)[..., 2])
    return share


def _sums(totals: Totals) -> dict[str, dict[str, Any]]:
    """A history has one first failure, so even the powers add up along the curve."""
    tables = {
        "unreliability": totals.tally.weighted_failures.array[:-1],
        "mean_unavailability": totals.tally.weighted_down.array,
    }
    return {
        name: {power: np.cumsum(table[power]) for power in ("total", "squares", "fourths")}
        for name, table in tables.items()
    }


def _ratio(total: float, squares: float) -> float:
    return float(total / squares * total) if squares else 0.0


def _stays_failed(graph: Graph) -> bool:
    """Whether the first failure is permanent, so that availability equals reliability."""
    if not any(part.component.life for part in graph.parts):
        return True
    return not (
        any(part.component.repair for part in graph.parts)
        or any(isinstance(gate, Parity) for gate in graph.gates)
    )
