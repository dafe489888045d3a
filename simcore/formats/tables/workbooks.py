"""The sheets of .xlsx, .xls and .ods workbooks, and of the web pages that pass for them."""

import email
import email.policy
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from html.parser import HTMLParser
from xml.etree import ElementTree

from simcore.formats.tables.table import Stored
from simcore.model.errors import ModelError, Problem

Sheets = dict[str, list[list[str]]]
Cell = tuple[str, int, int, str]
"""A sheet's name, a row and a column counted from 0, and a text."""

WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DAY_ZERO = datetime(1899, 12, 31)
_NO_VALUE = re.compile(rb'(?:</f>|<f [^>]*/>)\s*(?:<v\s*/>|<v></v>)?\s*</c>| t="e"')
ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_MARKUP = re.compile(r"\s*(?:<[!?a-z]|mime-version:)", re.IGNORECASE)
_WIDEST_SPAN = 1000


class NoValue(str):
    """An error such as #REF!, or a formula that was never worked out."""

    __slots__ = ()


def as_text(value: object) -> str:
    if isinstance(value, str):
        return str(value)
    if isinstance(value, float):
        return Stored(str(value).removesuffix(".0"))
    if type(value) is datetime and value.year == 1900 and value.month < 3 and not value.tzinfo:
        value -= _DAY_ZERO  # a duration of over a day, shown as a time of day
    if isinstance(value, timedelta):
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        sign = "-" if value < timedelta(0) else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(value, time):
        return value.isoformat()
    return "" if value is None else str(value)


def read_sheets(content: bytes, source: str, *, repeat_amounts: bool = False) -> Sheets:
    """With ``repeat_amounts``, a merged number holds for each of its rows, as merged text does."""
    from python_calamine import CalamineWorkbook, PasswordError

    sheets: Sheets = {}
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name)
            sheets[name] = [list(map(as_text, row)) for row in sheet.to_python(False)]
            for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
                fill_down(sheets[name], top, bottom, left, repeat_amounts)
        for name, row, column, text in _cells_with_no_value(content):
            _put(sheets[name], row, column, NoValue(text))
    except PasswordError:
        cause = "this workbook is locked. Save it with no password"
        raise ModelError(Problem(cause, place=source)) from None
    except Exception as error:  # a damaged archive fails in any number of ways
        cause = "this is not a readable workbook. Save it as .xlsx or .csv"
        raise ModelError(Problem(cause, place=source)) from error
    return sheets


def _put(rows: list[list[str]], row: int, column: int, text: str) -> None:
    rows.extend([] for _ in range(row + 1 - len(rows)))
    rows[row].extend([""] * (column + 1 - len(rows[row])))
    rows[row][column] = text


def fill_down(rows: list[list[str]], top: int, bottom: int, column: int, amounts: bool) -> None:
    """A merged name or date holds for each of its rows. An amount must not count twice."""
    text = rows[top][column] if top < len(rows) and column < len(rows[top]) else ""
    if amounts or not re.fullmatch(r"\d*(?:[.,]\d*)?", text):
        for row in range(top + 1, min(bottom + 1, len(rows))):
            _put(rows, row, column, text)


def _cells_with_no_value(content: bytes) -> Iterator[Cell]:
    """Errors, and formulas that were never worked out, which would otherwise pass for blanks."""
    if not zipfile.is_zipfile(io.BytesIO(content)) or not content.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = [name for name in archive.namelist() if re.match(r"xl/worksheets/.*xml$", name)]
        if any(_NO_VALUE.search(archive.read(name)) for name in parts):
            yield from _xlsx_formulas(content)
        elif "content.xml" in archive.namelist():
            yield from _ods_formulas(archive.read("content.xml"))


def _xlsx_formulas(content: bytes) -> Iterator[Cell]:
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # of styles that it does not keep
        values, formulas = (
            openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=stored)
            for stored in (True, False)
        )
        for sheet, written in zip(values.worksheets, formulas.worksheets, strict=True):
            sheet.reset_dimensions()
            written.reset_dimensions()
            for row, (cells, texts) in enumerate(zip(sheet.rows, written.values, strict=True)):
                for column, (cell, text) in enumerate(zip(cells, texts, strict=True)):
                    if cell.data_type == "e":
                        yield sheet.title, row, column, str(cell.value)
                    elif cell.value is None and text is not None and cell.data_type == "n":
                        yield sheet.title, row, column, str(getattr(text, "text", text))


def _ods_formulas(document: bytes) -> Iterator[Cell]:
    if b":formula=" not in document:
        return
    for sheet in ElementTree.fromstring(document).iter(f"{ODS_TABLE}table"):
        row = 0
        for cells in sheet.iter(f"{ODS_TABLE}table-row"):
            column = 0
            for cell in cells:
                formula = cell.get(f"{ODS_TABLE}formula")
                if formula and not len(cell) and not any("value" in key for key in cell.attrib):
                    text = "=" + formula.partition("=")[2]
                    yield sheet.get(f"{ODS_TABLE}name", ""), row, column, text
                column += int(cell.get(f"{ODS_TABLE}number-columns-repeated", 1))
            row += int(cells.get(f"{ODS_TABLE}number-rows-repeated", 1))


def is_markup(text: str) -> bool:
    return bool(_MARKUP.match(text) and re.search(r"<(?:ss:)?table\b", text, re.IGNORECASE))


def markup_sheets(text: str, *, repeat_amounts: bool = False) -> Sheets:
    """The tables of HTML, of a web archive or of Excel's XML of 2003."""
    if not text.lstrip().startswith("<"):
        archive = email.message_from_bytes(text.lstrip().encode(), policy=email.policy.default)
        pages = (part for part in archive.walk() if part.get_content_type() == "text/html")
        text = "".join(page.get_content() for page in pages)
    parser = _Tables()
    parser.feed(text)
    parser.close()
    for rows, top, bottom, column in parser.merged:
        fill_down(rows, top, bottom, column, repeat_amounts)
    return {
        name: [
            [cell if type(cell) is Stored else " ".join(cell.split()) for cell in r] for r in rows
        ]
        for name, rows in parser.sheets.items()
    }


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.sheets: Sheets = {}
        self.merged: list[tuple[list[list[str]], int, int, int]] = []
        self.name = ""
        self.open: list[list[list[str]]] = []
        self.covered: set[tuple[int, int, int]] = set()
        self.column: int | None = None
        self.is_number = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.removeprefix("ss:")
        given = {key.removeprefix("ss:"): value or "" for key, value in attrs}
        if tag == "worksheet":
            self.name = given.get("name", "")
        elif tag == "table":
            self.open.append(self.sheets.setdefault(self.name or str(len(self.sheets) + 1), []))
            self.column = None
        elif tag in ("tr", "row") and self.open:
            self.open[-1].append([])
            self.column = None
        elif tag in ("td", "th", "cell") and self.open and self.open[-1]:
            self._begin_cell(
                {k: min(int(v), _WIDEST_SPAN) for k, v in given.items() if v.isdecimal()}
            )
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")
        self.is_number = given.get("type") == "Number"

    def _begin_cell(self, spans: dict[str, int]) -> None:
        rows = self.open[-1]
        row, column = len(rows) - 1, max(len(rows[-1]), spans.get("index", 1) - 1)
        while (id(rows), row, column) in self.covered:
            column += 1
        width = max(spans.get("colspan", 1), spans.get("mergeacross", 0) + 1)
        height = max(spans.get("rowspan", 1), spans.get("mergedown", 0) + 1)
        _put(rows, row, column + width - 1, "")
        if height > 1:
            self.merged.append((rows, row, row + height - 1, column))
            self.covered |= {
                (id(rows), row + down, column + across)
                for down in range(1, height)
                for across in range(width)
            }
        self.column = column

    def handle_endtag(self, tag: str) -> None:
        if tag.removeprefix("ss:") in ("td", "th", "cell", "table"):
            self.column = None
        if tag.removeprefix("ss:") == "table" and self.open:
            self.open.pop()

    def handle_data(self, data: str) -> None:
        if self.column is not None and data.strip("\n"):
            cells = self.open[-1][-1]
            text = (cells[self.column] + data).removeprefix("1899-12-31T")
            cells[self.column] = Stored(text.strip()) if self.is_number else text
