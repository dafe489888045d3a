"""The numbers and names that models are made of."""

import math
import numbers
import re
import reprlib
import unicodedata
from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator, Field, ValidatorFunctionWrapHandler, WrapValidator

from simcore.model import limits, units

_DECIMAL_COMMA = re.compile(r"[-+]?[\d.]*(,\d[\d.]*)+([eE][-+]?\d+)?( ?[a-zA-Z/].*)?")
_EXAMPLES = {1: "2 d", -1: "0.5 / y"}
_SURROGATE = re.compile("[\ud800-\udfff]")


def describe(value: object) -> str:
    """A value as an error message names it."""
    if value is None or (isinstance(value, str) and not value):
        return "nothing"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, dict):
        return "a mapping"
    if isinstance(value, list | tuple):
        return "a list"
    if hasattr(type(value), "model_fields"):
        return f"{type(value).__name__}(...)"
    return str(value)[:30] if is_number(value) else reprlib.repr(value)


def is_number(value: object) -> bool:
    return isinstance(value, (float, numbers.Real, Decimal)) and not isinstance(value, bool)


def read_number(value: Any) -> float:
    if not is_number(value):
        raise ValueError(_why_no_number(value))
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise ValueError(f"must be a finite number, got {number}")
    if abs(number) > limits.LARGEST_NUMBER:
        raise ValueError(f"must be at most {limits.LARGEST_NUMBER:g} in size, got {number:g}")
    return number


def read_time(value: Any) -> float:
    """A number, or text with a unit, in the time unit of the model that is being read."""
    return _converted(value, 1) if isinstance(value, str) else read_number(value)


def read_rate(value: Any) -> float:
    return _converted(value, -1) if isinstance(value, str) else read_number(value)


def _converted(text: str, power: int) -> float:
    if not units.has_unit(text):
        raise ValueError(
            _why_no_number(text, f"with no quotes, or with a unit: {_EXAMPLES[power]}")
        )
    conversion = units.CONVERSION.get() or units.Conversion(units.DEFAULT_UNIT, is_final=False)
    conversion.count += 1
    return read_number(units.converted(text, power, conversion.unit))


def _why_no_number(value: object, manner: str = "with no unit, spaces or quotes") -> str:
    cause = f"expected a number, got {describe(value)}"
    if not isinstance(value, str):
        return cause
    if _DECIMAL_COMMA.fullmatch(value.strip()):
        example = (
            f" ({value.replace(',', '.')})" if value.count(",") + value.count(".") == 1 else ""
        )
        return (
            f"'{value}' has a comma. Write decimals with a point{example} "
            "and thousands with no separator"
        )
    if value.endswith("%"):
        return f"{cause}. Write a share of 1, such as 0.95 for 95%"
    if any(map(str.isdigit, value)):
        return f"{cause}. Write it like 1200, 0.5 or 1e-4, {manner}"
    return cause


def read_whole_number(value: object) -> int:
    number = read_number(value)
    if not number.is_integer():
        raise ValueError(f"expected a whole number, got {value}")
    return int(value) if isinstance(value, numbers.Integral) else int(number)


def _read_modest_whole_number(value: object) -> int:
    if abs(number := read_whole_number(value)) > limits.LARGEST_WHOLE_NUMBER:
        raise ValueError(f"must be at most {limits.LARGEST_WHOLE_NUMBER:,} in size, got {value}")
    return number


def read_flag(value: object) -> bool:
    """A truth value of Python or NumPy, or the word for one, which is how a file gives it."""
    word = str(value).lower() if not isinstance(value, dict | list | tuple) else ""
    if word not in ("true", "false"):
        raise ValueError(f"expected true or false, got {describe(value)}")
    return word == "true"


def read_text(value: object) -> str:
    if not isinstance(value, str):
        if not is_number(value):
            raise ValueError(f"expected text, got {describe(value)}")
        return str(value)
    if _SURROGATE.search(value):
        raise ValueError(f"{describe(value)} is not valid Unicode")
    # A plain str, also from a subclass such as NumPy's.
    # An accented letter has two spellings in Unicode, and editors differ on which they write.
    return unicodedata.normalize("NFC", str.__str__(value))


def read_name(value: object) -> str:
    if not (isinstance(value, str) or is_number(value)):
        raise ValueError(f"expected a name, got {describe(value)}")
    name = read_text(value)
    if not name.strip():
        raise ValueError("a name cannot be empty")
    if not name.isprintable() and any(unicodedata.category(c) == "Cc" for c in name):
        raise ValueError(f"the name {name!r} has a control character")
    return name


def _keep_distinct(entries: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    """Keys that differ in Python, such as 1 and "1", can be one name."""
    named = validate(entries)
    if len(named) < len(entries):
        [(name, _)] = Counter(map(read_name, entries)).most_common(1)
        raise ValueError(f"duplicate key '{name}'")
    return named


def pair_of(kind: str, form: str) -> BeforeValidator:
    def check(pair: Any) -> Any:
        if isinstance(pair, str | Mapping) or not hasattr(pair, "__len__") or len(pair) != 2:
            raise ValueError(f"{kind} is a list of two: {form}")
        return pair

    return BeforeValidator(check)


DISTINCT_NAMES = WrapValidator(_keep_distinct)

Flag = Annotated[bool, BeforeValidator(read_flag)]
Number = Annotated[float, BeforeValidator(read_number)]
Positive = Annotated[float, Field(gt=0), BeforeValidator(read_number)]
NonNegative = Annotated[float, Field(ge=0), BeforeValidator(read_number)]
SignedTime = Annotated[float, BeforeValidator(read_time)]
Time = Annotated[float, Field(ge=0), BeforeValidator(read_time)]
PositiveTime = Annotated[float, Field(gt=0), BeforeValidator(read_time)]
Rate = Annotated[float, Field(ge=0), BeforeValidator(read_rate)]
Probability = Annotated[float, Field(ge=0, le=1), BeforeValidator(read_number)]
Rank = Annotated[int, BeforeValidator(_read_modest_whole_number)]
Count = Annotated[int, Field(ge=1), BeforeValidator(_read_modest_whole_number)]
Text = Annotated[str, BeforeValidator(read_text)]
Name = Annotated[str, BeforeValidator(read_name)]
T = TypeVar("T")
ByName = Annotated[dict[Name, T], DISTINCT_NAMES]
