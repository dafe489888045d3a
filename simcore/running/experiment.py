"""A model compiled and planned for one request: it runs chunks, and makes a result of them."""

from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from simcore.compiler.cache import load
from simcore.model.system import System, demand_of
from simcore.results.findings import Findings
from simcore.results.short_mission import notes_on_short_mission
from simcore.results.trust import FailedCheck
from simcore.running import options
from simcore.running.exact_check import check_if_exact_is_cheap
from simcore.running.methods import Estimates
from simcore.running.planning import Plan, Planner
from simcore.running.progress import announce_compile
from simcore.running.request import Request
from simcore.running.threads import interruptibly, run_chunks
from simcore.solvers.compiled_model import CompiledModel, Job, Signals
from simcore.solvers.event.lowering import event_kernel
from simcore.solvers.event.replay import Events, replay
from simcore.solvers.event.support import has_operations
from simcore.solvers.selection import compile_model
from simcore.solvers.tally import OUTPUT_BANDS
from simcore.solvers.totals import Totals


class Lowered(NamedTuple):
    """A model that is compiled for a request, and not yet planned."""

    compiled: CompiledModel[Any]
    mission: float | None

    @classmethod
    def of(cls, system: System, request: Request) -> "Lowered":
        mission = options.read_mission(system, request.mission)
        times, method = options.read_times(request.times, mission, system.time_unit), request.method
        ends = options.read_period(system, request.period, mission)
        ends = [] if method.forces_failures else ends
        return cls(compile_model(system, mission or 1.0, times, method.name, ends), mission)


@dataclass(frozen=True)
class Experiment:
    compiled: CompiledModel[Any]
    mission: float | None
    request: Request
    plan: Plan

    @classmethod
    def prepare(cls, system: System, request: Request) -> "Experiment":
        compiled, mission = Lowered.of(system, request)
        plan = _plan(compiled, request)
        if request.is_count_default:
            request = replace(request, histories=request.method.default_histories(plan))
        return cls(compiled, mission, request, plan)

    def planned_for(self, histories: int) -> "Experiment":
        """The experiment that a request for just so many histories would be."""
        return replace(self, plan=_plan(self.compiled, replace(self.request, histories=histories)))

    def job(self, signals: Signals) -> Job:
        return Job(self.request.seed, signals, self.plan.carry_limit)

    def run(self, chunks: Iterator[range], signals: Signals) -> Generator[Totals, None, None]:
        """The totals of each chunk in turn, until they end or ``signals`` says to stop."""
        if self.request.client is None:
            return run_chunks(self.compiled, self.job(signals), chunks, self.request.threads)
        from simcore.running.cluster.dispatch import run_chunks_on

        return run_chunks_on(self.request.client, self.compiled, self.job(signals), chunks)

    def estimates(self, totals: Totals) -> Estimates:
        request = self.request
        return request.method.estimates(self.compiled, totals, self.mission, request.confidence)

    def failed_checks(self, totals: Totals, estimates: Estimates) -> list[FailedCheck]:
        request, system = self.request, self.compiled.system
        failed = list(request.method.failed_checks(self.compiled, totals, estimates))
        if request.method.can_miss_much(self.compiled, totals, estimates):
            failed += check_if_exact_is_cheap(system, self.mission, estimates, request.confidence)
        return failed

    def result(self, totals: Totals, first_notes: Iterable[str], *, is_partial: bool) -> xr.Dataset:
        found = self.findings(totals, self.estimates(totals), first_notes, is_partial=is_partial)
        return self.request.method.with_attributes(found.as_dataset(), totals)

    def findings(
        self,
        totals: Totals,
        estimates: Estimates,
        first_notes: Iterable[str] = (),
        *,
        is_partial: bool = False,
    ) -> Findings:
        system, method = self.compiled.system, self.request.method
        failed = self.failed_checks(totals, estimates)
        notes = [*first_notes, *(check.note for check in failed)]
        notes += method.notes(system, totals, estimates, self.plan)
        notes += notes_on_short_mission(system, self.mission, estimates)
        attrs: dict[str, Any] = {
            "seed": self.request.seed,
            "histories": totals.histories,
            "confidence": self.request.confidence,
            "until_failure": int(self.request.until_failure),
            "method": method.name,
            "kernel": self.compiled.kernel_name,
            "partial": int(is_partial),
            "trusted": int(not failed),
        }
        if len(self.compiled.period_ends):
            attrs["period"] = float(self.compiled.period_ends.array[0])
        return Findings(system, self.mission, estimates, self._labels(totals), notes, attrs)

    def _labels(self, totals: Totals) -> dict[str, Any]:
        return {
            "time": self.compiled.times,
            "level": np.arange(OUTPUT_BANDS + 1) / OUTPUT_BANDS,
            "period": 1 + np.arange(len(totals.tally.periods)),
        }


def replay_history(system: System, mission: float, seed: int, history: int) -> Events:
    """The events of one history of a plain run."""

    def work(signals: Signals) -> Events:
        kernel = event_kernel(
            with_operations=has_operations(system), with_production=demand_of(system) is not None
        )
        load(kernel, announce_compile)
        return replay(system, mission, Job(seed, signals), history)

    return interruptibly(work)


def _plan(compiled: CompiledModel[Any], request: Request) -> Plan:
    def work(signals: Signals) -> Plan:
        load(compiled.kernel, announce_compile)
        planner = Planner(compiled, request.histories, until_failure=request.until_failure)
        # A run that may be resumed, or may stop early, needs the chunks of a long one.
        if request.checkpoint or request.precision or request.max_seconds:
            return planner.plan(signals)
        return planner.plan_for(request.seed, signals)[0]

    return interruptibly(work)
