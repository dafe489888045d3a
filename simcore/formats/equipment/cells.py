"""From the text of a cell, and the unit in its header, to a value in the model's units.

Amounts are exact fractions until the last step, so that 25 per 1e6 h is the float 25e-6.
A cell that cannot be read raises ValueError, with words that follow the cell's text.
"""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from simcore.formats.equipment.arrangement import Arrangement, read_arrangement
from simcore.formats.equipment.words import plain, sense_of
from simcore.formats.tables.numbers import GAPS, NUMBER, Numbers, parts_of
from simcore.formats.tables.table import Stored, quote
from simcore.formats.tables.units import multiple_in, unit_named
from simcore.model import limits
from simcore.model.units import hours_in, hours_per

_AMOUNT = re.compile(rf"([€$£]?) ?([-+]?{NUMBER}) ?(.*)")
_CERTAIN = re.compile(r"\d{1,20}(?:\.(?!\d{3}$)\d{1,20})?")
"""The usual number, which needs no thought about its decimal mark."""
_POWER = re.compile(r"(?:^|[x×*·] ?)(?:10 ?\^?\(?|1?e)(-\d\d?)\)?")
_PER = re.compile(r"/|\b(?:per|par|pour|pro)\b")
_FAILURES = re.compile(
    r"^(?:failures?|fails?|faults?|events?|pannes?|défaillances?|f|1)\b ?(?=[/p])"
)
_SPAN = re.compile(r"(.*?) ?([^\W\d]+)\.?(\^?-1)?")
_THOUSANDS = re.compile(r"(?:[x×] ?)?(1 ?000(?: ?000)?|10\^[36]) ?([^\W\d]+)")
_PERCENT = ("%", "percent", "pct", "per cent", "pourcent")
_CURRENCIES = {"€": "EUR", "$": "USD", "£": "GBP", "EURO": "EUR", "EUROS": "EUR"}
_MONEY = re.compile(r"([kKM]?) ?([€$£]|[A-Z]{3}|(?i:eur|euros?|usd|gbp))?")
_DAY = 24


class NoUnitError(ValueError):
    """The header is at fault, and so the other cells of the column are too."""


class Flow(NamedTuple):
    amount: Fraction
    is_percentage: bool


class Volume(NamedTuple):
    amount: Fraction
    kind: str
    """An "amount", the "time" for which it meets the demand, or a "share" of the whole tank."""


@dataclass
class Cells:
    """Each public method reads one kind of cell. A workbook keeps to one flow unit and currency."""

    numbers: Numbers
    time_unit: str | None = None
    """None unless the settings give it. It is then h."""
    flow_unit: str | None = None
    currency: str | None = None

    def text(self, cell: str, unit: str) -> str:
        return str(cell)

    def name(self, cell: str, unit: str) -> str:
        return " ".join(unicodedata.normalize("NFC", cell).split())

    def date(self, cell: str, unit: str) -> str:
        return cell.removesuffix(" 00:00:00")

    def arrangement(self, cell: str, unit: str) -> Arrangement:
        return read_arrangement(cell)

    def flag(self, cell: str, unit: str) -> bool:
        return _one_of(cell, "yes", "no") == "yes"

    def law(self, cell: str, unit: str) -> str:
        return _one_of(cell, "exponential", "fixed")

    def number(self, cell: str, unit: str) -> float:
        number, own = self._amount(cell)
        if own:
            raise ValueError("is not a plain number")
        return float(number)

    def whole(self, cell: str, unit: str) -> int:
        sign = -1 if cell.startswith("-") else 1  # of a priority
        if not (number := self.number(type(cell)(cell.removeprefix("-")), unit)).is_integer():
            raise ValueError("is not a whole number")
        return sign * int(number)

    def share(self, cell: str, unit: str) -> float:
        number, own = self._amount(cell)
        if own and own not in _PERCENT:
            raise ValueError("is not a share, such as 70% or 0.7")
        is_percentage = bool(own) or unit.casefold() in _PERCENT
        if number > 100:
            raise ValueError("is above 100%")
        if not is_percentage and number > 1:
            raise ValueError(f"is above 1. For a percentage write {cell}%, or (%) in the header")
        if is_percentage and not own and 0 < number <= 1:
            raise ValueError(f"may be {cell}% or {float(100 * number):g}%. Write it with its %")
        return float(number / 100 if is_percentage else number)

    def time(self, cell: str, unit: str) -> float:
        return float(self._time(cell, unit))

    def hour(self, cell: str, unit: str) -> float:
        """A time of day, in hours."""
        hours = self._in_parts(cell)
        if hours is None:
            hours, own = self._amount(cell)
            hours = None if own and hours_in(own) != 1 else hours
        if hours is None or hours > _DAY:
            raise ValueError("is not a time of day, such as 8:00")
        return float(hours)

    def rate(self, cell: str, unit: str) -> float:
        number, own = self._amount(cell)
        if not (own or unit or not number):
            raise NoUnitError(
                "has no unit. Is it per hour, per year or per million hours? Say so in the header, "
                "as in 'Rate (per 1e6 h)' or 'Rate (per year)', or in each cell, as in '25 FPMH'"
            )
        if own and unit and _POWER.fullmatch(_plain(own)):  # as in 2.5 x 10^-6
            own = f"{own} {unit}"
        if (span := _span_of_rate(own or unit, self.time_unit or "h")) is None and number:
            raise _unknown(own, unit, "a rate, such as per 1e6 h, per year, FPMH or FIT")
        return float(number / (span or 1))

    def money(self, cell: str, unit: str) -> float:
        price, per = self._price(cell, unit)
        if per and per.casefold() not in ("repair", "failure", "event", "shutdown", "réparation"):
            raise ValueError(f"is the price of one job, and cannot be per {per}")
        return float(price)

    def money_per_time(self, cell: str, unit: str) -> float:
        price, per = self._price(cell, unit)
        if not (per or self.time_unit or not price):
            raise ValueError(f"has no unit of time. Write it like '{cell} / h' or '{cell} / d'")
        return float(price / self._length(per, "") if per else price)

    def money_per_amount(self, cell: str, unit: str) -> float:
        price, per = self._price(cell, unit)
        return float(price / self._size(per) if per not in ("", "unit") else price)

    def flow(self, cell: str, unit: str) -> Flow:
        number, own = self._amount(cell)
        if (unit := own or unit).casefold() in _PERCENT:
            return Flow(number, True)
        self.flow_unit = self.flow_unit or unit or None
        if unit and _plain(unit) != _plain(self.flow_unit or ""):
            raise ValueError(f"is in {unit}, and other flows are in {self.flow_unit}")
        return Flow(number / per_time(self.flow_unit, self.time_unit)[1], False)

    def volume(self, cell: str, unit: str) -> Volume:
        number, own = self._amount(cell)
        if (given := own or unit).casefold() in _PERCENT:
            return Volume(number / 100, "share")
        if given and _length_of(given, self.time_unit or "h"):
            return Volume(self._time(cell, unit), "time")
        return Volume(number * self._size(given) if given else number, "amount")

    def _amount(self, cell: str) -> tuple[Fraction, str]:
        """The number, and the unit that goes with it."""
        if _CERTAIN.fullmatch(cell):
            return Fraction(*Decimal(cell).as_integer_ratio()), ""
        if not (found := _AMOUNT.fullmatch(" ".join(plain(cell).translate(GAPS).split()))):
            raise ValueError("is not a number")
        number = float(found[2]) if type(cell) is Stored else self.numbers.number(found[2])
        if number < 0:
            raise ValueError("is negative")
        if number > limits.LARGEST_NUMBER:
            raise ValueError("is too large")
        return Fraction(*Decimal(repr(number)).as_integer_ratio()), found[1] + found[3]

    def _in_parts(self, cell: str) -> Fraction | None:
        """The hours of 2:30 or of 1 d 4 h."""
        if _CERTAIN.fullmatch(cell) or len(parts := parts_of(cell.translate(GAPS))) < 2:
            return None
        amounts = (
            Fraction(n.replace(",", ".")) if ":" in cell else self._amount(n)[0] for n, _ in parts
        )
        lengths = (hours_in(unit) or 0 for _, unit in parts)
        return sum((n * size for n, size in zip(amounts, lengths, strict=True)), Fraction(0))

    def _time(self, cell: str, unit: str) -> Fraction:
        if type(cell) is not Stored and (hours := self._in_parts(cell)) is not None:
            if cell.count(":") == 1 and unit_named(unit) in ("min", "s"):
                raise ValueError("may be h:mm or mm:ss. Write it like 2 h 30 min")
            return hours * self._length("h", "")
        number, own = self._amount(cell)
        if not (own or unit or self.time_unit or not number):
            raise NoUnitError(
                "has no unit. Put one in the header, such as (h) or (years), or in each cell, as "
                f"in '{cell} h'"
            )
        length = self._length(own, unit) if number and (own or unit) else 1
        return number if length == 1 else number * length

    def _length(self, own: str, unit: str) -> Fraction:
        if length := _length_of(own or unit, self.time_unit or "h"):
            return length
        if self.time_unit and not hours_in(self.time_unit):
            raise _unknown(own, unit, f"this study, whose Time unit is {self.time_unit}")
        advice = ". To count in it, make it the Time unit of the sheet Settings"
        raise _unknown(
            own, unit, "time, such as h, d or y" + advice * bool(unit_named(own or unit))
        )

    def _size(self, unit: str) -> Fraction:
        """That of m³ or MWh, in flow times time."""
        flow_unit = per_time(self.flow_unit, self.time_unit)[0]
        if flow_unit is None:
            raise ValueError(f"is in {unit}, so the sheet Settings needs a Demand, in {unit}/h")
        if _plain(unit) == _plain(_PER.split(flow_unit)[0]) != _plain(flow_unit):
            return Fraction(1)
        if _plain(unit) == _plain(f"{flow_unit}h"):
            return self._length("h", "")
        raise ValueError(f"is in {unit}, and flows are in {self.flow_unit}")

    def _price(self, cell: str, unit: str) -> tuple[Fraction, str]:
        """The amount, and what it is for each of."""
        number, own = self._amount(cell)
        (money, *per), (usual, *usual_per) = (_PER.split(text, 1) for text in (own, unit))
        money = re.sub(r"^([€$£])([kKM])$", r"\2\1", money.strip() or usual.strip())
        if not (found := _MONEY.fullmatch(money)):
            raise _unknown(own, unit, "money, such as €, USD or k€")
        if found[2]:
            currency = _CURRENCIES.get(found[2].upper(), found[2].upper())
            self.currency = self.currency or currency
            if currency != self.currency:
                raise ValueError(f"is in {currency}, and other prices are in {self.currency}")
        return number * {"": 1, "M": 10**6}.get(found[1], 1000), "".join(per or usual_per).strip()


def _one_of(cell: str, *senses: str) -> str:
    if (sense := sense_of(cell)) is None or sense not in senses:
        raise ValueError(f"is neither {' nor '.join(senses)}")
    return sense


def _unknown(own: str, unit: str, kind: str) -> ValueError:
    if own and not any(map(str.isalpha, own)):  # such as a range, 4-8
        return ValueError("is not one number")
    error = ValueError if own else NoUnitError
    return error(f"is in {quote(own or unit)}, which is no unit of {kind}")


def _plain(unit: str) -> str:
    return unicodedata.normalize("NFKC", plain(unit)).translate(GAPS).strip()


def is_unit(cell: str) -> bool:
    """Whether a cell under a header may be its unit."""
    text = _plain(cell).strip("()[] ")
    money = _MONEY.fullmatch(text)
    is_flow = bool(re.fullmatch(r"[^\W\d]+\d?/[^\W\d]+|m3|[kM]Wh?", text))
    is_timed = _length_of(text, "h") or _span_of_rate(text, "h")
    return bool(is_timed or is_flow or text in _PERCENT or (money and money[2])) and text != "Tag"


@lru_cache(maxsize=256)
def _length_of(unit: str, time_unit: str) -> Fraction | None:
    """How many of the model's units of time make this one, which may be '1000 h'."""
    if unit.casefold().removesuffix("s") == time_unit.casefold().removesuffix("s"):
        return Fraction(1)
    if found := _THOUSANDS.fullmatch(unit):
        length = _length_of(found[2], time_unit)
        return length and multiple_in(f"({found[1]})") * length
    word = "y" if unit.casefold() in ("a", "annum") else unit
    hours, usual = (hours_in(name) or hours_in(unit_named(name)) for name in (word, time_unit))
    return hours / usual if hours and usual and not re.search(r"\d|/|%", unit) else None


@lru_cache(maxsize=256)
def _span_of_rate(unit: str, time_unit: str) -> Fraction | None:
    """The time in which a rate of this unit counts its failures."""
    unit, scale = _plain(unit).replace("Mh", "1e6 h").casefold(), Fraction(1)
    if power := _POWER.search(unit):
        unit, scale = unit.replace(power[0], "").strip(), Fraction(10) ** -int(power[1])
    unit = _PER.sub("/", _FAILURES.sub("", unit)).replace("millions", "million")
    unit = re.sub(
        r"(?<=\d)[ ,](?=000\b)|\b(?:d |de |of )|e\+0*(?=\d)", lambda m: "e" * ("+" in m[0]), unit
    )
    own = re.fullmatch(f"(.*[/\\d]) ?({re.escape(time_unit.casefold())})()", unit)
    if not (span := own or _SPAN.fullmatch(unit)):
        return None
    if length := _length_of(span[2], time_unit):
        count = hours_per(f"{span[1]} h{span[3] or ''}")
    else:
        count, length = hours_per(unit), _length_of("h", time_unit)
    return count * length * scale if count and length else None


def per_time(flow_unit: str | None, time_unit: str | None) -> tuple[str | None, Fraction]:
    """A flow in t/d becomes one in t/h, so that a flow times a time is in t. Gives the 24 too."""
    amount, *per = _PER.split(flow_unit or "", 1)
    length = _length_of(per[0].strip(), time_unit or "h") if per else None
    if not length or length == 1:
        return flow_unit, Fraction(1)
    return f"{amount.strip()}/{time_unit or 'h'}", length
