"""From rows of values to an .xlsx workbook, in which text stays text."""

import io
import math
import numbers
import re
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from itertools import zip_longest
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter

from simcore.formats.formula_guard import FORMULA_STARTS
from simcore.model.errors import ModelError

Rows = Iterable[Sequence[object]]

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_TITLE = 1_048_576, 16_384, 31
_NARROWEST, _WIDEST, _NUMBER_WIDTH, _ROWS_MEASURED = 8, 60, 12, 1000
_NOT_IN_TITLES = re.compile(r"[\x00-\x1f\\/*?:\[\]]|^'|'$")
# What XML cannot hold is written _x001B_, and so is the start of any text that looks like that.
_ESCAPED = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_LEFT = Alignment(horizontal="left")
_NO_DATE = datetime(1980, 1, 1)


def workbook_of(
    sheets: Mapping[str, Rows],
    notes: Mapping[str, Mapping[str, str]] | None = None,
    *,
    flush_left: bool = False,
) -> bytes:
    """The first row of each sheet is its header. The same rows always give the same bytes.

    None and NaN are empty cells. ``notes`` has, for a sheet, the comment on each of its headers.
    ``flush_left`` lines numbers up with text, for columns that hold both 24 and "3 d".
    """
    book = Workbook(write_only=True)
    tables = {name: list(rows) for name, rows in sheets.items()}
    for name, rows in tables.items():
        if len(rows) > _MOST_ROWS or max(map(len, rows), default=0) > _MOST_COLUMNS:
            raise ModelError(f"the table '{name}' is too large for a sheet of a workbook")
    for name, rows in tables.items():
        sheet = book.create_sheet(_title(name, book.sheetnames))
        _lay_out(sheet, rows)
        for row in rows[:1]:
            sheet.append([_header(sheet, text, (notes or {}).get(name, {})) for text in row])
        for row in rows[1:]:
            cells = [_cell(sheet, value) for value in row]
            for cell in cells if flush_left else ():
                if cell is not None and cell.data_type == "n":
                    cell.alignment = _LEFT
            sheet.append(cells)
    return _undated(book)


def _title(name: str, taken: list[str]) -> str:
    title = stem = _NOT_IN_TITLES.sub(" ", name[:_LONGEST_TITLE]).strip() or "Sheet"
    number = 1
    while title.casefold() in map(str.casefold, taken):
        number += 1
        title = f"{stem[: _LONGEST_TITLE - len(str(number)) - 1]} {number}"
    return title


def _lay_out(sheet: Any, rows: list[Sequence[object]]) -> None:
    sheet.freeze_panes = "A2"
    for number, cells in enumerate(zip_longest(*rows[:_ROWS_MEASURED], fillvalue=""), 1):
        longest = max(
            len(cell) if isinstance(cell, str) else min(len(str(cell)), _NUMBER_WIDTH)
            for cell in cells
        )
        width = min(max(1.1 * longest + 2, _NARROWEST), _WIDEST)
        sheet.column_dimensions[get_column_letter(number)].width = width


def _header(sheet: Any, text: object, notes: Mapping[str, str]) -> Any:
    cell = _cell(sheet, "" if text is None else text)
    cell.font, cell.fill = Font("Calibri", 11, bold=True), PatternFill("solid", fgColor="DDE5EE")
    if note := notes.get(str(text)):
        cell.comment = Comment(note, "simcore", height=60 + len(note) // 2, width=340)
    return cell


def _cell(sheet: Any, value: object) -> Any:
    if value is None or (isinstance(value, numbers.Real) and math.isnan(value)):
        return None
    if isinstance(value, bool | numbers.Integral):
        return WriteOnlyCell(sheet, value if isinstance(value, bool) else int(value))
    if isinstance(value, numbers.Real) and math.isfinite(value):
        # Given a float, openpyxl would write 16 digits, which is one too few.
        cell = WriteOnlyCell(sheet, repr(float(value)).removesuffix(".0"))
        cell.data_type = "n"
        return cell
    text = _ESCAPED.sub(lambda found: f"_x{ord(found[0]):04X}_", str(value))
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "s"
    if text.startswith(FORMULA_STARTS):
        cell.quotePrefix = True  # It then stays text when the cell is edited.
    return cell


def _undated(book: Workbook) -> bytes:
    book.properties.creator = "simcore"
    book.properties.created = book.properties.modified = _NO_DATE
    dated, undated = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(dated, "w")).save()
    with zipfile.ZipFile(dated) as parts, zipfile.ZipFile(undated, "w") as archive:
        for name in parts.namelist():
            archive.writestr(zipfile.ZipInfo(name), parts.read(name), zipfile.ZIP_DEFLATED)
    return undated.getvalue()
