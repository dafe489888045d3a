"""Telling the rows of data from titles, headers, totals and remarks."""

import re
from itertools import compress, zip_longest
from operator import itemgetter

import numpy as np

from simcore.formats.logs import words
from simcore.formats.logs.dates import is_date
from simcore.formats.logs.numbers import is_amount, is_blank
from simcore.formats.logs.table import Column, Grid, Row, Stored, Table, quote, remark
from simcore.model.errors import ModelError, Problem

_HEAD = 100
_ASIDE = re.compile(
    r"\n(?:#|//|tota|sous.?tot|sub.?tot|grand tot|somme|sum|"
    r"moyenne|mean|average|cumul|mt[bt]|.cart|m.dian|min|max)|total"
)
_FORMAT = re.compile(
    r"(?i)\W*(?:(?:jj|dd|mm|aa|yy|hh|ss)\W*)+|\W*(?:n[°o]?|nb|€|\$|eur|%|#|f/s)\W*"
)
_COMMENT = re.compile(r"#(?!\d+$|[A-Z/0]+[!?]?$|#+$)|//")


def is_value(cell: str) -> bool:
    return is_amount(cell.rstrip("+")) or is_date(cell)


def find_table(grid: Grid) -> Table:
    rows, lines = _filled_rows(grid)
    header, first = _header(rows[:_HEAD])
    notes = [*grid.notes, *remark(lines[: first - len(header)], "above the table, not used")]
    names = [" ".join(filter(None, cells)) for cells in zip_longest(*header, fillvalue="")]
    rows, lines = rows[first:], lines[first:]
    if len(names) < 2 and len(rows) == 1 and len(rows[0]) > 1 and all(map(is_amount, rows[0])):
        rows, lines = [(cell,) for cell in rows[0]], lines * len(rows[0])
    columns = _columns(rows)
    aside = _rows_aside(rows, columns, header[0] if header else ())
    for reason in dict.fromkeys(aside.values()):
        skipped = sorted(lines[row] for row in aside if aside[row] == reason)
        notes += remark(skipped, f"{reason}, not used")
    if aside:
        kept = [row not in aside for row in range(len(rows))]
        columns = [list(compress(cells, kept)) for cells in columns]
        lines = list(compress(lines, kept))
    if not lines:
        raise ModelError(Problem("there are no rows of data", place=grid.source))
    named = [
        Column(n + 1, names[n] if n < len(names) else "", cells)
        for n, cells in enumerate(columns)
        if any(cells)
    ]
    table = Table(grid.source, named, np.array(lines), grid.delimiter, notes)
    if header and grid.delimiter:
        _check_width(table, len(names))
    return table


def _check_width(table: Table, width: int) -> None:
    cause = "lies beyond the last header: a cell may hold the mark that parts cells"
    for column in table.columns:
        if column.number > width:
            table.refuse_cells(column, np.array(list(map(bool, column.cells))), cause)


def _trim(cell: str) -> str:
    return cell if type(cell) is Stored else cell.strip().strip("\u200b\ufeff")


def _filled_rows(grid: Grid) -> tuple[list[Row], list[int]]:
    filled = list(map(bool, map(str.strip, map("".join, grid.rows))))
    return list(compress(grid.rows, filled)), grid.lines[np.array(filled, bool)].tolist()


def _columns(rows: list[Row]) -> list[list[str]]:
    width = max(map(len, rows), default=0)
    rows = [row if len(row) == width else row + ("",) * (width - len(row)) for row in rows]
    return [list(map(_trim, map(itemgetter(n), rows))) for n in range(width)]


def _header(head: list[Row]) -> tuple[list[Row], int]:
    """The rows that name the columns, and the position of the first row of data."""
    head = [tuple(map(_trim, row)) for row in head]
    widest = max((sum(map(bool, row)) for row in head), default=0)
    best, best_score = None, (0, 0)
    for index, row in enumerate(head):
        cells = list(filter(None, row))
        if not cells or (_COMMENT.match(cells[0]) and cells[0] != "#"):
            continue
        if _is_data(cells, widest, headed=best_score[0] > 1):
            if best_score[0] or is_value(cells[0]) or not any(map(_names_columns, head[index:])):
                break
            continue
        units = [cell for cell in cells if not is_blank(cell.strip("()[]"))]
        if best == index - 1 and _are_units(units, head[best]):
            return head[index - 1 : index + 1], index + 1
        score = (sum(bool(words.meaning_of(cell)) for cell in cells), len(cells))
        if not any(map(is_value, cells)) and (score >= best_score or widest == 1):
            best, best_score = index, score
        if widest == 1 and best == index and words.meaning_of(cells[0]) == "time":
            following = head[index + 1 : index + 2]
            if not (following and words.meaning_of("".join(following[0]))):
                break
    if best is None:
        return [], 0
    return ([head[best]] if best_score[1] > 1 or widest == 1 or best_score[0] else []), best + 1


def _names_columns(row: Row) -> bool:
    return not any(map(is_value, row)) and sum(bool(words.meaning_of(cell)) for cell in row) > 1


def _are_units(cells: list[str], above: Row) -> bool:
    """Whether a row of units completes a header, rather than being one under a title."""
    if not all(words.unit_named(cell) or _FORMAT.fullmatch(cell) for cell in cells):
        return False
    names = list(filter(None, above))
    headed = len(names) > 1 or words.meaning_of(names[0]) == "time"
    return headed or all(cell.startswith(("(", "[")) for cell in cells)


def _is_data(cells: list[str], widest: int, *, headed: bool) -> bool:
    if widest == 1:
        # A mistyped or missing first value must not pass for a header.
        return is_value(cells[0]) or bool(re.fullmatch(r"[-+]?\d\S*|nan|-?inf", cells[0]))
    values = sum(map(is_value, cells))
    if len(cells) == 1 or not values:
        return headed and values > 0
    return headed or is_value(cells[0]) or not (cells[0].endswith(":") or len(cells) < widest)


def _rows_aside(rows: list[Row], columns: list[list[str]], header: Row) -> dict[int, str]:
    suspects: set[int] = set()
    for cells, name in zip_longest(columns, header[: len(columns)], fillvalue=""):
        if _ASIDE.search("\n" + "\n".join(cells).lower()) or (name and name in cells):
            suspects.update(
                row
                for row, cell in enumerate(cells)
                if (name and cell == name) or _ASIDE.search("\n" + cell.lower())
            )
    names = set(columns[0]) if suspects else set()
    reasons = {row: _reason(rows[row], header, names) for row in sorted(suspects)}
    aside = {row: reason for row, reason in reasons.items() if reason}
    for row in reversed(range(len(rows))):
        filled = [cell for cell in map(_trim, rows[row]) if cell]
        if row in aside:
            continue
        if len(filled) != 1 or not re.match(r"[^\W\d]+\W* +\w|\W+$|(?i:fin|end)$", filled[0]):
            break
        aside[row] = f"the remark {quote(filled[0])}"
    return aside


def _reason(row: Row, header: Row, names: set[str]) -> str | None:
    cells = [cell for cell in map(_trim, row) if cell]
    if cells == list(filter(None, header)):
        return "the header again"
    if _COMMENT.match(cells[0]):
        return "a comment"
    name, _, last = cells[0].rpartition(" ")
    if name and name in names and last.lower() == "total":
        return "a total"
    # Further along a row, "Moyenne" is more often a severity than a label.
    labels = [cells[0], *(cell for cell in cells if re.fullmatch("(?i)tota(l|ls|ux) ?:?", cell))]
    return "a total" if any(map(words.is_total, labels)) and not any(map(is_date, cells)) else None
