"""The results of several designs as one Dataset, and their paired differences.

Designs that are compared run the same histories, cut into the same batches. The error of a
difference comes from how it varies between batches, so the kernels keep nothing for each history.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr
from scipy import special

from simcore.results.intervals import Floats, stack
from simcore.results.variables import Estimate
from simcore.solvers.totals import Totals

_OWN_TO_A_DESIGN = ("model", "name", "kernel", "notes")
_NAMED = 3

_BATCHES = 400
_ROUNDING = 1e-12


def stacked(
    results: Mapping[str, xr.Dataset], dimensions: Mapping[str, Sequence[Any]]
) -> xr.Dataset:
    """``results`` are by label, the last dimension varying fastest. What one lacks is NaN."""
    labels = {
        name: list(
            dict.fromkeys(
                v for r in results.values() if name in r.dims for v in r[name].values.tolist()
            )
        )
        for name in {name for result in results.values() for name in result.dims}
    }
    if "time" in labels:
        labels["time"].sort()
    aligned = [
        result.reindex({name: labels[name] for name in result.dims}) for result in results.values()
    ]
    shape, arrays = [len(values) for values in dimensions.values()], {}
    for name in dict.fromkeys(name for result in aligned for name in result):
        like = next(result[name] for result in aligned if name in result)
        values = [
            result[name] if name in result else np.full(like.shape, np.nan) for result in aligned
        ]
        arrays[name] = like.expand_dims(dict(dimensions)).copy(
            data=np.reshape(values, [*shape, *like.shape])
        )
    first = next(iter(results.values()))
    attrs = {key: value for key, value in first.attrs.items() if key not in _OWN_TO_A_DESIGN}
    return xr.Dataset(arrays, attrs=attrs | {"notes": "\n".join(_notes(results))})


def _notes(results: Mapping[str, xr.Dataset]) -> list[str]:
    holders: dict[str, list[str]] = {}
    for label, result in results.items():
        for note in result.attrs["notes"].splitlines():
            holders.setdefault(note, []).append(label)
    return [
        note if len(labels) == len(results) else f"{_some(labels)}: {note}"
        for note, labels in holders.items()
    ]


def _some(labels: list[str]) -> str:
    rest = f" and {len(labels) - _NAMED} more" if len(labels) > _NAMED else ""
    return "; ".join(labels[:_NAMED]) + rest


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
