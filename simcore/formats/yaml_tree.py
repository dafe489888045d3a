"""YAML 1.2 text as mappings and lists that record their line numbers.

The tree is put together here from the events of ruamel.yaml's C parser. That is many times as
fast as the library's own loader, and stops at a limit before the work is done.
"""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple, Self

from _ruamel_yaml import CParser
from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError

from simcore.formats.yaml_text import explain, needs_full_parser, tidy
from simcore.model import limits
from simcore.model.errors import ModelError, Problem, did_you_mean

_CORE = "tag:yaml.org,2002:"
_TEXT_TAGS = ("!", _CORE + "str")
_OTHER_TAGS = tuple(_CORE + kind for kind in ("int", "float", "bool", "null", "map", "seq"))

_NextEvent = Callable[[], Any]

_NULLS = frozenset({"null", "Null", "NULL", "~"})
_DIGITS = "[0-9]+(?:_[0-9]+)*"
_NUMBER = re.compile(rf"[-+]?(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})(?:[eE][-+]?[0-9]+)?")
_NOT_FINITE = re.compile(r"[-+]?\.(?:inf|Inf|INF)|\.(?:nan|NaN|NAN)")
_PADDED = re.compile("0[0-9]")


class WrittenNumber(float):
    """A number that prints as it was written.

    Only the model knows whether 007 is a number or a name. For the same reason, true and false
    stay text until the model asks for a flag.
    """

    __slots__ = ("text",)
    text: str

    @classmethod
    def of(cls, number: str, text: str) -> Self:
        written = cls(number)
        written.text = text
        return written

    def __repr__(self) -> str:
        return self.text


class _Mapping(dict[str, Any]):
    __slots__ = ("lines",)
    lines: dict[str, int]


class _List(list[Any]):
    __slots__ = ("lines",)
    lines: dict[int, int]


class _Anchored(NamedTuple):
    value: Any
    size: int
    height: int


@dataclass(frozen=True)
class Tree:
    root: Any
    source: str
    first_line: int

    def line_of(self, problem: Problem) -> int:
        """The line of the last key on the problem's path that the file has."""
        node, line = self.root, self.first_line
        for key in (*problem.path, problem.key):
            if key not in getattr(node, "lines", ()):
                break
            node, line = node[key], node.lines[key]
        return line

    def locate(self, problem: Problem) -> Problem:
        return problem.at(f"{self.source}:{self.line_of(problem)}")


def read_tree(text: str, source: str) -> Tree:
    text = tidy(text, source)
    try:
        try:
            return _compose(lambda: CParser(text).get_event, source)
        except MarkedYAMLError as error:
            if not needs_full_parser(error, text):
                raise
        return _compose(lambda: YAML(typ="safe", pure=True).parse(text).__next__, source)
    except MarkedYAMLError as error:
        raise ModelError(explain(error, text, source)) from None


def _compose(start_parser: Callable[[], _NextEvent], source: str) -> Tree:
    composer = _Composer(start_parser(), source, _NULLS)
    tree = composer.tree()
    if composer.null_names:
        # Something is called null, so `crew: null` may well be naming it.
        return _Composer(start_parser(), source, _NULLS - composer.null_names).tree()
    return tree


class _Composer:
    def __init__(self, next_event: _NextEvent, source: str, nulls: frozenset[str]) -> None:
        self.next_event = next_event
        self.source = source
        self.nulls = nulls
        self.null_names: set[str] = set()
        self.path: list[str | int] = []
        self.resolve = cache(_resolve)
        self.anchors: dict[str, _Anchored | None] = {}
        self.values_written = 0
        self.values_from_aliases = 0
        self.deepest = 0

    def tree(self) -> Tree:
        trees: list[Tree] = []
        while type(event := self.next_event()) is not events.StreamEndEvent:
            if isinstance(event, events.NodeEvent) and (root := self._value(event)) != "":
                if trees:
                    raise self._error(event, "a second document starts here. A file has one model")
                trees.append(Tree(root, self.source, _line(event)))
        if not trees:
            raise ModelError(Problem("the file is empty", place=self.source))
        return trees[0]

    def _value(self, event: Any) -> Any:
        if event.anchor is None:
            if type(event) is events.ScalarEvent and event.ctag is None and not event.style:
                self.values_written += 1  # most of a file takes this short cut
                return self.resolve(event.value)
            return self._written(event)
        if type(event) is events.AliasEvent:
            return self._aliased(event)
        self.anchors[event.anchor] = None
        before, deepest, self.deepest = self._size(), self.deepest, len(self.path)
        value = self._written(event)
        height = self.deepest - len(self.path)
        self.anchors[event.anchor] = _Anchored(value, self._size() - before, height)
        self.deepest = max(self.deepest, deepest)
        return value

    def _size(self) -> int:
        return self.values_written + self.values_from_aliases

    def _written(self, event: Any) -> Any:
        self.values_written += 1
        if event.ctag is not None and event.tag not in (*_TEXT_TAGS, *_OTHER_TAGS):
            tag = event.tag.replace(_CORE, "!!")
            raise self._error(event, f"unknown tag '{tag}'. Put text that starts with ! in quotes")
        if type(event) is events.ScalarEvent:
            return self.resolve(event.value) if _is_bare(event) else event.value
        if len(self.path) >= self.deepest:
            self._reach(event, len(self.path) + 1)
        return self._mapping() if type(event) is events.MappingStartEvent else self._list()

    def _aliased(self, event: Any) -> Any:
        if event.anchor not in self.anchors:
            hint = did_you_mean(event.anchor, self.anchors)
            raise self._error(event, f"no anchor &{event.anchor} comes before this alias.{hint}")
        if (anchored := self.anchors[event.anchor]) is None:
            raise self._error(event, f"a cycle: *{event.anchor} is inside its own anchor")
        self.values_from_aliases += anchored.size
        if self.values_from_aliases > limits.VALUES_FROM_ALIASES:
            cause = f"aliases expand to more than {limits.VALUES_FROM_ALIASES:,} values"
            raise self._error(event, cause)
        self._reach(event, len(self.path) + anchored.height)
        return anchored.value

    def _reach(self, event: Any, depth: int) -> None:
        if depth > limits.FILE_NESTING:
            raise self._error(event, f"nested more than {limits.FILE_NESTING} levels deep")
        self.deepest = max(self.deepest, depth)

    def _list(self) -> _List:
        items, unspaced, previous = _List(), [], None
        items.lines = {}
        of_numbers = self.path[-1:] == ["empirical"] or self.path == ["demand", "values"]
        while type(event := self.next_event()) is not events.SequenceEndEvent:
            if of_numbers and previous is not None and _only_a_comma_between(previous, event):
                unspaced.append(len(items))
            items.lines[len(items)] = _line(event)
            self.path.append(len(items))
            items.append(item := self._value(event))
            self.path.pop()
            if type(item) is str and item in _NULLS:
                self.null_names.add(item)
            previous = event
        if unspaced and (index := _split_by_comma(items, unspaced)):
            # Put together again, for the model to refuse as it does any number with a comma.
            items[index - 1] = f"{items[index - 1]},{items[index]}"
        return items

    def _mapping(self) -> _Mapping:
        mapping, previous, last_key = _Mapping(), None, ""
        lines = mapping.lines = {}
        while type(key_event := self.next_event()) is not events.MappingEndEvent:
            key, event = self._key(key_event), self.next_event()
            if key.isascii() and key[:1].isdigit() and _is_tail(previous, key_event, event):
                mapping[last_key] = f"{mapping[last_key]},{key}"  # {shape: 1,4}
                previous = key_event
                continue
            if key in lines:
                raise self._error(key_event, f"duplicate key '{key}', first on line {lines[key]}")
            lines[key] = _line(key_event)
            if len(lines) > limits.COMPONENTS + 1 and self.path == ["components"]:
                raise self._error(key_event, f"more than the limit of {limits.COMPONENTS:,}")
            self.path.append(key)
            value = self._value(event)
            if key == "<<" and _is_bare(key_event):
                value = self._merged(value, event)
            elif type(value) is str and value in self.nulls and _is_bare(event):
                value = None
            self.path.pop()
            mapping[key], previous, last_key = value, event, key
        return _with_merged(mapping) if type(mapping.get("<<")) is tuple else mapping

    def _key(self, event: Any) -> str:
        key = self._value(event)
        if type(key) is not str:
            if not isinstance(key, WrittenNumber):
                raise self._error(event, "a key must be a name. Are there brackets too many?")
            return key.text
        if key in _NULLS:
            self.null_names.add(key)
        return key if key.isascii() else unicodedata.normalize("NFC", key)

    def _merged(self, value: Any, event: Any) -> tuple[_Mapping, ...]:
        sources = tuple(value) if isinstance(value, list) else (value,)
        if not all(isinstance(source, dict) for source in sources):
            raise self._error(
                event, "expected a mapping to merge, such as *pump, or a list of them"
            )
        return sources

    def _error(self, event: Any, cause: str) -> ModelError:
        return ModelError(Problem(cause, tuple(self.path), f"{self.source}:{_line(event)}"))


def _with_merged(own: _Mapping) -> _Mapping:
    """Merged keys stand where << does. A mapping's own win, and then the first listed."""
    whole = _Mapping()
    whole.lines = {}
    for key, value in own.items():
        if key != "<<":
            whole[key], whole.lines[key] = value, own.lines[key]
            continue
        for source in value:
            for merged in source:
                if merged not in whole:
                    whole[merged], whole.lines[merged] = source[merged], source.lines[merged]
    return whole


def _line(event: Any) -> int:
    line: int = event.start_mark.line
    return line + 1


def _is_bare(event: Any) -> bool:
    """Whether this is a scalar that neither quotes nor a tag make text."""
    if type(event) is not events.ScalarEvent:
        return False
    return not event.style if event.ctag is None else event.tag not in _TEXT_TAGS


def _only_a_comma_between(left: Any, right: Any) -> bool:
    end, start = left.end_mark, right.start_mark
    is_next = (end.line, end.column + 1) == (start.line, start.column)
    return is_next and _is_bare(left) and _is_bare(right)


def _is_tail(previous: Any, key: Any, value: Any) -> bool:
    """Whether a key with no value is really the rest of the value before it."""
    has_no_value = _is_bare(value) and not value.value
    return has_no_value and previous is not None and _only_a_comma_between(previous, key)


def _resolve(text: str) -> WrittenNumber | str:
    if _NUMBER.fullmatch(text):
        return WrittenNumber.of(text, text)
    if _NOT_FINITE.fullmatch(text):
        return WrittenNumber.of(text.replace(".", ""), text)
    return text


def _split_by_comma(numbers: list[Any], unspaced: list[int]) -> int | None:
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
