"""The commands under mocks of what Windows does differently."""

import errno
import io
import math
import os
import sys
from pathlib import Path

import pytest
import rich.console

from simcore.cli.tables import table
from simcore.running.threads import available_cores

RUN = "run radio.yaml --histories 100 --seed 1"


@pytest.mark.parametrize(
    ("command", "name"),
    [
        (f"{RUN} -o", "out.csv"),
        ("exact radio.yaml --report", "out.html"),
        ("cuts radio.yaml -o", "out.csv"),
        ("timeline radio.yaml --seed 1 -o", "out.csv"),
        ("convert radio.yaml", "out.json"),
        ("draw radio.yaml -o", "out.svg"),
    ],
)
def test_an_output_that_is_open_elsewhere_is_kept_under_another_name(cli, held_open, command, name):
    first, content = cli(f"{command} {name}"), Path(name).read_bytes()
    Path(name).write_text("old")
    held_open[name], kept = math.inf, Path(name).with_stem("out-1")
    outcome = cli(f"{command} {name}")
    assert outcome.status == 2
    assert f"The new file is {kept.resolve()}" in outcome.err
    assert outcome.out == ("" if first.out.startswith("wrote") else first.out)
    assert (Path(name).read_text(), kept.read_bytes()) == ("old", content)


def test_the_other_outputs_are_still_written(cli, held_open):
    held_open["out.csv"] = math.inf
    assert cli("exact radio.yaml -o out.csv --report out.html").status == 2
    assert sorted(path.name for path in Path().glob("out*")) == ["out-1.csv", "out.html"]


class ClosedPipe(io.StringIO):
    def write(self, text):
        raise OSError(errno.EINVAL, "Invalid argument")


@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_a_closed_pipe_costs_no_result(cli, monkeypatch, stream):
    cli(f"{RUN} --checkpoint night.nc")
    with monkeypatch.context() as patched:
        patched.setattr(sys, stream, ClosedPipe())
        assert cli(f"{RUN} --checkpoint night.nc -o out.csv").status == 0
    assert "reliability" in Path("out.csv").read_text()


def test_the_older_console_gets_the_same_table_with_no_escape_codes(monkeypatch):
    cells = ["variable", "value"], [["availability", "0.99"]]
    piped = table(*cells)
    monkeypatch.setattr(rich.console, "detect_legacy_windows", lambda: True)
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    assert table(*cells) == piped


def test_cores_are_counted_without_affinity(monkeypatch):
    monkeypatch.delattr(os, "sched_getaffinity", raising=False)
    monkeypatch.setattr(os, "cpu_count", lambda: 7)
    assert available_cores() == 7
