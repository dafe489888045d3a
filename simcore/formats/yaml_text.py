"""Cleaning a YAML text before it is parsed, and explaining the parser's errors."""

import json
import re

from ruamel.yaml.error import MarkedYAMLError

from simcore.formats.decoding import code_fence, with_plain_lines
from simcore.model.errors import ModelError, Problem

_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffe\uffff]")
_WIDE_SPACES = re.compile("[\xa0\u2000-\u200a\u202f\u3000]+")
_LAYOUT = " \t\n:,-[]{}#"
# YAML 1.2 allows these tabs, and the C parser does not.
_HARMLESS_TABS = re.compile(r"^(?:[ \t]+(?=#|$)| *-\t[ \t]*)", re.MULTILINE)
_VERSION_DIRECTIVE = re.compile(r"^%YAML[ \t]+1\.[12]\b", re.MULTILINE)
_ESCAPE = re.compile(r"\\(?:(ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2})|.)", re.IGNORECASE)

_STRING = r'"(?:[^"\\\n]|\\.)*+"'
_JSON_COMMENT = r"//.*|/\*[\s\S]*?\*/"
_JSON_TOKEN = re.compile(rf"{_STRING}|[\s\d{{}}\[\]:,.eE+-]+|true|false|null|({_JSON_COMMENT})")
_FOREIGN_COMMENT = re.compile(r"\s*(?://|/\*)")
# YAML looks no further than this for the colon after a key.
_LONGEST_KEY = 1024
_KEY = re.compile(rf"""(?:{_STRING}|'[^']*+'|[^\s"'{{,:][^"'{{,:]*+)""")

_HINTS = {
    "mapping values are not allowed": "Check the indentation, and put text with ': ' in quotes",
    "could not find expected ':'": "Write 'key: value', with a space after the colon",
    "expected key": "Check the indentation",
    "expected '-' indicator": "Check the indentation",
    "expected ','": "Check the brackets and commas",
    "cannot start any token": "Put text that starts with a symbol in quotes",
    "escape character": "Put text with a backslash in single quotes",
    "unexpected end of stream": "Close the quotes",
}


def tidy(text: str, source: str) -> str:
    """The text as the parser wants it. Every line keeps its number."""
    text = with_plain_lines(text)
    if found := _FORBIDDEN.search(text):
        cause = f"the character U+{ord(found[0]):04X} cannot be in a model file"
        raise ModelError(Problem(cause, place=f"{source}:{_line_at(found.start(), text)}"))
    if not text.isascii():
        text = _WIDE_SPACES.sub(_plain_if_layout, text)
    if "\t" in text:
        text = _HARMLESS_TABS.sub(lambda found: found[0].replace("\t", " "), text)
    if "%YAML" in text:
        text = _VERSION_DIRECTIVE.sub("", text, count=1)  # the C parser would refuse it
    if ("//" in text or "/*" in text) and (comment := _comment_in_json(text)) is not None:
        # The parser would take some of them for a part of a name.
        cause = "JSON has no comments. Remove this one, or write the model as YAML"
        raise ModelError(Problem(cause, place=f"{source}:{_line_at(comment, text)}"))
    if text.lstrip().startswith("{"):
        text = _ESCAPE.sub(_join_surrogates, text)
    return text


def _line_at(index: int, text: str) -> int:
    return text.count("\n", 0, index) + 1


def _comment_in_json(text: str) -> int | None:
    """Where the first comment starts, in a text that has nothing else but the tokens of JSON."""
    end, first = 0, None
    while token := _JSON_TOKEN.match(text, end):
        if token[1] and first is None:
            first = end
        end = token.end()
    return first if end == len(text) and "{" in text else None


def _plain_if_layout(spaces: re.Match[str]) -> str:
    """Pasting from a page brings no-break spaces. Those between words are the user's own."""
    text, start, end = spaces.string, spaces.start(), spaces.end()
    is_layout = text[start - 1 : start] in _LAYOUT or text[end : end + 1] in _LAYOUT
    return " " * len(spaces[0]) if is_layout else spaces[0]


def _join_surrogates(escape: re.Match[str]) -> str:
    """JSON may write one rare character as two escapes."""
    return str(json.loads(f'"{escape[0].lower()}"')) if escape[1] else escape[0]


def needs_full_parser(error: MarkedYAMLError, text: str) -> bool:
    """Inside brackets the C parser keeps YAML 1.1's rule, and refuses P:101 and Why?."""
    return _found_at(error, text) in (":", "?") and any(
        context in str(error.context) for context in ("flow", "plain scalar")
    )


def _found_at(error: MarkedYAMLError, text: str) -> str:
    mark = error.problem_mark
    line = "".join(text.split("\n")[mark.line : mark.line + 1])
    return line[mark.column : mark.column + 1]


def explain(error: MarkedYAMLError, text: str, source: str) -> Problem:
    found = str(error.problem)
    line = min(error.problem_mark.line, text.rstrip().count("\n"))
    if "tab" in found.split() or _found_at(error, text) == "\t":
        return Problem("indented with a tab. Use spaces", place=f"{source}:{line + 1}")
    if known := code_fence(text, source) or _known_cause(error, text, source):
        return known
    cause = f"not valid YAML: {found}"
    if error.context_mark and ("expected ':'" in found or "end of stream" in found):
        line = error.context_mark.line  # the parser notices these only on a later line
    elif (
        "flow" in str(error.context)
        and (opened := (error.context_mark or error.problem_mark).line) < line
    ):
        cause += f" for the bracket opened on line {opened + 1}"
    hint = next((f". {hint}" for sign, hint in _HINTS.items() if sign in found), "")
    return Problem(cause + hint, place=f"{source}:{line + 1}")


def _known_cause(error: MarkedYAMLError, text: str, source: str) -> Problem | None:
    """A cause that the parser's own words would hide."""
    lines, mark = text.split("\n"), error.problem_mark
    if _found_at(error, text) == ":" and mark.column > _LONGEST_KEY:
        key = "".join(_KEY.findall(lines[mark.line][: mark.column])[-1:])
        if len(key) > _LONGEST_KEY:
            cause = f"the name {key[:30]}... is too long: a key has about 1,000 characters at most"
            return Problem(cause, place=f"{source}:{mark.line + 1}")
    for at in range(max(mark.line - 1, 0), min(mark.line + 1, len(lines))):
        if _FOREIGN_COMMENT.match(lines[at]):
            cause = "a comment starts with # in YAML, and JSON has none"
            return Problem(cause, place=f"{source}:{at + 1}")
    return None
