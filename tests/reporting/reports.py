"""What the tests of the report share."""

import shlex
from html.parser import HTMLParser
from pathlib import Path

import pytest

from simcore.cli import main

AWKWARD_NAMES = ["<script>", "$x$", "=SUM(A1)", "[red]", "{{7*7}}", 'id="a"&']
AWKWARD_MODEL = """
simcore: 1
name: </title><script>alert(1)</script>
description: <img src=picture.png> </pre> AVeryLongWordThatHasNowhereToBreakAtAllOnANarrowPhone
time_unit: <b>
mission: 100
crews: {"@crew": 6}
components:
  <script>: &unit {life: {exponential: {mean: 300}}, repair: 5, crew: "@crew"}
  $x$: *unit
  =SUM(A1): *unit
  "[red]": *unit
  "{{7*7}}": *unit
  id="a"&: *unit
structure: {series: [<script>, $x$, =SUM(A1), "[red]", "{{7*7}}", 'id="a"&']}
"""


def run(line):
    """The exit status of a command line."""
    with pytest.raises(SystemExit) as ending:
        main(shlex.split(line.removeprefix("simcore ")))
    return ending.value.code


class Page(HTMLParser):
    """A report's tags, and the text of each element by its id, its file's name or its tag."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.texts, self.files, self._open = [], {}, [], []
        self.feed(Path(path).read_text(encoding="utf-8"))

    def __getitem__(self, key):
        return self.texts.get(key, "")

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        self.tags.append((tag, attrs))
        self.files += [attrs["data-file"]] if "data-file" in attrs else []
        if tag not in ("meta", "link"):
            self._open.append(attrs.get("data-file") or attrs.get("id") or attrs.get("class", tag))

    def handle_endtag(self, tag):
        self._open.pop()
        if tag in ("td", "th"):
            self.handle_data("|")

    def handle_data(self, data):
        for key in set(self._open):
            self.texts[key] = self[key] + data
