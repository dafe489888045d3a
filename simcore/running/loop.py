"""The loop of a run: it merges chunks until the count, the precision or the time cap is reached."""

import math
import threading
from collections.abc import Iterator
from contextlib import closing
from copy import deepcopy
from itertools import dropwhile

import xarray as xr

from simcore.model.errors import ModelError, error_at
from simcore.model.system import System
from simcore.running.checkpoints import Checkpointer
from simcore.running.displays import displayed, tell
from simcore.running.experiment import Experiment
from simcore.running.interruption import Interrupted
from simcore.running.precision import StoppingRule
from simcore.running.progress import ProgressBar, SlowRunNotice
from simcore.running.request import Request
from simcore.running.threads import run_chunks, uninterrupted
from simcore.running.variance_reduction import reduction_of, with_controls_that_pay
from simcore.solvers.compiled_model import Signals
from simcore.solvers.totals import Totals

_SECONDS_OF_GRACE = 1.0


def run(system: System, request: Request) -> xr.Dataset:
    bar = ProgressBar()
    with displayed(bar.status):
        return _run(system, request, bar)


def _run(system: System, request: Request, bar: ProgressBar) -> xr.Dataset:
    try:
        checkpointer = (
            Checkpointer(request.checkpoint, system, request) if request.checkpoint else None
        )
        experiment = Experiment.prepare(system, checkpointer.request if checkpointer else request)
        if checkpointer:
            checkpointer.identify(experiment)
        running = _Run(with_controls_that_pay(experiment), checkpointer)
    except KeyboardInterrupt:
        raise Interrupted(None) from None
    try:
        running.advance(bar)
        return running.finish()
    except KeyboardInterrupt:
        raise running.interruption() from None


class _Run:
    def __init__(self, experiment: Experiment, checkpointer: Checkpointer | None) -> None:
        self._experiment, self._request, self._checkpointer = (
            experiment,
            experiment.request,
            checkpointer,
        )
        precision = self._request.precision
        self._rule = None if precision is None else StoppingRule(experiment, precision)
        self._cap = TimeCap(self._request.max_seconds)
        self._totals = (
            checkpointer.resume(experiment, self._rule)
            if checkpointer
            else experiment.compiled.empty_totals()
        )
        # A longer run would not cut its last chunk short, so it resumes from before that chunk.
        self._resumable = self._totals

    def advance(self, bar: ProgressBar) -> None:
        bar.cap_at(self._request.history_cap)
        if self._rule and self._rule.ends_run(self._totals):
            return
        done, planned = self._totals.histories, self._experiment.plan.chunks
        # The checkpoint of another version may end inside a chunk.
        unfinished = dropwhile(lambda chunk: chunk.stop <= done, planned(self._request.histories))
        left = (range(max(chunk.start, done), chunk.stop) for chunk in unfinished)
        chunks = self._experiment.run(left, self._cap.signals)
        notice = SlowRunNotice(self._request, self._experiment.compiled.system, done)
        with closing(chunks), closing(self._cap):
            # A cluster's workers may have to compile, so their time counts from their first chunk.
            if self._request.client is None:
                self._cap.start()
            for chunk in chunks:
                self._cap.start()
                self._merge(chunk)
                bar.show(self._totals.histories)
                if self._is_over():
                    break
                if self._rule and (look := self._rule.latest):
                    needed = self._rule.forecast(look)
                    bar.expect(needed)
                    notice.warn_if_far(self._totals.histories, needed, self._rule.status(look))
                if self._checkpointer and self._checkpointer.is_due():
                    self._save(self._result(is_partial=True))

    def finish(self) -> xr.Dataset:
        if not self._totals.histories:
            self._totals = _part_of_first_chunk(self._experiment)
        result = self._result(is_partial=False)
        if "mttf" in result and self._totals.lives_unknown and not self._cap.has_passed:
            longer = self._rerun_for_mttf()
            result = result if longer is None else longer
        self._save(result)
        return result

    def interruption(self) -> Interrupted:
        """It has the result so far, which also goes to the checkpoint."""
        if not (done := self._totals.histories):
            return Interrupted(None)
        result = self._result(is_partial=done < self._request.histories)
        saved_in = None
        try:
            self._save(result)
            saved_in = self._checkpointer.path if self._checkpointer else None
        except ModelError as error:
            tell(str(error))
        return Interrupted(result, f"{done:,} histories", saved_in)

    def _merge(self, chunk: Totals) -> None:
        with uninterrupted():
            if (
                self._checkpointer
                and self._totals.histories + chunk.histories == self._request.histories
            ):
                self._resumable = deepcopy(self._totals)
            self._totals.add(chunk)

    def _is_over(self) -> bool:
        return (
            self._totals.histories == self._request.histories
            or (self._rule is not None and self._rule.ends_run(self._totals))
            or self._cap.has_passed
        )

    def _rerun_for_mttf(self) -> xr.Dataset | None:
        """Run again, if the run proved so short that a plain one of its length finds the mttf."""
        histories = self._totals.histories
        if histories == self._request.histories or self._experiment.plan.carry_limit:
            return None
        short = self._experiment.planned_for(histories)
        if not short.plan.carry_limit:
            return None
        totals = short.compiled.empty_totals()
        with closing(short.run(short.plan.chunks(histories), Signals())) as chunks:
            for chunk in chunks:
                totals.add(chunk)
        return self._with_attributes(short.result(totals, self._notes(False), is_partial=False))

    def _save(self, result: xr.Dataset) -> None:
        if self._checkpointer:
            self._checkpointer.save(result, self._resumable, self._rule)

    def _result(self, *, is_partial: bool) -> xr.Dataset:
        notes = self._notes(is_partial)
        return self._with_attributes(
            self._experiment.result(self._totals, notes, is_partial=is_partial)
        )

    def _with_attributes(self, result: xr.Dataset) -> xr.Dataset:
        if self._request.max_seconds is not None:
            result.attrs["max_seconds"] = self._request.max_seconds
        if self._rule:
            result.attrs["precision"] = self._rule.precision
            result.attrs["target"] = self._rule.target
            reached = self._rule.look(self._totals).precision
            result.attrs["precision_reached"] = reached if result.attrs["trusted"] else math.inf
            result.attrs |= reduction_of(self._experiment, self._totals)
        return result

    def _notes(self, is_partial: bool) -> Iterator[str]:
        done, cap = self._totals.histories, self._request.history_cap
        count = f"{done:,} of {cap:,} histories" if cap else f"{done:,} histories"
        ending = "within the cap on histories"
        if is_partial:
            ending = "yet"
            yield f"Partial: stopped at {count}."
        elif self._cap.has_passed and done != cap:
            ending = f"within the time cap of {self._request.max_seconds:g} s"
            if cap and not self._rule:
                yield f"Only {count} were run {ending}."
        if self._checkpointer:
            yield from self._checkpointer.notes()
        if self._rule:
            yield from self._rule.notes(self._rule.look(self._totals), ending)


class TimeCap:
    """Stops a run some seconds after ``start``, even within a chunk. With no cap, it never does."""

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


def _part_of_first_chunk(experiment: Experiment) -> Totals:
    """As much of the first chunk as a grace period allows, when time ran out before its end."""
    size = len(next(experiment.plan.chunks(experiment.request.histories)))
    ever_longer = (range(1 << power) for power in range(size.bit_length()))
    with closing(TimeCap(_SECONDS_OF_GRACE)) as grace:
        grace.start()
        job = experiment.job(grace.signals)
        finished = list(run_chunks(experiment.compiled, job, ever_longer, threads=1))
    if not finished:
        raise error_at(("max_seconds",), "not one history had finished by then. Allow more time")
    return finished[-1]
