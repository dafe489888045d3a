"""One run of a model, from its options to its Dataset."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass

import xarray as xr
from numpy.typing import ArrayLike

from simcore.engine.compiler.loading import load
from simcore.engine.kernels.tally import CAUSES
from simcore.engine.machine import Job, Machine, Signals
from simcore.engine.planning import Plan, plan_run
from simcore.engine.threads import available_cores, interruptibly, run_chunks, uninterrupted
from simcore.engine.totals import Totals
from simcore.model import limits
from simcore.model.scalars import read_flag
from simcore.model.system import System, graph_of
from simcore.results.estimates import estimate_all
from simcore.results.notes import notes_on_run
from simcore.results.variables import KINDS_OF_COST, QUANTILES, assemble
from simcore.studies import options
from simcore.studies.progress import ProgressBar, announce_compile
from simcore.studies.provenance import provenance


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a simulation. ``partial`` is the result so far, if there is any."""

    def __init__(self, partial: xr.Dataset | None) -> None:
        super().__init__()
        self.partial = partial


@dataclass(frozen=True)
class Request:
    """The options of a run. The mission and the times are checked against each model."""

    mission: float | None
    histories: int
    seed: int
    threads: int
    times: int | ArrayLike | None
    confidence: float
    until_failure: bool

    @classmethod
    def read(
        cls,
        mission: float | None,
        histories: int,
        seed: int | None,
        threads: int | None,
        times: int | ArrayLike | None,
        confidence: float,
        until_failure: bool,
    ) -> "Request":
        threads = min(available_cores(), limits.THREADS) if threads is None else threads
        return cls(
            mission=mission,
            histories=options.read_count("histories", histories, least=1, most=limits.HISTORIES),
            seed=options.read_seed(seed),
            threads=options.read_count("threads", threads, least=1, most=limits.THREADS),
            times=times,
            confidence=options.read_confidence(confidence),
            until_failure=options.read_option("until_failure", read_flag, until_failure),
        )


def run(
    system: System,
    request: Request,
    batches: Iterator[range] | None = None,
    on_batch: Callable[[Totals], None] | None = None,
) -> xr.Dataset:
    """``batches`` takes the place of the usual chunks, for a caller that watches each."""
    mission = options.read_mission(system, request.mission)
    grid, signals = options.read_times(request.times, mission), Signals()
    try:
        machine = Machine.build(system, mission or 1.0, grid)
        plan = interruptibly(lambda: _prepare(machine, request, signals))
    except KeyboardInterrupt:
        signals.stop()
        raise Interrupted(None) from None

    job, totals = Job(request.seed, signals, plan.carry_limit), machine.no_totals()
    chunks = run_chunks(machine, job, batches or plan.chunks(request.histories), request.threads)
    try:
        with closing(chunks), ProgressBar(request.histories) as bar:
            for chunk in chunks:
                with uninterrupted():
                    totals.add(chunk)
                if on_batch is not None:
                    on_batch(chunk)
                bar.show(totals.histories)
    except KeyboardInterrupt:
        partial = _result(machine, mission, request, plan, totals) if totals.histories else None
        raise Interrupted(partial) from None
    return _result(machine, mission, request, plan, totals)


def _prepare(machine: Machine, request: Request, signals: Signals) -> Plan:
    load(machine.kernel, announce_compile)
    return plan_run(machine, request.histories, request.until_failure, signals)


def _result(
    machine: Machine, mission: float | None, request: Request, plan: Plan, totals: Totals
) -> xr.Dataset:
    system, is_partial = machine.system, totals.histories < request.histories
    estimates = estimate_all(system, totals, mission, request.confidence)
    labels = {
        "time": machine.times,
        "component": [part.name for part in graph_of(system).parts],
        "crew": list(system.crews),
        "pool": list(system.spares),
        "cause": CAUSES,
        "kind": KINDS_OF_COST,
        "quantile": QUANTILES,
    }
    notes = list(notes_on_run(totals, estimates, carried_on=plan.carry_limit > 0))
    if is_partial:
        notes.insert(
            0, f"Partial: stopped at {totals.histories:,} of {request.histories:,} histories."
        )
    result = assemble(estimates, labels, system.time_unit)
    result.attrs = provenance(system, mission, notes) | {
        "seed": request.seed,
        "histories": totals.histories,
        "confidence": request.confidence,
        "until_failure": int(request.until_failure),
        "kernel": machine.kernel_name,
        "partial": int(is_partial),
    }
    return result
