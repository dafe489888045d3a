"""The values of a sheet's rows, and messages that point at its cells."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any, NamedTuple

from simcore.formats.equipment.cells import Cells, NoUnitError
from simcore.formats.equipment.fields import FIELDS, SETTINGS
from simcore.formats.equipment.grids import Grid, letters
from simcore.formats.equipment.words import could_change_answer, sense_of
from simcore.formats.tables.table import quote
from simcore.formats.tables.workbooks import NoValue
from simcore.model.errors import ModelError, Problem

DASHES = ("-", "--", "–", "—", "n/a", "n.a.")
_NO_FIGURE = ("na", "nan", "null", "/")
_DITTOS = ('"', "''", "〃", "”", "»")
_MOST_PROBLEMS = 1000


class Header(NamedTuple):
    column: int
    text: str
    unit: str = ""


@dataclass
class Sheet:
    """One of the sheets of ``FIELDS``, as found in a grid."""

    kind: str
    grid: Grid
    header_row: int
    headers: dict[str, Header]
    """The columns that are used, by their titles."""
    others: list[Header]
    rows: list[int]
    warnings: list[Problem] = field(default_factory=list)
    setting_rows: Sequence[int] = ()
    """Where settings stand one to a row, and the grid has been turned, the row of each."""
    value_column: int = 1

    def cell(self, row: int, title: str) -> str:
        header = self.headers.get(title)
        return self.grid.rows[row][header.column] if header else ""

    def place(self, row: int | None, header: Header | None) -> str:
        if header is None:
            return self.grid.place(None if self.setting_rows else row)
        if self.setting_rows:
            above = f"{self.grid.place()}, row {self.setting_rows[header.column]}"
            return f"{above}, {self.grid.column(self.value_column, header.text)}"
        return self.grid.place(row, header.column, header.text)

    def problem(self, row: int | None, title: str | None, cause: str) -> Problem:
        return Problem(cause, place=self.place(row, self.headers.get(title or "")))

    def error(self, row: int | None, title: str | None, cause: str) -> ModelError:
        return ModelError(self.problem(row, title, cause))

    def warn(self, rows: Sequence[int], title: str | None, cause: str) -> None:
        """One warning for all these rows, if there are any."""
        more = f" (and {len(rows) - 1:,} more row{'s' * (len(rows) > 2)})" if rows[1:] else ""
        self.warnings += [self.problem(row, title, cause + more) for row in rows[:1]]

    def records(self, cells: Cells, titles: Sequence[str] = ()) -> dict[int, dict[str, Any]]:
        """The values of each row by title. An empty cell has no entry, and a dash is None."""
        records: dict[int, dict[str, Any]] = {row: {} for row in self.rows}
        faults = [
            fault
            for title in titles or FIELDS[self.kind]
            if title in self.headers
            for fault in self._read_column(title, cells, records)
        ]
        if faults:
            faults.sort(key=lambda fault: fault[0])
            raise ModelError(*(self.problem(*fault) for fault in faults[:_MOST_PROBLEMS]))
        return records

    def _read_column(
        self, title: str, cells: Cells, records: dict[int, dict[str, Any]]
    ) -> Iterator[tuple[int, str, str]]:
        (column, _, unit), kind = self.headers[title], FIELDS[self.kind][title].kind
        read, above, is_header_blamed = getattr(cells, kind), "", False
        known: dict[tuple[type, str], Any] = {}
        for row, record in records.items():
            cell = self.grid.rows[row][column]
            if not cell:
                continue
            if cell in _DITTOS or (cell.isalpha() and sense_of(cell) == "same"):
                cell = above or cell
            above = cell
            try:
                if (key := (type(cell), cell)) not in known:
                    _check_has_value(cell)
                    known[key] = None if is_nothing(cell, kind) else read(cell, unit)
                record[title] = known[key]
            except OverflowError:
                yield row, title, f"{quote(cell)} is too large in that unit"
            except ValueError as error:
                if not (is_header_blamed and isinstance(error, NoUnitError)):
                    yield row, title, f"{quote(cell)} {error}"
                is_header_blamed |= isinstance(error, NoUnitError)

    def unused(self) -> Iterator[Problem]:
        """The columns that hold something and are not read."""
        noun = "setting" if self.kind == SETTINGS else "column"
        idle = []
        for header in self.others:
            if not any(self.grid.rows[row][header.column] for row in self.rows):
                continue
            absent = [title for title in FIELDS[self.kind] if title not in self.headers]
            near = get_close_matches(header.text.partition("(")[0].strip(), absent, cutoff=0.75)
            hint = f" Did you mean '{near[0]}'?" if near else ""
            if hint or could_change_answer(header.text):
                cause = f"this {noun} is NOT USED, and what it holds may change the answer.{hint}"
                yield Problem(cause, place=self.place(None, header))
            else:
                idle.append(quote(header.text) if header.text else letters(header.column))
        if idle:
            subject = f"{noun}s {', '.join(idle)} are" if idle[1:] else f"{noun} {idle[0]} is"
            yield Problem(f"the {subject} not used", place=self.grid.place())


def is_nothing(cell: str, kind: str) -> bool:
    """Whether a cell says that there is none."""
    if cell.lower() in DASHES:
        return True
    if kind in ("name", "text") or cell[0].isdigit():
        return False
    return cell.lower() in _NO_FIGURE or sense_of(cell) == "none"


def _check_has_value(cell: str) -> None:
    if type(cell) is NoValue and cell.startswith("="):
        raise ValueError("is a formula with no stored value. Open the workbook and save it again")
    if type(cell) is NoValue:
        raise ValueError("is the error of a formula")
