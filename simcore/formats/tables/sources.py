"""From a file, a DataFrame, an array or a list to its table."""

import os
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np

from simcore.formats.decoding import decode, with_plain_lines
from simcore.formats.files import as_path, read_bytes
from simcore.formats.tables.delimited import split_text
from simcore.formats.tables.layout import HeaderScore, find_table, holds_table
from simcore.formats.tables.table import Row, Table, quote, tabulate
from simcore.formats.tables.workbooks import (
    WORKBOOK_STARTS,
    Sheets,
    as_text,
    is_markup,
    markup_sheets,
    read_sheets,
)
from simcore.model.errors import ModelError, Problem, unknown


def read_table(
    data: object,
    score: HeaderScore,
    *,
    limit: int | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Table:
    """The rows of data under their headers, which ``score`` helps to tell from titles."""
    if not isinstance(data, str | os.PathLike):
        _refuse_unused("data", sheet=sheet, encoding=encoding)
        return find_table(_from_memory(data), score)
    return find_table(_from_file(data, limit, sheet, encoding, decimal), score)


def _from_file(
    data: Any, limit: int | None, sheet: str | int | None, encoding: str | None, decimal: str | None
) -> Table:
    path = as_path(data)
    content, source = read_bytes(path, limit=limit), str(path)
    if content.startswith(WORKBOOK_STARTS):
        _refuse_unused(source, encoding=encoding)
        return _one_sheet(read_sheets(content, source), source, sheet)
    text = _text(content, source, encoding)
    del content  # it may be hundreds of megabytes
    if is_markup(text):
        return _one_sheet(markup_sheets(text), source, sheet)
    _refuse_unused(source, sheet=sheet)
    return split_text(text, source, decimal)


def _refuse_unused(source: str, **options: object) -> None:
    for name, value in options.items():
        if value is not None:
            raise ModelError(Problem(f"--{name} does not apply to such a table", place=source))


def _text(content: bytes, source: str, encoding: str | None) -> str:
    if encoding is None:
        return decode(content, source)
    try:
        return with_plain_lines(content.decode(encoding))
    except LookupError:
        raise ModelError(f"unknown encoding {encoding!r}") from None
    except UnicodeError:
        raise ModelError(Problem(f"this is not text in {encoding}", place=source)) from None


def _one_sheet(sheets: Sheets, source: str, wanted: str | int | None) -> Table:
    names = list(sheets)
    if wanted is None:
        filled = [name for name in names if any(map(any, sheets[name]))]
        tables = [name for name in filled if holds_table(sheets[name])] or filled
        if len(tables) > 1:
            cause = f"several sheets: {', '.join(map(quote, tables))}. Choose one with --sheet"
            raise ModelError(Problem(cause, place=source))
        name = (tables or names or [""])[0]
    else:
        known = {str(n): name for n, name in enumerate(names, 1)}
        known |= {name.casefold(): name for name in names}
        name = known.get(str(wanted).casefold(), "")
        if not name:
            raise ModelError(Problem(unknown("sheet", str(wanted), names), place=source))
    columns, size = tabulate(sheets.get(name, ()))
    return Table(source, columns, np.arange(1, size + 1), notes=[f"Sheet {quote(name)}."])


def _padded(lists: Mapping[Any, Any]) -> Mapping[Any, Any]:
    """Lists of unequal lengths, such as failures and suspensions, stand side by side."""
    if not all(np.ndim(each) == 1 for each in lists.values()):
        return lists
    size = max(map(len, lists.values()), default=0)
    return {
        k: each if len(each) == size else [*each, *[None] * (size - len(each))]
        for k, each in lists.items()
    }


def _from_memory(data: Any) -> Table:
    import pandas as pd

    if isinstance(data, bytes | set) or not isinstance(data, Iterable):
        kind = type(data).__name__
        raise ModelError(f"expected a path, a DataFrame, an array or a list, got {kind}")
    if isinstance(data, np.ndarray | pd.Series | pd.DataFrame | Mapping):
        values: Any = data
    else:
        values = list(data)
    try:
        frame = pd.DataFrame(_padded(values) if isinstance(values, Mapping) else values)
    except (ValueError, TypeError) as error:
        raise ModelError(f"the data are not a table: {error}") from None
    if any(name is not None and name not in frame for name in frame.index.names):
        frame = frame.reset_index()
    cells = frame.astype(object).where(frame.notna(), None)
    rows: Iterable[Row] = zip(*(map(as_text, c.tolist()) for _, c in cells.items()), strict=True)
    if len(frame.columns) == 1:
        rows = (row if row[0] else ("nan",) for row in rows)  # a missing value is no blank line
    names = [" ".join(map(str, name)) if isinstance(name, tuple) else name for name in frame]
    header = [list(map(str, names))] if any(isinstance(name, str) for name in names) else []
    columns, size = tabulate(chain(header, rows))
    return Table("data", columns, np.arange(size) + 1 - len(header))
