"""From the text of a Galileo file to its statements, and from words to numbers."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from simcore.model.errors import ModelError, Problem
from simcore.model.scalars import read_name, read_number

_TOKEN = re.compile(
    r"""(?P<skipped>\s+|//[^\n]*|/\*.*?\*/)
      | "(?P<quoted>[^"\n]*)"
      | (?P<bare>[;=]|(?:<=|[^\s;="/]|/(?![/*]))+)
      | (?P<unclosed>"|/\*)""",
    re.VERBOSE | re.DOTALL,
)
_DECIMAL = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
_FRACTION = re.compile(rf"({_DECIMAL})(?:/({_DECIMAL}))?")


class Word(NamedTuple):
    text: str
    is_quoted: bool
    source: str
    line: int
    """Counted from 1, and 0 for a word that the caller gave."""

    @property
    def keyword(self) -> str:
        """What it means to the format, which is nothing if it is in quotes."""
        return "" if self.is_quoted else self.text.lower()

    @property
    def place(self) -> str:
        return f"{self.source}:{self.line}" if self.line else self.source

    def error(self, cause: str) -> ModelError:
        return ModelError(Problem(cause, place=self.place))

    def as_name(self) -> str:
        if self.keyword == "=":
            raise self.error("expected a name, got '='")
        try:
            return read_name(self.text)
        except ValueError as error:
            raise self.error(str(error)) from None

    def as_number(self, key: str, low: float = -math.inf, high: float = math.inf) -> float:
        """A decimal or a fraction, as the value of ``key``."""
        try:
            number = read_number(_evaluated(self.text))
        except ValueError as error:
            raise self.error(f"{key}: {error}") from None
        if not low <= number <= high:
            bound = f"at least {low:g}" if number < low else f"at most {high:g}"
            raise self.error(f"{key}: must be {bound}, got {self.text}")
        return number


def statements_in(text: str, source: str) -> Iterator[list[Word]]:
    words: list[Word] = []
    for word in _words_in(text, source):
        if word.keyword != ";":
            words.append(word)
        elif words:
            yield words
            words = []
    if words:
        raise missing_semicolon(words[-1])


def missing_semicolon(last: Word) -> ModelError:
    return last.error(f"missing ';' after '{last.text[:60]}'")


def _words_in(text: str, source: str) -> Iterator[Word]:
    line = 1
    for token in _TOKEN.finditer(text):
        kind = str(token.lastgroup)
        if kind == "skipped":
            line += token[0].count("\n")
            continue
        word = Word(token[kind], kind == "quoted", source, line)
        if kind == "unclosed":
            what = "name in quotes" if word.text == '"' else "comment"
            raise word.error(f"a {what} starts here and is never closed")
        yield word


def _evaluated(text: str) -> float | str:
    """The number that a text spells, or else the text."""
    if not (match := _FRACTION.fullmatch(text)):
        return text
    if (denominator := float(match[2] or 1)) == 0:
        raise ValueError(f"{text} divides by zero")
    return float(match[1]) / denominator
