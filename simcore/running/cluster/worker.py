"""The worker's side of a run: what is sent each way, the version check, and one task."""

import hashlib
import io
import pickle
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from pathlib import Path
from types import NoneType
from typing import Any
from weakref import WeakKeyDictionary

from distributed import get_worker

from simcore.compiler.cache import load
from simcore.model.errors import ModelError
from simcore.model.laws import Scipy
from simcore.solvers.compiled_model import CompiledModel, Job, Signals

Run = Callable[[Job, range], object]
"""It gives the result of one chunk, or None if it was told to stop."""

_POLL_SECONDS = 0.1
# A model stays unpacked for as long as dask keeps its packed form on this worker.
_models: WeakKeyDictionary[io.BytesIO, tuple[Sequence[CompiledModel[Any]], Run, Job]] = (
    WeakKeyDictionary()
)
_unpacking = threading.Lock()


class _ModelPickler(pickle.Pickler):
    def reducer_override(self, value: object) -> Any:
        if isinstance(value, threading.local):
            return threading.local, ()
        if isinstance(value, Scipy):
            # It may be of a class that only the user has. Workers draw from its lowered table.
            return NoneType, ()
        return NotImplemented


def pack_work(models: Sequence[CompiledModel[Any]], run: Run, job: Job) -> bytes:
    packed = io.BytesIO()
    _ModelPickler(packed, pickle.HIGHEST_PROTOCOL).dump((models, run, job))
    return packed.getvalue()


@dataclass
class Reply:
    """A task's chunks, each on its own: merging them on the worker would change the last bits."""

    chunks: list[Any]
    """Fewer than were asked for if the task met an error or was stopped."""
    seconds: float = 0.0
    has_stopped_carrying_on: bool = False
    error: ModelError | None = None


def work(model: io.BytesIO, chunks: list[range], has_stopped_carrying_on: bool) -> bytes:
    """The pickled Reply for some chunks."""
    with _unpacking:
        if model not in _models:
            _models[model] = pickle.loads(model.getvalue())
        models, run, job = _models[model]
    signals = Signals()
    if has_stopped_carrying_on:
        signals.stop_carrying_on()
    for compiled in models:
        load(compiled.kernel, announce_compile=lambda: None)
    with _stopped_if_cancelled(signals):
        return pickle.dumps(_run(run, replace(job, signals=signals), chunks))


def _run(run: Run, job: Job, chunks: list[range]) -> Reply:
    reply, start = Reply([]), time.perf_counter()
    try:
        for chunk in chunks:
            if (result := run(job, chunk)) is None:
                break
            reply.chunks.append(result)
            reply.has_stopped_carrying_on = job.signals.has_stopped_carrying_on
    except ModelError as error:
        # The traceback would make a cycle that keeps the model on an idle worker.
        reply.error = error.with_traceback(None)
    reply.seconds = time.perf_counter() - start
    return reply


@contextmanager
def _stopped_if_cancelled(signals: Signals) -> Iterator[None]:
    """dask lets a cancelled task run to its end, and carrying histories on can take hours."""
    worker, finished = get_worker(), threading.Event()
    task = worker.state.tasks[worker.get_current_task()]

    def watch() -> None:
        while not finished.wait(_POLL_SECONDS):
            if task.state == "cancelled" or worker.status.name in ("closing", "closed"):
                signals.stop()

    threading.Thread(target=watch, name="simcore", daemon=True).start()
    try:
        yield
    finally:
        finished.set()


def identity() -> str:
    """Which simcore this process runs. Only the client's own is sure to give the same bits."""
    return f"simcore {import_module('simcore').__version__} (sources {_source_hash()})"


@cache
def _source_hash() -> str:
    package = Path(__file__).parents[2]
    folders = "compiler", "model", "running", "solvers"
    sources = [path for folder in folders for path in (package / folder).rglob("*.py")]
    # Read as text and sorted, so that line ends and the order of files do not count.
    texts = sorted(source.read_text("utf-8") for source in sources)
    return hashlib.sha256("".join(texts).encode()).hexdigest()[:8]


def version_checked_task() -> Callable[..., object]:
    """What workers are asked to call: it runs the task, if given one, or returns a refusal.

    dask sends a nested function as code, not by name. So it runs where simcore is another
    version or missing, and the scheduler needs no simcore. It must use no global of this file.
    """
    expected = identity()

    def check_and_run(*task: object, dask_worker: Any = None) -> object:
        from importlib import import_module

        from distributed import get_worker

        found = "no simcore"
        try:
            found = f"simcore {import_module('simcore').__version__}"
            module = import_module("simcore.running.cluster.worker")
            found = module.identity()
            if found == expected:
                return module.work(*task) if task else None
        except ImportError as error:
            found += f" ({error})"
        address = (dask_worker or get_worker()).address
        return f"worker {address} has {found}, and this client has {expected}"

    return check_and_run
