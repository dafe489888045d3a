"""From a file to the cells of each of its sheets."""

from dataclasses import dataclass, field
from decimal import Decimal

from simcore.formats.decoding import decode
from simcore.formats.equipment.fields import EQUIPMENT
from simcore.formats.equipment.words import meanings_of
from simcore.formats.formula_guard import unguarded
from simcore.formats.tables.appearance import Appearance, appearances
from simcore.formats.tables.delimited import split_text
from simcore.formats.tables.table import SPACES, Stored, quote
from simcore.formats.tables.workbooks import (
    WORKBOOK_STARTS,
    fill_down,
    is_markup,
    markup_sheets,
    read_sheets,
)

HEAD = 100
"""A header is looked for in so many rows."""


@dataclass
class Grid:
    """The cells of a sheet or of a text, in rows of one length."""

    source: str
    name: str | None
    rows: list[list[str]]
    numbers: list[int]
    """The number of each row, as its user sees it."""
    delimiter: str | None = None
    widths: dict[int, int] = field(default_factory=dict)
    """How many cells, even empty ones, each of the first rows of a text has."""
    appearance: Appearance = field(default_factory=Appearance)

    def place(self, row: int | None = None, column: int | None = None, header: str = "") -> str:
        parts = [self.source, *([f"sheet {quote(self.name)}"] if self.name else [])]
        if row is not None:
            parts.append(f"row {self.numbers[row]}")
        if column is not None:
            parts.append(self.column(column, header))
        return ", ".join(parts)

    @staticmethod
    def column(column: int, header: str = "") -> str:
        return f"column {letters(column)}" + f" {quote(header)}" * bool(header)


def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def is_list(text: str) -> bool:
    """Whether a text has the header of an equipment list."""
    return is_markup(text) or _delimiter(text) is not None


def _delimiter(text: str) -> str | None:
    """The header tells best, since the cells below may hold any of these marks."""
    lines = text[: 1000 * HEAD].split("\n")[:HEAD]

    def known(mark: str) -> int:
        return max(
            sum(bool(meanings_of(cell.strip('" '), EQUIPMENT)) for cell in line.split(mark))
            for line in lines
        )

    best = max(",;\t|", key=known)
    return best if known(best) > 1 else None


def read_grids(content: bytes, source: str) -> list[Grid]:
    if content.startswith(WORKBOOK_STARTS):
        sheets, shown = read_sheets(content, source, repeat_amounts=True), appearances(content)
        return [_of_sheet(source, name, rows, shown[name]) for name, rows in sheets.items()]
    if is_markup(text := decode(content, source)):
        sheets = markup_sheets(text, repeat_amounts=True)
        return [_of_sheet(source, name, rows, Appearance()) for name, rows in sheets.items()]
    return [_of_text(text, source)]


def _of_text(text: str, source: str) -> Grid:
    table = split_text(text, source, ".", _delimiter(text))
    columns = {one.number: one.texts[one.codes].tolist() for one in table.columns}
    every = (columns.get(n + 1, [""] * len(table)) for n in range(max(columns, default=0)))
    rows = [list(map(unguarded, row)) for row in zip(*every, strict=True)]
    return Grid(source, None, rows, table.lines.tolist(), table.delimiter, table.widths)


def _of_sheet(source: str, name: str, rows: list[list[str]], appearance: Appearance) -> Grid:
    width = max(map(len, rows), default=0)
    rows = [
        [cell.strip(SPACES) if type(cell) is str else cell for cell in row]
        + [""] * (width - len(row))
        for row in rows
    ]
    for row, column in appearance.percentages:
        if row < len(rows) and column < width and type(cell := rows[row][column]) is Stored:
            rows[row][column] = Stored(f"{Decimal(cell).scaleb(2):f}%")
    for top, bottom, column in appearance.merged:
        if column < width:
            fill_down(rows, top, bottom, column, amounts=True)
    return Grid(source, name, rows, list(range(1, len(rows) + 1)), appearance=appearance)
