"""From the bytes of an XML file to elements that know their lines. Nothing is fetched."""

import re
import unicodedata
from collections.abc import Generator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn, TypeAlias, TypeVar
from xml.parsers import expat

from simcore.formats.decoding import decode, with_plain_lines
from simcore.formats.files import read_bytes
from simcore.model.errors import ModelError, Problem

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)["']""")
# Editors save a file anew and leave its declaration, so these are told from the bytes.
_RECOGNISED = re.compile(r"utf|ucs|(us-)?ascii|iso-8859-1$|latin-?1$|(windows-|cp)1252", re.I)
_ENDS_EARLY = expat.errors.codes[expat.errors.XML_ERROR_NO_ELEMENTS]
_MISMATCH = expat.errors.codes[expat.errors.XML_ERROR_TAG_MISMATCH]
ROOTS = ("opsa-mef", "open-psa")
_REMARKS = ("label", "attributes")
_TRUTH = {"true": True, "1": True, "false": False, "0": False}
_XFTA_SPELLINGS = {
    "mission-time": ("system-mission-time", {}),
    "true": ("constant", {"value": "true"}),
    "false": ("constant", {"value": "false"}),
}

T = TypeVar("T")
Steps: TypeAlias = Generator[Any, T, T]
"""A recursive function that yields each call to itself, and is sent the result."""


@dataclass(slots=True, eq=False)
class Element:
    tag: str
    attributes: dict[str, str]
    source: str
    line: int
    children: list["Element"]
    text: str = ""

    @property
    def place(self) -> str:
        return f"{self.source}:{self.line}"

    @property
    def body(self) -> list["Element"]:
        """The children other than a label and attributes."""
        return [child for child in self.children if child.tag not in _REMARKS]

    @property
    def label(self) -> str | None:
        text = " ".join(child.text for child in self.children if child.tag == "label")
        return " ".join(text.split()) or None

    def problem(self, cause: str) -> Problem:
        return Problem(cause, place=self.place)

    def refuse(self, cause: str) -> NoReturn:
        raise ModelError(self.problem(cause))

    def required(self, attribute: str) -> str:
        if not (value := self.attributes.get(attribute)):
            self.refuse(f"<{self.tag}> needs the attribute '{attribute}'")
        return unicodedata.normalize("NFC", value)

    def truth(self) -> bool:
        if (word := self.required("value")).lower() not in _TRUTH:
            self.refuse(f"expected true or false, got '{word}'")
        return _TRUTH[word.lower()]

    def whole_number(self, attribute: str) -> int:
        if not re.fullmatch(r"\+?[0-9]{1,9}", word := self.required(attribute)):
            self.refuse(f"'{attribute}' must be a whole number of 0 or more, got '{word}'")
        return int(word)

    def arguments(self, *counts: int) -> list["Element"]:
        """The body, which must have one of these lengths, or any but zero if none is given."""
        body = self.body
        if not (len(body) in counts if counts else body):
            wanted = " or ".join(map(str, counts)) or "1 or more"
            noun = "argument" if wanted == "1" else "arguments"
            self.refuse(f"<{self.tag}> takes {wanted} {noun}, got {len(body)}")
        return body


def trampoline(steps: Steps[T]) -> T:
    """The result of recursive steps, which may go deeper than the interpreter's stack."""
    stack = [steps]
    result: Any = None
    while stack:
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as stop:
            stack.pop()
            result = stop.value
    final: T = result
    return final


def parse(path: Path) -> Element:
    """The root element of a file."""
    text = _text_of(read_bytes(path), str(path))
    trimmed = text.lstrip()
    return _Parser(str(path), text.count("\n", 0, len(text) - len(trimmed))).root_of(trimmed)


def _text_of(content: bytes, source: str) -> str:
    declared = _DECLARED.match(content)
    if declared is None or _RECOGNISED.match(encoding := declared[1].decode()):
        return decode(content, source)
    try:
        return with_plain_lines(content.decode(encoding))
    except LookupError:
        cause = f"unknown encoding '{encoding}'"
    except UnicodeError:
        cause = f"this is not text in {encoding}, as it declares"
    raise ModelError(Problem(f"{cause}. Save the file as UTF-8", place=f"{source}:1"))


class _Parser:
    def __init__(self, source: str, skipped_lines: int) -> None:
        self.source, self.skipped_lines = source, skipped_lines
        self.open = [Element("", {}, source, 0, [])]
        self.expat = expat.ParserCreate("UTF-8")
        self.expat.buffer_text = True
        self.expat.StartElementHandler = self._start
        self.expat.EndElementHandler = self._end
        self.expat.CharacterDataHandler = self._text
        self.expat.EntityDeclHandler = self.expat.SkippedEntityHandler = self._entity

    def root_of(self, text: str) -> Element:
        try:
            self.expat.Parse(text.encode(errors="replace"), True)
        except expat.ExpatError as error:
            cause, inner = expat.ErrorString(error.code), self.open[-1]
            if inner.tag and error.code in (_ENDS_EARLY, _MISMATCH):
                cause = f"<{inner.tag}> of line {inner.line} is not closed"
            place = f"{self.source}:{error.lineno + self.skipped_lines}"
            raise ModelError(Problem(f"malformed XML: {cause}", place=place)) from None
        return self.open[0].children[0]

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        line = self.expat.CurrentLineNumber + self.skipped_lines
        tag = tag.rpartition(":")[2]
        attributes = {name: value.strip() for name, value in attributes.items()}
        if tag in _XFTA_SPELLINGS and not attributes:
            tag, attributes = _XFTA_SPELLINGS[tag]
        element = Element(tag, attributes, self.source, line, [])
        self.open[-1].children.append(element)
        self.open.append(element)

    def _end(self, _: str) -> None:
        self.open.pop()

    def _text(self, text: str) -> None:
        inner = self.open[-1]
        if inner.tag == "label":
            inner.text += text
        elif not (text.isspace() or self._is_foreign()):
            inner.refuse(
                f"<{inner.tag}> holds elements only, and has the text '{text.strip()[:30]}'"
            )

    def _is_foreign(self) -> bool:
        """Whether this is a tool's own remark, or a file in another format, which has its error."""
        return self.open[1].tag not in ROOTS or any(outer.tag in _REMARKS for outer in self.open)

    def _entity(self, name: str, *_: object) -> None:
        place = f"{self.source}:{self.expat.CurrentLineNumber + self.skipped_lines}"
        cause = f"entities are not expanded. Write out the text of '{name}'"
        raise ModelError(Problem(cause, place=place))
