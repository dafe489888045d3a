"""Dates and times of day, as seconds since 1970.

Cells are grouped by their pattern of digits, so that a million dates take a few matches.
"""

import re
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from simcore.formats.tables.table import BLOCK, Column, Floats, Indices, Table, distinct, groups
from simcore.formats.tables.words import VOCABULARY, is_blank, month_named

DAY = 86_400
ORDERS = ("day-first", "month-first")

_ZONES: dict[str, float] = VOCABULARY["zones"]
_TIME = (
    r"(?P<hour>\d\d?)(?: ?[:h] ?(?P<minute>\d\d)?(?::(?P<second>\d\d)(?:[.,](?P<part>\d{1,9}))?)?"
    r"|(?= ?(?:[ap]m|uhr)))(?: ?(?P<half>[ap])\.? ?m\.?| ?uhr)?"
    r"(?: ?\(?(?P<zone>z|(?-i:[A-Z]{3,4})|utc|gmt)\)?)??"
    r"(?: ?(?P<sign>[-+])(?P<ahead>\d\d?):?(?P<ahead_minute>\d\d)?(?: ?[\[(]?[a-z_/ ]+[\])]?)?)?"
)
_WEEKDAY = rf"(?:(?:{VOCABULARY['weekdays'].replace(' ', '|')})[^\W\d]*\.?,? ?)??"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_NAME = r"(?P<name>[^\W\d]{3,10})\.?"
_DATES = [
    re.compile(rf"{_WEEKDAY}{day}(?:(?:t|:|,? +(?:[àa-] |at |um )?){_TIME})?", re.IGNORECASE)
    for day in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        rf"(?P<first>\d\d?)[-/](?P<next>\d\d?)[-/]{_YEAR}",
        rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}",
        rf"(?P<day>\d\d?)(?:er|st|nd|rd|th|\.| de)?[-/ ]?{_NAME}(?:,| de)?[-/ ]?{_YEAR}",
        rf"{_NAME} (?P<day>\d\d?)(?:st|nd|rd|th)?,? {_YEAR}",
    )
]
_TIME_OF_DAY = re.compile(_TIME, re.IGNORECASE)
_PATTERN = str.maketrans("123456789\xa0\u202f", "000000000  ")
_FIELDS = ("year", "month", "day", "first", "next", "hour", "minute", "second")
_CENTURY_PIVOT = 69
_NEVER = 9999


@lru_cache(maxsize=1024)
def _match_date(pattern: str) -> re.Match[str] | None:
    for spelling in _DATES:
        match = spelling.fullmatch(pattern)
        if match and ("name" not in spelling.groupindex or month_named(match["name"])):
            return match
    return None


def zone_offset(name: str) -> float | None:
    """How many seconds a zone such as CET is ahead of UTC."""
    return 3600 * _ZONES[name.lower()] if name.lower() in _ZONES else None


def is_date(cell: str) -> bool:
    return _match_date(cell.translate(_PATTERN)) is not None


def is_clock(cell: str) -> bool:
    return _TIME_OF_DAY.fullmatch(cell.translate(_PATTERN)) is not None


class Stamps:
    """The fields of each text in a column of dates or times of day, before their order is known."""

    def __init__(self, table: Table, column: Column, *, clock: bool = False) -> None:
        self.table, self.column = table, column
        size = len(column.texts)
        self.fields = {name: np.zeros(size, np.int16) for name in _FIELDS}
        self.fraction = np.zeros(size)
        self.ahead = np.full(size, np.nan, np.float32)
        """Seconds ahead of UTC, where a zone is given."""
        self.blank, self.either_order, unread, unknown_zone = np.zeros((4, size), bool)
        for number, block in enumerate(column.blocks()):
            shapes = "\n".join(block).translate(_PATTERN).split("\n")
            if len(shapes) > len(block):  # a cell holds a line break
                shapes = [text.replace("\n", " ").translate(_PATTERN) for text in block]
            patterns, codes = distinct(shapes)
            cells = np.array(block, object)
            for pattern, places in zip(patterns, groups(codes), strict=True):
                rows = places + number * BLOCK
                if match := (_TIME_OF_DAY.fullmatch if clock else _match_date)(pattern):
                    text = "".join(cells[places]).encode("ascii", "replace")
                    self._take(match, rows, np.frombuffer(text, np.uint8).reshape(len(rows), -1))
                    unknown_zone[rows] = zone_offset(match["zone"] or "UTC") is None
                else:
                    (self.blank if is_blank(pattern) else unread)[rows] = True
        self._refuse(unread, f"is not a {'time of day' if clock else 'date'}")
        self._refuse(unknown_zone, "has an unknown time zone. Write its offset, such as +02:00")
        if not clock:  # databases write 00.00.0000 or 31.12.9999 for no date
            self.blank |= (self.fields["year"] == 0) | (self.fields["year"] == _NEVER)

    def _refuse(self, faulty: NDArray[np.bool_], cause: str) -> None:
        if faulty.any():
            self.table.refuse_cells(self.column, faulty[self.column.codes], cause)

    def _take(self, match: re.Match[str], rows: Indices, text: NDArray[np.uint8]) -> None:
        found = {name: value for name, value in match.groupdict().items() if value}

        def number(name: str) -> NDArray[np.int64]:
            digits = text[:, slice(*match.span(name))].astype(np.int64) - ord("0")
            return np.asarray(digits @ 10 ** np.arange(digits.shape[1])[::-1])

        for name in found.keys() & _FIELDS:
            self.fields[name][rows] = number(name)
        self.either_order[rows] = "first" in found
        if "name" in found:
            self.fields["month"][rows] = month_named(found["name"]) or 0
        if len(found.get("year", "")) == 2:
            self.fields["year"][rows] += np.where(number("year") < _CENTURY_PIVOT, 2000, 1900)
        if "half" in found:
            self.fields["hour"][rows] = number("hour") % 12 + 12 * (found["half"] in "pP")
        if "part" in found:
            self.fraction[rows] = number("part") / 10 ** len(found["part"])
        if "sign" in found:
            offset = 3600 * number("ahead") + 60 * number("ahead_minute")
            self.ahead[rows] = -offset if found["sign"] == "-" else offset
        elif "zone" in found:
            self.ahead[rows] = zone_offset(found["zone"])

    def orders_shown(self) -> set[str]:
        first, second = self.fields["first"], self.fields["next"]
        shown = ((first > 12) & (second <= 12), (second > 12) & (first <= 12))
        return {order for order, rows in zip(ORDERS, shown, strict=True) if rows.any()}

    def offsets(self) -> Floats:
        """For each row, how many seconds its zone is ahead of UTC, or NaN if it names none."""
        return self.ahead[self.column.codes].astype(float)

    def time_of_day(self) -> Floats:
        """For each row, as its clock showed it."""
        return self._clock()[self.column.codes]

    def _clock(self) -> Floats:
        hour, minute, second = (self.fields[name] for name in ("hour", "minute", "second"))
        seconds = 3600.0 * hour + 60 * minute + second
        self._refuse((seconds > DAY) | (minute > 59) | (second > 60), "has no such time of day")
        return np.where(self.blank, np.nan, seconds + self.fraction)

    def seconds(self, order: str | None) -> Floats:
        """For each row, as its calendar and clock showed it."""
        first, second = self.fields["first"], self.fields["next"]
        if order is None:
            ambiguous = ((first != second) & (first <= 12) & (second <= 12))[self.column.codes]
            self.table.refuse_cells(
                self.column,
                ambiguous & (np.cumsum(ambiguous) == 1),
                "may have the day or the month first. "
                "Pass --dates day-first or --dates month-first",
            )
        if order == "month-first":
            first, second = second, first
        day = np.where(self.either_order, first, self.fields["day"])
        month = np.where(self.either_order, second, self.fields["month"])
        months = (self.fields["year"].astype(np.int32) - 1970) * 12 + month - 1
        begins, ends = ((months + n).astype("M8[M]").astype("M8[D]").view(np.int64) for n in (0, 1))
        faulty = (month < 1) | (month > 12) | (day < 1) | (day > ends - begins)
        hint = f" when read {order}" if order and self.either_order.any() else ""
        self._refuse(faulty & ~self.blank, f"is no date{hint}")
        return np.asarray((begins + day - 1) * DAY + self._clock())[self.column.codes]


def order_shown(stamps: list[Stamps]) -> str | None:
    """The order that dates show. Where they show both, the month-first ones will be refused."""
    return min((order for column in stamps for order in column.orders_shown()), default=None)
