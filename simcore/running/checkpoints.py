"""Saving a run to its checkpoint, and resuming from it only if it is the same run."""

import hashlib
import math
import time
from collections.abc import Iterator, Mapping
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from simcore.formats.checkpoint import Checkpoint, CheckpointFile
from simcore.formats.model_file import dump_model
from simcore.model.errors import ModelError, Problem, error_at
from simcore.model.system import System
from simcore.running import options
from simcore.running.displays import tell
from simcore.running.experiment import Experiment
from simcore.running.precision import StoppingRule
from simcore.running.request import Request
from simcore.running.threads import interruptibly, uninterrupted
from simcore.solvers.compiled_model import Job
from simcore.solvers.totals import Totals

STREAMS_VERSION = 2
"""Raise it when a seed comes to give other histories, or a tally to mean something else."""

# These say how far to run, where, and how to report. Every other option changes the sums.
_FREE_TO_CHANGE = (
    *("histories", "precision", "target", "max_seconds", "confidence"),
    *("is_count_default", "is_seed_drawn", "threads", "client", "checkpoint"),
)
_DIFFERENCES = {
    "model": "is of another model",
    "times": "has other times",
    "streams": "has another version of the random streams: it is from another version of simcore",
}
_SHARE_OF_A_CHUNK_SAMPLED = 16
_SAMPLED_TABLES = ("components", "causes", "crews", "pools", "costs", "lost", "weighted_failures")

_LEAST_SECONDS_APART, _MOST_SECONDS_APART = 1.0, 60.0
_WORK_FOR_EACH_WRITE = 25


class Checkpointer:
    """The checkpoint of one run. It is never replaced by one with fewer histories."""

    def __init__(self, path: Path, system: System, request: Request) -> None:
        """Refuses a checkpoint of another run, before any time is spent on compiling."""
        self._file = CheckpointFile(path, tell)
        self._saved = self._file.read()
        if self._saved and request.is_seed_drawn:
            request = replace(request, seed=self._saved.header["run"]["seed"])
        self.request = request
        self._identity = _identity(system, request)
        self._held = self._carry_limit = self._unchecked = 0
        self._started = self._due = self._cpu_before_write = 0.0
        if self._saved:
            self._accept(self._saved)
        if self._held > request.histories:
            raise self._refusal(
                f"the checkpoint holds {self._held:,} histories, more than the "
                f"{request.histories:,} asked for. Ask for as many or more, or open it with "
                "load_result (simcore show)"
            )
        self._file.prepare_folder()

    @property
    def path(self) -> Path:
        """Where the run was last saved."""
        return self._file.latest

    def identify(self, plain: Experiment) -> None:
        """By its plain histories, so that a run can take up control variates, or drop them."""
        count = max(plain.plan.chunk_size // _SHARE_OF_A_CHUNK_SAMPLED, 1)
        if self._saved and not _is_digest(streams := self._saved.header["run"]["streams"]):
            count = streams[1]
        self._identity["streams"] = [STREAMS_VERSION, count, _sample(plain, count)]

    def resume(self, experiment: Experiment, rule: StoppingRule | None) -> Totals:
        """The totals to resume from. The rule is told when its next look is due."""
        self._carry_limit, totals = experiment.plan.carry_limit, experiment.compiled.empty_totals()
        self._started = time.monotonic()
        if (saved := self._saved) is None:
            return totals
        self._accept(saved)
        arrays = self._tables_of(saved, totals)
        tell(f"resuming from the {self._held:,} histories in {self._file.path}.")
        self._due = self._started + _LEAST_SECONDS_APART
        if rule:
            is_same = saved.header["goal"] == self._describe(rule)
            rule.due = max(saved.header["next_look"] if is_same else 1, self._held)
        # Only short runs differ from long ones in this, so little is lost by starting again.
        if saved.header["carry_limit"] == self._carry_limit:
            totals.restore(saved.header["counts"], arrays)
            is_unchecked = _is_digest(saved.header["run"]["streams"])
            self._unchecked = totals.histories if is_unchecked else saved.header.get("unchecked", 0)
        return totals

    def _tables_of(self, saved: Checkpoint, empty: Totals) -> dict[str, Any]:
        arrays, wanted = dict(saved.arrays), empty.arrays()
        if "costs" in arrays:
            # The first checkpoints have no cost of shortfalls, which comes last and was zero.
            arrays["costs"] = np.append(arrays["costs"], wanted["costs"][len(arrays["costs"]) :])
        wanted.pop("products", None)
        if any(len(arrays.get(name, ())) != len(table) for name, table in wanted.items()):
            raise self._mismatch("is from a version of simcore that counted fewer results")
        return arrays

    def notes(self) -> Iterator[str]:
        if self._unchecked:
            yield (
                f"The first {self._unchecked:,} histories are from the checkpoint of an earlier "
                "version of simcore, and could not be checked against this one."
            )

    def is_due(self) -> bool:
        self._cpu_before_write = time.thread_time()
        return time.monotonic() >= self._due

    def save(self, result: xr.Dataset, totals: Totals, rule: StoppingRule | None) -> None:
        """Write a result, with the totals from which a run can resume."""
        if self._file.has_changed() and (other := self._file.read()):
            self._accept(other)
        if result.attrs["histories"] >= self._held:
            header = {
                "run": self._identity,
                "histories": result.attrs["histories"],
                "counts": totals.counts(),
                "carry_limit": self._carry_limit,
                "unchecked": self._unchecked,
                "goal": rule and self._describe(rule),
                "next_look": rule and rule.due,
            }
            with uninterrupted():
                self._file.write(result, Checkpoint(header, totals.arrays()))
        self._schedule_next()

    def _schedule_next(self) -> None:
        """Writes are far enough apart to cost little, and closer early on, in case of a kill."""
        now, cost = time.monotonic(), time.thread_time() - self._cpu_before_write
        pause = min(_WORK_FOR_EACH_WRITE * cost, now - self._started, _MOST_SECONDS_APART)
        self._due = now + max(pause, _LEAST_SECONDS_APART)

    def _describe(self, rule: StoppingRule) -> list[object]:
        return [rule.target, rule.precision, self.request.confidence]

    def _accept(self, saved: Checkpoint) -> None:
        if difference := _difference(saved.header["run"], self._identity):
            raise self._mismatch(difference)
        self._held = saved.header["histories"]

    def _mismatch(self, difference: str) -> ModelError:
        return self._refusal(
            f"the checkpoint {difference}. It is left as it is: name another file, or "
            "delete it to start again"
        )

    def _refusal(self, cause: str) -> ModelError:
        return ModelError(Problem(cause, place=str(self._file.path)))


def _identity(system: System, request: Request) -> dict[str, Any]:
    try:
        model = dump_model(system)
    except ModelError:
        raise error_at(
            ("checkpoint",),
            "the model has a law of your own, which no file can hold, so a later run could not "
            "tell that it is the same",
        ) from None
    mission = options.read_mission(system, request.mission)
    times = options.read_times(request.times, mission, system.time_unit)
    names = [field.name for field in fields(request) if field.name not in _FREE_TO_CHANGE]
    return {
        "model": _digest(model.encode(errors="backslashreplace")),
        **{name: getattr(request, name) for name in names},
        "mission": mission,
        "method": request.method.name,
        "times": _digest(times.tobytes()),
    }


def _sample(experiment: Experiment, count: int) -> dict[str, float]:
    """Sums over the first histories, which reveal a changed rule even if the version is the same.

    They are of the tables that every kernel fills alike.
    """
    job = partial(Job, experiment.request.seed)
    sample = interruptibly(lambda signals: experiment.compiled.run(job(signals), range(count)))
    tables = sample.arrays() if sample else {}
    return {name: float(abs(tables[name]).sum()) for name in _SAMPLED_TABLES if name in tables}


def _is_same_sample(saved: Any, own: Any) -> bool:
    """To rounding, which is all that kernels and kinds of processor have in common."""
    if _is_digest(saved):
        # Weighted histories follow from the tuning of the method too, which has no version.
        return saved[0] == own[0] and "weighted_failures" not in own[2]
    return saved[:2] == own[:2] and all(
        math.isclose(saved[2].get(name, math.nan), total, rel_tol=1e-7)
        for name, total in own[2].items()
    )


def _is_digest(streams: Any) -> bool:
    """The first checkpoints hold a hash of their sample's bits, which no other kernel can match."""
    return isinstance(streams[2], str)


def _difference(saved: Mapping[str, Any], wanted: Mapping[str, Any]) -> str | None:
    for name, value in wanted.items():
        is_same = (
            _is_same_sample(saved[name], value) if name == "streams" else saved.get(name) == value
        )
        if not is_same:
            return _DIFFERENCES.get(name, f"has {name}={saved.get(name)}, not {value}")
    return None


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
