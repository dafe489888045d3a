"""A demand's values from a table. Each row is a step, so none may be lost or added unnoticed."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from simcore.formats.demand_file import headers
from simcore.formats.demand_file.entry import DemandFile
from simcore.formats.demand_file.times import Spacing, holds_times, spacing_of
from simcore.formats.tables import Column, Table, read_table
from simcore.formats.tables.dates import is_clock
from simcore.formats.tables.layout import is_value
from simcore.formats.tables.numbers import Numbers, is_amount
from simcore.formats.tables.table import Floats, quote
from simcore.formats.tables.units import unit_named
from simcore.formats.tables.words import fold, is_blank
from simcore.model import limits
from simcore.model.errors import ModelError, Problem, listing

# The reader of tables speaks of the options of a command, and here they are keys.
_REWORDED = {
    "Pass --decimal , or --decimal .": """Give the demand 'decimal: ","' or 'decimal: "."'""",
    "--sheet": "the key 'sheet'",
    " or a duration": "",
}
_FEWEST_UNDER_A_TOTAL = 4
_EACH_STEP = "Each row is one step, and needs a value"


def read_values(
    path: Path, entry: DemandFile, time_unit: str, flow_unit: object
) -> tuple[list[float], Spacing | None, list[Problem]]:
    """The values, the spacing of any times beside them, and warnings."""
    try:
        table = _table(path, entry)
        column = _chosen(table, entry.column)
        values = _numbers(table, column, entry.decimal, str(flow_unit))
        times = [other for other in table.columns if other is not column and holds_times(other)]
        spacing, warnings = spacing_of(table, times)
        warnings += _on_layout(table, column, has_times=bool(times))
    except ModelError as error:
        raise ModelError(*map(_reworded, error.problems)) from None
    step_unit = (unit_named(time_unit) or "") if entry.step == 1 else ""
    if other := headers.other_unit(column.header, str(flow_unit), step_unit):
        own = f"the flow_unit, {flow_unit}" if flow_unit else "the model"
        cause = f"{column} is in {other} than {own}, and nothing is converted"
        warnings.append(Problem(cause, place=table.source))
    return values.tolist(), spacing, warnings


def _reworded(problem: Problem) -> Problem:
    cause = problem.cause
    for old, new in _REWORDED.items():
        cause = cause.replace(old, new)
    return replace(problem, cause=cause)


def _table(path: Path, entry: DemandFile) -> Table:
    score = partial(headers.score, wanted=entry.column)
    table = read_table(path, score, sheet=entry.sheet, decimal=entry.decimal)
    if len(table) > 1 and _starts_with_header(table):
        names = table.row(0)
        table = replace(table.take(np.arange(1, len(table))), line_above=int(table.lines[0]))
        table.columns[:] = [
            replace(column, header=f"{column.header} ({name})" if column.header else name)
            if name
            else column
            for column, name in zip(table.columns, names, strict=True)
        ]
    if len(table) > limits.DEMAND_STEPS:
        cause = f"{len(table):,} rows, and the limit is {limits.DEMAND_STEPS:,}"
        table.refuse(np.array([limits.DEMAND_STEPS]), lambda _: cause)
    return table


def _starts_with_header(table: Table) -> bool:
    """A row of units, or a header such as ``hour,2024,2025``, passes for data at first."""
    first = table.row(0)
    if any(column.header for column in table.columns):
        return any(map(headers.is_flow_unit, first)) and not any(map(is_value, first))
    return any(
        column.mostly(is_value) and not (is_value(cell) or is_blank(cell) or is_clock(cell))
        for column, cell in zip(table.columns[:-1], first, strict=False)
    )


def _chosen(table: Table, name: str | None) -> Column:
    if name is not None:
        alike = [c for c in table.columns if fold(headers.without_unit(c.header)) == fold(name)]
        if len([column for column in table.columns if column.header == name]) > 1:
            raise table.error(f"several columns are named {quote(name)}. Give its number instead")
        try:
            return table.column(name)
        except ModelError:
            if len(alike) == 1:
                return alike[0]
            if any(column.header for column in table.columns):
                raise
            cause = f"no header names the columns. Leave out {quote(name)}, or give its number"
            raise table.error(cause) from None
    if all(map(holds_times, table.columns)):
        raise table.error("there are times, and no demand beside them")
    if len(table.columns) == 1:
        return table.columns[0]
    numeric = [c for c in table.columns if c.mostly(_starts_as_number) and not holds_times(c)]
    if len(numeric) > 1:
        _refuse_stray_cells(table)
        numeric = [column for column in numeric if not _counts_rows(column)] or numeric
    if len(numeric) == 1:
        return numeric[0]
    names = listing([column.header or str(column.number) for column in numeric or table.columns])
    cause = "several columns hold numbers" if numeric else "no column plainly holds the demand"
    raise table.error(f"{cause}. Choose one with 'column': {names}")


def _starts_as_number(cell: str) -> bool:
    return is_amount(cell) or is_amount(headers.without_unit(cell).strip())


def _counts_rows(column: Column) -> bool:
    if column.header or column[0] not in ("0", "1"):
        return False
    counted = np.arange(len(column.codes)) + int(column[0])
    return bool((column.texts[column.codes] == counted.astype("T")).all())


def _refuse_stray_cells(table: Table) -> None:
    """With no header to give the width, a row that is longer than most is the only sign."""
    last = table.columns[-1]
    if table.delimiter and not any(c.header for c in table.columns) and last.empty.mean() > 0.5:
        table.refuse_cells(last, ~last.empty, "makes this row longer than the others")


def _numbers(table: Table, column: Column, decimal: str | None, flow_unit: str) -> Floats:
    table.refuse_formulas(column)
    _refuse_stray_cells(table)
    if flow_unit and np.strings.endswith(column.texts, flow_unit).any():
        column = column.rewritten(lambda cell: cell.removesuffix(flow_unit).strip() or cell)
    table.refuse_cells(column, column.blank, f"is no number. {_EACH_STEP}")
    numbers = Numbers(table, decimal, [c for c in table.columns if not holds_times(c)] or [column])
    values, unit = numbers.amounts(column)
    if unit is not None:
        is_time = column.where(lambda cell: ":" in cell or cell.lower().strip("0123456789.,e+- "))
        table.refuse_cells(column, is_time, "is not a number")
    if numbers.mark is None and (mark := _prevailing_mark(column)):
        # Among points, "15,30" is more likely two cells than a number.
        Numbers(table, mark, [column]).amounts(column)
    table.refuse_cells(column, values > limits.LARGEST_NUMBER, "is too large")
    if not values.any():
        raise table.error("the demand is zero all the time")
    *others, last = values.tolist()
    is_sum = math.isclose(last, math.fsum(others), rel_tol=1e-4) and last > max(others, default=0)
    if is_sum and np.count_nonzero(others) >= _FEWEST_UNDER_A_TOTAL:
        is_last = np.arange(len(table)) == len(others)
        table.refuse_cells(column, is_last, "is the total of the rows above. Remove this row")
    return values


def _prevailing_mark(column: Column) -> str | None:
    """Only where both are used."""
    typed = column.texts[~column.stored]
    counts = Counter({mark: int((np.strings.find(typed, mark) >= 0).sum()) for mark in ".,"})
    return counts.most_common(1)[0][0] if all(counts.values()) else None


def _on_layout(table: Table, column: Column, *, has_times: bool) -> Iterator[Problem]:
    """The rows that are left out, or may have lost a cell."""
    is_sure = len(table.columns) > 1 or headers.score(column.header, None)
    notes = [note for note in table.notes if note.startswith("Row")]
    aside = [note for note in notes if "above the table" not in note]
    if aside or not is_sure:
        yield from (Problem(note.rstrip("."), place=table.source) for note in notes)
    lines = table.lines
    if table.line_above and column.header and len(table.columns) == 1 and len(set(lines)) > 1:
        lines = np.append(table.line_above, lines)
    skips = np.diff(lines)
    # A file may have an empty line after every row.
    if (
        not has_times
        and skips.size
        and (skipped := np.flatnonzero(skips > max(np.diff(table.lines).min(initial=2), 1))).size
    ):
        place = f"{table.source}:{lines[skipped[0]] + 1}"
        if len(table.columns) == 1 and not aside:
            raise ModelError(Problem(f"the row is empty. {_EACH_STEP}", place=place))
        if not aside:
            yield Problem("the row is empty, and is not taken for a step", place=place)
    last = table.columns[-1]
    if table.delimiter and last is not column and last.mostly(is_amount) and last.empty.any():
        row = table.lines[last.empty.argmax()]
        if last.empty.mean() < 0.5:
            cause = f"the row ends before {last}. If a cell is missing, the demand may be another's"
            yield Problem(cause, place=f"{table.source}:{row}")
