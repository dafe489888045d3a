"""Parsing a Galileo file: its tokens, its statements, and the gates and events that they define."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from simcore.model.errors import ModelError, Problem, did_you_mean, unknown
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

EVENT = "event"
# The keys of a fault tree whose entries have no output.
SIDE_EFFECTS = ("dependencies", "sequences", "exclusions")
_STRICTNESS = {
    **dict.fromkeys(("", "-incl", "-inc", "<="), False),
    **dict.fromkeys(("-excl", "-ex", "<"), True),
}
_KINDS: dict[str, tuple[str, dict[str, Any]]] = {
    "and": ("and", {}),
    "or": ("or", {}),
    **{
        f"{gate}{ending}": (kind, {"strict": strict})
        for gate, kind in (("pand", "priority_and"), ("por", "priority_or"))
        for ending, strict in _STRICTNESS.items()
    },
    **dict.fromkeys(("wsp", "csp", "hsp", "spare"), ("spare_gate", {})),
    "fdep": ("dependencies", {}),
    "seq": ("sequences", {}),
    "mutex": ("exclusions", {}),
}
_VOTE = re.compile(r"vot(?P<votes>\d{1,9})|(?P<failed>\d{1,9})of(?P<listed>\d{1,9})")
_SUGGESTED = "and or 2of3 vot2 pand pand-excl por por-excl wsp csp hsp spare fdep pdep seq mutex"
_ABOVE_ZERO = ("rate", "shape", "stddev")
_RANGES = {
    "lambda": (0, math.inf),
    "phases": (1, math.inf),
    "prob": (0, 1),
    "mean": (-math.inf, math.inf),
    "dorm": (0, math.inf),
    "repair": (0, math.inf),
    **dict.fromkeys(_ABOVE_ZERO, (0, math.inf)),
}
# What other tools model and we do not, each with the one value at which it does nothing.
_NEUTRAL = {
    "cov": ("imperfect coverage", 1),
    "res": ("recovery from transient faults", 0),
    "repl": ("replication", 1),
    "interval": ("inspection of a phase", 0),
    "maintain": ("maintenance", 0),
    "prio": ("priority in a repair unit", 0),
}


class Token(NamedTuple):
    text: str
    is_quoted: bool
    source: str
    line: int
    """Counted from 1, and 0 for a token that the caller gave."""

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


def statements_in(text: str, source: str) -> Iterator[list[Token]]:
    tokens: list[Token] = []
    for token in _tokens_in(text, source):
        if token.keyword != ";":
            tokens.append(token)
        elif tokens:
            yield tokens
            tokens = []
    if tokens:
        raise missing_semicolon(tokens[-1])


def missing_semicolon(last: Token) -> ModelError:
    return last.error(f"missing ';' after '{last.text[:60]}'")


def _tokens_in(text: str, source: str) -> Iterator[Token]:
    line = 1
    for found in _TOKEN.finditer(text):
        kind = str(found.lastgroup)
        if kind == "skipped":
            line += found[0].count("\n")
            continue
        token = Token(found[kind], kind == "quoted", source, line)
        if kind == "unclosed":
            what = "name in quotes" if token.text == '"' else "comment"
            raise token.error(f"a {what} starts here and is never closed")
        yield token


def _evaluated(text: str) -> float | str:
    """The number that a text spells, or else the text."""
    if not (match := _FRACTION.fullmatch(text)):
        return text
    if (denominator := float(match[2] or 1)) == 0:
        raise ValueError(f"{text} divides by zero")
    return float(match[1]) / denominator


class Element(NamedTuple):
    name: Token
    kind: str
    """``EVENT``, or its key in a model file."""
    settings: dict[str, Any]
    """What its spelling or its attributes say, as keys of a model file."""
    children: Sequence[Token]
    spelling: str = ""


def read_elements(statements: Iterable[list[Token]]) -> tuple[Token | None, dict[str, Element]]:
    """The name of the top, if there is one, and the elements by name."""
    top: Token | None = None
    elements: dict[str, Element] = {}
    for first, *rest in statements:
        if first.keyword == "toplevel":
            if top is not None:
                raise first.error(f"a second toplevel. The first is on line {top.line}")
            top = _top(first, rest)
        elif first.keyword == "param" and len(rest) == 1:
            raise first.error(f"parameters are not supported. Write a number for '{rest[0].text}'")
        elif (name := first.as_name()) in elements:
            raise first.error(f"'{name}' is already defined on line {elements[name].name.line}")
        else:
            elements[name] = _element(first, rest)
    return top, elements


def is_gate_keyword(token: Token) -> bool:
    return token.keyword in _KINDS or _VOTE.fullmatch(token.keyword) is not None


def _top(keyword: Token, names: list[Token]) -> Token:
    if len(names) > 1 and names[1].line > names[0].line:
        raise missing_semicolon(names[0])
    if len(names) != 1:
        raise keyword.error(f"toplevel takes one name, got {len(names)}")
    return names[0]


def _element(name: Token, tokens: list[Token]) -> Element:
    if len(tokens) == 1 and did_you_mean(name.keyword, ["toplevel"]):
        raise name.error(unknown("keyword", name.text, ["toplevel"]))
    if not tokens or tokens[0].is_quoted or tokens[0].keyword == "=":
        raise name.error(f"expected a gate or attributes after '{name.text[:60]}'")
    spelling, *children = tokens
    has_value = bool(children) and children[0].keyword == "="
    if spelling.keyword == "pdep":
        if not has_value or len(children) < 2:
            raise spelling.error("pdep needs a probability, as in pdep=0.2")
        settings = {"probability": children[1].as_number("pdep", 0, 1)}
        return Element(name, "dependencies", settings, _without_attributes(children[2:]))
    if has_value:
        return Element(name, EVENT, _read_event(name, tokens), ())
    if not is_gate_keyword(spelling):
        raise spelling.error(unknown("gate", spelling.text[:60], _SUGGESTED.split()))
    children = _without_attributes(children)
    if vote := _VOTE.fullmatch(spelling.keyword):
        if vote["listed"] and int(vote["listed"]) != len(children):
            raise spelling.error(f"{name.text}: {spelling.text} has {len(children)} children")
        return Element(name, "at_least", {"failed": int(vote["votes"] or vote["failed"])}, children)
    return Element(name, *_KINDS[spelling.keyword], children, spelling.keyword)


def _without_attributes(children: list[Token]) -> list[Token]:
    for index, token in enumerate(children):
        if token.keyword == "=":
            # What looks like an attribute is most often the next statement.
            if index >= 3 and children[index - 3].line < children[index - 2].line:
                raise missing_semicolon(children[index - 3])
            raise token.error("a gate has children, and no attributes")
    return children


def _read_event(name: Token, tokens: Sequence[Token]) -> dict[str, Any]:
    values = _attributes([name, *tokens])
    dormancy, repair_rate = values.pop("dorm", None), values.pop("repair", 0)
    if values.keys() == {"prob"}:
        if repair_rate:
            raise name.error(f"{name.text}: an event with prob= cannot have repair=")
        return {"failure_probability": values["prob"]}
    component: dict[str, Any] = {"life": _life(name, values)}
    if dormancy is not None:
        component["dormancy"] = dormancy
    if repair_rate:
        component["repair"] = {"exponential": {"rate": repair_rate}}
    return component


def _attributes(statement: Sequence[Token]) -> dict[str, float]:
    values: dict[str, float] = {}
    for key, value in _pairs(statement):
        if key.keyword not in _RANGES and key.keyword not in _NEUTRAL:
            raise key.error(unknown("attribute", key.text, _RANGES))
        if key.keyword in values:
            raise key.error(f"{key.keyword}= is given twice")
        values[key.keyword] = _value(key.keyword, value)
    return {key: value for key, value in values.items() if key not in _NEUTRAL}


def _pairs(statement: Sequence[Token]) -> Iterator[tuple[Token, Token]]:
    for start in range(1, len(statement), 3):
        before, key, *rest = statement[start - 1 : start + 4]
        signs = [token.keyword == "=" for token in rest]
        if signs[:1] != [True]:
            if key.line > before.line:
                raise missing_semicolon(before)
            raise key.error(f"expected an attribute such as dorm=0.5, got '{key.text[:60]}'")
        if len(rest) < 2 or any(signs[1:]):
            raise key.error(f"{key.text}= has no value")
        yield key, rest[1]


def _value(key: str, token: Token) -> float:
    number = token.as_number(key, *_RANGES.get(key, ()))
    if key in _NEUTRAL and number != _NEUTRAL[key][1]:
        meaning, neutral = _NEUTRAL[key]
        raise token.error(f"{key}={token.text}: {meaning} is not modelled. Only {key}={neutral} is")
    if key in _ABOVE_ZERO and number == 0:
        raise token.error(f"{key}: must be above 0, got {token.text}")
    if key == "phases" and not number.is_integer():
        raise token.error(f"phases: expected a whole number, got {token.text}")
    return number


def _life(name: Token, values: dict[str, float]) -> dict[str, Any]:
    match sorted(values):
        case ["lambda", "phases"] if values["lambda"] > 0 and values["phases"] > 1:
            return {"gamma": {"shape": values["phases"], "scale": 1 / values["lambda"]}}
        case ["lambda"] | ["lambda", "phases"]:
            return {"exponential": {"rate": values["lambda"]}}
        case ["rate", "shape"]:
            # Galileo calls it a rate, but it is the scale.
            return {"weibull": {"shape": values["shape"], "scale": values["rate"]}}
        case ["mean", "stddev"]:
            return {"lognormal": {"mu": values["mean"], "sigma": values["stddev"]}}
    given = " and ".join(f"{key}=" for key in values) or "none of them"
    raise name.error(
        f"{name.text}: an event has one of prob=, lambda= (with or without phases=), "
        f"rate= with shape=, and mean= with stddev=. Got {given}"
    )
