"""The cache of compiled code: what its key covers, and what happens to a damaged file."""

import ast
import importlib.util
from contextlib import suppress
from pathlib import Path

import numba
import pytest

import simcore
from analytic.diagrams import kernels
from analytic.diagrams.runner import CompiledKernel
from simcore.compiler.cache import load, sources_of

PACKAGE = Path(simcore.__file__).parent
ENTRIES = [path for path in sorted(PACKAGE.rglob("*.py")) if b"\n@entry" in path.read_bytes()]

TRIPLE = """
from simcore.compiler.jit import entry

@entry
def triple(number):
    return 3 * number
"""


def flipped(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


def zeroed(content):
    third = len(content) // 3
    return content[:third] + bytes(third) + content[2 * third :]


def truncated(content):
    return content[: len(content) // 2]


def emptied(content):
    return b""


any_damage = pytest.mark.parametrize(
    ("damage", "suffix"),
    [(d, suffix) for d in (flipped, zeroed, truncated, emptied) for suffix in ("nbc", "nbi")],
)


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


def assert_recovers(compiles, cache, damage, suffix):
    assert [compiles(), compiles()] == [True, False]
    [path] = cache.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert [compiles(), compiles()] == [True, False]


@any_damage
def test_a_damaged_simulation_kernel_is_compiled_again(tmp_path, cache, damage, suffix):
    (tmp_path / "tripling.py").write_text(TRIPLE)

    def compiles():
        spec = importlib.util.spec_from_file_location("tripling", tmp_path / "tripling.py")
        spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
        announced = []
        load(module.triple, lambda: announced.append(True))
        assert module.triple(14) == 42
        assert not module.triple.stats.cache_hits
        return bool(announced)

    assert_recovers(compiles, cache, damage, suffix)


@any_damage
def test_a_damaged_diagram_kernel_is_compiled_again(cache, damage, suffix):
    def compiles():
        kernel = CompiledKernel(kernels.bucket)
        assert kernel(1, 2, 3, 64) == kernels.bucket(1, 2, 3, 64)
        return not kernel._function.stats.cache_hits

    assert_recovers(compiles, cache, damage, suffix)


def imported_files(path):
    """By Python's own parser and finder."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path}: the cache key does not follow relative imports"
            names = [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
        for name in (name for name in names if name.split(".")[0] == "simcore"):
            with suppress(ModuleNotFoundError):
                if spec := importlib.util.find_spec(name):
                    yield Path(spec.origin)


def test_the_key_of_each_kernel_covers_all_that_it_imports_and_no_more():
    assert len(ENTRIES) >= 5
    for path in ENTRIES:
        expected, unread = {path}, [path]
        while unread:
            unread += (new := set(imported_files(unread.pop())) - expected)
            expected |= new
        assert sources_of(path) == expected
        assert PACKAGE / "compiler" / "steps.py" in expected
