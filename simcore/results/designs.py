"""The results of several designs as one Dataset, and their paired differences.

Designs that are compared run the same histories, cut into the same batches. The error of a
difference comes from how it varies between batches, so the kernels keep nothing for each history.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy import special

from simcore.model.features import is_random
from simcore.model.system import System
from simcore.results.findings import Findings
from simcore.results.intervals import Estimate, Floats, Intervals, stack, unseen_probability
from simcore.results.sample import Sample
from simcore.results.variables import VARIABLES, is_probability, listed_in
from simcore.solvers.totals import Totals

_PER_DESIGN_ATTRIBUTES = ("model", "name", "kernel", "notes")
_NAMED = 3

_BATCHES = 400
_ROUNDING = 1e-12


def stacked(results: Mapping[str, Findings], dimensions: Mapping[str, Sequence[Any]]) -> xr.Dataset:
    """``results`` are by label, the last dimension varying fastest.

    What one lacks is NaN, and so are the last designs if they have no result.
    """
    designs, shape = list(results.values()), [len(values) for values in dimensions.values()]
    examples = _examples(designs)
    axes = {
        name: _Axis(str(name), example.coords[name].attrs, designs)
        for example in reversed(examples)
        for name in example.dims
    }
    variables: dict[Hashable, Any] = {name: pd.Index(one) for name, one in dimensions.items()}
    for example in examples:
        for name, like in example.items():
            if name not in variables:
                own = [axes[dimension] for dimension in like.dims]
                values = _values(str(name), designs, own, math.prod(shape))
                variables |= {axis: axes[axis].coordinate for axis in like.coords}
                laid_out = values.reshape(*shape, *values.shape[1:])
                variables[name] = (*dimensions, *like.dims), laid_out, like.attrs
    attrs = {
        key: one for key, one in examples[0].attrs.items() if key not in _PER_DESIGN_ATTRIBUTES
    }
    attrs["trusted"] = min(design.attrs["trusted"] for design in designs)
    return xr.Dataset(variables, attrs=attrs | {"notes": "\n".join(_notes(results))})


def _examples(designs: Sequence[Findings]) -> list[xr.Dataset]:
    """The result of each design that is the first to have some variable."""
    known, examples = set[str](), []
    for design in designs:
        if not known.issuperset(design.estimates):
            known.update(design.estimates)
            examples.append(design.as_dataset())
    return examples


class _Axis:
    """A dimension with the labels of all designs."""

    def __init__(self, name: str, attrs: Mapping[str, Any], designs: Sequence[Findings]) -> None:
        own = [design.labels_along(name) for design in designs]
        labels = list(dict.fromkeys(chain.from_iterable(dict.fromkeys(own))))
        labels = sorted(labels) if name == "time" else labels
        place_of = {label: place for place, label in enumerate(labels)}
        places = {some: [place_of[label] for label in some] for some in set(own)}
        self.coordinate = xr.Variable(name, labels, attrs)
        self.places = [places[some] for some in own]
        """For each design, where its own labels stand."""
        self.is_shared = list(places) == [tuple(labels)]


def _values(name: str, designs: Sequence[Findings], axes: Sequence[_Axis], count: int) -> Floats:
    values = np.full((count, *(axis.coordinate.size for axis in axes)), np.nan)
    is_aligned = all(axis.is_shared for axis in axes)
    for at, design in enumerate(designs):
        if name in design.estimates:
            places = ... if is_aligned else np.ix_(*(axis.places[at] for axis in axes))
            values[at][places] = design.estimates[name]
    return values


def _notes(results: Mapping[str, Findings]) -> list[str]:
    labels_by_note: dict[str, list[str]] = {}
    for label, result in results.items():
        for note in result.notes:
            labels_by_note.setdefault(note, []).append(label)
    return [
        note if len(labels) == len(results) else f"{_some(labels)}: {note}"
        for note, labels in labels_by_note.items()
    ]


def _some(labels: list[str]) -> str:
    rest = f" and {len(labels) - _NAMED} more" if len(labels) > _NAMED else ""
    return "; ".join(labels[:_NAMED]) + rest


def batches_of(histories: int) -> Iterator[range]:
    count = min(histories, _BATCHES)
    return (range(histories * at // count, histories * (at + 1) // count) for at in range(count))


class BatchSums:
    """For each variable of the whole system, each batch's numerator and denominator."""

    def __init__(self, system: System, mission: float, confidence: float) -> None:
        self.system, self._mission, self._confidence = system, mission, confidence
        self._sums: defaultdict[str, list[tuple[float, float]]] = defaultdict(list)

    def add(self, batch: Totals) -> None:
        intervals = Intervals(batch.histories, self._confidence, is_random(self.system))
        sample = Sample([self.system], [batch], self._mission, intervals, times=[self._mission])
        for name, variable in VARIABLES.items():
            if variable.is_of_system and variable.estimator and variable.estimator.sums in sample:
                self._sums[name].append(variable.estimator.ratio(sample))

    def __iter__(self) -> Iterator[str]:
        return iter(self._sums)

    def ratio(self, name: str) -> tuple[float, Floats]:
        """A variable, up to a constant, and each batch's contribution to its error."""
        numerators, denominators = np.array(self._sums[name]).T
        value = numerators.sum() / denominators.sum()
        return value, (numerators - value * denominators) / denominators.sum()


def with_differences(result: xr.Dataset, sums: Sequence[BatchSums]) -> xr.Dataset:
    """Add each design's difference from the first, in the variables that all designs have."""
    confidence, histories = result.attrs["confidence"], result.attrs["histories"]
    is_any_random = any(is_random(own.system) for own in sums)
    for name in sums[0]:
        if name not in result or not all(name in own for own in sums):
            continue
        differences = np.array([_difference(own, sums[0], name, confidence) for own in sums])
        if is_any_random:
            # Designs that agreed in every history could still differ in a rare one.
            final = result[name].isel(time=-1, missing_dims="ignore")[:, 0].values
            size = 1.0 if is_probability(name) else np.nanmax([1.0, *final])
            unseen, others = unseen_probability(histories, confidence), differences[1:]
            others[others[:, 1] == 0, 2:] += np.array([-unseen, unseen]) * size
        attrs = dict(result[name].attrs)
        attrs["long_name"] += ", less the baseline's"
        result[f"{name}_difference"] = xr.Variable(("design", "stat"), differences, attrs)
    return result.assign_attrs(
        notes="\n".join([*_verdicts(result), *result.attrs["notes"].splitlines()])
    )


def _difference(design: BatchSums, baseline: BatchSums, name: str, confidence: float) -> Estimate:
    """Where no batch differs, the interval has no width."""
    with np.errstate(all="ignore"):
        (value, errors), (base, base_errors) = design.ratio(name), baseline.ratio(name)
        if not np.isfinite(value - base):
            return stack(np.nan, np.nan, np.nan, np.nan)
        differences, count = errors - base_errors, len(errors)
        if count == 1:
            return stack(value - base, np.nan, -np.inf, np.inf)
        se = np.sqrt((differences**2).sum() * count / (count - 1))
        if se <= _ROUNDING * max(abs(value), abs(base)):
            return stack(value - base, 0.0, value - base, value - base)
        # Where a few batches hold all of the difference, they are all that is known of its spread.
        degrees = min(count - 1, 2 * (differences**2).sum() ** 2 / (differences**4).sum())
        margin = se * special.stdtrit(degrees, (1 + confidence) / 2)
    return stack(value - base, se, value - base - margin, value - base + margin)


def _verdicts(result: xr.Dataset) -> Iterator[str]:
    baseline, *others = result["design"].values.tolist()
    for name in others:
        undecided = []
        for variable in listed_in("verdict"):
            if (key := f"{variable}_difference") in result:
                low, high = result[key].sel(design=name, stat=["low", "high"]).values
                undecided += [variable] if low <= 0 <= high else []
        if undecided:
            yield f"This run cannot tell {name} from {baseline} in {' or '.join(undecided)}."
