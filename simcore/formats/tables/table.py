"""Columns of text, with the row that each cell came from, and messages that point at rows."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count, islice, repeat, zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.formats.tables.words import fold, is_blank
from simcore.model.errors import ModelError, Problem, unknown

Row = Sequence[str]
Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

BLOCK = 20_000
_ROWS_AT_ONCE = 500  # few enough to stay in the cache, and to spare the garbage collector
_MOST_KNOWN = 30_000
_SAMPLE, _MOST_VALUES = 200, 1000
_ROWS_LISTED = 8
_MOST_PROBLEMS = 1000
_LONGEST_QUOTE = 60
SPACES = " \t\r\n\0\x0b\x0c\xa0\u2009\u202f\u3000\u200b\ufeff"


class Stored(str):
    """A number that its source held as a number, so that its decimal mark is certain."""

    __slots__ = ()


@dataclass(frozen=True, eq=False)
class Column:
    """Row ``n`` holds ``texts[codes[n]]``, so a text that recurs is stored and read once."""

    number: int
    header: str
    texts: NDArray[Any]
    stored: Mask
    codes: NDArray[np.int32]

    @staticmethod
    def of(header: str, cells: Sequence[str], number: int = 0) -> "Column":
        builder = _Builder()
        builder.add(0, cells)
        return replace(builder.column(number, len(cells)), header=header)

    def __str__(self) -> str:
        return quote(self.header) if self.header else f"column {self.number}"

    def __getitem__(self, row: int) -> str:
        return str(self.texts[self.codes[row]])

    def take(self, rows: Indices | Mask) -> "Column":
        codes = self.codes[rows]
        kept = np.zeros(len(self.texts), bool)
        kept[codes] = True
        codes = (np.cumsum(kept, dtype=np.int32) - 1)[codes]
        run = slice(kept.argmax(), kept.argmax() + kept.sum())
        texts = self.texts[run if kept[run].all() else kept]  # a slice copies nothing
        return replace(self, texts=texts, stored=self.stored[kept], codes=codes)

    def blocks(self) -> Iterator[list[str]]:
        """The texts, a block at a time."""
        return (self.texts[n : n + BLOCK].tolist() for n in range(0, len(self.texts), BLOCK))

    def each_text(self) -> Iterator[str]:
        return (text for block in self.blocks() for text in block)

    def where(self, test: Callable[[str], object]) -> Mask:
        return np.fromiter(map(bool, map(test, self.each_text())), bool)[self.codes]

    def rewritten(self, change: Callable[[str], str]) -> "Column":
        return replace(self, texts=np.array(list(map(change, self.each_text())), "T"))

    def distinct(self, key: Callable[[str], str] = str) -> tuple[list[str], Indices]:
        """The first spelling of each different text, and which of them each row holds."""
        texts, which = distinct(self.texts.tolist())
        _, codes = distinct(list(map(key, texts)))
        return [texts[n] for n in np.unique(codes, return_index=True)[1]], codes[which][self.codes]

    @cached_property
    def empty(self) -> Mask:
        return np.asarray(self.texts == "")[self.codes]

    @cached_property
    def worded(self) -> Mask:
        """Which of the texts begin with no digit. Only they can be marks or labels."""
        return np.asarray((self.texts < "0") | (self.texts >= ":"))

    @cached_property
    def blank(self) -> Mask:
        """Empty, or a mark such as ``n/a``."""
        blank = self.worded.copy()
        blank[blank] = list(map(is_blank, self.texts[blank].tolist()))
        return blank[self.codes]

    @cached_property
    def values(self) -> list[str]:
        """The different texts that are not blank, or the first thousand or so."""
        texts = dict.fromkeys(self.texts[:_MOST_VALUES].tolist())
        return [text for text in texts if not is_blank(text)]

    @cached_property
    def sample(self) -> list[str]:
        """Cells that are not blank, from all along the column."""
        spread = self.texts[self.codes[:: len(self.codes) // _SAMPLE + 1]].tolist()
        return [cell for cell in spread if not is_blank(cell)] or self.values[:_SAMPLE]

    def mostly(self, test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(cell)) for cell in self.sample) > len(self.sample)


class _Builder:
    """Gathers a column block by block. It stops looking for repeats once they prove rare."""

    def __init__(self, most_rows: int = 0) -> None:
        self.known: dict[str, int] = {}
        self.size, self.most_rows = 1, most_rows
        self.texts = np.array([""], "T")
        self.stored = [np.zeros(1, bool)]
        self.codes: dict[int, NDArray[np.int32]] = {}

    def add(self, first_row: int, cells: Sequence[str]) -> None:
        if len(self.known) > _MOST_KNOWN:
            new, codes = cells, np.arange(self.size, self.size + len(cells), dtype=np.int32)
        else:
            new = [cell for cell in dict.fromkeys(cells) if cell not in self.known]
            self.known.update(zip(new, count(self.size)))
            codes = np.fromiter(map(self.known.__getitem__, cells), np.int32, len(cells))
        self.codes[first_row] = codes
        self._append(list(map(str.strip, new, repeat(SPACES))))
        if Stored in set(map(type, new)):
            self.stored.append(np.array([type(cell) is Stored for cell in new]))
        else:
            self.stored.append(np.zeros(len(new), bool))

    def _append(self, new: list[str]) -> None:
        """Texts that do not repeat get all their room at once, so that they are never copied."""
        start, self.size = self.size, self.size + len(new)
        if self.size > len(self.texts):
            room = max(2 * self.size, (self.most_rows + 1) * (self.size > _MOST_KNOWN))
            earlier, self.texts = self.texts[:start], np.empty(room, "T")
            self.texts[:start] = earlier
        self.texts[start : self.size] = new

    def column(self, number: int, rows: int) -> Column:
        codes = np.zeros(rows, np.int32)
        for first, block in self.codes.items():
            codes[first : first + len(block)] = block
        skip = int(codes.all())  # the empty text, where no row was short of this cell
        texts, stored = self.texts[skip : self.size], np.concatenate(self.stored[skip:])
        return Column(number, "", texts, stored, codes - np.int32(skip))


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of cells, and what there is to say of how they were read."""

    source: str
    columns: list[Column]
    lines: NDArray[np.integer]
    delimiter: str | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    widths: dict[int, int] = field(default_factory=dict)
    """How many cells, even empty ones, each of the first lines of a text has."""
    line_above: int | None = None
    """The last line above the rows that is not empty."""

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, index: int) -> list[str]:
        return [column[index] for column in self.columns]

    def take(self, rows: Indices | Mask) -> "Table":
        columns = [column.take(rows) for column in self.columns]
        return replace(self, columns=columns, lines=self.lines[rows])

    def column(self, name: str | int) -> Column:
        """The column that a user means by a header or a number."""
        text = str(name)
        tests: list[Callable[[Column], bool]] = [
            lambda column: column.header == text,
            lambda column: str(column.number) == text,
            lambda column: fold(column.header) == fold(text),
            lambda column: fold(column.header.replace("[", "(").split("(")[0]) == fold(text),
        ]
        for test in tests:
            if len(matches := list(filter(test, self.columns))) == 1:
                return matches[0]
        raise self.error(unknown("column", text, (c.header or str(c.number) for c in self.columns)))

    def error(self, cause: str) -> ModelError:
        return ModelError(Problem(cause, place=self.source))

    def refuse(self, rows: Indices, cause: Callable[[int], str]) -> None:
        """Raise a problem for each of these rows, if there is any."""
        problems = [
            Problem(cause(row), place=f"{self.source}:{self.lines[row]}")
            for row in rows[:_MOST_PROBLEMS]
        ]
        if problems:
            raise ModelError(*problems)

    def refuse_cells(self, column: Column, faulty: Mask, cause: str) -> None:
        self.refuse(np.flatnonzero(faulty), lambda row: f"{column}: {quote(column[row])} {cause}")

    def refuse_formulas(self, column: Column) -> None:
        formulas = np.strings.startswith(column.texts, "=")
        if formulas.any() and not self.delimiter:
            cause = "is a formula with no stored value. Open the workbook and save it again"
            self.refuse_cells(column, formulas[column.codes], cause)

    def remark(self, rows: Indices | Mask, text: str) -> list[str]:
        """A sentence on these rows, or none if there are none."""
        if not len(lines := self.lines[rows]):
            return []
        lines = np.unique(lines)
        listed = ", ".join(map(str, lines[:_ROWS_LISTED]))
        more = f" and {len(lines) - _ROWS_LISTED:,} more" if len(lines) > _ROWS_LISTED else ""
        return [f"Row{'s' if len(lines) > 1 else ''} {listed}{more}: {text}."]


def tabulate(rows: Iterable[Row], most_rows: int = 0) -> tuple[list[Column], int]:
    """The columns of any number of rows, which are never all held at once, and that number."""
    builders: dict[int, _Builder] = defaultdict(lambda: _Builder(most_rows))
    size, remaining = 0, iter(rows)
    while block := list(islice(remaining, _ROWS_AT_ONCE)):
        for index, cells in enumerate(zip_longest(*block, fillvalue="")):
            if any(cells):
                builders[index].add(size, cells)
        size += len(block)
    return [builders.pop(index).column(index + 1, size) for index in sorted(builders)], size


def quote(text: str) -> str:
    if not text:
        return "an empty cell"
    shown = "".join(c if c.isprintable() else " " for c in text[:_LONGEST_QUOTE])
    return f"'{shown}{'...' if text[_LONGEST_QUOTE:] else ''}'"


def distinct(cells: list[str]) -> tuple[list[str], Indices]:
    """The different texts in order of appearance, and which of them each cell holds."""
    codes = {text: code for code, text in enumerate(dict.fromkeys(cells))}
    return list(codes), np.fromiter(map(codes.__getitem__, cells), np.intp, len(cells))


def groups(codes: Indices) -> list[Indices]:
    """The positions of each code in turn."""
    return np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
