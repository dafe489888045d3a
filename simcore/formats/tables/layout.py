"""Telling the rows of data from titles, headers, totals and remarks."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from simcore.formats.tables.dates import is_date
from simcore.formats.tables.numbers import is_amount
from simcore.formats.tables.table import Column, Mask, Row, Table, quote
from simcore.formats.tables.units import unit_named
from simcore.formats.tables.words import TOTAL_STARTS, is_blank, is_total

HeaderScore = Callable[[str], int]
"""How well a reader knows a header: 0 not at all, 1 by some word, 2 for certain."""

_HEAD = 100
_FORMAT = re.compile(
    r"(?i)\W*(?:(?:jj|dd|tt|mm|aa|yy|hh|ss)\W*)+|\W*(?:n[°o]?|nb|€|\$|eur|%|#|f/s)\W*"
)
RULED = re.compile(r"(?:[-=+:| ]*(?:---|===)[-=+:| ]*)?")
_SUM = re.compile(r"(?i)=(?:sum|subtotal|average)\(.*:")
COMMENT = re.compile(r"#(?!\d+$|[A-Z/0]+[!?]?$|#+$)|//")
_REMARK = re.compile(r"[^\W\d]+\W* +\w|\W+$|(?i:fin|end|ende)$|\(?\d+ (?i:rows?|records?)\b")


def is_value(cell: str) -> bool:
    return is_amount(cell.strip("+*<>≤≥ ")) or is_date(cell)


def holds_table(rows: Sequence[Row]) -> bool:
    """Whether a sheet has values under one another, which a page of notes has not."""
    cells = ((n, cell.strip()) for row in rows[:_HEAD] for n, cell in enumerate(row))
    values = Counter((n, is_date(cell)) for n, cell in cells if is_value(cell))
    return max(values.values(), default=0) > 1


def find_table(grid: Table, score: HeaderScore) -> Table:
    """The table within every row of a source."""
    filled = np.flatnonzero(_filled(grid))
    head = [grid.row(index) for index in filled[:_HEAD]]
    top, first = _header_rows(head, score)
    names = _joined(head[top:first]) or [""] * len(grid.columns)
    grid.notes.extend(grid.remark(filled[:top], "above the table, not used"))
    kept = np.zeros(len(grid), bool)
    kept[filled[first:]] = True
    aside = _rows_aside(grid, kept, head[top:first])
    for reason in dict.fromkeys(aside.values()):
        rows = np.array([row for row in aside if aside[row] == reason])
        grid.notes.extend(grid.remark(rows, f"{reason}, not used"))
    kept[list(aside)] = False
    if not kept.any():
        raise grid.error("there are no rows of data")
    start = int(kept.argmax())
    above = np.flatnonzero(np.any([~column.empty[:start] for column in grid.columns], axis=0))
    grid = replace(grid, line_above=int(grid.lines[above[-1]]) if above.size else None)
    columns = []
    for name in names:  # one at a time, so that two whole copies are never held
        columns.append(replace(grid.columns.pop(0).take(kept), header=name))
    last_named = max((column.number for column in columns if column.header), default=0)
    columns = [column for column in columns if not column.empty.all()]
    table = replace(grid, columns=columns, lines=grid.lines[kept])
    cells = table.row(0)
    if len(table) == 1 < len(cells) and sum(map(bool, names)) < 2 and all(map(is_amount, cells)):
        column = Column.of("".join(names), cells, 1)  # a list on one line
        return replace(table, columns=[column], lines=table.lines.repeat(len(cells)))
    if last_named and table.delimiter:
        _check_width(table, max(last_named, grid.widths.get(filled[first - 1], 0)))
    return table


def _filled(grid: Table) -> Mask:
    """The rows that hold something other than a ruled line."""
    filled = np.zeros(len(grid), bool)
    for column in grid.columns:
        ruled = column.worded & ((column.texts < "A") | (column.texts >= "|"))
        ruled[ruled] = [bool(RULED.fullmatch(text)) for text in column.texts[ruled].tolist()]
        filled |= ~ruled[column.codes]
    return filled


def _check_width(table: Table, width: int) -> None:
    cause = "lies beyond the last header: a cell may hold the mark that parts cells"
    for column in table.columns:
        if column.number > width:
            table.refuse_cells(column, ~column.empty, cause)


def _header_rows(head: list[list[str]], score: HeaderScore) -> tuple[int, int]:
    """Where the rows that name the columns begin, and where the data do."""
    widest = max((sum(map(bool, row)) for row in head), default=0)
    best, best_score = None, (0, 0)
    for index, row in enumerate(head):
        cells = list(filter(None, row))
        if COMMENT.match(cells[0]) and cells[0] != "#" and not _names_columns(cells, score):
            continue
        if _is_data(cells, widest, headed=best_score[0] > 1):
            below = (_names_columns(row, score) for row in head[index:])
            if best_score[0] or is_value(cells[0]) or not any(below):
                break
            continue
        if best_score[0] > 1 and _shares_labels(row, head[index + 1 :]):
            break
        units = [cell for cell in cells if not is_blank(cell.strip("()[]"))]
        if best == index - 1 and _are_units(units, head[best], score):
            return best - _continues(head, best, score), index + 1
        if best == index - 1 and _continues(head, index, score):
            best, best_score = index, max(best_score, (2, 0))
        known = (sum(map(bool, map(score, cells))), len(cells))
        if not any(map(is_value, cells)) and (known >= best_score or widest == 1):
            best, best_score = index, known
        is_sure = widest == 1 and best == index and score(cells[0]) > 1
        if is_sure and not any(score("".join(row)) for row in head[index + 1 : index + 2]):
            break
    if best is None:
        return 0, 0
    if best_score[1] > 1 or widest == 1 or best_score[0]:
        return best - _continues(head, best, score), best + 1
    return best + 1, best + 1


def _shares_labels(row: Row, below: list[list[str]]) -> bool:
    """A row of data whose number is missing still has a name or a state that recurs below it."""
    data = (other for other in below if any(map(is_value, other)))
    pairs = (pair for other in data for pair in zip(row, other, strict=True))
    return any(own == other and not is_blank(own) and not unit_named(own) for own, other in pairs)


def _names_columns(row: Row, score: HeaderScore) -> bool:
    return not any(map(is_value, row)) and sum(bool(cell and score(cell)) for cell in row) > 1


def _continues(head: list[list[str]], index: int, score: HeaderScore) -> bool:
    """Whether a row is the lower half of a header, as ``Date`` and ``Time`` are under ``Stop``."""
    if not index:
        return False
    upper, lower = head[index - 1], head[index]
    above, below = list(filter(None, upper)), list(filter(None, lower))
    if any(map(is_value, above + below)) or len(below) < 2 or above[0].endswith(":"):
        return False
    if upper == lower or not any(map(score, below)) + any(map(score, above)):
        return False
    if len(above) == 1:  # a title, unless it stands over some of the columns only
        return upper.index(above[0]) > lower.index(below[0]) and bool(score(above[0]))
    spans = any(a and b in ("", a) for a, b in zip(upper, lower, strict=True))
    return (spans and all(map(score, above[:1]))) or len(set(below)) < len(below)


def _joined(rows: list[list[str]]) -> list[str]:
    """One name for each column. A cell of the upper row stands over the blanks to its right."""
    if len(rows) > 1 and not all(unit_named(c) or _FORMAT.fullmatch(c) for c in rows[1] if c):
        upper, lower = list(rows[0]), rows[1]
        for n in range(1, len(upper)):
            if not upper[n] and lower[n] and lower[n - 1] not in ("", upper[n - 1]):
                upper[n] = upper[n - 1]
        rows = [upper, *rows[1:]]
    return [_name(cells) for cells in zip(*rows, strict=True)]


def _name(cells: Sequence[str]) -> str:
    parts = [cells[0], *(cell for cell in cells[1:] if not is_blank(cell.strip("()[]")))]
    return " ".join(" ".join(dict.fromkeys(parts)).split())


def _are_units(cells: list[str], above: Row, score: HeaderScore) -> bool:
    """Whether a row of units completes a header, rather than being one under a title."""
    if not all(unit_named(cell) or _FORMAT.fullmatch(cell) for cell in cells):
        return False
    names = list(filter(None, above))
    return len(names) > 1 or score(names[0]) > 1 or all(c.startswith(("(", "[")) for c in cells)


def _is_data(cells: list[str], widest: int, *, headed: bool) -> bool:
    if widest == 1:
        # A mistyped or missing first value must not pass for a header.
        return is_value(cells[0]) or bool(re.fullmatch(r"[-+]?\d\S*|=.*|nan|-?inf", cells[0]))
    values = sum(map(is_value, cells))
    if len(cells) == 1 or not values:
        return headed and values > 0
    return headed or is_value(cells[0]) or not (cells[0].endswith(":") or len(cells) < widest)


def _rows_aside(grid: Table, kept: Mask, header: list[list[str]]) -> dict[int, str]:
    suspects = np.zeros(len(grid), bool)
    for place, column in enumerate(grid.columns):
        suspects |= _suspects(column, {row[place] for row in header} - {""}, place == 0)
    rows = np.flatnonzero(suspects & kept).tolist()
    aside = {row: reason for row in rows if (reason := _reason(grid, row, header))}
    if grid.delimiter == "|" and header and not header[-1][0]:  # the title of each printed page
        outside = kept & np.all([column.empty for column in grid.columns[1:]], axis=0)
        aside |= dict.fromkeys(np.flatnonzero(outside).tolist(), "outside the table")
    for row in np.flatnonzero(kept)[::-1]:
        cells = list(filter(None, grid.row(row)))
        if row not in aside and all(map(_SUM.match, cells)):
            aside[row] = "a total"
        if row not in aside:
            if len(cells) != 1 or not _REMARK.match(cells[0]):
                break
            aside[row] = f"the remark {quote(cells[0])}"
    return aside


def _suspects(column: Column, names: set[str], is_first: bool) -> Mask:
    """The rows whose cell in this column is a header or may label a total or a comment."""
    found = column.worded.copy()
    found[found] = [
        text[:4].lower() in TOTAL_STARTS or text.startswith(("#", "//", "*")) or text in names
        for text in column.texts[found].tolist()
    ]
    if is_first:  # as in "Pump 1 Total"
        found |= np.strings.endswith(column.texts, "otal")
    return found[column.codes]


def _reason(grid: Table, index: int, header: list[list[str]]) -> str | None:
    row = grid.row(index)
    cells = list(filter(None, row))
    if row in header:
        return "the header again"
    if COMMENT.match(cells[0]):
        return "a comment"
    name, _, last = cells[0].rpartition(" ")
    if last.lower() == "total" and (grid.columns[0].texts == name).any() and name:
        return "a total"
    starred = grid.delimiter == "|" and not cells[0].strip("*") and "" in row[1:]
    # Further along a row, "Moyenne" is more often a severity than a label.
    labelled = starred or is_total(cells[0]) or any(is_total(c, strictly=True) for c in cells)
    return "a total" if labelled and not any(map(is_date, cells)) else None
