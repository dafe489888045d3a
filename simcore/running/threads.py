"""Running chunks on threads. Their totals come in order, so the threads do not change a result."""

import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from itertools import islice
from typing import Any, TypeVar

from simcore.solvers.compiled_model import CompiledModel, Job, Signals
from simcore.solvers.totals import Totals

T = TypeVar("T")

_CHUNKS_AHEAD = 3
_POLL_SECONDS = 0.1


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run_chunks(
    compiled: CompiledModel[Any], job: Job, chunks: Iterator[range], threads: int
) -> Generator[Totals, None, None]:
    """The totals of each chunk in turn. Closing the iterator stops the threads."""
    running: deque[Future[Totals | None]] = deque()
    with ThreadPoolExecutor(threads, thread_name_prefix="simcore") as pool:
        try:
            while True:
                for chunk in islice(chunks, _CHUNKS_AHEAD * threads - len(running)):
                    running.append(pool.submit(compiled.run, job, chunk))
                if not running or (totals := _result(running.popleft())) is None:
                    return
                yield totals
        finally:
            job.signals.stop()
            pool.shutdown(cancel_futures=True)


def side_by_side(
    tasks: Sequence[Callable[[Signals], T | None]], threads: int
) -> Generator[T, None, None]:
    """The result of each task in turn. Closing the iterator gives each its signal to stop."""
    signals = [Signals() for _ in tasks]
    with ThreadPoolExecutor(threads, thread_name_prefix="simcore") as pool:
        try:
            running = deque(map(pool.submit, tasks, signals))
            while running:
                # To wake for each of many short tasks would cost as much as they do.
                if not running[0].done():
                    wait([running[0] if running[-1].done() else running[-1]], _POLL_SECONDS)
                elif (result := running.popleft().result()) is not None:
                    yield result
        finally:
            for own in signals:
                own.stop()
            pool.shutdown(cancel_futures=True)


def interruptibly(work: Callable[[Signals], T]) -> T:
    """Do work that cannot see Ctrl-C, such as compiling, while this thread watches for it.

    The work is given signals, which tell any kernel that it runs to stop on Ctrl-C.
    """
    future: Future[T] = Future()
    signals = Signals()

    def do() -> None:
        try:
            future.set_result(work(signals))
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=do, name="simcore", daemon=True).start()
    try:
        return _result(future)
    finally:
        signals.stop()


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C back until the block ends, so that it leaves no tally half merged."""
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return
    held = []
    signal.signal(signal.SIGINT, lambda *arguments: held.append(arguments))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
    if held:
        handler(*held[0])


def _result(future: Future[T]) -> T:
    # On Windows, and when another thread takes the signal, an endless wait misses Ctrl-C.
    while not wait([future], _POLL_SECONDS).done:
        pass
    return future.result()
