"""Which versions of Numba are taken, and where its private interfaces are used."""

import ast
import json
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from analytic.diagrams import runner
from simcore import compiler

ROOT = Path(__file__).parents[2]
PUBLIC = {"numba", "numba.extending"}
INSTALL = 'Run: pip install "numba>={}.{},<{}.{}"'.format(*sum(compiler.SUPPORTED["numba"], ()))
CAUSES = {
    "new": f"numba 7.0.0rc1 is not supported. {INSTALL}",
    "old": f"numba 0.7.1 is not supported. {INSTALL}",
    "broken": f"numba cannot be imported (Numba needs NumPy 1.0 or less.). {INSTALL}",
    "missing": f"numba cannot be imported (No module named 'numba'). {INSTALL}",
}

# One process meets each bad install in turn, since a failed import is tried again.
WITH_BAD_INSTALLS = """
import importlib.metadata, io, json, sys, types
from contextlib import redirect_stderr, redirect_stdout
from unittest.mock import patch

class Finder:
    def find_spec(name, *_):
        if name == "numba":
            raise problem

def version(name, real=importlib.metadata.version):
    return real("no-such-package" if name == "numba" else name)

sys.meta_path.insert(0, Finder)
importlib.metadata.version = version
import simcore
from analytic.diagrams import runner
from simcore.cli import main

def refusal(statement):
    try:
        exec(statement)
    except ImportError as error:
        return str(error)

def command(*words):
    with redirect_stderr(io.StringIO()) as err, redirect_stdout(io.StringIO()):
        try:
            main(words)
        except SystemExit as ending:
            return ending.code, err.getvalue()

model, folder = sys.argv[1:]
problems = {
    "broken": OSError("Numba needs\\nNumPy 1.0 or less."),
    "missing": ModuleNotFoundError("No module named 'numba'"),
}
found = {}
for case, release in ("new", "7.0.0rc1"), ("old", "0.7.1"), ("broken", None), ("missing", None):
    problem = problems.get(case)
    sys.modules.pop("numba", None)
    if release:
        sys.modules["numba"] = types.SimpleNamespace(__version__=release)
    names = "simulate", "compare", "sweep", "validate", "timeline"
    python = [refusal(f"simcore.{name}") for name in names]
    python.append(refusal("from simcore import simulate"))
    commands = [command(name, model) for name in ("run", "validate", "timeline")]
    commands.append(command("compare", model, model.replace("bridge.", "bathtub.")))
    commands.append(command("sweep", model, "--vary", "mission=1,2"))
    with patch.object(runner, "INTERPRETED_TASKS", 0):
        diagram = command("cuts", model)
    found[case] = {"python": python, "commands": commands, "diagram": diagram}
saved = f"{folder}/exact.nc"
found["others"] = [
    command("exact", model, "--output", saved),
    command("show", saved),
    command("draw", model, "--output", f"{folder}/model.svg"),
    *(command(name, model) for name in ("check", "cuts", "importance")),
]
print(json.dumps(found))
"""


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    arguments = ROOT / "models" / "bridge.yaml", tmp_path_factory.mktemp("results")
    run = subprocess.run(
        [sys.executable, "-c", WITH_BAD_INSTALLS, *arguments], capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    return json.loads(run.stdout)


@pytest.mark.parametrize("case", CAUSES)
def test_an_unsupported_numba_gives_one_line_with_the_cause_and_the_fix(outcomes, case):
    line = f"simcore cannot simulate: {CAUSES[case]}"
    assert outcomes[case]["python"] == [line] * 6
    assert outcomes[case]["commands"] == [[2, f"error: {line}\n"]] * 5
    line = f"a decision diagram this large needs compiled code: {CAUSES[case]}"
    assert outcomes[case]["diagram"] == [2, f"error: {line}\n"]


def test_what_needs_no_numba_works_without_it(outcomes):
    assert [status for status, _ in outcomes["others"]] == [0] * 6, outcomes["others"]


@pytest.mark.parametrize("command", ["run", "cuts"])
def test_disabled_compiling_gives_one_line(command):
    script = (
        "from analytic.diagrams import runner; runner.INTERPRETED_TASKS = 0;"
        "from simcore.cli import main; main()"
    )
    run = subprocess.run(
        [sys.executable, "-c", script, command, ROOT / "models" / "bridge.yaml"],
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 2
    assert re.fullmatch(r"error: .*NUMBA_DISABLE_JIT is set.* Unset it\n", run.stderr)


def test_the_versions_checked_are_those_that_pip_installs():
    required = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    for name, (oldest, untested) in compiler.SUPPORTED.items():
        wanted = "{}>={}.{},<{}.{}".format(name, *oldest, *untested)
        assert wanted in required
        assert f"`{wanted}`" in (ROOT / "docs/background/numba.md").read_text()
    assert compiler.SUPPORTED["numba"] == runner.SUPPORTED


def numba_imports(path):
    """The modules of Numba and llvmlite that a file imports, or imports from."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            is_package = node.module in ("numba", "numba.core", "numba.core.typing", "llvmlite")
            names = [f"{node.module}.{a.name}" if is_package else node.module for a in node.names]
        yield from (name for name in names if name.split(".")[0] in ("numba", "llvmlite"))


def test_private_interfaces_are_used_only_in_the_compiler_and_are_all_listed():
    page = (ROOT / "docs/background/numba.md").read_text()
    users = {
        path: imports
        for package in ("simcore", "analytic")
        for path in (ROOT / package).rglob("*.py")
        if (imports := set(numba_imports(path)))
    }
    assert users.pop(Path(runner.__file__)) <= PUBLIC
    assert {path.parent for path in users} == {ROOT / "simcore" / "compiler"}
    for path, imports in users.items():
        nodes = ast.walk(ast.parse(path.read_bytes()))
        attributes = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
        private = (imports - PUBLIC) | {name for name in attributes if re.match("_[a-z]", name)}
        assert {name for name in private if f"{name}`" not in page} == set(), path.name
