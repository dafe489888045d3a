"""A run's chunks as dask tasks, read back in order so that workers do not change the result."""

import asyncio
import concurrent.futures
import io
import pickle
import time
import uuid
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from itertools import count, islice
from typing import Any, TypeVar

from distributed import Client, Future, KilledWorker

from simcore.model.errors import ModelError, Problem, error_at
from simcore.running.cluster.worker import Reply, pack_work, version_checked_task
from simcore.running.displays import tell
from simcore.solvers.compiled_model import CompiledModel, Job
from simcore.solvers.totals import Totals

T = TypeVar("T")

# Long tasks lighten the scheduler and the client, and short ones balance the end of a run.
_LEAST_SECONDS_IN_A_TASK = 0.4
_MOST_SECONDS_IN_A_TASK = 2.0
_SHARE_OF_THE_RUN = 0.02
_MOST_CHUNKS_IN_A_TASK = 64
# dask keeps tasks beside their input unless there are more than two for each thread.
_TASKS_AHEAD = 4
_POLL_SECONDS = 0.1
# Each of these is as many deaths as the scheduler's allowed-failures, and one more.
_MOST_RESTARTS = 5
_SECONDS_BETWEEN_COUNTS = 1.0
_SECONDS_TO_IDENTIFY = 5.0
_SECONDS_BEFORE_NOTICE = 3.0
_SECONDS_FOR_FIRST_WORKER = 30.0


def run_chunks_on(
    client: Client, compiled: CompiledModel[Any], job: Job, chunks: Iterator[range]
) -> Generator[Totals, None, None]:
    """The totals of each chunk in turn. Closing the iterator clears the run off the cluster."""
    return run_on(client, [compiled], compiled.run, job, chunks)


def run_on(
    client: Client,
    models: Sequence[CompiledModel[Any]],
    run: Callable[[Job, range], T | None],
    job: Job,
    chunks: Iterator[range],
) -> Generator[T, None, None]:
    """What ``run`` gives for each chunk, be that of histories or of designs. It uses ``models``."""
    try:
        with closing(Dispatcher(client, pack_work(models, run, job), job, chunks)) as dispatcher:
            for reply in dispatcher.replies():
                yield from reply.chunks
                if reply.error is not None:
                    raise reply.error
    except Exception as error:
        if client.status != "running" or isinstance(error, ConnectionError):
            raise error_at(("client",), "lost its scheduler during the run") from None
        raise


@dataclass(frozen=True)
class _Task:
    chunks: list[range]
    future: "Future[Any]"
    outcome: concurrent.futures.Future[Any]


class Dispatcher:
    """Keeps a few tasks for each worker thread on the cluster, and never more."""

    def __init__(self, client: Client, model: bytes, job: Job, chunks: Iterator[range]) -> None:
        self._client, self._packed_model, self._signals = client, model, job.signals
        self._workers, self._task = WorkerMonitor(client), version_checked_task()
        self._chunks = chunks
        self._to_repeat: deque[range] = deque()
        self._running: deque[_Task] = deque()
        self._histories_in_a_task, self._start = 1.0, time.monotonic()
        self._send_model()

    def replies(self) -> Iterator[Reply]:
        restarts = 0
        while self._wait_for_first():
            match outcome := self._running[0].outcome.result():
                case bytes():
                    restarts = 0
                    yield self._accept(pickle.loads(outcome))
                case str():
                    raise _version_error(outcome)
                case KilledWorker() if restarts < _MOST_RESTARTS:
                    restarts += 1
                    self._restart()
                case KilledWorker():
                    cause = f"workers keep dying, last {outcome.last_worker.address}"
                    raise error_at(("client",), f"{cause}. Their logs may say why")
                case concurrent.futures.CancelledError() | asyncio.CancelledError():
                    raise error_at(("client",), "the run's tasks were cancelled on the cluster")
                case _:
                    raise outcome

    def close(self) -> None:
        for task in self._running:
            task.future.release()
        self._running.clear()
        self._model.release()

    def _send_model(self) -> None:
        """As a task's result, which the scheduler can make again. Scattered data it cannot."""
        self._name, self._numbers = f"simcore-{uuid.uuid4().hex}", count()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            self._model = self._client.submit(
                io.BytesIO, self._packed_model, key=f"model-{self._name}"
            )

    def _wait_for_first(self) -> bool:
        """False when no chunk is left, or the run was told to stop."""
        while not self._signals.is_stopped:
            self._workers.watch()
            threads = self._workers.threads
            # In waves, since the scheduler keeps a record of each submission permanently.
            if (room := _TASKS_AHEAD * threads - len(self._running)) >= threads:
                self._submit(list(islice(iter(self._group, []), room)))
            if not self._running:
                return False
            if concurrent.futures.wait([self._running[0].outcome], _POLL_SECONDS).done:
                return True
        return False

    def _group(self) -> list[range]:
        group: list[range] = []
        while (
            sum(map(len, group)) < self._histories_in_a_task and len(group) < _MOST_CHUNKS_IN_A_TASK
        ):
            chunk = self._to_repeat.popleft() if self._to_repeat else next(self._chunks, None)
            if chunk is None:
                break
            group.append(chunk)
        return group

    def _submit(self, groups: list[list[range]]) -> None:
        if not groups:
            return
        futures = self._client.map(
            self._task,
            [self._model] * len(groups),
            groups,
            [self._signals.has_stopped_carrying_on] * len(groups),
            key=[(self._name, next(self._numbers)) for _ in groups],
            fifo_timeout="0 ms",
        )
        loop = self._client.loop.asyncio_loop  # type: ignore[union-attr]
        for chunks, future in zip(groups, futures, strict=True):
            outcome = asyncio.run_coroutine_threadsafe(_fetch(future), loop)
            self._running.append(_Task(chunks, future, outcome))

    def _seconds_in_a_task(self) -> float:
        seconds = _SHARE_OF_THE_RUN * (time.monotonic() - self._start)
        return min(max(seconds, _LEAST_SECONDS_IN_A_TASK), _MOST_SECONDS_IN_A_TASK)

    def _accept(self, reply: Reply) -> Reply:
        task = self._running.popleft()
        task.future.release()
        done, left = task.chunks[: len(reply.chunks)], task.chunks[len(reply.chunks) :]
        if done and reply.seconds:
            self._histories_in_a_task = (
                sum(map(len, done)) / reply.seconds * self._seconds_in_a_task()
            )
        # Later tasks still carry their histories on, in vain.
        is_new = reply.has_stopped_carrying_on and not self._signals.has_stopped_carrying_on
        if is_new:
            self._signals.stop_carrying_on()
        if (is_new or left) and reply.error is None:
            self._restart()
            self._to_repeat.extendleft(reversed(left))
        return reply

    def _restart(self) -> None:
        unread = [chunk for task in self._running for chunk in task.chunks]
        self._to_repeat.extendleft(reversed(unread))
        self.close()
        self._send_model()


async def _fetch(future: "Future[Any]") -> Any:
    """A task's result or its exception, as soon as it is there."""
    try:
        return await future
    except (Exception, asyncio.CancelledError) as error:
        return error


class WorkerMonitor:
    """The workers of a cluster, as they come and go during a run."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self._threads: dict[str, int] = {}
        self._next_count = 0.0
        self._last_seen = time.monotonic()
        self._has_started = self._has_warned = False
        self.watch()

    @property
    def threads(self) -> int:
        return max(sum(self._threads.values()), 1)

    def watch(self) -> None:
        """Count the workers, if that is due, and refuse a new one with another simcore."""
        if self._client.status != "running":
            raise ConnectionError
        if time.monotonic() < self._next_count:
            return
        known, self._threads = self._threads, self._client.nthreads()
        if new := self._threads.keys() - known.keys():
            self._identify(sorted(new))
        now = time.monotonic()
        self._next_count = now + _SECONDS_BETWEEN_COUNTS
        if self._threads:
            self._last_seen, self._has_started, self._has_warned = now, True, False
        else:
            self._handle_no_workers(now - self._last_seen)

    def _identify(self, workers: list[str]) -> None:
        # A worker that does not answer now is still checked by each task that it takes.
        with suppress(TimeoutError):
            answers = self._client.run(
                version_checked_task(),
                workers=workers,
                on_error="ignore",
                callback_timeout=_SECONDS_TO_IDENTIFY,
            )
            if refusals := [answer for answer in answers.values() if answer]:
                raise _version_error(*refusals)

    def _handle_no_workers(self, seconds: float) -> None:
        """A run that has started waits indefinitely, so that it loses nothing."""
        absence = f"the scheduler at {self._client.scheduler_info()['address']} has no workers"
        if seconds > _SECONDS_FOR_FIRST_WORKER and not self._has_started:
            raise error_at(
                ("client",),
                f"{absence} after {_SECONDS_FOR_FIRST_WORKER:g} s. Start some with `dask worker`, "
                "or wait for them with client.wait_for_workers(1)",
            )
        if seconds > _SECONDS_BEFORE_NOTICE and not self._has_warned:
            tell(f"{absence}. Waiting for one.")
            self._has_warned = True


def _version_error(*refusals: str) -> ModelError:
    advice = "Install the same on both, and restart the worker"
    return ModelError(*(Problem(f"{refusal}. {advice}", ("client",)) for refusal in refusals))
