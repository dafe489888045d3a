import os
from pathlib import Path

import pytest
from hypothesis import settings

# The same examples on every run, and no clock: a first call may have to compile a kernel.
settings.register_profile("simcore", derandomize=True, deadline=None, database=None)
settings.load_profile("simcore")


@pytest.fixture
def corpus():
    """The folder of public fault trees, which are not ours to ship."""
    if "SIMCORE_CORPUS" not in os.environ:
        pytest.skip("SIMCORE_CORPUS is not set")
    return Path(os.environ["SIMCORE_CORPUS"])
