"""Many designs under one request, each with the result that a run of its own would give.

They go through each step in groups. All are lowered, then planned and run side by side, and then
estimated together. Only their findings are kept, so a group bounds the memory that is used.
"""

from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

import xarray as xr

from simcore.compiler.cache import load
from simcore.compiler.records import bytes_in
from simcore.model.system import System
from simcore.results.designs import batches_of
from simcore.results.findings import Findings
from simcore.results.plain import Run, estimate_each
from simcore.running.displays import displayed
from simcore.running.experiment import Experiment, Lowered
from simcore.running.interruption import Interrupted
from simcore.running.planning import Plan, Planner
from simcore.running.progress import ProgressBar, announce_compile
from simcore.running.request import Request
from simcore.running.threads import interruptibly, side_by_side
from simcore.solvers.compiled_model import Job, Signals
from simcore.solvers.totals import Totals

_DESIGNS_IN_A_GROUP = 256
_BYTES_IN_A_GROUP = 1 << 26
# Estimates, and the arrays on the way to them, are about so much larger than the sums.
_COPIES_OF_THE_SUMS = 16

Outcome = tuple[Plan, Totals | None]
"""A design's plan, and its totals unless its chunks are still to be run."""


def run_designs(
    designs: Mapping[str, System],
    request: Request,
    combine: Callable[[Mapping[str, Findings]], xr.Dataset],
    on_batch: Callable[[int, Totals], None] | None = None,
) -> xr.Dataset:
    """Run them all, and combine their findings: on Ctrl-C, those of the designs that finished.

    With ``on_batch``, all designs are cut into the same batches, and it sees each of them with the
    number of its design.
    """
    bar = ProgressBar(len(designs))
    runs = DesignRuns(request, bar, on_batch)
    try:
        with displayed(bar.status):
            runs.run(designs.values())
        return combine(dict(zip(designs, runs.findings(), strict=True)))
    except KeyboardInterrupt:
        if not (finished := dict(zip(designs, runs.findings(), strict=False))):
            raise Interrupted(None, "any design") from None
        count = f"{len(finished):,} of {len(designs):,} designs"
        result = combine(finished)
        notes = [f"Partial: stopped after {count}.", *result.attrs["notes"].splitlines()]
        raise Interrupted(result.assign_attrs(partial=1, notes="\n".join(notes)), count) from None


class DesignRuns:
    """Plain runs of a fixed length. Those that have finished outlast an interruption."""

    def __init__(
        self, request: Request, bar: ProgressBar, on_batch: Callable[[int, Totals], None] | None
    ) -> None:
        self._request, self._bar, self._on_batch = request, bar, on_batch
        self._found: list[Findings] = []
        self._unread: list[tuple[Experiment, Totals]] = []
        bar.cap_at(request.histories)

    def run(self, systems: Iterable[System]) -> None:
        for group in _groups(Lowered.of(system, self._request) for system in systems):
            self._run_group(group)
            self.findings()

    def findings(self) -> Sequence[Findings]:
        """Of each design that has finished, in order."""
        runs = [Run(one.compiled, totals, one.mission) for one, totals in self._unread]
        estimates = estimate_each(runs, self._request.confidence)
        new = [
            experiment.findings(totals, own)
            for (experiment, totals), own in zip(self._unread, estimates, strict=True)
        ]
        self._found, self._unread = self._found + new, []
        return self._found

    def _run_group(self, group: Sequence[Lowered]) -> None:
        # Threads share out whichever are more: the designs, or the chunks of each.
        most_chunks = 0 if self._on_batch else len(group)
        histories, until_failure = self._request.histories, self._request.until_failure
        planners = [Planner(one.compiled, histories, until_failure=until_failure) for one in group]
        with closing(_outcomes(_Work(planners, most_chunks), self._request)) as outcomes:
            for lowered, (plan, totals) in zip(group, outcomes, strict=True):
                experiment = Experiment(*lowered, self._request, plan)
                totals = totals or self._run_in_chunks(experiment)
                self._bar.show(totals.histories)
                self._unread.append((experiment, totals))
                self._bar.next_design()

    def _run_in_chunks(self, experiment: Experiment) -> Totals:
        cut = batches_of if self._on_batch else experiment.plan.chunks
        totals = experiment.compiled.empty_totals()
        with closing(experiment.run(cut(self._request.histories), Signals())) as chunks:
            for chunk in chunks:
                totals.add(chunk)
                if self._on_batch:
                    self._on_batch(len(self._found) + len(self._unread), chunk)
                self._bar.show(totals.histories)
        return totals


@dataclass(frozen=True)
class _Work:
    """What one thread, here or on a cluster, does for one design of a group."""

    planners: Sequence[Planner]
    most_chunks: int
    """A design with more is only planned."""

    def run(self, job: Job, design: range) -> Outcome | None:
        """None if the run was told to stop."""
        planner, signals = self.planners[design.start], job.signals
        plan, totals = planner.plan_for(job.seed, signals)
        chunks = list(islice(plan.chunks(planner.histories), self.most_chunks + 1))
        if len(chunks) > self.most_chunks:
            totals = None
        elif totals is None:
            signals.resume_carrying_on()
            job, totals = (
                replace(job, carry_limit=plan.carry_limit),
                planner.compiled.empty_totals(),
            )
            for more in filter(None, (planner.compiled.run(job, chunk) for chunk in chunks)):
                totals.add(more)
        # On a cluster, the next design has the same signals.
        signals.resume_carrying_on()
        return None if signals.is_stopped else (plan, totals)


def _outcomes(work: _Work, request: Request) -> Generator[Outcome, None, None]:
    models = [planner.compiled for planner in work.planners]
    designs = [range(at, at + 1) for at in range(len(models))]
    if request.client is not None:
        from simcore.running.cluster.dispatch import run_on

        job = Job(request.seed, Signals())
        return run_on(request.client, models, work.run, job, iter(designs))

    def load_kernels(_: Signals) -> None:
        for model in models:
            load(model.kernel, announce_compile)

    def run(design: range, signals: Signals) -> Outcome | None:
        return work.run(Job(request.seed, signals), design)

    interruptibly(load_kernels)
    return side_by_side([partial(run, design) for design in designs], request.threads)


def _groups(designs: Iterable[Lowered]) -> Iterator[list[Lowered]]:
    group, size = list[Lowered](), 0
    for design in designs:
        group.append(design)
        size += bytes_in(design.compiled.state)
        size += 8 * design.compiled.layout.size * _COPIES_OF_THE_SUMS
        if len(group) == _DESIGNS_IN_A_GROUP or size > _BYTES_IN_A_GROUP:
            yield group
            group, size = [], 0
    if group:
        yield group
