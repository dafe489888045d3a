"""Results, validations and tables as strict JSON can hold them."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from simcore.formats.results.layout import STATS, comparisons, dimensions

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr


def result_document(result: "xr.Dataset", exact: "xr.Dataset | None" = None) -> dict[str, Any]:
    """NaN is null, and infinity the text "Infinity"."""
    coords = {name: strict(result[name].to_numpy()) for name in dimensions(result)}
    variables = {name: _variable_document(variable) for name, variable in result.items()}
    for name, variable in () if exact is None else exact.items():
        if name in variables:
            variables[name]["exact"] = strict(variable.sel(stat="value").to_numpy())
    return {"attrs": strict(result.attrs), "coords": coords, "variables": variables}


def validation_document(validation: "xr.Dataset") -> dict[str, Any]:
    scalars = {str(name): each.item() for name, each in validation.items() if not each.dims}
    document = {**scalars, "attrs": validation.attrs, "comparisons": comparisons(validation)}
    return dict(strict(document))


def timeline_document(events: "pd.DataFrame") -> dict[str, Any]:
    return table_document(events, "events")


def table_document(table: "pd.DataFrame", key: str) -> dict[str, Any]:
    return {"attrs": strict(table.attrs), key: strict(table.to_dict("records"))}


def _variable_document(variable: "xr.DataArray") -> dict[str, Any]:
    stats = {stat: strict(variable.sel(stat=stat).to_numpy()) for stat in STATS}
    return {**strict(variable.attrs), "dims": [d for d in variable.dims if d != "stat"], **stats}


def strict(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [strict(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"
    return value
