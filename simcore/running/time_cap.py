"""Ending a run by the clock, also in the middle of a slow chunk."""

import threading
from contextlib import closing

from simcore.model.errors import error_at
from simcore.running.experiment import Experiment
from simcore.running.threads import run_chunks
from simcore.solvers.compiled_model import Signals
from simcore.solvers.totals import Totals

_SECONDS_OF_GRACE = 1.0


class TimeCap:
    """Signals that say to stop some seconds after ``start``, or never if there is no cap."""

    def __init__(self, seconds: float | None) -> None:
        self.signals, self.has_passed = Signals(), False
        self._seconds = seconds
        self._timer: threading.Timer | None = None

    def start(self) -> None:
        """Only the first call counts."""
        if self._seconds is not None and self._timer is None:
            self._timer = threading.Timer(min(self._seconds, threading.TIMEOUT_MAX), self._pass)
            self._timer.daemon = True
            self._timer.start()

    def close(self) -> None:
        if self._timer is not None:
            self._timer.cancel()

    def _pass(self) -> None:
        self.has_passed = True
        self.signals.stop()


def first_few(experiment: Experiment) -> Totals:
    """As much of the first chunk as a moment allows, when the time ran out before its end."""
    size = len(next(experiment.plan.chunks(experiment.request.histories)))
    ever_longer = (range(1 << power) for power in range(size.bit_length()))
    with closing(TimeCap(_SECONDS_OF_GRACE)) as grace:
        grace.start()
        job = experiment.job(grace.signals)
        finished = list(run_chunks(experiment.machine, job, ever_longer, threads=1))
    if not finished:
        raise error_at(("max_seconds",), "not one history had finished by then. Allow more time")
    return finished[-1]
