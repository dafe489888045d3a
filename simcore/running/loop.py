"""The loop of a run: it merges chunks until the count, the precision or the time cap is reached."""

import threading
from collections.abc import Callable, Iterator
from contextlib import closing
from copy import deepcopy
from itertools import dropwhile

import xarray as xr

from simcore.model.errors import ModelError, error_at
from simcore.model.system import System
from simcore.running.checkpoints import Keeper
from simcore.running.experiment import Experiment
from simcore.running.precision import Goal
from simcore.running.progress import Outlook, ProgressBar, tell
from simcore.running.request import Request
from simcore.running.threads import run_chunks, uninterrupted
from simcore.solvers.compiled_model import Signals
from simcore.solvers.totals import Totals

_SECONDS_OF_GRACE = 1.0


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a simulation. ``partial`` is the result so far, if there is any."""

    def __init__(self, partial: xr.Dataset | None) -> None:
        super().__init__()
        self.partial = partial


def run(
    system: System,
    request: Request,
    batches: Iterator[range] | None = None,
    on_batch: Callable[[Totals], None] | None = None,
) -> xr.Dataset:
    """``batches`` takes the place of the usual chunks, for a caller that watches each."""
    try:
        keeper = Keeper(request.checkpoint, system, request) if request.checkpoint else None
        experiment = Experiment.prepare(system, keeper.request if keeper else request)
        under_way = _Run(experiment, keeper)
    except KeyboardInterrupt:
        raise Interrupted(None) from None
    try:
        under_way.advance(batches, on_batch)
        return under_way.finish()
    except KeyboardInterrupt:
        raise Interrupted(under_way.rescue()) from None


class _Run:
    def __init__(self, experiment: Experiment, keeper: Keeper | None) -> None:
        self._experiment, self._request, self._keeper = experiment, experiment.request, keeper
        precision = self._request.precision
        self._goal = None if precision is None else Goal(experiment, precision)
        self._cap = TimeCap(self._request.max_seconds)
        self._totals = (
            keeper.resume(experiment, self._goal) if keeper else experiment.compiled.empty_totals()
        )
        # A longer run would not cut its last chunk short, so it goes on from before that chunk.
        self._resumable = self._totals

    def advance(
        self, batches: Iterator[range] | None, on_batch: Callable[[Totals], None] | None
    ) -> None:
        if self._goal and self._goal.ends_run(self._totals):
            return
        done, planned = self._totals.histories, self._experiment.plan.chunks
        left = dropwhile(lambda chunk: chunk.start < done, planned(self._request.histories))
        chunks = self._experiment.run(batches or left, self._cap.signals)
        outlook = Outlook(self._request, done)
        with closing(chunks), closing(self._cap), ProgressBar(self._request.history_cap) as bar:
            # A cluster's workers may have to compile, so their time counts from their first chunk.
            if self._request.client is None:
                self._cap.start()
            for chunk in chunks:
                self._cap.start()
                self._merge(chunk)
                if on_batch is not None:
                    on_batch(chunk)
                bar.show(self._totals.histories)
                if self._is_over():
                    break
                if self._goal and (look := self._goal.latest):
                    needed = self._goal.forecast(look)
                    bar.expect(needed)
                    outlook.warn_if_far(self._totals.histories, needed, self._goal.standing(look))
                if self._keeper and self._keeper.is_due():
                    self._keep(self._result(is_partial=True))

    def finish(self) -> xr.Dataset:
        if not self._totals.histories:
            self._totals = _first_few(self._experiment)
        result = self._result(is_partial=False)
        if "mttf" in result and self._totals.lives_unknown and not self._cap.has_passed:
            longer = self._with_lives()
            result = result if longer is None else longer
        self._keep(result)
        return result

    def rescue(self) -> xr.Dataset | None:
        """The result so far, which also goes to the checkpoint."""
        if not self._totals.histories:
            return None
        result = self._result(is_partial=self._totals.histories < self._request.histories)
        try:
            self._keep(result)
        except ModelError as error:
            tell(str(error))
        return result

    def _merge(self, chunk: Totals) -> None:
        with uninterrupted():
            if self._keeper and self._totals.histories + chunk.histories == self._request.histories:
                self._resumable = deepcopy(self._totals)
            self._totals.add(chunk)

    def _is_over(self) -> bool:
        return (
            self._totals.histories == self._request.histories
            or (self._goal is not None and self._goal.ends_run(self._totals))
            or self._cap.has_passed
        )

    def _with_lives(self) -> xr.Dataset | None:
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
        return self._labelled(short.result(totals, self._notes(False), is_partial=False))

    def _keep(self, result: xr.Dataset) -> None:
        if self._keeper:
            self._keeper.keep(result, self._resumable, self._goal)

    def _result(self, *, is_partial: bool) -> xr.Dataset:
        notes = self._notes(is_partial)
        return self._labelled(self._experiment.result(self._totals, notes, is_partial=is_partial))

    def _labelled(self, result: xr.Dataset) -> xr.Dataset:
        if self._request.max_seconds is not None:
            result.attrs["max_seconds"] = self._request.max_seconds
        if self._goal:
            result.attrs["precision"] = self._goal.precision
            result.attrs["target"] = self._goal.target
            result.attrs["precision_reached"] = self._goal.look(self._totals).precision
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
            if cap and not self._goal:
                yield f"Only {count} were run {ending}."
        if self._goal:
            yield from self._goal.notes(self._goal.look(self._totals), ending)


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


def _first_few(experiment: Experiment) -> Totals:
    """As much of the first chunk as a moment allows, when the time ran out before its end."""
    size = len(next(experiment.plan.chunks(experiment.request.histories)))
    ever_longer = (range(1 << power) for power in range(size.bit_length()))
    with closing(TimeCap(_SECONDS_OF_GRACE)) as grace:
        grace.start()
        job = experiment.job(grace.signals)
        finished = list(run_chunks(experiment.compiled, job, ever_longer, threads=1))
    if not finished:
        raise error_at(("max_seconds",), "not one history had finished by then. Allow more time")
    return finished[-1]
