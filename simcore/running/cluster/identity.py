"""Which simcore a process runs. Only the client's own is sure to give the client's bits."""

import hashlib
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any


def identity() -> str:
    return f"simcore {import_module('simcore').__version__} (sources {_source_hash()})"


@cache
def _source_hash() -> str:
    package = Path(__file__).parents[2]
    folders = "compiler", "model", "running", "solvers"
    sources = [path for folder in folders for path in (package / folder).rglob("*.py")]
    # Read as text and sorted, so that line ends and the order of files do not count.
    texts = sorted(source.read_text("utf-8") for source in sources)
    return hashlib.sha256("".join(texts).encode()).hexdigest()[:8]


def gatekeeper() -> Callable[..., object]:
    """What workers are asked to call: it runs the task, if given one, or returns a refusal.

    dask sends a nested function as code, not by name. So it runs where simcore is another
    version or missing, and the scheduler needs no simcore. It must use no global of this file.
    """
    expected = identity()

    def admit(*task: object, dask_worker: Any = None) -> object:
        from importlib import import_module

        from distributed import get_worker

        found = "no simcore"
        try:
            found = f"simcore {import_module('simcore').__version__}"
            found = import_module("simcore.running.cluster.identity").identity()
            if found == expected:
                return import_module("simcore.running.cluster.worker").work(*task) if task else None
        except ImportError as error:
            found += f" ({error})"
        address = (dask_worker or get_worker()).address
        return f"worker {address} has {found}, and this client has {expected}"

    return admit
