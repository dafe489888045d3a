"""What an .xlsx or .ods workbook shows and its values do not: percentages, and what is hidden."""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, ParseError, fromstring

from simcore.formats.tables.workbooks import ODS_TABLE

_PERCENT_FORMATS = ("9", "10")
_LITERALS = re.compile(r'"[^"]*"|\\.')
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row [^>]*hidden="[1t]')
_ODS_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_ODS_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_LONGEST_RUN = 100_000


@dataclass
class Appearance:
    """That of one sheet. Rows and columns are counted from 0."""

    is_hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    percentages: list[tuple[int, int]] = field(default_factory=list)
    """The cells that show 0.7 as 70%."""
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    """The top, the bottom and the column of the merged cells that ``read_sheets`` does not see."""


def appearances(content: bytes) -> dict[str, Appearance]:
    """By the name of each sheet. Of the binary formats, nothing is known."""
    found: dict[str, Appearance] = defaultdict(Appearance)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if "content.xml" in archive.namelist():
                _read_ods(fromstring(archive.read("content.xml")), found)
            else:
                _read_xlsx(archive, found)
    except (zipfile.BadZipFile, KeyError, ParseError, ValueError):
        found.clear()
    return found


def _read_xlsx(archive: zipfile.ZipFile, found: dict[str, Appearance]) -> None:
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    parts = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
    has_styles = "xl/styles.xml" in archive.namelist()
    styles = _percent_styles(fromstring(archive.read("xl/styles.xml"))) if has_styles else set()
    for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        appearance = found[sheet.attrib["name"]]
        appearance.is_hidden = sheet.get("state", "visible") != "visible"
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        document = archive.read(parts[link].lstrip("/"))
        if styles or _HIDDEN_ROW.search(document):
            _read_rows(fromstring(document), styles, appearance)


def _percent_styles(styles: Element) -> set[str]:
    formats = {
        one.get("numFmtId")
        for one in styles.iterfind("{*}numFmts/{*}numFmt")
        if "%" in _LITERALS.sub("", one.get("formatCode", ""))
    }.union(_PERCENT_FORMATS)
    used = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(number) for number, style in used if style.get("numFmtId") in formats}


def _read_rows(sheet: Element, styles: set[str], appearance: Appearance) -> None:
    number = 0
    for row in sheet.iterfind("{*}sheetData/{*}row"):
        number = int(row.get("r", number + 1))
        if row.get("hidden") in ("1", "true"):
            appearance.hidden_rows.add(number - 1)
        for place, cell in enumerate(row):
            if cell.get("s") in styles:
                letters = cell.get("r", "").rstrip("0123456789")
                column = sum(26**n * (ord(c) - 64) for n, c in enumerate(reversed(letters)))
                appearance.percentages.append((number - 1, column - 1 if letters else place))


def _read_ods(document: Element, found: dict[str, Appearance]) -> None:
    hidden = {
        style.get(f"{_ODS_STYLE}name")
        for style in document.iter(f"{_ODS_STYLE}style")
        if any(part.get(f"{ODS_TABLE}display") == "false" for part in style)
    }
    for sheet in document.iter(f"{ODS_TABLE}table"):
        appearance, top = found[sheet.get(f"{ODS_TABLE}name", "")], 0
        appearance.is_hidden = sheet.get(f"{ODS_TABLE}style-name") in hidden
        for cells in sheet.iter(f"{ODS_TABLE}table-row"):
            rows, left = _run(cells, "rows-repeated", top), 0
            if cells.get(f"{ODS_TABLE}visibility", "visible") != "visible":
                appearance.hidden_rows.update(rows)
            for cell in cells:
                columns = _run(cell, "columns-repeated", left)
                if cell.get(_ODS_TYPE) == "percentage":
                    appearance.percentages += [(row, column) for row in rows for column in columns]
                if len(span := _run(cell, "rows-spanned", top)) > 1:
                    appearance.merged.append((top, span[-1], left))
                left = columns.stop
            top = rows.stop


def _run(element: Element, kind: str, start: int) -> range:
    size = int(element.get(f"{ODS_TABLE}number-{kind}", 1))
    return range(start, start + min(size, _LONGEST_RUN))
