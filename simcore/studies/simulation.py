"""Monte Carlo estimates of a system's reliability and availability."""

from contextlib import closing
from dataclasses import dataclass

import xarray as xr
from numpy.typing import ArrayLike

from simcore.engine.compiler.loading import load
from simcore.engine.machine import Job, Machine, Signals
from simcore.engine.planning import Plan, plan_run
from simcore.engine.threads import available_cores, interruptibly, run_chunks, uninterrupted
from simcore.engine.totals import Totals
from simcore.model import limits
from simcore.model.scalars import read_flag
from simcore.model.system import System, graph_of
from simcore.results.estimates import estimate_all
from simcore.results.notes import notes_on_run
from simcore.results.variables import QUANTILES, assemble
from simcore.studies import options
from simcore.studies.progress import ProgressBar, announce_compile
from simcore.studies.provenance import provenance


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a simulation. ``partial`` is the result so far, if there is any."""

    def __init__(self, partial: xr.Dataset | None) -> None:
        super().__init__()
        self.partial = partial


@dataclass(frozen=True)
class _Request:
    mission: float | None
    histories: int
    seed: int
    threads: int
    confidence: float
    until_failure: bool


def simulate(
    system: System,
    *,
    mission: float | None = None,
    histories: int = 100_000,
    seed: int | None = None,
    threads: int | None = None,
    times: int | ArrayLike | None = None,
    confidence: float = 0.95,
    until_failure: bool = False,
) -> xr.Dataset:
    """Simulate histories of a system, and estimate each result with its error.

    Args:
        system: A model from ``load``, or one built in Python.
        mission: The length of a history, in place of the model's own.
        histories: How many to simulate. Four times as many halve the errors.
        seed: Fixes the result bit for bit. By default a fresh one, recorded in ``attrs``.
        threads: By default, one for each core. They do not change the result.
        times: Where curves are read: a number of even points (101 by default), or a list.
        confidence: The level of the intervals.
        until_failure: Carry each history on to its first failure whatever that costs, so
            that ``mttf`` is known.

    Returns:
        A Dataset whose variables have the dimension ``stat``: value, se, low and high.

    Raises:
        ModelError: An option is wrong, or a history has too many events.
        KeyboardInterrupt: On Ctrl-C. Its ``partial`` is the result so far, or None.
    """
    system = options.read_system(system)
    threads = min(available_cores(), limits.THREADS) if threads is None else threads
    request = _Request(
        mission=options.read_mission(system, mission),
        histories=options.read_count("histories", histories, least=1, most=limits.HISTORIES),
        seed=options.read_seed(seed),
        threads=options.read_count("threads", threads, least=1, most=limits.THREADS),
        confidence=options.read_confidence(confidence),
        until_failure=options.read_option("until_failure", read_flag, until_failure),
    )
    grid, signals = options.read_times(times, request.mission), Signals()
    try:
        machine = Machine.build(system, request.mission or 1.0, grid)
        plan = interruptibly(lambda: _prepare(machine, request, signals))
    except KeyboardInterrupt:
        signals.stop()
        raise Interrupted(None) from None

    job, totals = Job(request.seed, signals, plan.carry_limit), machine.no_totals()
    chunks = run_chunks(machine, job, plan.chunks(request.histories), request.threads)
    try:
        with closing(chunks), ProgressBar(request.histories) as bar:
            for chunk in chunks:
                with uninterrupted():
                    totals.add(chunk)
                bar.show(totals.histories)
    except KeyboardInterrupt:
        partial = _result(machine, request, plan, totals) if totals.histories else None
        raise Interrupted(partial) from None
    return _result(machine, request, plan, totals)


def _prepare(machine: Machine, request: _Request, signals: Signals) -> Plan:
    load(machine.kernel, announce_compile)
    return plan_run(machine, request.histories, request.until_failure, signals)


def _result(machine: Machine, request: _Request, plan: Plan, totals: Totals) -> xr.Dataset:
    system, is_partial = machine.system, totals.histories < request.histories
    estimates = estimate_all(system, totals, request.mission, request.confidence)
    labels = {
        "time": machine.times,
        "component": [part.name for part in graph_of(system).parts],
        "crew": list(system.crews),
        "quantile": QUANTILES,
    }
    notes = list(notes_on_run(totals, estimates, carried_on=plan.carry_limit > 0))
    if is_partial:
        notes.insert(
            0, f"Partial: stopped at {totals.histories:,} of {request.histories:,} histories."
        )
    result = assemble(estimates, labels, system.time_unit)
    result.attrs = provenance(system, request.mission, notes) | {
        "seed": request.seed,
        "histories": totals.histories,
        "confidence": request.confidence,
        "until_failure": int(request.until_failure),
        "kernel": machine.kernel_name,
        "partial": int(is_partial),
    }
    return result
