"""Building the XML of a file that is to be written."""

import re
import unicodedata
from collections.abc import Iterable
from xml.etree.ElementTree import Element

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
# The letters that every edition of XML allows in a name: Latin, Greek, Cyrillic, kana and Han.
_LETTERS = "A-Za-zÀ-ÖØ-öø-ıĴ-ľŁ-ňŊ-žΆΈ-ΊΌΎ-ΡΣ-ώЁ-ЌЎ-яё-ќぁ-ゔァ-ヺ一-龥_"
_IDENTIFIER = re.compile(f"[{_LETTERS}][{_LETTERS}0-9]*(-[{_LETTERS}0-9]+)*")
_WORD = re.compile(f"[{_LETTERS}0-9]+")


def tag(kind: str, *children: Element, **attributes: object) -> Element:
    element = Element(kind, {key: _legal(str(value)) for key, value in attributes.items()})
    element.extend(children)
    return element


def label(text: str | None) -> list[Element]:
    """The label with this text, if there is any."""
    element = Element("label")
    element.text = _legal(text or "").strip()
    return [element] if element.text else []


def numbers(*values: float) -> list[Element]:
    return [tag("float", value=float(value)) for value in values]


def _legal(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)


class Identifiers:
    """Distinct names that the format allows. One of ``wanted`` that it allows stays as it is."""

    def __init__(self, wanted: Iterable[str]) -> None:
        self._given = {name: name for name in wanted if _IDENTIFIER.fullmatch(name)}
        self._taken = set(self._given)
        self._repeats: dict[str, int] = {}

    def of(self, name: str) -> str:
        if name not in self._given:
            self._given[name] = self.fresh(name)
        return self._given[name]

    def fresh(self, like: str) -> str:
        stem = "-".join(_WORD.findall(unicodedata.normalize("NFKC", like)))
        name = stem = stem if _IDENTIFIER.fullmatch(stem) else f"_{stem}"
        while name in self._taken:
            self._repeats[stem] = self._repeats.get(stem, 1) + 1
            name = f"{stem}-{self._repeats[stem]}"
        self._taken.add(name)
        return name
