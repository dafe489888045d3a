"""Numbers written to the digits that their error supports."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_HALF_EVEN, ROUND_UP, Context, Decimal
from functools import cached_property

_MOST_DIGITS = 7
_DIGITS_WITH_NO_ERROR_BAR = 3
_POSITIONAL = range(-4, 9)  # the powers of ten that are written with no exponent
_HIGH_PRECISION = Context(prec=1000)


@dataclass(frozen=True)
class Estimate:
    """A value and its interval, all rounded at one decimal place."""

    value: float
    low: float
    high: float

    def __str__(self) -> str:
        return self._write(self.value)

    def interval(self, write: Callable[[str], str] = str) -> str:
        """``write`` is applied to each end, for instance to make it a percentage."""
        if math.isnan(self.low) or math.isnan(self.high) or self._is_certain:
            return ""
        return f"{write(self._write(self.low))} to {write(self._write(self.high))}"

    def with_margin(self, sign: str) -> str:
        """The value, and the distance to the farther end of its interval."""
        if not math.isfinite(self.value) or self._is_certain:
            return str(self)
        if not (math.isfinite(self.low) and math.isfinite(self.high)):
            return f"{self} {sign} ?"
        # Through 12 digits, so that noise in the subtraction is not rounded up.
        margin = Decimal(f"{max(self.high - self.value, self.value - self.low):.12g}")
        place = min(self._place, margin.adjusted())
        shown = margin.quantize(Decimal(1).scaleb(place), ROUND_UP, _HIGH_PRECISION)
        # Beside a positional value, a positional margin shows which digits it bears on.
        value = str(self)
        is_aligned = "." in value and "e" not in value
        return f"{value} {sign} {f'{shown:f}' if is_aligned else _spell(shown)}"

    @cached_property
    def _is_certain(self) -> bool:
        return self.low == self.high or (
            math.isfinite(self.value) and self._margin < 10.0 ** (_finest_place(self.value) - 3)
        )

    @property
    def _margin(self) -> float:
        return (self.high - self.low) / 2

    @cached_property
    def _place(self) -> int:
        """The power of ten of the last digit to show."""
        margin = Decimal(f"{self._margin:.12g}")
        if not margin.is_finite():
            known = next(filter(math.isfinite, (self.value, self.low, self.high)), 0.0)
            return Decimal(known).adjusted() - _DIGITS_WITH_NO_ERROR_BAR + 1
        # A margin that starts with 1 or 2 keeps a second digit, or rounding would distort it.
        return margin.adjusted() - (margin.as_tuple().digits[0] < 3)

    def _write(self, number: float) -> str:
        if self._is_certain or not math.isfinite(number) or number in (0, 1):
            return exactly(number)
        return _spell(_rounded(Decimal(repr(number)), self._place))


def exactly(number: float, tolerance: float = 0.0) -> str:
    """A number with no trailing zeros, to seven digits or what its relative error allows."""
    if math.isnan(number):
        return "unknown"
    if math.isinf(number):
        return "infinite"
    lost = max(_MOST_DIGITS - 1 + round(math.log10(tolerance)), 0) if tolerance else 0
    return _spell(
        _rounded(Decimal(repr(number)), _finest_place(number) + lost).normalize(_HIGH_PRECISION)
    )


def for_ranking(number: float) -> str:
    """Four digits, or up to six where they are nines."""
    return exactly(round(number, 6) if 0.99 < number < 1 else number, tolerance=1e-3)


def percent(share: float) -> str:
    return f"{100 * share:.12g}%"


def as_percent(number: str) -> str:
    """By moving the point, so that no digit is gained or lost."""
    return f"{Decimal(number).scaleb(2):f}%" if number[:1].isdigit() else number


def grouped(number: str) -> str:
    """With commas between the thousands, from 10,000 on."""
    whole, point, decimals = number.partition(".")
    return f"{int(whole):,}{point}{decimals}" if whole.isdigit() and len(whole) > 4 else number


def _finest_place(number: float) -> int:
    """Digits are counted after the nines of 0.99999, as they are after the zeros of 0.00001."""
    written = Decimal(repr(number))
    significant = 1 - written if 0.99 < number < 1 else written
    return significant.adjusted() - _MOST_DIGITS + 1


def _rounded(number: Decimal, place: int, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    """Round at a power of ten, or further right if that would say 'never' or 'always'."""
    if number:
        place = min(place, number.adjusted())
    while (
        (rounded := number.quantize(Decimal(1).scaleb(place), rounding, _HIGH_PRECISION))
        == 1
        > number
    ):
        place -= 1
    return rounded


def _spell(number: Decimal) -> str:
    if not number:
        return "0"
    return f"{number:f}" if number.adjusted() in _POSITIONAL else f"{number:e}".replace("e+", "e")
