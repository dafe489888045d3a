"""The elements that a Galileo file defines, and what each spelling of a gate means."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from simcore.formats.galileo.events import read_event
from simcore.formats.galileo.syntax import Word, missing_semicolon
from simcore.model.errors import did_you_mean, unknown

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


class Element(NamedTuple):
    name: Word
    kind: str
    """``EVENT``, or its key in a model file."""
    settings: dict[str, Any]
    """What its spelling or its attributes say, as keys of a model file."""
    children: Sequence[Word]


def read_elements(statements: Iterable[list[Word]]) -> tuple[Word | None, dict[str, Element]]:
    """The name of the top, if there is one, and the elements by name."""
    top: Word | None = None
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


def is_gate_word(word: Word) -> bool:
    return word.keyword in _KINDS or _VOTE.fullmatch(word.keyword) is not None


def _top(keyword: Word, names: list[Word]) -> Word:
    if len(names) > 1 and names[1].line > names[0].line:
        raise missing_semicolon(names[0])
    if len(names) != 1:
        raise keyword.error(f"toplevel takes one name, got {len(names)}")
    return names[0]


def _element(name: Word, words: list[Word]) -> Element:
    if len(words) == 1 and did_you_mean(name.keyword, ["toplevel"]):
        raise name.error(unknown("keyword", name.text, ["toplevel"]))
    if not words or words[0].is_quoted or words[0].keyword == "=":
        raise name.error(f"expected a gate or attributes after '{name.text[:60]}'")
    spelling, *children = words
    has_value = bool(children) and children[0].keyword == "="
    if spelling.keyword == "pdep":
        if not has_value or len(children) < 2:
            raise spelling.error("pdep needs a probability, as in pdep=0.2")
        settings = {"probability": children[1].as_number("pdep", 0, 1)}
        return Element(name, "dependencies", settings, _without_attributes(children[2:]))
    if has_value:
        return Element(name, EVENT, read_event(name, words), ())
    if not is_gate_word(spelling):
        raise spelling.error(unknown("gate", spelling.text[:60], _SUGGESTED.split()))
    children = _without_attributes(children)
    if vote := _VOTE.fullmatch(spelling.keyword):
        if vote["listed"] and int(vote["listed"]) != len(children):
            raise spelling.error(f"{name.text}: {spelling.text} has {len(children)} children")
        return Element(name, "at_least", {"failed": int(vote["votes"] or vote["failed"])}, children)
    return Element(name, *_KINDS[spelling.keyword], children)


def _without_attributes(children: list[Word]) -> list[Word]:
    for index, word in enumerate(children):
        if word.keyword == "=":
            # What looks like an attribute is most often the next statement.
            if index >= 3 and children[index - 3].line < children[index - 2].line:
                raise missing_semicolon(children[index - 3])
            raise word.error("a gate has children, and no attributes")
    return children
