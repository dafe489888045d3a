"""Runs the examples of the README and of every page under docs/, each in a scratch folder.

- A ``yaml`` block whose first line is ``# name.yaml`` is written under that name.
- So is a ``csv`` block that starts with ``# name.csv``, without that line.
- The ``python`` blocks of a page run in order, in one namespace.
- In a ``console`` block, each ``$ simcore ...`` line must exit 0 and print the lines shown under
  it, in that order. Spacing and timings may differ, and ``...`` stands for anything.

Also checks the pages' links, and what they say of the source.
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
from simcore.cli.commands import simulating
from simcore.results.variables import VARIABLES

ROOT = Path(__file__).parents[1]
README = ROOT / "README.md"
PAGES = [README, ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]

FENCE = re.compile(r"^( *)```(?P<language>\w*)[^\n]*\n(?P<body>.*?)^\1```", re.M | re.S)
FILE_NAME = re.compile(r"# (\S+\.(?:yaml|csv))\n")
TIMING = re.compile(r"\d[\d,.]* ?(ms|s|seconds|histories/s)\b")
SHELL_SYNTAX = re.compile(r"[|&;<>*$]")
LINK = re.compile(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)")
HEADING = re.compile(r"^#+ (.*)", re.M)
SOURCE_PATH = re.compile(r"`([\w.]+/[\w./-]*|\w+\.toml)`")

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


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


def prose_of(page):
    return FENCE.sub("", page.read_text(encoding="utf-8"))


def anchors_of(page):
    """As GitHub makes them from the headings."""
    headings = HEADING.findall(prose_of(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links_of(page):
    for path, anchor in LINK.findall(prose_of(page)):
        yield (page.parent / (path or page.name)).resolve(), anchor


def broken_links(page):
    return [
        f"{target.name}#{anchor}"
        for target, anchor in links_of(page)
        if not target.exists() or (anchor and anchor not in anchors_of(target))
    ]


def paths_in_the_architecture():
    return {
        ROOT / path
        for path in SOURCE_PATH.findall(prose_of(ROOT / "docs/background/architecture.md"))
    }


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    # What a page shows must not depend on how busy the machine is.
    monkeypatch.setattr(simulating, "_SECONDS_FOR_EXACT", 60)


@each_page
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
    command, shown = list(FENCE.finditer(README.read_text(encoding="utf-8")))[:2]
    status, printed = run_command(command["body"].rpartition("/bin/")[2].strip(), capsys)
    assert status == 0
    assert_shows(printed, shown["body"].splitlines())


@each_page
def test_the_links_of_a_page_resolve(page):
    assert broken_links(page) == []


def test_a_broken_link_is_caught():
    page = Path("page.md")
    page.write_text("# A `title`?\n[a](#a-title) [b](page.md#absent) [c](absent.md)")
    assert broken_links(page) == ["page.md#absent", "absent.md#"]


def test_the_readme_links_to_every_page():
    pages = {page.resolve() for page in PAGES if page.name not in ("README.md", "index.md")}
    assert pages <= {target for target, _ in links_of(README)}


def test_every_variable_is_documented():
    prose = prose_of(ROOT / "docs/reference/results.md")
    assert [name for name in VARIABLES if f"`{name}`" not in prose] == []


def test_every_path_in_the_architecture_exists():
    assert [path for path in paths_in_the_architecture() if not path.exists()] == []


@pytest.mark.parametrize(
    ("word", "folders"),
    [
        ("Gamma", ["."]),
        (r"\w*stockouts", ["."]),
        # Any other consumer declines a new kind of node.
        ("Parity|PARITY", ["model", "solvers/event"]),
    ],
)
def test_the_architecture_lists_every_file_that_its_examples_touch(word, folders):
    touched = {
        source
        for folder in folders
        for source in (ROOT / "simcore" / folder).rglob("*.py")
        if re.search(rf"\b({word})\b", source.read_text(encoding="utf-8"))
    }
    assert touched
    assert touched - paths_in_the_architecture() == set()
