"""The difference between two designs that ran the same histories, with its paired interval.

Both runs are cut into the same batches, and the error comes from how the difference varies
between batches. So the kernels need not keep anything for each history.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from scipy import special

from simcore.results.intervals import Floats, stack
from simcore.results.variables import Estimate
from simcore.solvers.totals import Totals

_BATCHES = 400
_ROUNDING = 1e-12


def batches_of(histories: int) -> Iterator[range]:
    count = min(histories, _BATCHES)
    return (range(histories * at // count, histories * (at + 1) // count) for at in range(count))


class BatchSums:
    """For each variable of the whole system, each batch's numerator and denominator."""

    def __init__(self, mission: float) -> None:
        self._mission = mission
        self._sums: defaultdict[str, list[tuple[float, float]]] = defaultdict(list)

    def add(self, batch: Totals) -> None:
        tally, count = batch.tally, batch.histories
        total = {
            name: tally.system.array[0][name]["total"]
            for name in tally.system.array.dtype.names or ()
        }
        curve, length = tally.curve.array[:-1], count * self._mission
        failed, down = curve["first_failures"].sum(), curve["went_down"].sum()
        for name, pair in {
            "reliability": (count - failed, count),
            "unreliability": (failed, count),
            "availability": (count - down, count),
            "unavailability": (down, count),
            "mean_availability": (-total["down"], length),
            "mean_unavailability": (total["down"], length),
            "failures": (total["failures"], count),
            "mttf": (np.nan if batch.lives_unknown else total["life"], count),
            "mtbf": (total["up"], total["failures"]),
            "mdt": (total["failed"], total["failures"]),
            "cost": (tally.costs.array["whole"]["total"].sum(), count),
        }.items():
            self._sums[name].append(pair)

    def __iter__(self) -> Iterator[str]:
        return iter(self._sums)

    def ratio(self, name: str) -> tuple[float, Floats]:
        """A variable, give or take a constant, and each batch's part in its error."""
        numerators, denominators = np.array(self._sums[name]).T
        value = numerators.sum() / denominators.sum()
        return value, (numerators - value * denominators) / denominators.sum()


def difference(design: BatchSums, baseline: BatchSums, name: str, confidence: float) -> Estimate:
    """Where no batch differs, the interval has no width: the caller knows what could hide."""
    with np.errstate(all="ignore"):
        (value, errors), (base, base_errors) = design.ratio(name), baseline.ratio(name)
        if not np.isfinite(value - base):
            return stack(np.nan, np.nan, np.nan, np.nan)
        gaps, count = errors - base_errors, len(errors)
        if count == 1:
            return stack(value - base, np.nan, -np.inf, np.inf)
        se = np.sqrt((gaps**2).sum() * count / (count - 1))
        if se <= _ROUNDING * max(abs(value), abs(base)):
            return stack(value - base, 0.0, value - base, value - base)
        # Where a few batches hold all of the difference, they are all that is known of its spread.
        freedom = min(count - 1, 2 * (gaps**2).sum() ** 2 / (gaps**4).sum())
        margin = se * special.stdtrit(freedom, (1 + confidence) / 2)
    return stack(value - base, se, value - base - margin, value - base + margin)
