"""A model made ready for one request: it runs chunks, and turns their totals into a result."""

from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass, replace

import xarray as xr

from simcore.engine.compiler.loading import load
from simcore.engine.kernels.tally import CAUSES
from simcore.engine.machine import Job, Machine, Signals
from simcore.engine.planning import Plan, plan_run
from simcore.engine.threads import interruptibly, run_chunks
from simcore.engine.totals import Totals
from simcore.model.system import System, graph_of
from simcore.results import weighted
from simcore.results.estimates import estimate_all
from simcore.results.notes import notes_on_run
from simcore.results.variables import KINDS_OF_COST, QUANTILES, Estimate, assemble
from simcore.studies import options
from simcore.studies.progress import announce_compile
from simcore.studies.provenance import provenance
from simcore.studies.request import Request

_USUAL_CHUNKS = 64
_LEAST_WEIGHTED = 2000


@dataclass(frozen=True)
class Experiment:
    machine: Machine
    mission: float | None
    request: Request
    plan: Plan

    @classmethod
    def prepare(cls, system: System, request: Request) -> "Experiment":
        mission = options.read_mission(system, request.mission)
        times, is_rare = options.read_times(request.times, mission), request.method == "rare"
        machine = Machine.build(system, mission or 1.0, times, is_rare=is_rare)
        plan = _plan(machine, request)
        if is_rare and request.is_count_usual:
            request = replace(request, histories=min(request.histories, _affordable(plan)))
        return cls(machine, mission, request, plan)

    def planned_for(self, histories: int) -> "Experiment":
        """The experiment that a request for just so many histories would be."""
        return replace(self, plan=_plan(self.machine, replace(self.request, histories=histories)))

    def job(self, signals: Signals) -> Job:
        return Job(self.request.seed, signals, self.plan.carry_limit)

    def run(self, chunks: Iterator[range], signals: Signals) -> Generator[Totals, None, None]:
        """The totals of each chunk in turn, until they end or ``signals`` says to stop."""
        if self.request.client is None:
            return run_chunks(self.machine, self.job(signals), chunks, self.request.threads)
        from simcore.engine.cluster import run_chunks_on

        return run_chunks_on(self.request.client, self.machine, self.job(signals), chunks)

    def estimates(self, totals: Totals) -> dict[str, Estimate]:
        if self.request.method == "rare":
            return weighted.estimates_of(self.machine.system, totals, self.request.confidence)
        return estimate_all(self.machine.system, totals, self.mission, self.request.confidence)

    def result(self, totals: Totals, first_notes: Iterable[str], *, is_partial: bool) -> xr.Dataset:
        system, estimates = self.machine.system, self.estimates(totals)
        labels = {
            "time": self.machine.times,
            "component": [part.name for part in graph_of(system).parts],
            "crew": list(system.crews),
            "pool": list(system.spares),
            "cause": CAUSES,
            "kind": KINDS_OF_COST,
            "quantile": QUANTILES,
        }
        if self.request.method == "rare":
            notes = weighted.notes_on_weights(totals)
        else:
            notes = notes_on_run(system, totals, estimates, carried_on=self.plan.carry_limit > 0)
        result = assemble(estimates, labels, system.time_unit)
        result.attrs = provenance(system, self.mission, [*first_notes, *notes]) | {
            "seed": self.request.seed,
            "histories": totals.histories,
            "confidence": self.request.confidence,
            "until_failure": int(self.request.until_failure),
            "method": self.request.method,
            "kernel": self.machine.kernel_name,
            "partial": int(is_partial),
        }
        if self.request.method == "rare":
            sizes = weighted.effective_sizes(totals)
            result.attrs["effective_sample_size"] = min(sizes.values())
            for name, size in sizes.items():
                result[name].attrs["effective_sample_size"] = size
        return result


def _affordable(plan: Plan) -> int:
    """A round number of histories that takes a few seconds."""
    histories = max(_USUAL_CHUNKS * plan.chunk_size, _LEAST_WEIGHTED)
    return round(histories, 1 - len(str(histories)))


def _plan(machine: Machine, request: Request) -> Plan:
    signals = Signals()

    def work() -> Plan:
        load(machine.kernel, announce_compile)
        return plan_run(machine, request.histories, request.until_failure, signals)

    try:
        return interruptibly(work)
    finally:
        signals.stop()
