"""One chunk of each workload through its kernel, with none of the set-up around it."""

from pathlib import Path

import numpy as np
import pytest

import simcore
from simcore.running.planning import Planner
from simcore.solvers.compiled_model import Job, Signals
from simcore.solvers.selection import compile_model

WORKLOADS = sorted(Path(__file__).parent.glob("workloads/*.yaml"))


@pytest.mark.parametrize("path", WORKLOADS, ids=lambda path: path.stem)
def test_chunk(benchmark, path):
    system = simcore.load(path)
    compiled = compile_model(system, system.mission, np.linspace(0, system.mission, 101))
    histories = range(Planner(compiled, 10**6, until_failure=False).plan(Signals()).chunk_size)
    totals = benchmark(compiled.run, Job(1, Signals()), histories)
    benchmark.extra_info.update(histories=totals.histories, events=totals.events)
    assert totals.histories == len(histories)
