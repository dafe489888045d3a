"""A command as text that a POSIX shell and cmd.exe both read as the same words."""

import re
import shlex
import subprocess
from collections.abc import Sequence

_BARE = re.compile(r"[\w+=:,./-]+", re.ASCII)
_EXPANDED_IN_QUOTES = re.compile(r"[$`\\!%]")
_CMD_OPERATOR = re.compile(r"[&|<>^]")
_CMD_SPECIAL = re.compile(r'[&|<>^()%!"]')


def command_lines(words: Sequence[str]) -> tuple[str, str]:
    """The line, and a second for cmd.exe if no one line can serve both."""
    if all(map(_is_safe_in_double_quotes, words)):
        return " ".join(map(_double_quoted, words)), ""
    # A caret takes a character past cmd.exe, and the program then splits the line itself.
    return shlex.join(words), _CMD_SPECIAL.sub(r"^\g<0>", subprocess.list2cmdline(words))


def _is_safe_in_double_quotes(word: str) -> bool:
    # To cmd.exe, an escaped quote still ends the quotes, which uncovers its operators.
    is_uncovered = '"' in word and _CMD_OPERATOR.search(word)
    return not (is_uncovered or _EXPANDED_IN_QUOTES.search(word))


def _double_quoted(word: str) -> str:
    """Single quotes mean nothing to cmd.exe."""
    return word if _BARE.fullmatch(word) else '"' + word.replace('"', r"\"") + '"'
