"""What each column of a log looks like, by its header and by its cells."""

import re
import shlex
import unicodedata
from collections.abc import Callable
from functools import cached_property

import numpy as np

from simcore.formats.logs import words
from simcore.formats.tables.dates import ORDERS, Stamps, is_clock, is_date, order_shown
from simcore.formats.tables.numbers import Numbers, is_amount
from simcore.formats.tables.table import Column, Floats, Table
from simcore.formats.tables.units import unit_named
from simcore.model.errors import ModelError

MARKS = "+*<>≤≥ "
COMPACT_DATE = re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)(?:[ T]?(\d\d)(\d\d)(\d\d)?)?")
COMPACT_CLOCK = re.compile(r"([0-2]\d)([0-5]\d)([0-5]\d)")
OPEN_ENDS = ("inf", "+inf", "-inf", "infinity", "-infinity", "infini", "∞", "+∞", "-∞")
_DATES_COMPARED = 2000
_FEWEST_FLAGS = 3
_FEWEST_SERIALS = 8
_LEAST_RATIO = 0.15
_SERIALS = (20_000, 80_000)  # a spreadsheet's days, from 1954 to 2119
_PLAINLY_NUMBERS = {"between", "life", "running", "cumulative", "entry", "lower", "upper"}
_PLAINLY_NUMBERS |= {"repair", "downtime", "stop", "duration", "count", "quantity"}
_MAY_BE_FLAGS = ("start", "restart", "span", "stop", "downtime", "running")
_RANGE = re.compile(r"\d ?[-–] ?\d")
_WHOLE = re.compile(r"[-+]?\d{1,15}[.,]0{1,2}|[01][.,]0+|\d(?:[.,]0+)?[eE][-+]0\d?")


def code_of(text: str) -> str:
    """A cell as a code, so that ``1.0`` is ``1`` and ``Pm01`` is ``PM01``."""
    if _WHOLE.fullmatch(text) and (number := float(text.replace(",", "."))).is_integer():
        return str(int(number))
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def codes_in(column: Column) -> set[str]:
    return set(map(code_of, column.values))


def is_flag(column: Column) -> bool:
    codes = codes_in(column)
    answers = {words.state_named(code) or code for code in codes}
    return bool(codes) and (answers <= {"0", "1", "yes", "no"} or codes == {"t", "f"})


def has_two_codes(column: Column) -> bool:
    """Such as A and B, which part the rows in two without saying how."""
    return len(codes_in(column)) == 2 and all(len(code) < 4 for code in codes_in(column))


def is_constant(column: Column) -> bool:
    codes = codes_in(column)
    return not codes or (len(codes) == 1 and not column.blank.any())


def repeats(column: Column) -> bool:
    """Whether some name stands on several rows."""
    filled = column.codes[~column.blank]
    return len(filled) > len(column.texts) or len(set(column.texts[filled].tolist())) < len(filled)


def splits(column: Column, finer: Column, key: Callable[[str], str] = code_of) -> bool:
    """Whether some rows that are alike in one column differ in the other."""
    groups, parts = (each.distinct(key)[1] for each in (column, finer))
    return len(np.unique(groups * (parts.max(initial=0) + 1) + parts)) > len(np.unique(groups))


def are_serials(days: Floats) -> bool:
    return bool(np.isfinite(days).any() and not ((days < _SERIALS[0]) | (days > _SERIALS[1])).any())


class _Contents(dict[Column, str]):
    def __missing__(self, column: Column) -> str:
        return self.setdefault(column, _content(column))


class Evidence:
    """Looks at the columns without ever refusing one: what cannot be read is NaN."""

    def __init__(self, table: Table, decimal: str | None, order: str | None) -> None:
        self.table, self.order = table, order
        self.content = _Contents()
        numeric = [column for column in table.columns if self.content[column] == "number"]
        self._numbers = Numbers(table, decimal, numeric)
        self._values: dict[Column, Floats] = {}

    def meaning(self, column: Column) -> str | None:
        content = self.content[column]
        meaning = words.meaning_of(column.header, "number" if content == "clock" else content)
        if content != "number" or meaning not in _MAY_BE_FLAGS or not self._is_flag(column):
            return meaning
        return words.meaning_of(column.header, "label") if meaning == "running" else None

    def _is_flag(self, column: Column) -> bool:
        """Whether 0 and 1 are answers, rather than amounts that happen to be small."""
        if len(self.table) <= _FEWEST_FLAGS or words.unit_of(column.header) or not is_flag(column):
            return False
        dates = sum(self.content[other] == "date" for other in self.table.columns)
        return dates > 1 or not words.says(column.header, "lapse", "time")

    def is_numeric(self, column: Column) -> bool:
        return self.content[column] in ("number", "clock")

    def values(self, column: Column) -> Floats:
        if column not in self._values:
            self._values[column] = np.full(len(self.table), np.nan)
            bare = column
            if any(text != _bare(text) for text in column.sample):
                bare = column.rewritten(_bare)
            for numbers in (self._numbers, Numbers(self.table, ".", ())):
                try:
                    self._values[column] = numbers.amounts(bare)[0]
                    break
                except ModelError:
                    continue
        return self._values[column]

    def dates(self, column: Column) -> Floats:
        """Those of the first rows, which are enough to compare two columns."""
        if self.content[column] != "date" or not column.mostly(is_date):
            return self.values(column)[:_DATES_COMPARED]
        try:
            return self._stamps[column].seconds(
                self.order or order_shown([*self._stamps.values()]) or ORDERS[0]
            )
        except (ModelError, KeyError):
            return np.full(min(len(self.table), _DATES_COMPARED), np.nan)

    @cached_property
    def _stamps(self) -> dict[Column, Stamps]:
        rows = np.arange(min(len(self.table), _DATES_COMPARED))
        dated = (column for column in self.table.columns if column.mostly(is_date))
        return {column: Stamps(self.table, column.take(rows)) for column in dated}

    def precedes(self, first: Column, second: Column) -> bool:
        """Whether the dates of one column are mostly before those of another."""
        gaps = self.dates(second) - self.dates(first)
        return bool((gaps > 0).sum() > (gaps < 0).sum())

    def is_whole(self, column: Column) -> bool:
        values = self.values(column)
        return bool(np.isfinite(values).any() and not (values % 1 > 0).any())

    def is_row_number(self, column: Column) -> bool:
        """Whether a column runs 1, 2, 3, or on from any other whole number."""
        if len(self.table) < 3:
            return False
        first, second = (code_of(column[row]) for row in (0, 1))
        if not (first.isdecimal() and second.isdecimal() and float(first) + 1 == float(second)):
            return False
        return bool((np.diff(self.values(column)) == 1).all())

    def is_serial(self, column: Column) -> bool:
        """Whether numbers rise from row to row, or never recur, as quantities would."""
        values = self.values(column)
        rises = (len(values) > 2 or values[0] == 1) and (np.diff(values) > 0).all()
        return bool(rises or _FEWEST_SERIALS <= len(values) == len(np.unique(values)))

    def is_calendar(self, column: Column) -> bool:
        """Whether a column such as ``Year`` or ``Week`` tells when, and not for how long."""
        if words.unit_of(column.header) != "years" or not self.is_whole(column):
            return False
        return bool(np.nanmin(self.values(column)) > 1800)


def _bare(text: str) -> str:
    return "" if text.lower() in OPEN_ENDS else text.strip(MARKS)


def _content(column: Column) -> str:
    """Whether a column holds a "date", a "clock" reading, a "number" or a "label"."""
    if column.mostly(is_date):
        return "date"
    if column.mostly(lambda cell: is_clock(cell) and not re.fullmatch(r"\d+ ?h", cell)):
        return "clock"
    if not column.sample:
        return "number" if words.meaning_of(column.header, "number") == "upper" else "label"
    if words.says(column.header, "period") and any(map(_RANGE.search, column.values)):
        return "label"
    if not column.mostly(lambda cell: is_amount(_bare(cell) or "0")):
        return _as_headed(column)
    return (
        "number"
        if words.unit_of(column.header) and not words.says(column.header, "clock")
        else _in_digits(column)
    )


def _as_headed(column: Column) -> str:
    """Figures that cannot be read are what their header says, so that they are refused by row."""
    if words.meaning_of(column.header, "label") or not column.mostly(lambda c: re.search(r"\d", c)):
        return "label"
    if words.meaning_of(column.header, "number") in _PLAINLY_NUMBERS:
        return "number"
    is_dated = words.says(column.header, "date", "start", "end", "restart", "install")
    return "date" if is_dated else "label"


def _in_digits(column: Column) -> str:
    """Dates and times of day may be written in bare digits, as 20250113, 45670 or 083000."""
    header = column.header
    sided = words.says(header, "start", "end", "restart", "stop", "failure", "install")
    if words.says(header, "date") and column.mostly(lambda cell: re.match(r"\d{5}", cell)):
        return "date"
    if sided and not words.says(header, "number", "id") and column.mostly(COMPACT_DATE.fullmatch):
        return "date"
    timed = words.says(header, "clock") or (
        words.says(header, "start", "end") and words.says(header, "time")
    )
    return "clock" if timed and all(map(COMPACT_CLOCK.fullmatch, column.values)) else "number"


def is_comparable(smaller: Floats, larger: Floats) -> bool:
    """Whether two columns could be earlier and later ages of the same units."""
    both = (smaller > 0) & (larger > 0)
    if not both.any() or (smaller > larger)[both].any():
        return False
    overlap = smaller[both].max() > larger[both].min()  # so the order is no matter of scale
    return bool(overlap or np.median(smaller[both] / larger[both]) > _LEAST_RATIO)


def falls_by(units: Floats, failures: Floats) -> bool:
    """Whether each row has the units of the row before, less its failures."""
    lost = -np.diff(units)
    return len(lost) > 1 and bool(lost.any()) and np.array_equal(lost, failures[:-1])


def names_units(column: Column) -> bool:
    """Whether a column's cells are units, such as H and MIN."""
    if words.says(column.header, "measure"):
        return True
    if is_flag(column) or sum(len(text) == 1 for text in column.values) > 2:
        return False
    if words.says(column.header, "item") and not words.says(column.header, "failure"):
        return column.mostly(unit_named)
    unknown = words.meaning_of(column.header, "label") is None and not column.blank.any()
    return unknown and bool(column.values) and all(map(unit_named, column.values))


def option_name(table: Table, column: Column) -> str:
    """The column as it must be typed in an option."""
    unique = sum(other.header == column.header for other in table.columns) == 1
    typed = unique and re.fullmatch(r"[^'\"\\\d-][^'\"\\]{0,40}", column.header)
    return typeable(column.header) if typed else str(column.number)


def typeable(text: str) -> str:
    return text if re.fullmatch(r"[\w.]+", text) else shlex.quote(text)
