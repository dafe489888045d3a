"""One task, as a worker runs it."""

import io
import pickle
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from weakref import WeakKeyDictionary

from distributed import get_worker

from simcore.compiler.cache import load
from simcore.model.errors import ModelError
from simcore.running.cluster.packing import PackedTotals, Reply
from simcore.solvers.compiled_model import Job, Machine, Signals

_POLL_SECONDS = 0.1

# A model stays unpacked for as long as dask keeps its packed form on this worker.
_models: WeakKeyDictionary[io.BytesIO, tuple[Machine, Job]] = WeakKeyDictionary()
_unpacking = threading.Lock()


def work(model: io.BytesIO, chunks: list[range], gave_up_on_life: bool) -> bytes:
    """The pickled Reply for some chunks."""
    with _unpacking:
        if model not in _models:
            _models[model] = pickle.loads(model.getvalue())
        machine, job = _models[model]
    signals = Signals()
    if gave_up_on_life:
        signals.give_up_on_lives()
    load(machine.kernel, announce_compile=lambda: None)
    with _stopped_if_cancelled(signals):
        return pickle.dumps(_run(machine, replace(job, signals=signals), chunks))


def _run(machine: Machine, job: Job, chunks: list[range]) -> Reply:
    reply, empty, start = Reply([]), machine.no_totals(), time.perf_counter()
    try:
        for chunk in chunks:
            if (totals := machine.run(job, chunk)) is None:
                break
            reply.chunks.append(PackedTotals.of(totals, empty))
            reply.gave_up_on_life = job.signals.gave_up_on_lives
    except ModelError as error:
        reply.error = error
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
