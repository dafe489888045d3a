"""From a file, a DataFrame, an array or a list to rows of text."""

import io
import os
import warnings
from collections.abc import Iterable, Mapping
from datetime import time, timedelta
from typing import Any

import numpy as np

from simcore.formats.decoding import decode, with_plain_lines
from simcore.formats.files import as_path, read_bytes
from simcore.formats.logs.delimited import split_text
from simcore.formats.logs.record import ReadingOptions
from simcore.formats.logs.table import Grid, Row, Stored, quote
from simcore.model import limits
from simcore.model.errors import ModelError, Problem, unknown

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_grid(data: object, options: ReadingOptions) -> Grid:
    if not isinstance(data, str | os.PathLike):
        _refuse_unused(options, "data", "sheet", "encoding")
        return _from_memory(data)
    path = as_path(data)
    content, source = read_bytes(path, limit=limits.LOG_BYTES), str(path)
    if content.startswith(_OLD_EXCEL):
        raise ModelError(Problem("an old or locked workbook. Save it as .xlsx", place=source))
    if content.startswith(_ZIP):
        _refuse_unused(options, source, "encoding")
        return _from_workbook(content, source, options.get("sheet"))
    _refuse_unused(options, source, "sheet")
    return split_text(
        _text(content, source, options.get("encoding")), source, options.get("decimal")
    )


def _refuse_unused(options: ReadingOptions, source: str, *names: str) -> None:
    for name in names:
        if options.get(name) is not None:
            raise ModelError(Problem(f"--{name} does not apply to such a log", place=source))


def _text(content: bytes, source: str, encoding: str | None) -> str:
    if encoding is None:
        return decode(content, source)
    try:
        return with_plain_lines(content.decode(encoding))
    except LookupError:
        raise ModelError(f"unknown encoding {encoding!r}") from None
    except UnicodeError:
        raise ModelError(Problem(f"this is not text in {encoding}", place=source)) from None


def _from_workbook(content: bytes, source: str, wanted: str | int | None) -> Grid:
    sheets = _sheets(content, source)
    names = list(sheets)
    if wanted is None:
        filled = [name for name in names if any(map(any, sheets[name]))]
        if len(filled) > 1:
            cause = f"several sheets: {', '.join(map(quote, filled))}. Choose one with --sheet"
            raise ModelError(Problem(cause, place=source))
        name = (filled or names)[0]
    else:
        known = {str(n): name for n, name in enumerate(names, 1)}
        known |= {name.casefold(): name for name in names}
        name = known.get(str(wanted).casefold(), "")
        if not name:
            raise ModelError(Problem(unknown("sheet", str(wanted), names), place=source))
    rows = sheets[name]
    return Grid(source, rows, np.arange(1, len(rows) + 1), notes=(f"Sheet {quote(name)}.",))


def _sheets(content: bytes, source: str) -> dict[str, list[Row]]:
    import openpyxl

    sheets = {}
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles that it does not keep
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()
                sheets[sheet.title] = [tuple(map(_cell, row)) for row in sheet.values]
    except Exception as error:  # a damaged archive fails in any number of ways
        cause = "this is not a readable workbook. Save it as .xlsx or .csv"
        raise ModelError(Problem(cause, place=source)) from error
    return sheets or {"": []}


def _from_memory(data: Any) -> Grid:
    import pandas as pd

    if isinstance(data, bytes | set) or not isinstance(data, Iterable):
        kind = type(data).__name__
        raise ModelError(f"expected a path, a DataFrame, an array or a list, got {kind}")
    if isinstance(data, np.ndarray | pd.Series | pd.DataFrame | Mapping):
        values: Any = data
    else:
        values = list(data)
    try:
        frame = pd.DataFrame(values)
    except (ValueError, TypeError) as error:
        raise ModelError(f"the data are not a table: {error}") from None
    if any(name is not None and name not in frame for name in frame.index.names):
        frame = frame.reset_index()
    cells = frame.astype(object).where(frame.notna(), None)
    columns = [map(_cell, column.tolist()) for _, column in cells.items()]
    rows: list[Row] = list(zip(*columns, strict=True))
    if len(frame.columns) == 1:
        rows = [row if row[0] else ("nan",) for row in rows]  # a missing value is no blank line
    header = [tuple(map(str, frame))] if any(isinstance(name, str) for name in frame) else []
    return Grid("data", header + rows, np.arange(1 - len(header), len(rows) + 1))


def _cell(value: object) -> str:
    if isinstance(value, float):
        return Stored(str(value).removesuffix(".0"))
    if isinstance(value, timedelta):
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        sign = "-" if value < timedelta(0) else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(value, time):
        return value.isoformat()
    return "" if value is None else str(value)
