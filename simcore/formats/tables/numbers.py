"""Numbers and durations, in the spellings of several languages."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simcore.formats.tables.table import Column, Floats, Table, quote
from simcore.formats.tables.units import factor, unit_named
from simcore.formats.tables.words import is_blank
from simcore.model.units import SECONDS

_BARE = str.maketrans("", "", "0123456789.,eE+-")
_WITNESSED = 100_000
GAPS = str.maketrans("\xa0\u202f\u2009'’−", "     -")
NUMBER = r"(?:\d{1,3}(?: \d{3})+(?!\d)|\d+|(?=[.,]\d))(?:[.,]\d*)*(?:[eE][-+]?\d+)?"
_PLAIN = re.compile(rf"[-+]?{NUMBER}")
_CLOCK = re.compile(
    r"(?:(\d+) ?(?:days?|j|d),? )?(\d+):([0-5]\d)"
    r"(?::([0-5]\d(?:[.,]\d+)?))?(?: ?h)?"
)
_PART = re.compile(rf"({NUMBER}) ?([^\W\d]+)\.? ?|([0-5]\d)$")
_AMBIGUOUS = r"[-+]?[1-9]\d{0,2}[.,]\d{3}"
_IS_AMBIGUOUS = re.compile(_AMBIGUOUS)
_ANY_AMBIGUOUS = re.compile(rf"\n{_AMBIGUOUS}\n")
_SPELLINGS = {
    mark: re.compile(
        # Thousands go with no exponent: 1,250E-04 has a decimal comma.
        rf"[-+]?(?:[1-9]\d{{0,2}}(?:[ {other}]\d{{3}})+(?:[{mark}]\d*)?"
        rf"|\d*(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?)"
    )
    for mark, other in (".,", ",.")
}
_EVIDENCE = {
    mark: re.compile(
        rf"[{mark}](?:\d{{1,2}}(?![\d.,])|\d{{4}}|"
        rf"(?<=\D0.)\d|(?<=\d{{4}}.)\d|(?<=[ {other}]\d{{3}}.)\d)"
        rf"|[{other}]\d{{3}}[{other}]\d{{3}}"
    )
    for mark, other in (".,", ",.")
}


def is_amount(cell: str) -> bool:
    text = cell.translate(GAPS)
    return bool(_PLAIN.fullmatch(text) or parts_of(text.removeprefix("-")))


def parts_of(text: str) -> list[tuple[str, str]]:
    """The numbers and units of ``2:30``, ``2h30`` or ``1 j 4 h``, or nothing for other text."""
    if clock := _CLOCK.fullmatch(text):
        return [(n, u) for n, u in zip(clock.groups(), ("d", "h", "min", "s"), strict=True) if n]
    parts: list[tuple[str, str]] = []
    position = 0
    while position < len(text):
        if not (part := _PART.match(text, position)):
            return []
        if part[3]:
            unit = {"h": "min", "min": "s"}.get(parts[-1][1]) if parts else None
        else:
            unit = "min" if parts and part[2] == "m" else unit_named(part[2])
        if unit is None or (parts and not {unit, parts[0][1]} <= SECONDS.keys()):
            return []
        parts.append((part[1] or part[3], unit))
        position = part.end()
    return parts


@dataclass(frozen=True)
class Numbers:
    """Reads a table's columns. A blank cell becomes NaN."""

    table: Table
    decimal: str | None
    witnesses: Sequence[Column]
    """The columns whose spelling can settle the decimal mark."""
    advice: str = "Pass --decimal , or --decimal ."
    """What to do about a number such as 1,234, where they do not."""

    @cached_property
    def mark(self) -> str | None:
        if self.decimal:
            return self.decimal
        typed = (
            "\n".join(column.texts[~column.stored][:_WITNESSED].tolist())
            for column in self.witnesses
        )
        text = "\n" + "\n".join(filter(None, typed)).translate(GAPS)
        shown = [mark for mark in ".," if _EVIDENCE[mark].search(text)]
        if shown:
            return shown[0] if len(shown) == 1 else None
        if "," in text or self.table.delimiter == ";":
            return None
        # Thousands would not leave a point in every single number.
        return "." if self.table.delimiter == "," or text.count(".") == text.count("\n") else None

    def amounts(self, column: Column, stated: str | None = None) -> tuple[Floats, str | None]:
        """A column's values, none of them negative, in its ``stated`` unit or that of its cells."""
        values = self._plain(column)
        unit = "min" if stated == "mm:ss" else stated
        if values is None:
            values, unit = self._spelled(column, stated)
        values = values[column.codes]
        self.table.refuse_cells(column, np.isinf(values), "is too large")
        self.table.refuse_cells(column, values < 0, "is negative")
        return values, unit

    def counts(self, column: Column, *, blank_is_zero: bool = False) -> Floats:
        values, _ = self.amounts(column)
        if blank_is_zero:
            blank = np.isnan(values)
            self.table.notes.extend(self.table.remark(blank, f"{column} is blank, taken for 0"))
            values[blank] = 0
        self.table.refuse_cells(column, values != np.floor(values), "is not a whole number")
        return values

    def _plain(self, column: Column) -> Floats | None:
        """The quick way, for a column of bare numbers."""
        values, stored = [], column.stored.all()
        for block in column.blocks():
            text = "\n" + "\n".join(block) + "\n"
            marks = [mark for mark in ".," if mark in text]
            if text.translate(_BARE) != "\n" * (len(block) + 1):
                return None
            if len(marks) > 1 or (self.decimal and marks and marks != [self.decimal]):
                return None
            if marks and not stored and _ANY_AMBIGUOUS.search(text) and marks != [self.mark]:
                return None
            cells = text[1:-1].replace(",", ".").split("\n")
            try:
                values.append(np.array([cell or "nan" for cell in cells], float))
            except ValueError:
                return None
        return np.concatenate(values)

    def _spelled(self, column: Column, stated: str | None) -> tuple[Floats, str | None]:
        values, own = np.zeros(len(column.texts)), np.full(len(column.texts), None)
        faults, codes = {}, column.codes
        for code, (text, stored) in enumerate(zip(column.each_text(), column.stored, strict=True)):
            try:
                values[code], own[code] = (
                    (float(text), None) if stored else self._amount(text, stated)
                )
            except ValueError as error:
                faults[code] = f"{column}: {quote(text)} {error}"
        self.table.refuse(np.flatnonzero(np.isin(codes, list(faults))), lambda r: faults[codes[r]])
        units = set(own) - {None}
        unit = "min" if stated == "mm:ss" else stated
        if unit is None and units:
            unit = min(units) if len(units) == 1 else "h"
            if units != {"h"} and unit in SECONDS:
                bare = ~own.astype(bool) & (values > 0)
                self.table.refuse_cells(column, bare[codes], "has no unit. Put one in the header")
        factors = {each: factor(each, unit) or np.nan for each in (None, *units)}
        scales = np.fromiter(map(factors.__getitem__, own), float)
        self.table.refuse_cells(column, np.isnan(scales)[codes], f"is not in {unit}")
        return values * scales, unit

    def _amount(self, cell: str, stated: str | None) -> tuple[float, str | None]:
        text = cell.translate(GAPS)
        if _PLAIN.fullmatch(text):
            return self.number(text), None
        if is_blank(text):
            return np.nan, None
        sign, parts = -1 if text[0] == "-" else 1, parts_of(text.removeprefix("-"))
        if not parts:
            raise ValueError("is not a number or a duration")
        if text.count(":") == 1 and stated in ("min", "s"):
            raise ValueError("may be h:mm or mm:ss. Put one of these in the header")
        if len(parts) == 1:
            return sign * self.number(parts[0][0]), parts[0][1]
        read = (lambda n: float(n.replace(",", "."))) if ":" in text else self.number
        hours = sign * sum(read(number) * SECONDS[unit] for number, unit in parts) / 3600
        return hours, "min" if stated == "mm:ss" and text.count(":") == 1 else "h"

    def number(self, text: str) -> float:
        marks = self.decimal or ".,"
        if _IS_AMBIGUOUS.fullmatch(text):
            if self.mark is None:
                raise ValueError(f"may hold decimals or thousands. {self.advice}")
            marks = self.mark
        for mark in marks:
            if _SPELLINGS[mark].fullmatch(text):
                bare = text.replace(" ", "").replace("," if mark == "." else ".", "")
                return float(bare.replace(",", "."))
        hint = f" with the decimal mark '{self.decimal}'" if self.decimal else ""
        raise ValueError(f"is not a number{hint}")
