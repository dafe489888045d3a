"""Mappings, lists and scalars as YAML or JSON text.

Every result carries its model's text, and ruamel.yaml's emitter would take longer than many a
simulation. The json module cannot write a Decimal with its digits.
"""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from typing import Any

from simcore.model.errors import ModelError

_PLAIN = re.compile(r"[^\W\d_](?:[\w./ -]*[\w.])?")
# YAML 1.1's words too, for the sake of other programs that read the file.
_RESERVED = frozenset({"true", "false", "null", "yes", "no", "on", "off"})
_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\t": "\\t"}
# YAML looks no further than 1024 characters for the colon after a key, unless "?" announces it.
_LONGEST_BARE_KEY = 1000
_NUMBERS_IN_A_LINE = 8
_POINT_ZERO = re.compile(r"\.0\b")


class OneLine(dict[str, Any]):
    """A mapping that is written in flow style."""


class Numbers(list[Any]):
    """Floats, or lists of them. There may be a million, so they are written several to a line."""

    @property
    def is_long(self) -> bool:
        return len(self) > self._in_a_line

    @property
    def _in_a_line(self) -> int:
        return _NUMBERS_IN_A_LINE // (len(self[0]) if isinstance(self[0], list) else 1)

    def wrapped(self, indent: str) -> str:
        size = self._in_a_line
        lines = (repr(self[at : at + size])[1:-1] for at in range(0, len(self), size))
        text = _POINT_ZERO.sub("", f",\n{indent}  ".join(lines))
        return f"[\n{indent}  {text}]" if self.is_long else f"[{text}]"


def as_yaml(document: dict[str, Any]) -> str:
    return "\n".join(_lines(document, "", "")) + "\n"


def as_json(value: Any, indent: str = "") -> str:
    if isinstance(value, str):
        return _quoted(value)
    if isinstance(value, Numbers):
        return value.wrapped(indent)
    if not isinstance(value, dict | list):
        # JSON has no infinity, but this overflows to it.
        return _scalar(value).replace(".inf", "1e999")
    inner = indent + "  "
    if isinstance(value, dict):
        left, right = "{}"
        entries = [f"{_json_key(key)}: {as_json(item, inner)}" for key, item in value.items()]
    else:
        left, right = "[]"
        entries = [as_json(item, inner) for item in value]
    if _fits_one_line(value):
        return left + ", ".join(entries) + right
    return f"{left}\n{inner}" + f",\n{inner}".join(entries) + f"\n{indent}{right}"


def _json_key(name: str) -> str:
    if len(key := _quoted(name)) > _LONGEST_BARE_KEY:
        raise ModelError(f"the name '{name[:30]}...' is too long for JSON. Save the model as YAML")
    return key


def _lines(mapping: dict[str, Any], lead: str, indent: str) -> Iterator[str]:
    """A mapping in block style. Its first line starts with ``lead``, the others with ``indent``."""
    inner = indent + "  "
    for name, value in mapping.items():
        key = lead + _key(name, "\n" + indent)
        lead = indent
        if isinstance(value, Numbers):
            yield f"{key} {value.wrapped(indent)}"
            continue
        if _fits_one_line(value):
            yield f"{key} {as_line(value)}"
            continue
        yield key
        if isinstance(value, dict):
            yield from _lines(value, inner, inner)
            continue
        for item in value:
            if type(item) is dict:
                yield from _lines(item, inner + "- ", inner + "  ")
            else:
                yield f"{inner}- {as_line(item)}"


def _fits_one_line(value: Any) -> bool:
    if type(value) is list:
        return not any(isinstance(item, (dict, list)) for item in value)
    return type(value) is not dict


def as_line(value: Any) -> str:
    """YAML in flow style."""
    if isinstance(value, list):
        return f"[{', '.join(map(as_line, value))}]"
    if isinstance(value, dict):
        entries = [f"{_key(key, ' ')} {as_line(item)}" for key, item in value.items()]
        return f"{{{', '.join(entries)}}}"
    return _scalar(value)


@lru_cache(maxsize=256)  # the same few keys come back in every component
def _key(name: str, gap: str) -> str:
    text = _scalar(name)
    return f"{text}:" if len(text.encode()) <= _LONGEST_BARE_KEY else f"? {text}{gap}:"


def _scalar(value: str | bool | float | Decimal | None) -> str:
    if value is None:
        return "null"
    if isinstance(value, str):
        is_plain = _PLAIN.fullmatch(value) and value.lower() not in _RESERVED
        return value if is_plain else _quoted(value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Decimal):
        return ".inf" if value.is_infinite() else str(value).lower()
    return repr(value).removesuffix(".0")


def _quoted(text: str) -> str:
    """A string that YAML and JSON read alike."""
    return f'"{"".join(map(_escaped, text))}"'


def _escaped(character: str) -> str:
    if character.isprintable() or character > "\uffff":
        return _ESCAPES.get(character, character)
    return _ESCAPES.get(character, f"\\u{ord(character):04x}")
