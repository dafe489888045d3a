"""Runs the examples of the README and of every page under docs/, each in a scratch folder.

- A ``yaml`` block whose first line is ``# name.yaml`` is written under that name.
- So is a ``csv`` block that starts with ``# name.csv``, without that line.
- The ``python`` blocks of a page run in order, in one namespace.
- In a ``console`` block, each ``$ simcore ...`` line must exit 0 and print the lines shown under
  it, in that order. Spacing and timings may differ, and ``...`` stands for anything.
"""

import os
import re
import shlex
import subprocess
import sysconfig
import textwrap
from pathlib import Path

import pytest

from simcore.cli import main
from simcore.cli.commands import run

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]

FENCE = re.compile(r"^( *)```(?P<language>\w*)[^\n]*\n(?P<body>.*?)^\1```", re.M | re.S)
FILE_NAME = re.compile(r"# (\S+\.(?:yaml|csv))\n")
TIMING = re.compile(r"\d[\d,.]* ?(ms|s|seconds|histories/s)\b")
SHELL_SYNTAX = re.compile(r"[|&;<>*$]")


def run_page(page, capsys):
    text = page.read_text(encoding="utf-8")
    blocks = [(match, textwrap.dedent(match["body"])) for match in FENCE.finditer(text)]
    # A page may use a file above the block that shows it, and may show it again, changed.
    for match, body in reversed(blocks):
        if match["language"] in ("yaml", "csv"):
            write_if_named(body)
    namespace = {"__name__": "__main__"}
    for match, body in blocks:
        if match["language"] in ("yaml", "csv"):
            write_if_named(body)
        elif match["language"] == "python":
            lines_above = "\n" * text.count("\n", 0, match.start("body"))
            exec(compile(lines_above + body, page, "exec"), namespace)
        elif match["language"] == "console":
            run_console(body, capsys)


def write_if_named(block):
    if name := FILE_NAME.match(block):
        Path(name[1]).parent.mkdir(parents=True, exist_ok=True)
        content = block[name.end() :] if name[1].endswith(".csv") else block
        Path(name[1]).write_text(content, encoding="utf-8")


def run_console(block, capsys):
    for exchange in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.M)[1:]:
        command, *shown = exchange.splitlines()
        if command.split()[0] == "simcore":
            status, printed = run_command(command, capsys)
            assert status == 0, f"`{command}` failed:\n{printed}"
            assert_shows(printed, shown)


def run_command(command, capsys):
    """In this process where it can be, which saves a start-up for each command."""
    if SHELL_SYNTAX.search(command):
        path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
        done = subprocess.run(
            ["bash", "-o", "pipefail", "-c", command],
            capture_output=True,
            encoding="utf-8",
            env=os.environ | {"PATH": path, "PYTHONIOENCODING": "utf-8"},
        )
        return done.returncode, done.stderr + done.stdout
    capsys.readouterr()
    with pytest.raises(SystemExit) as ending:
        main(shlex.split(command, comments=True)[1:])
    out, err = capsys.readouterr()
    return ending.value.code, err + out


def assert_shows(printed, shown):
    remaining = map(comparable, printed.splitlines())
    for line in shown:
        if comparable(line) not in ("", "..."):
            pattern = re.compile(".*".join(map(re.escape, comparable(line).split("..."))))
            assert any(map(pattern.fullmatch, remaining)), f"no line {line!r} in:\n{printed}"


def comparable(line):
    return TIMING.sub("(timing)", " ".join(line.split()))


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    # What a page shows must not depend on how busy the machine is.
    monkeypatch.setattr(run, "_SECONDS_FOR_EXACT", 60)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_of_a_page_run(page, capsys):
    run_page(page, capsys)


@pytest.mark.parametrize(
    ("block", "complaint"),
    [
        ("python\nassert 1 == 2, 'ran'", "ran"),
        ("console\n$ simcore check absent.yaml", "failed"),
        ("console\n$ simcore check absent.yaml | cat", "failed"),
        ("console\n$ simcore examples radio\nname: Television", "no line"),
        ("console\n$ simcore examples radio\nstructure:\ncomponents:", "no line"),
    ],
)
def test_a_wrong_example_is_caught(block, complaint, capsys):
    Path("page.md").write_text(f"```{block}\n```\n")
    with pytest.raises(AssertionError, match=complaint):
        run_page(Path("page.md"), capsys)


def test_timings_and_spacing_may_differ():
    assert_shows("done   in 0.31 s\nskipped\nvalue 0.5", ["done in 12 s", "...", "value ..."])


def test_the_first_screen_of_the_readme_shows_what_its_command_prints(capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    command, shown = list(FENCE.finditer(PAGES[0].read_text(encoding="utf-8")))[:2]
    status, printed = run_command(command["body"].rpartition("/bin/")[2].strip(), capsys)
    assert status == 0
    assert_shows(printed, shown["body"].splitlines())
