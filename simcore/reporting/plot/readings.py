"""Reading from a result the numbers that a plot needs, or saying why they are not there."""

from collections.abc import Sequence
from itertools import product
from os import PathLike
from typing import NamedTuple

import numpy as np
import xarray as xr

from analytic.arguments import Floats
from simcore.model.changes import read_path
from simcore.model.errors import ModelError, error_at, unknown
from simcore.model.scalars import describe
from simcore.reporting.plot.canvas import with_unit
from simcore.reporting.plot.scales import number
from simcore.reporting.result_tables import leading_availability
from simcore.results.provenance import is_exact
from simcore.results.variables import COST, VARIABLES


class Band(NamedTuple):
    """Estimates and the ends of their intervals. What is infinite cannot be drawn, and is NaN."""

    value: Floats
    low: Floats
    high: Floats

    @classmethod
    def of(cls, variable: xr.DataArray) -> "Band":
        stats = variable.sel(stat=list(cls._fields)).transpose("stat", ...).to_numpy()
        return cls(*np.where(np.isfinite(stats), stats, np.nan).reshape(3, -1))

    def at(self, places: object) -> "Band":
        return Band(*(stat[np.asarray(places)] for stat in self))

    def times(self, factor: float) -> "Band":
        return Band(*(factor * stat for stat in self))

    @property
    def complement(self) -> "Band":
        return Band(1 - self.value, 1 - self.high, 1 - self.low)

    @property
    def arms(self) -> Floats:
        """The lengths of the error bars."""
        return np.asarray(np.maximum([self.value - self.low, self.high - self.value], 0))


def read_result(result: object, source: str = "simcore.simulate") -> xr.Dataset:
    if not isinstance(result, xr.Dataset):
        is_path = isinstance(result, str | PathLike)
        hint = ". Read a saved one with simcore.load_result(path)" if is_path else ""
        raise ModelError(f"expected the result of {source}, got {kind_of(result)}{hint}")
    if "stat" not in result.dims or not set(Band._fields) <= set(result["stat"].values):
        raise ModelError(f"expected the result of {source}, with the whole of its dimension 'stat'")
    if empty := [name for name, size in result.sizes.items() if not size]:
        raise ModelError(f"nothing to draw: the dimension '{empty[0]}' of this result is empty")
    return result


def kind_of(value: object) -> str:
    is_plain = value is None or isinstance(value, str | int | float | list | tuple | dict)
    return describe(value) if is_plain else f"an object of type {type(value).__name__}"


def variable_of(result: xr.Dataset, name: str, *dimensions: str) -> xr.DataArray:
    """A variable that has these dimensions, and no others."""
    if name not in result:
        raise ModelError(f"this result has no {name}{_why_not(result, name)}")
    variable = result[name]
    if lost := [each for each in dimensions if each not in variable.dims]:
        raise ModelError(f"this plot needs the dimension '{lost[0]}' of {name}")
    if extra := other_dimensions(variable, *dimensions):
        choice = {extra[0]: variable[extra[0]].values.tolist()[0]}
        raise ModelError(f"{name} varies with {extra[0]}. Choose one, as in result.sel({choice})")
    return variable.transpose(*dimensions, "stat")


def _why_not(result: xr.Dataset, name: str) -> str:
    if "effective_sample_size" in result.attrs:
        return ": the rare method does not estimate it"
    if is_exact(result):
        return ": it has no exact method here. Use simcore.simulate"
    if name in VARIABLES and VARIABLES[name].quantity is COST and "cost" not in result:
        return ": the model has no costs"
    kind = name.partition("_")[0]
    if kind in ("tank", "mode", "block", "phase") and kind not in result.dims:
        return f": the model has no {'named ' * (kind == 'block')}{kind}s"
    if kind == "period" and kind not in result.dims:
        return ": its mission is not cut into periods. Pass period= for that"
    if ("production" in name or name == "output") and "production_availability" not in result:
        return ": the model has no capacity or demand"
    return ": the model has no mission" if result.attrs.get("mission") == 0 else ""


def other_dimensions(variable: xr.DataArray, *known: str) -> list[str]:
    return [str(name) for name in variable.dims if name not in ("stat", *known)]


def read_variable(result: xr.Dataset, variable: object, choices: Sequence[str]) -> str:
    if variable is None:
        variable = leading_availability(result)
    if not isinstance(variable, str):
        raise error_at(("variable",), f"expected the name of a variable, got {kind_of(variable)}")
    if variable not in choices:
        raise error_at(("variable",), unknown("variable", variable, choices))
    return variable


def check_known(variable: xr.DataArray) -> None:
    if np.isnan(Band.of(variable).value).all():
        raise ModelError(f"{variable.name} is unknown or infinite throughout. See the notes")


class Series(NamedTuple):
    """A variable at one combination of the labels of some dimensions."""

    labels: dict[str, str]
    variable: xr.DataArray

    @property
    def name(self) -> str:
        pairs = self.labels.items()
        return ", ".join(
            label if key in ("design", "tank") else f"{key} = {label}" for key, label in pairs
        )


def series_of(variable: xr.DataArray, dimensions: Sequence[str]) -> list[Series]:
    keys = list(map(_briefly, dimensions))
    keys = keys if len(set(keys)) == len(keys) else list(dimensions)
    return [
        Series(
            {key: label for key, (_, label) in zip(keys, point, strict=True)},
            variable.isel({name: at for name, (at, _) in zip(dimensions, point, strict=True)}),
        )
        for point in product(*(enumerate(labels_of(variable[name])) for name in dimensions))
    ]


def _briefly(path: str) -> str:
    """``components.Filter.preventive.age`` as "Filter age"."""
    keys = read_path(path) if "." in path else (path,)
    return " ".join(map(str, keys[-1:] if len(keys) < 3 else (keys[1], keys[-1])))


def labels_of(coordinate: xr.DataArray) -> list[str]:
    values = coordinate.values.tolist()
    return [number(value, 12) if isinstance(value, float) else str(value) for value in values]


def name_of(result: xr.Dataset) -> str:
    return str(result.attrs.get("name", ""))


def axis_label(words: str, variable: xr.DataArray) -> str:
    return with_unit(words, variable.attrs.get("units"))


def interval_label(result: xr.Dataset, kind: str = "interval") -> str:
    level = result.attrs.get("confidence")
    return kind if level is None else f"{100 * level:.12g}% {kind}"
