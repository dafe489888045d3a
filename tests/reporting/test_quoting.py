"""The report's command, as a POSIX shell and a model of cmd.exe read it."""

import re
import shutil
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore.reporting.report.quoting import command_lines

AWKWARD = [
    "a.b[0]=[{fixed: 1}, 2]",
    'a."P 1.2"=1',
    '"R&D"',
    "50%",
    "$HOME",
    "it's",
    'a\\"b\\',
    "é!",
]


def through_cmd(line):
    """Carets escape outside quotes, every quote toggles, and variables expand anywhere."""
    assert not re.search(r"%[^%]*[^%^]%", line)
    passed, is_quoted, characters = "", False, iter(line)
    for character in characters:
        assert is_quoted or character not in "&|<>"
        is_quoted ^= character == '"'
        passed += next(characters) if character == "^" and not is_quoted else character
    return passed


def split_as_windows(line):
    """The C runtime's rule: backslashes are escapes only before a quote."""
    words, is_quoted = [""], False
    for slashes, other in re.findall(r'(\\*)"|(.)', line):
        if other == " " and not is_quoted:
            words.append("")
        else:
            words[-1] += other or "\\" * (len(slashes) // 2) + '"' * (len(slashes) % 2)
            is_quoted ^= not other and len(slashes) % 2 == 0
    return words


@given(st.lists(st.text("a é\"'\\&|<>^%!$(){},=", min_size=1, max_size=6), min_size=1, max_size=3))
def test_cmd_reads_the_same_words(words):
    line, for_cmd = command_lines(words)
    assert split_as_windows(through_cmd(for_cmd or line)) == words


@pytest.mark.skipif(not shutil.which("sh"), reason="needs a POSIX shell")
@pytest.mark.parametrize("word", AWKWARD)
def test_a_posix_shell_reads_the_same_words(word):
    line, _ = command_lines(["printf", word.replace("\\", "\\\\").replace("%", "%%")])
    assert subprocess.check_output(["sh", "-c", line]).decode() == word


def test_an_ordinary_sweep_has_one_line_for_both():
    words = ["simcore", "--vary", "a.b[0]=[{fixed: 1}, 2]", "--vary", "c=1,2"]
    assert command_lines(words) == ('simcore --vary "a.b[0]=[{fixed: 1}, 2]" --vary c=1,2', "")
