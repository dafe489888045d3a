"""Results, validations and tables as JSON, CSV, workbooks and netCDF.

The JSON is strict, with no NaN or Infinity. The CSV is safe to open in a spreadsheet.
"""

import csv
import io
import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, takewhile
from pathlib import Path
from typing import TYPE_CHECKING, Any

from simcore.formats import netcdf
from simcore.formats.files import write_bytes
from simcore.formats.formula_guard import guarded
from simcore.formats.result_sheets import LONGEST_CELL, Sheets, attribute_sheets, estimate_sheets
from simcore.model.errors import ModelError, placed

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

_STATS = ("value", "se", "low", "high")

RESULT_SUFFIXES = (".nc", ".csv", ".xlsx")
REPORT_SUFFIXES = (".html", ".htm")
TABLE_SUFFIXES = (".csv", ".xlsx")


def dimensions(result: "xr.Dataset") -> list[str]:
    return [str(dimension) for dimension in result.sizes if dimension != "stat"]


def _comparison_columns(validation: "xr.Dataset") -> list[str]:
    return [str(name) for name in (*validation.coords, *validation) if validation[name].dims]


def comparisons(validation: "xr.Dataset") -> list[dict[str, Any]]:
    names = _comparison_columns(validation)
    columns = (validation[name].to_numpy().tolist() for name in names)
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]


def _is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"


def write_result(result: "xr.Dataset", path: Path, summary: Callable[[], Sheets] = dict) -> None:
    """Write netCDF, CSV or a workbook, as the suffix says. A workbook starts with ``summary``."""
    is_validation = "comparison" in result.dims
    if path.suffix.lower() == ".nc":
        write_bytes(path, netcdf.sealed(netcdf.as_bytes(result), "result"))
    elif not _is_workbook(path):
        write_bytes(path, _validation_csv(result) if is_validation else _result_csv(result))
    elif is_validation:
        _write_workbook(
            {"Comparisons": _sheet(_comparison_columns(result), comparisons(result))},
            result.attrs,
            path,
        )
    else:
        _write_workbook(summary() | estimate_sheets(result), result.attrs, path)


def write_timeline(events: "pd.DataFrame", path: Path) -> None:
    """In CSV, what replays the history stands on every row."""
    rows = [
        {**event, "stops": _json_list(event.get("stops", ())), **events.attrs}
        for event in events.to_dict("records")
    ]
    if _is_workbook(path):
        _write_workbook({"Events": _sheet(list(events.columns), rows)}, events.attrs, path)
    else:
        write_bytes(path, _csv([*events.columns, *events.attrs], rows))


def write_table(table: "pd.DataFrame", title: str, path: Path) -> None:
    """With "&" between the names of a set. In CSV, the notes stand in the first row."""
    rows = [
        {key: " & ".join(cell) if isinstance(cell, tuple) else cell for key, cell in row.items()}
        for row in table.to_dict("records")
    ]
    if _is_workbook(path):
        return _write_workbook({title: _sheet(list(table.columns), rows)}, table.attrs, path)
    for first in rows[:1]:
        first["notes"] = table.attrs["notes"][:LONGEST_CELL]
    return write_bytes(path, _csv([*table.columns, "notes"], rows))


def _sheet(columns: Sequence[Any], rows: Iterable[Mapping[Any, Any]]) -> list[list[Any]]:
    return [list(columns), *([row.get(column) for column in columns] for row in rows)]


def _write_workbook(sheets: Sheets, attrs: Mapping[Any, Any], path: Path) -> None:
    from simcore.formats.workbook_writer import workbook_of  # openpyxl is slow to import

    try:
        content = workbook_of(sheets | attribute_sheets(attrs))
    except ModelError as error:
        raise placed(error, str(path)) from None
    write_bytes(path, content)


def result_document(result: "xr.Dataset", exact: "xr.Dataset | None" = None) -> dict[str, Any]:
    """NaN is null, and infinity the text "Infinity"."""
    coords = {name: strict(result[name].to_numpy()) for name in dimensions(result)}
    variables = {name: _variable_document(variable) for name, variable in result.items()}
    for name, variable in () if exact is None else exact.items():
        if name in variables:
            known = variable.sel(stat="value").reindex_like(result[name])
            variables[name]["exact"] = strict(known.to_numpy())
    return {"attrs": strict(result.attrs), "coords": coords, "variables": variables}


def validation_document(validation: "xr.Dataset") -> dict[str, Any]:
    scalars = {str(name): each.item() for name, each in validation.items() if not each.dims}
    document = {**scalars, "attrs": validation.attrs, "comparisons": comparisons(validation)}
    return dict(strict(document))


def table_document(table: "pd.DataFrame", key: str) -> dict[str, Any]:
    return {"attrs": strict(table.attrs), key: strict(table.to_dict("records"))}


def _variable_document(variable: "xr.DataArray") -> dict[str, Any]:
    stats = {stat: strict(variable.sel(stat=stat).to_numpy()) for stat in _STATS}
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


def _result_csv(result: "xr.Dataset") -> bytes:
    columns = ["variable", *dimensions(result), *_STATS, "units", "text"]
    return _csv(columns, [*_estimate_rows(result), *_attribute_rows(result)])


def _validation_csv(validation: "xr.Dataset") -> bytes:
    columns = [*_comparison_columns(validation), "text"]
    attributes = ({**row, "quantity": row["variable"]} for row in _attribute_rows(validation))
    return _csv(columns, [*comparisons(validation), *attributes])


def _json_list(names: Sequence[str]) -> str:
    """As many as a cell holds. Unlike a separator, this form lets any name be read back."""
    lengths = accumulate(len(json.dumps(name, ensure_ascii=False)) + 2 for name in names)
    fitting = sum(1 for _ in takewhile(lambda length: length < LONGEST_CELL, lengths))
    rest = [f"and {len(names) - fitting:,} more"] * (fitting < len(names))
    return json.dumps([*names[:fitting], *rest], ensure_ascii=False) if names else ""


def _estimate_rows(result: "xr.Dataset") -> Iterator[dict[Any, Any]]:
    for name, variable in result.items():
        by_stat = variable.to_dataset("stat")
        if by_stat.sizes:
            points = by_stat.to_dataframe().reset_index().to_dict("records")
        else:
            points = [{stat: by_stat[stat].item() for stat in _STATS}]
        for point in points:
            yield {"variable": name, "units": variable.attrs.get("units"), **point}


def _attribute_rows(result: "xr.Dataset") -> Iterator[dict[str, str]]:
    for name, value in result.attrs.items():
        text = str(value)
        for start in range(0, len(text) or 1, LONGEST_CELL):
            yield {"variable": name, "text": text[start : start + LONGEST_CELL]}


def _csv(columns: Sequence[Any], rows: Iterable[Mapping[Any, Any]]) -> bytes:
    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(_cell, row) for row in _sheet(columns, rows))
    text = buffer.getvalue()
    # Excel reads UTF-8 only after a byte-order mark, which other readers would rather not see.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "backslashreplace")


def _cell(value: object) -> object:
    if isinstance(value, float) and math.isnan(value):
        return None
    return guarded(value) if isinstance(value, str) else value
