"""The workers of a cluster, as they come and go during a run."""

import sys
import time
from contextlib import suppress

from distributed import Client

from simcore.model.errors import ModelError, Problem, error_at
from simcore.running.cluster.identity import gatekeeper

_SECONDS_BETWEEN_COUNTS = 1.0
_SECONDS_TO_IDENTIFY = 5.0
_SECONDS_BEFORE_NOTICE = 3.0
_SECONDS_FOR_FIRST_WORKER = 30.0


class Workforce:
    def __init__(self, client: Client) -> None:
        self._client = client
        self._threads: dict[str, int] = {}
        self._next_count = 0.0
        self._last_seen = time.monotonic()
        self._has_started = self._has_told = False
        self.watch()

    @property
    def threads(self) -> int:
        return max(sum(self._threads.values()), 1)

    def watch(self) -> None:
        """Count the workers, if that is due, and refuse a newcomer with another simcore."""
        if self._client.status != "running":
            raise ConnectionError
        if time.monotonic() < self._next_count:
            return
        known, self._threads = self._threads, self._client.nthreads()
        if newcomers := self._threads.keys() - known.keys():
            self._identify(sorted(newcomers))
        now = time.monotonic()
        self._next_count = now + _SECONDS_BETWEEN_COUNTS
        if self._threads:
            self._last_seen, self._has_started, self._has_told = now, True, False
        else:
            self._mind_absence(now - self._last_seen)

    def _identify(self, workers: list[str]) -> None:
        # A worker that does not answer now is still checked by each task that it takes.
        with suppress(TimeoutError):
            answers = self._client.run(
                gatekeeper(),
                workers=workers,
                on_error="ignore",
                callback_timeout=_SECONDS_TO_IDENTIFY,
            )
            if refusals := [answer for answer in answers.values() if answer]:
                raise refused(*refusals)

    def _mind_absence(self, seconds: float) -> None:
        """A run that has started waits for good, so that it loses nothing."""
        absence = f"the scheduler at {self._client.scheduler_info()['address']} has no workers"
        if seconds > _SECONDS_FOR_FIRST_WORKER and not self._has_started:
            raise error_at(
                ("client",),
                f"{absence} after {_SECONDS_FOR_FIRST_WORKER:g} s. Start some with `dask worker`, "
                "or wait for them with client.wait_for_workers(1)",
            )
        if seconds > _SECONDS_BEFORE_NOTICE and not self._has_told:
            print(f"simcore: {absence}. Waiting for one.", file=sys.stderr, flush=True)
            self._has_told = True


def refused(*refusals: str) -> ModelError:
    advice = "Install the same on both, and restart the worker"
    return ModelError(*(Problem(f"{refusal}. {advice}", ("client",)) for refusal in refusals))
