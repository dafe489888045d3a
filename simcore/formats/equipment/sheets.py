"""A sheet's header, and the values of its rows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any, NamedTuple

from simcore.formats.equipment.cells import Cells, NoUnitError, is_unit
from simcore.formats.equipment.fields import EQUIPMENT, FIELDS, SETTINGS, TEXT_KINDS
from simcore.formats.equipment.grids import HEAD, Grid, letters
from simcore.formats.equipment.words import could_change_answer, meanings_of, sense_of
from simcore.formats.tables.layout import COMMENT, RULED, is_value
from simcore.formats.tables.table import Stored, quote
from simcore.formats.tables.workbooks import NoValue
from simcore.model.errors import ModelError, Problem

_DASHES = ("-", "--", "–", "—", "n/a", "n.a.")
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
            cause = (
                f"the {noun}{'s' * bool(idle[1:])} {', '.join(idle)} {'are' if idle[1:] else 'is'}"
            )
            yield Problem(f"{cause} not used", place=self.grid.place())


def is_nothing(cell: str, kind: str) -> bool:
    """Whether a cell says that there is none."""
    if cell.lower() in _DASHES:
        return True
    if kind in ("name", "text") or type(cell) is Stored or not cell[0].isalpha() + (cell == "/"):
        return False
    return cell.lower() in _NO_FIGURE or sense_of(cell) == "none"


def _check_has_value(cell: str) -> None:
    if type(cell) is NoValue and cell.startswith("="):
        raise ValueError("is a formula with no stored value. Open the workbook and save it again")
    if type(cell) is NoValue:
        raise ValueError("is the error of a formula")


def find_sheet(grid: Grid, kind: str) -> Sheet | None:
    """The table under the row that names the most columns, if any row names two."""
    filled = [n for n, row in enumerate(grid.rows) if not all(map(RULED.fullmatch, row))]
    scores = [len(_titles_in(grid.rows[row], kind)) for row in filled[:HEAD]]
    if max(scores, default=0) < (2 if kind == EQUIPMENT else 1):
        return None
    at = scores.index(max(scores))
    first = at - (at > 0 and _is_upper_half(grid.rows[filled[at - 1]], grid.rows[filled[at]], kind))
    last = at
    while filled[last + 1 :] and _is_lower_half(
        grid.rows[filled[last + 1]], grid.rows[filled[at]], kind
    ):
        last += 1
    head = [grid.rows[row] for row in filled[first : last + 1]]
    rows = [row for row in filled[last + 1 :] if not _is_aside(grid.rows[row], head)]
    names = [_joined(cells, kind) for cells in zip(*head, strict=True)]
    sheet = _headed(Sheet(kind, grid, filled[at], {}, [], rows), names)
    if grid.delimiter:
        _check_widths(sheet, max(n + 1 for n, name in enumerate(names) if name))
    return sheet


def find_settings(grid: Grid) -> Sheet | None:
    """Settings stand one to a row, with the value and perhaps a unit beside, or else in columns."""
    across = find_sheet(grid, SETTINGS)
    has_values = across and any(sense_of(one.text, "layout") == "value" for one in across.others)
    if across and len(across.headers) > 1 and len(across.rows) == 1 and not has_values:
        return across
    columns = list(zip(*grid.rows, strict=True))
    scores = [len(_titles_in(column, SETTINGS)) for column in columns]
    if not any(scores) or (key := scores.index(max(scores))) + 1 == len(columns):
        return across
    rows = [row for row in range(len(grid.rows)) if columns[key][row]]
    titles = ([sense_of(cell, "layout") for cell in grid.rows[row]] for row in rows)
    at, layout = next(((n, one) for n, one in enumerate(titles) if "value" in one), (-1, []))
    value = layout.index("value") if layout else key + 1
    unit = layout.index("unit") if "unit" in layout else None if layout else value + 1
    header, rows = grid.rows[rows[at]], rows[at + 1 :]
    names = [columns[key][row] for row in rows]
    if unit is not None and unit < len(columns):
        units = (columns[unit][row] for row in rows)
        names = [
            f"{n} ({u})" if 0 < len(u.split()) < 3 else n for n, u in zip(names, units, strict=True)
        ]
    turned = Grid(grid.source, grid.name, [names, [columns[value][row] for row in rows]], [0, 0])
    sheet = Sheet(SETTINGS, turned, 0, {}, [], [1])
    sheet.setting_rows, sheet.value_column = [grid.numbers[row] for row in rows], value
    sheet.warnings += [
        Problem(f"the {grid.column(n, header[n])} is not used", place=grid.place())
        for n, sense in enumerate(layout)
        if n != key and sense is None and any(columns[n][row] for row in rows)
    ]
    return _headed(sheet, names)


def _titles_in(cells: Sequence[str], kind: str) -> set[str]:
    return {min(found).title for cell in cells if cell and (found := meanings_of(cell, kind))}


def _is_upper_half(row: list[str], header: list[str], kind: str) -> bool:
    """Whether it names a column that the header leaves blank, or has only a unit for."""
    pairs = zip(row, header, strict=True)
    return any(meanings_of(own, kind) and (not below or is_unit(below)) for own, below in pairs)


def _is_lower_half(row: list[str], header: list[str], kind: str) -> bool:
    """Whether each cell is a unit, or else a name under a heading such as Weibull."""

    def completes(cell: str, above: str) -> bool:
        if not (meanings := meanings_of(above, kind)):
            return is_unit(cell) or bool(meanings_of(cell, kind)) or not is_value(cell)
        if FIELDS[kind][min(meanings).title].kind in TEXT_KINDS:
            return _is_filler(cell) or bool(meanings_of(f"{above} {cell}", kind))
        return is_unit(cell) or bool(meanings_of(f"{above} {cell}", kind))

    pairs = [pair for pair in zip(row, header, strict=True) if pair[0] not in ("", pair[1])]
    pairs = [(cell, above) for cell, above in pairs if not _is_filler(cell)]
    tells = not pairs or any(is_unit(cell) or meanings_of(cell, kind) for cell, _ in pairs)
    return tells and all(completes(*pair) for pair in pairs)


def _is_filler(cell: str) -> bool:
    """What a row of units has under a column that has none."""
    bare = cell.strip("()[] ").lower()
    return bare in ("", *_DASHES) or sense_of(bare, "layout") in ("unit", "text")


def _joined(cells: Sequence[str], kind: str) -> str:
    """The name of a column whose header has several rows."""
    parts = [cell for cell in dict.fromkeys(cells) if not _is_filler(cell)]
    if len(parts) < 2:
        return " ".join("".join(parts or cells[:1]).split())
    unit = parts.pop().strip("()[]") if is_unit(parts[-1]) else ""
    names = (" ".join(parts), *reversed(parts))
    name = " ".join(next((n for n in names if meanings_of(n, kind)), names[0]).split())
    return f"{name} ({unit})" if unit else name


def _is_aside(row: list[str], head: list[list[str]]) -> bool:
    """The header again, as on each printed page, or a comment."""
    cells = list(filter(None, row))
    return row in head or bool(COMMENT.match(cells[0]) and not any(map(is_value, cells)))


def _headed(sheet: Sheet, names: list[str]) -> Sheet:
    """Give each column its meaning, the more usual names first."""
    found = [(one, n) for n, name in enumerate(names) for one in meanings_of(name, sheet.kind)]
    if any(one.title == "Scale" for one, _ in found):  # Alone, it is that of a common cause.
        betas = (n for n, name in enumerate(names) if name.casefold() in ("beta", "β", "bêta"))
        found += [(meanings_of("Shape", EQUIPMENT)[0], n) for n in betas]
    ranks: dict[str, int] = {}
    for (rank, title, unit), column in sorted(found):
        header = Header(column, names[column], unit)
        if any(one.column == column for one in sheet.headers.values()):
            continue
        if title not in sheet.headers or _is_empty(sheet, sheet.headers[title]):
            sheet.headers[title], ranks[title] = header, rank
        elif not _is_empty(sheet, header) and (
            rank == ranks[title] or FIELDS[sheet.kind][title].kind not in TEXT_KINDS
        ):
            other = quote(sheet.headers[title].text)
            cause = f"this gives the {title}, and so does {other}. Remove or rename one of them"
            raise ModelError(Problem(cause, place=sheet.place(sheet.header_row, header)))
    used = {one.column for one in sheet.headers.values()}
    sheet.others = [Header(n, name) for n, name in enumerate(names) if n not in used]
    return sheet


def _is_empty(sheet: Sheet, header: Header) -> bool:
    return not any(sheet.grid.rows[row][header.column] for row in sheet.rows)


def _check_widths(sheet: Sheet, named: int) -> None:
    """A decimal comma among commas pushes each later cell into the next column."""
    grid = sheet.grid
    width = max(named, grid.widths.get(sheet.header_row, 0))
    widths = [grid.widths.get(row, 0) for row in sheet.rows]
    for row, own in zip(sheet.rows, widths, strict=True):
        if any(grid.rows[row][width:]) or own > max(
            width, min(filter(None, widths[:HEAD]), default=0)
        ):
            cause = (
                "this row has more cells than the header. Put a cell that holds "
                f"{quote(grid.delimiter or '')} in quotation marks"
            )
            raise sheet.error(row, None, cause)
