"""Cells as text, with the row that each came from, and messages that point at rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from simcore.model.errors import ModelError, Problem

Row = tuple[str, ...]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

_ROWS_LISTED = 8
_MOST_PROBLEMS = 1000
_LONGEST_QUOTE = 60


class Stored(str):
    """A number that its source held as a number, so that its decimal mark is in no doubt."""

    __slots__ = ()


@dataclass(frozen=True)
class Grid:
    """Every row of a source, titles and all."""

    source: str
    rows: list[Row]
    lines: Indices
    delimiter: str | None = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Column:
    number: int
    header: str
    cells: list[str]

    def __str__(self) -> str:
        return quote(self.header) if self.header else f"column {self.number}"


@dataclass(frozen=True)
class Table:
    """The rows of data, and what there is to say of how they were read."""

    source: str
    columns: list[Column]
    lines: Indices
    delimiter: str | None = None
    notes: list[str] = field(default_factory=list)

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
        self.refuse(
            np.flatnonzero(faulty), lambda row: f"{column}: {quote(column.cells[row])} {cause}"
        )

    def remark(self, rows: Indices, text: str) -> list[str]:
        """A sentence on these rows, or none if there are none."""
        return remark(self.lines[rows].tolist(), text)


def remark(lines: Sequence[int], text: str) -> list[str]:
    if not lines:
        return []
    listed = ", ".join(map(str, lines[:_ROWS_LISTED]))
    more = f" and {len(lines) - _ROWS_LISTED:,} more" if lines[_ROWS_LISTED:] else ""
    return [f"Row{'s' if lines[1:] else ''} {listed}{more}: {text}."]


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
