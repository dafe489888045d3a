"""The results of several designs as one Dataset."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

_OWN_TO_A_DESIGN = ("model", "name", "kernel", "notes")
_NAMED = 3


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
