"""What an unquoted YAML scalar stands for.

Only the model knows whether 007 is a number or a name, so a number keeps the text that it was
written as. For the same reason, true and false stay text until the model asks for a flag.
"""

import re
from itertools import pairwise
from typing import Any, Self

NULLS = frozenset({"null", "Null", "NULL", "~"})

_DIGITS = "[0-9]+(?:_[0-9]+)*"
_NUMBER = re.compile(rf"[-+]?(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})(?:[eE][-+]?[0-9]+)?")
_NOT_FINITE = re.compile(r"[-+]?\.(?:inf|Inf|INF)|\.(?:nan|NaN|NAN)")
_PADDED = re.compile("0[0-9]")


class WrittenNumber(float):
    """A number that prints as it was written."""

    __slots__ = ("text",)
    text: str

    @classmethod
    def of(cls, number: str, text: str) -> Self:
        written = cls(number)
        written.text = text
        return written

    def __repr__(self) -> str:
        return self.text


def resolve(text: str) -> WrittenNumber | str:
    if _NUMBER.fullmatch(text):
        return WrittenNumber.of(text, text)
    if _NOT_FINITE.fullmatch(text):
        return WrittenNumber.of(text.replace(".", ""), text)
    return text


def split_by_comma(numbers: list[Any], unspaced: list[int]) -> int | None:
    """The index of a number that a comma has cut from the one before it, as in [1,5, 2,5].

    ``unspaced`` has the items with no space after their comma. Where all are so, as in [1,5,2,5],
    or three stand together, that is just the writer's habit.
    """
    in_pairs = len(numbers) > 2 and all(b - a > 1 for a, b in pairwise(unspaced))
    for index in unspaced:
        whole, rest = str(numbers[index - 1]), str(numbers[index])
        if whole.isdigit() and rest[:1].isdigit() and (in_pairs or _PADDED.match(rest)):
            return index
    return None
