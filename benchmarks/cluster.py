"""Measure two dask workers against two threads, and where a larger cluster would stop gaining.

    python -m benchmarks.cluster [--seconds 30] [--rounds 3] [workload ...]

The scheduler has a process of its own, so that its processor time is apart from the client's.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

import numpy as np
from distributed import Client, Scheduler

import simcore
from benchmarks.catalogue import WORKLOADS
from benchmarks.timing import seconds_taken
from simcore.running.planning import Planner
from simcore.solvers.compiled_model import Signals
from simcore.solvers.selection import compile_model

IDLE_SECONDS = 3
LOCAL_ONLY = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@contextmanager
def two_workers() -> Iterator[Client]:
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        file = Path(folder, "scheduler.json")
        worker = ("worker", "--nthreads", "1", "--no-nanny")
        for role in (("scheduler", "--port", "0"), worker, worker):
            command = [sys.executable, "-m", "dask", *role, *LOCAL_ONLY, "--scheduler-file", file]
            process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
        client = stack.enter_context(Client(scheduler_file=str(file)))
        client.wait_for_workers(2, timeout=60)
        yield client


def meters(client: Client) -> np.ndarray:
    """The clock, the processor time of client, scheduler and workers, and the tasks so far."""

    def tasks_seen(dask_scheduler: Scheduler) -> int:
        return dask_scheduler.n_tasks

    return np.array(
        [
            time.perf_counter(),
            time.process_time(),
            client.run_on_scheduler(lambda: time.process_time()),
            sum(client.run(lambda: time.process_time()).values()),
            client.run_on_scheduler(tasks_seen),
        ]
    )


def idle_rates(client: Client) -> np.ndarray:
    """What the meters gain in a second with no run, by heartbeats and monitoring."""
    before = meters(client)
    time.sleep(IDLE_SECONDS)
    gained = meters(client) - before
    return gained / gained[0]


def histories_for(system: simcore.System, seconds: float) -> int:
    run, histories = partial(simcore.simulate, system, seed=0, threads=2), 1024
    run(histories=histories)  # compiles
    while (taken := seconds_taken(partial(run, histories=histories))) < seconds / 10:
        histories *= 3
    return round(histories * seconds / taken)


def measure(name: str, client: Client, seconds: float, rounds: int) -> Iterator[str]:
    system = simcore.load(WORKLOADS[name].path)
    histories = histories_for(system, seconds)
    run = partial(simcore.simulate, system, histories=histories, seed=1)
    run(client=client, histories=histories // 20)  # loads the kernel on the workers
    idle, local, used, on_threads = idle_rates(client), [], [], 0.0
    for _ in range(rounds):
        on_threads -= time.process_time()
        local.append(seconds_taken(partial(run, threads=2)))
        on_threads += time.process_time()
        before = meters(client)
        run(client=client)
        used.append(meters(client) - before)

    ratios = [spent[0] / alone for spent, alone in zip(used, local, strict=True)]
    ratio, total = statistics.median(ratios), np.sum(used, axis=0)
    _, on_client, on_scheduler, on_workers, tasks = total - idle * total[0]
    chunks = rounds * chunks_in(system, histories)
    yield f"{name}: {histories:,} histories, {statistics.median(local):.1f} s on two threads"
    yield (f"  two workers take {ratio:.2f}× as long ({min(ratios):.2f} to {max(ratios):.2f})")
    yield f"  and {total[1:4].sum() / on_threads:.2f}× the processor time, all told"
    yield f"  a task: {on_workers / tasks:.2f} s on a worker, in {chunks / tasks:.1f} chunks"
    yield (
        f"  scheduler: {1000 * on_scheduler / tasks:.1f} ms a task, "
        f"so fully busy at {on_workers / on_scheduler:.0f} worker threads"
    )
    yield (
        f"  client: {1000 * on_client / chunks:.2f} ms a chunk, "
        f"so fully busy at {on_workers / on_client:.0f} worker threads"
    )


def chunks_in(system: simcore.System, histories: int) -> int:
    mission = system.mission or 1.0
    compiled = compile_model(system, mission, np.array([0, mission]))
    plan = Planner(compiled, histories, until_failure=False).plan(Signals())
    return sum(1 for _ in plan.chunks(histories))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workloads", nargs="*", default=["line", "plant1000", "line_no_repair"])
    parser.add_argument("--seconds", type=float, default=30, help="the length of one run")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    with two_workers() as client:
        for name in options.workloads:
            for line in measure(name, client, options.seconds, options.rounds):
                print(line, flush=True)


if __name__ == "__main__":
    main()
