"""Dates and times of day, as seconds since 1970.

Cells are grouped by their pattern of digits, so that a million dates take a few matches.
"""

import re

import numpy as np
from numpy.typing import NDArray

from simcore.formats.logs import words
from simcore.formats.logs.numbers import is_blank
from simcore.formats.logs.record import Floats
from simcore.formats.logs.table import Column, Table, distinct, groups

DAY = 86_400
ORDERS = ("day-first", "month-first")

_TIME = (
    r"(?P<hour>\d\d?)(?: ?[:h] ?(?P<minute>\d\d)?(?::(?P<second>\d\d)(?:[.,](?P<part>\d{1,9}))?)?"
    r"|(?= ?[ap]m))(?: ?(?P<half>[ap])\.?m\.?)?"
    r" ?(?:z|utc|(?P<sign>[-+])(?P<zone>\d\d):?(?P<zone_minute>\d\d)?)?"
)
_WEEKDAY = r"(?:(?:lun|mar[d. ]|mer|jeu|ven|sam|dim|mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ?)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_NAME = r"(?P<name>[^\W\d]{3,9})\.?"
_DATES = [
    re.compile(rf"{_WEEKDAY}{day}(?:(?:t|,? +(?:[àa-] |at )?){_TIME})?", re.IGNORECASE)
    for day in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        rf"(?P<first>\d\d?)[-/](?P<next>\d\d?)[-/]{_YEAR}",
        rf"(?P<day>\d\d?)\.(?P<month>\d\d?)\.{_YEAR}",
        rf"(?P<day>\d\d?)(?:er|st|nd|rd|th)?[-/ ]{_NAME},?[-/ ]{_YEAR}",
        rf"{_NAME} (?P<day>\d\d?)(?:st|nd|rd|th)?,? {_YEAR}",
    )
]
_TIME_OF_DAY = re.compile(_TIME, re.IGNORECASE)
_PATTERN = str.maketrans("123456789\xa0\u202f", "000000000  ")
_FIELDS = ("year", "month", "day", "first", "next", "hour", "minute", "second", "part")
_CENTURY_PIVOT = 69


def _match_date(text: str) -> re.Match[str] | None:
    for spelling in _DATES:
        match = spelling.fullmatch(text)
        if match and ("name" not in spelling.groupindex or words.month_named(match["name"])):
            return match
    return None


def is_date(cell: str) -> bool:
    return _match_date(cell.translate(_PATTERN)) is not None


def is_clock(cell: str) -> bool:
    return _TIME_OF_DAY.fullmatch(cell.translate(_PATTERN)) is not None


class Stamps:
    """The fields of a column of dates, or of times of day, before their order is settled."""

    def __init__(self, table: Table, column: Column, *, clock: bool = False) -> None:
        self.table, self.column = table, column
        size = len(column.cells)
        self.fields = {name: np.zeros(size, np.int64) for name in _FIELDS}
        self.shift = np.zeros(size)
        self.blank = np.zeros(size, bool)
        self.either_order = np.zeros(size, bool)
        unread = np.zeros(size, bool)
        joined = "\0".join(column.cells).translate(_PATTERN)
        patterns, codes = distinct(joined.split("\0"))
        cells = np.array(column.cells, object)
        for pattern, rows in zip(patterns, groups(codes), strict=True):
            if match := (_TIME_OF_DAY.fullmatch if clock else _match_date)(pattern):
                text = "".join(cells[rows]).encode("ascii", "replace")
                self._take(match, rows, np.frombuffer(text, np.uint8).reshape(len(rows), -1))
            else:
                (self.blank if is_blank(pattern) else unread)[rows] = True
        table.refuse_cells(column, unread, f"is not a {'time of day' if clock else 'date'}")

    def _take(self, match: re.Match[str], rows: NDArray[np.intp], text: NDArray[np.uint8]) -> None:
        found = {name: value for name, value in match.groupdict().items() if value}

        def number(name: str) -> NDArray[np.int64]:
            digits = text[:, slice(*match.span(name))].astype(np.int64) - ord("0")
            return np.asarray(digits @ 10 ** np.arange(digits.shape[1])[::-1])

        for name in found.keys() & _FIELDS:
            self.fields[name][rows] = number(name)
        self.either_order[rows] = "first" in found
        if "name" in found:
            self.fields["month"][rows] = words.month_named(found["name"]) or 0
        if len(found.get("year", "")) == 2:
            self.fields["year"][rows] += np.where(number("year") < _CENTURY_PIVOT, 2000, 1900)
        if "half" in found:
            self.fields["hour"][rows] = number("hour") % 12 + 12 * (found["half"] in "pP")
        if "part" in found:
            self.shift[rows] += number("part") / 10 ** len(found["part"])
        if "sign" in found:
            offset = 3600 * number("zone") + 60 * number("zone_minute")
            self.shift[rows] += offset if found["sign"] == "-" else -offset

    def orders_shown(self) -> set[str]:
        first, second = self.fields["first"], self.fields["next"]
        shown = ((first > 12) & (second <= 12), (second > 12) & (first <= 12))
        return {order for order, rows in zip(ORDERS, shown, strict=True) if rows.any()}

    def time_of_day(self) -> Floats:
        hour, minute, second = (self.fields[name] for name in ("hour", "minute", "second"))
        seconds = 3600 * hour + 60 * minute + second
        faulty = (seconds > DAY) | (minute > 59) | (second > 60)
        self.table.refuse_cells(self.column, faulty, "has no such time of day")
        return np.where(self.blank, np.nan, seconds + self.shift)

    def seconds(self, order: str | None) -> Floats:
        first, second = self.fields["first"], self.fields["next"]
        if order is None:
            doubtful = (first != second) & (first <= 12) & (second <= 12)
            self.table.refuse_cells(
                self.column,
                doubtful & (np.cumsum(doubtful) == 1),
                "may have the day or the month first. Pass --dates day-first or month-first",
            )
        if order == "month-first":
            first, second = second, first
        day = np.where(self.either_order, first, self.fields["day"])
        month = np.where(self.either_order, second, self.fields["month"])
        months = (self.fields["year"] - 1970) * 12 + month - 1
        begins, ends = ((months + n).astype("M8[M]").astype("M8[D]").astype(int) for n in (0, 1))
        faulty = (month < 1) | (month > 12) | (day < 1) | (day > ends - begins)
        hint = f" when read {order}" if order and self.either_order.any() else ""
        self.table.refuse_cells(self.column, faulty & ~self.blank, f"is no date{hint}")
        return np.asarray((begins + day - 1) * DAY + self.time_of_day())


def order_shown(stamps: list[Stamps]) -> str | None:
    """The order that dates show. Where they show both, the month-first ones will be refused."""
    return min((order for column in stamps for order in column.orders_shown()), default=None)
