"""Results, validations and tables as CSV that is safe to open in a spreadsheet."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from simcore.formats.results.layout import STATS, comparison_columns, comparisons, dimensions

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

_FORMULA_STARTS = ("=", "+", "-", "@")
_LONGEST_CELL = 30_000  # Excel holds 32,767 characters


def result_csv(result: "xr.Dataset") -> bytes:
    columns = ["variable", *dimensions(result), *STATS, "units", "text"]
    return _csv(columns, [*_estimate_rows(result), *_attribute_rows(result)])


def validation_csv(validation: "xr.Dataset") -> bytes:
    columns = [*comparison_columns(validation), "text"]
    attributes = ({**row, "quantity": row["variable"]} for row in _attribute_rows(validation))
    return _csv(columns, [*comparisons(validation), *attributes])


def timeline_csv(events: "pd.DataFrame") -> bytes:
    """What replays the history stands on every row."""
    rows = ({**event, **events.attrs} for event in events.to_dict("records"))
    return _csv([*events.columns, *events.attrs], rows)


def table_csv(table: "pd.DataFrame") -> bytes:
    """The notes stand in the first row, and "&" between the names of a set."""
    rows = [
        {key: " & ".join(cell) if isinstance(cell, tuple) else cell for key, cell in row.items()}
        for row in table.to_dict("records")
    ]
    for first in rows[:1]:
        first["notes"] = table.attrs["notes"][:_LONGEST_CELL]
    return _csv([*table.columns, "notes"], rows)


def _estimate_rows(result: "xr.Dataset") -> Iterator[dict[Any, Any]]:
    for name, variable in result.items():
        by_stat = variable.to_dataset("stat")
        if by_stat.sizes:
            points = by_stat.to_dataframe().reset_index().to_dict("records")
        else:
            points = [{stat: by_stat[stat].item() for stat in STATS}]
        for point in points:
            yield {"variable": name, "units": variable.attrs.get("units"), **point}


def _attribute_rows(result: "xr.Dataset") -> Iterator[dict[str, str]]:
    for name, value in result.attrs.items():
        text = str(value)
        for start in range(0, len(text) or 1, _LONGEST_CELL):
            yield {"variable": name, "text": text[start : start + _LONGEST_CELL]}


def _csv(columns: Sequence[Any], rows: Iterable[Mapping[Any, Any]]) -> bytes:
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(columns)
    writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)
    text = buffer.getvalue()
    # Excel reads UTF-8 only after a byte-order mark, which other readers would rather not see.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "backslashreplace")


def _cell(value: object) -> object:
    """Text that a spreadsheet would run gets an apostrophe, as does text that starts with one."""
    if isinstance(value, float) and math.isnan(value):
        return None
    if isinstance(value, str) and (
        value.lstrip().startswith(_FORMULA_STARTS) or value.startswith(("'", "\t", "\r"))
    ):
        return f"'{value}"
    return value
