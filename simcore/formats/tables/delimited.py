"""From the text of a CSV file or a list to its cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

import numpy as np

from simcore.formats.tables.layout import is_value
from simcore.formats.tables.table import Row, Table, tabulate
from simcore.model.errors import ModelError, Problem

_SAMPLE = 200
_SLICE = 1 << 20
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*\n', re.IGNORECASE)
_GROUPS = re.compile(r"\d{1,3}(?: [1-9]\d\d){2,}")
_WITH_COMMA = re.compile(r"[-+<>]?\d[\d\s.]*(?:,\d{3})*,\d+(?:\.\d+)?(?:[eE][-+]?\d+)?\s*[a-z+*]*")


def split_text(text: str, source: str, decimal: str | None, delimiter: str | None = None) -> Table:
    lines = _lines(text)
    if declared := _DECLARED.match(text):
        lines, delimiter = chain(["\n"], islice(lines, 1, None)), declared[1]
    elif delimiter is None:
        delimiter = _delimiter(text, source, decimal)
    extra_lines: dict[int, int] = {}
    if delimiter == " " and '"' not in text[:_SLICE]:
        rows: Iterator[Row] = _split_at_gaps(lines, text[:10_000].split("\n")[:-1])
    else:
        lines = map(str.strip, lines) if delimiter == " " else lines
        rows = _split_at_mark(lines, delimiter, source, extra_lines)
    head = list(islice(rows, _SAMPLE))
    if _has_row_names(head, delimiter, text):
        head[0] = ["", *head[0]]
    columns, size = tabulate(chain(head, rows), most_rows=text.count("\n") + 1)
    heights = np.ones(size + 1, np.int32)
    heights[list(extra_lines)] += np.array(list(extra_lines.values()), np.int32)
    widths = dict(enumerate(map(len, head)))
    return Table(source, columns, np.cumsum(heights[:-1], dtype=np.int32), delimiter, widths=widths)


def _lines(text: str) -> Iterator[str]:
    """A slice at a time, since a StringIO takes four bytes for each letter."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _SLICE) + 1 or len(text)
        yield from io.StringIO(text[start:end])
        start = end


def _split_at_gaps(lines: Iterable[str], head: list[str]) -> Iterator[Row]:
    """Wide gaps part cells that may hold spaces, unless single ones give more even rows."""
    data = [line.strip() for line in head if re.search(r"\d", line)]
    wide, narrow = (len({len(re.split(gap, line)) for line in data}) for gap in (r"\s{2,}", r"\s+"))
    aligned = any(re.search(r"\d {2,}\S", line) for line in head) and not narrow == 1 < wide
    gap = re.compile(r"\s{2,}" if aligned else r"\s+")
    return (gap.split(line.strip()) for line in lines)


def _split_at_mark(
    lines: Iterable[str], delimiter: str, source: str, extra_lines: dict[int, int]
) -> Iterator[Row]:
    """The rows. Those that take several lines are entered in ``extra_lines``, counted from 1."""
    reader = csv.reader(lines, delimiter=delimiter or "\0", skipinitialspace=True, strict=False)
    line = 0
    try:
        for number, row in enumerate(reader, 1):
            line += 1
            if reader.line_num > line:
                _check_quotes(row, delimiter, f"{source}:{line}")
                extra_lines[number], line = reader.line_num - line, reader.line_num
            yield row
    except csv.Error:
        cause = "this cell is too long: a quotation mark may be left open"
        raise ModelError(Problem(cause, place=f"{source}:{line + 1}")) from None


def _check_quotes(row: Row, delimiter: str, place: str) -> None:
    """A quotation mark left open swallows the rows after it."""
    for line in (line for cell in row for line in cell.split("\n")[1:]):
        cells = line.split(delimiter or "\0")
        if len(cells) >= len(row) and any(is_value(cell.strip()) for cell in cells):
            raise ModelError(Problem("a quotation mark is left open", place=place))


def _has_row_names(head: list[Row], delimiter: str, text: str) -> bool:
    """R writes a name before each row, and no header above these names."""
    rows = [row for row in head[1:] if any(row)]
    if not rows or any(len(row) != len(head[0]) + 1 or not row[-1] for row in rows):
        return False
    names = [row[0] for row in rows]
    quoted = text.startswith('"') and f'\n"{names[0]}"' in text[:_SLICE]
    counted = delimiter != "," and names == [str(n + 1) for n in range(len(names))]
    return counted or (quoted and len(set(names)) == len(names))


def _delimiter(text: str, source: str, decimal: str | None) -> str:
    """The mark between cells, or nothing for a list of one value a line."""
    head = re.sub(r'"[^"]*"', "0", text[: _SAMPLE * 1000]).split("\n")[:_SAMPLE]
    lines = [line for line in head if line.strip() and not line.lstrip().startswith("#")]
    data = [line for line in lines if re.search(r"(?:^|[\t;|,])\s*[-+<>]?\d", line)] or lines
    counts = {mark: sum(mark in line for line in data) for mark in ";\t|"}
    best = max(counts, key=counts.__getitem__)
    if counts[best] and 2 * counts[best] >= len(data):
        return best
    if re.search(r'",[\d"]|\d,"', text[: _SAMPLE * 10]):
        return ","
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
        if all(line.endswith((",0", ",1", ",0.0", ",1.0")) for line in with_comma):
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
