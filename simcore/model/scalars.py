"""The numbers and names that models are made of."""

import math
import numbers
import re
import reprlib
import unicodedata
from decimal import Decimal
from typing import Annotated

from pydantic import BeforeValidator, Field

from simcore.model import limits

_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+([eE][-+]?\d+)?")


def describe(value: object) -> str:
    """A value as an error message names it."""
    if value is None:
        return "nothing"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, dict):
        return "a mapping"
    if isinstance(value, list | tuple):
        return "a list"
    return reprlib.repr(value)


def is_number(value: object) -> bool:
    return isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool)


def read_number(value: object) -> float:
    if isinstance(value, str) and _DECIMAL_COMMA.fullmatch(value.strip()):
        raise ValueError(
            f"'{value}' has a comma. Write decimals with a point ({value.replace(',', '.')}) "
            "and thousands with no separator"
        )
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise ValueError(f"expected a number, got {describe(value)}")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise ValueError(f"must be a finite number, got {number}")
    if abs(number) > limits.LARGEST_NUMBER:
        raise ValueError(f"must be at most {limits.LARGEST_NUMBER:g} in size, got {number:g}")
    return number


def read_whole_number(value: object) -> int:
    if not read_number(value).is_integer():
        raise ValueError(f"expected a whole number, got {value}")
    return int(value) if isinstance(value, numbers.Integral) else int(read_number(value))


def read_text(value: object) -> str:
    if is_number(value):
        return str(value)
    if not isinstance(value, str):
        raise ValueError(f"expected text, got {describe(value)}")
    # An accented letter has two spellings in Unicode, and editors differ on which they write.
    return unicodedata.normalize("NFC", value)


def read_name(value: object) -> str:
    if not (isinstance(value, str) or is_number(value)):
        raise ValueError(f"expected a name, got {describe(value)}")
    name = read_text(value)
    if not name.strip():
        raise ValueError("a name cannot be empty")
    if not name.isprintable() and any(unicodedata.category(c) in ("Cc", "Cs") for c in name):
        raise ValueError(f"the name {name!r} has a control character")
    return name


Number = Annotated[float, BeforeValidator(read_number)]
Positive = Annotated[float, Field(gt=0), BeforeValidator(read_number)]
NonNegative = Annotated[float, Field(ge=0), BeforeValidator(read_number)]
Probability = Annotated[float, Field(ge=0, le=1), BeforeValidator(read_number)]
Rank = Annotated[int, BeforeValidator(read_whole_number)]
Count = Annotated[int, Field(ge=1), BeforeValidator(read_whole_number)]
Text = Annotated[str, BeforeValidator(read_text)]
Name = Annotated[str, BeforeValidator(read_name)]
