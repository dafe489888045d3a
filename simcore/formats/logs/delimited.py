"""From the text of a CSV file or a list to its rows."""

import csv
import io
import re

import numpy as np

from simcore.formats.logs.layout import is_value
from simcore.formats.logs.table import Grid, Row
from simcore.model.errors import ModelError, Problem

_SAMPLE = 200
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*\n', re.IGNORECASE)
_GROUPS = re.compile(r"\d{1,3}(?: [1-9]\d\d){2,}")
_WITH_COMMA = re.compile(r"[-+]?\d[\d\s.]*(?:,\d{3})*,\d+(?:\.\d+)?(?:[eE][-+]?\d+)?\s*[a-z+]*")


def split_text(text: str, source: str, decimal: str | None) -> Grid:
    if declared := _DECLARED.match(text):
        text, delimiter = text[declared.end() - 1 :], declared[1]
    else:
        delimiter = _delimiter(text, source, decimal)
    if delimiter == " ":
        gap = r"\s{2,}" if re.search(r"\d {2,}\S", text[:10_000]) else r"\s+"
        rows = [tuple(re.split(gap, line.strip())) for line in text.split("\n")]
        return Grid(source, rows, np.arange(1, len(rows) + 1), delimiter)
    reader = csv.reader(
        io.StringIO(text), delimiter=delimiter or "\0", skipinitialspace=True, strict=False
    )
    ends = [0]
    rows = []
    try:
        for row in reader:
            rows.append(tuple(row))
            ends.append(reader.line_num)
    except csv.Error:
        cause = "this cell is too long: a quotation mark may be left open"
        raise ModelError(Problem(cause, place=f"{source}:{ends[-1] + 1}")) from None
    for index in np.flatnonzero(np.diff(ends) > 1):
        _check_quotes(rows[index], delimiter, f"{source}:{ends[index] + 1}")
    return Grid(source, rows, np.array(ends[:-1], np.intp) + 1, delimiter)


def _check_quotes(row: Row, delimiter: str, place: str) -> None:
    """A quotation mark left open swallows the rows after it."""
    for line in (line for cell in row for line in cell.split("\n")[1:]):
        cells = line.split(delimiter or "\0")
        if len(cells) >= len(row) and any(is_value(cell.strip()) for cell in cells):
            raise ModelError(Problem("a quotation mark is left open", place=place))


def _delimiter(text: str, source: str, decimal: str | None) -> str:
    """The mark between cells, or nothing for a list of one value a line."""
    head = re.sub(r'"[^"]*"', "0", text[: _SAMPLE * 1000]).split("\n")[:_SAMPLE]
    lines = [line for line in head if line.strip() and not line.lstrip().startswith("#")]
    data = [line for line in lines if re.search(r"(?:^|[\t;|,])\s*[-+]?\d", line)] or lines
    counts = {mark: sum(mark in line for line in data) for mark in ";\t|"}
    best = max(counts, key=counts.__getitem__)
    if counts[best] and 2 * counts[best] >= len(data):
        return best
    with_comma = [line.strip() for line in data if "," in line]
    if with_comma:
        above = lines[: lines.index(data[0])]
        if any("," in re.sub(r"\(.*?\)", "", line) for line in above[-1:]):
            return ","
        if not all(map(_WITH_COMMA.fullmatch, with_comma)):
            return ","
        if above or len(with_comma) < len(data) or decimal == ",":
            return ""
        if decimal == ".":
            return "" if all(re.search(r",\d{3}\b", line) for line in with_comma) else ","
        if any(re.search(r"\.\d*,", line) for line in with_comma):
            return ","
        if all(line.endswith((",0", ",1")) for line in with_comma):
            cause = f"'{with_comma[0]}' may be one number or two. Pass --decimal , or --decimal ."
            raise ModelError(Problem(cause, place=source))
        return ""
    if lines and all(_GROUPS.fullmatch(line.strip()) for line in lines):
        if len(lines) == 1:
            return " "
        cause = f"'{lines[0]}' may be one number or several. Write one a line, under a header"
        raise ModelError(Problem(cause, place=source))
    spaced = sum(len(line.split()) > 1 and not is_value(line.strip()) for line in data)
    return " " if 2 * spaced > len(data) else ""
