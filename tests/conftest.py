import errno
import gc
import os
from pathlib import Path

import pytest
from hypothesis import settings

# The same examples on every run, and no clock: a first call may have to compile a kernel.
settings.register_profile("simcore", derandomize=True, deadline=None, database=None)
settings.load_profile("simcore")

# As the command line does: imports and compiling make many objects and little garbage.
gc.set_threshold(100_000)

# These start first, so that the workers end together, on short files.
LONGEST_FILES = (
    "test_coverage.py",
    "test_docs.py",
    "test_compiling.py",
    "test_maintenance_against_reference.py",
    "test_cluster.py",
    "test_cut_sets.py",
    "test_deciding.py",
    "test_resuming.py",
    "test_rare.py",
    "test_exact.py",
    "test_against_reference.py",
    "test_against_simulation.py",
    "test_validate.py",
    "test_round_trip.py",
)


def pytest_collection_modifyitems(items):
    ranks = {name: rank for rank, name in enumerate(LONGEST_FILES)}
    items.sort(key=lambda item: ranks.get(item.path.name, len(ranks)))


@pytest.fixture
def corpus():
    """The folder of public fault trees, which are not ours to ship."""
    if "SIMCORE_CORPUS" not in os.environ:
        pytest.skip("SIMCORE_CORPUS is not set")
    return Path(os.environ["SIMCORE_CORPUS"])


@pytest.fixture
def held_open(monkeypatch):
    """Names of files that, as on Windows, cannot be replaced, with the refusals that each gives."""
    refusals, replace = {}, os.replace

    def refusing(source, target):
        if refusals.get(name := Path(target).name):
            refusals[name] -= 1
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", refusing)
    monkeypatch.setattr("simcore.formats.files._RETRY_PAUSES", (0, 0, 0))
    return refusals
