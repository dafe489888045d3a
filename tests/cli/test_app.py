import os
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

from simcore.cli.inputs import example_files
from simcore.formats.schema import model_schema


def python(*args, stdout=subprocess.PIPE, **environment):
    return subprocess.run(
        [sys.executable, *args], stdout=stdout, stderr=subprocess.PIPE, env=os.environ | environment
    )


def assert_nothing_heavy_in(import_times):
    imported = {line.split("|")[-1].strip() for line in import_times.decode().splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "numba", "pandas", "rich.console", "scipy"}


def test_version(cli):
    assert cli("--version").out == f"simcore {version('simcore')}\n"


def test_schema(cli):
    assert cli("schema").json == model_schema()


def test_an_unknown_command_is_bad_input(cli):
    cli("rnu radio.yaml").assert_refused("rnu")


@pytest.mark.parametrize("command", [[], ["run"]])
def test_help_imports_nothing_heavy(command):
    done = python("-X", "importtime", "-m", "simcore", *command, "--help")
    assert b"Usage: simcore" in done.stdout
    assert_nothing_heavy_in(done.stderr)


@pytest.mark.parametrize(("typed", "offered"), [("ti", b"timeline"), ("examples rad", b"radio")])
def test_the_shell_completes_and_imports_nothing_heavy(typed, offered):
    words = {"COMP_WORDS": f"simcore {typed}", "COMP_CWORD": str(len(typed.split()))}
    done = python("-X", "importtime", "-m", "simcore", _SIMCORE_COMPLETE="complete_bash", **words)
    assert done.stdout.split() == [offered]
    assert_nothing_heavy_in(done.stderr)


def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    done = python("-m", "simcore", "examples", "radio", stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_under_standard_output_is_one_line():
    with Path("/dev/full").open("w") as full:
        done = python("-m", "simcore", "examples", stdout=full)
    assert done.returncode == 2
    assert done.stderr.startswith(b"error: cannot write to standard output")
    assert done.stderr.count(b"\n") == 1


@pytest.mark.usefixtures("cli")
def test_a_terminal_that_has_only_ascii_gets_escapes():
    Path("radio.yaml").rename("récepteur.yaml")
    done = python("-m", "simcore", "check", "récepteur.yaml", PYTHONIOENCODING="ascii")
    assert (done.returncode, done.stderr) == (0, b"")
    assert done.stdout.startswith(rb"r\xe9cepteur.yaml: ok")


def test_reading_a_model_loads_nothing_heavy():
    model = str(example_files()["radio"])
    checked = python("-X", "importtime", "-m", "simcore", "check", model)
    assert checked.returncode == 0
    assert_nothing_heavy_in(checked.stderr)
