"""The cost of a point of a sweep, and of long tables: ``python -m benchmarks.sweeps``."""

import statistics
import tempfile
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import simcore
from benchmarks.catalogue import WORKLOADS
from benchmarks.timing import seconds_taken
from simcore.cli.pages import sweep_page
from simcore.cli.result_page import result_page
from simcore.formats.results import write_result

ROUNDS = 5
POINTS, HISTORIES = 200, 100
SWEEPS = [
    ("line", "components.M1.life.weibull.scale", 500, 1200),
    ("line", "components.M1.life.weibull.shape", 1, 3),
    ("line_priced", "downtime_cost", 1, 1000),
    ("line_one_crew", "components.M1.life.weibull.scale", 500, 1200),
    ("maintained", "downtime_cost", 1, 1000),
    ("trains", "demand", 50, 100),
]


def sweep_against_one_run(name: str, path: str, low: float, high: float) -> tuple[float, float]:
    """The median seconds of each, on one thread and with the same histories in all."""
    system = simcore.load(WORKLOADS[name].path)
    one_run = partial(simcore.simulate, system, histories=POINTS * HISTORIES, seed=1, threads=1)
    one_run()
    sweeps, runs = [], []
    for seed in range(ROUNDS):
        # New values each time, since what is derived from a law is cached.
        values = np.random.default_rng(seed).uniform(low, high, POINTS)
        sweep = partial(
            simcore.sweep, system, {path: values}, histories=HISTORIES, seed=1, threads=1
        )
        sweeps.append(seconds_taken(sweep))
        runs.append(seconds_taken(one_run))
    return statistics.median(sweeps), statistics.median(runs)


def long_tables(folder: Path) -> dict[str, Callable[[], Any]]:
    system = simcore.load(WORKLOADS["line_priced"].path)
    curves = simcore.simulate(system, histories=10_000, times=10_000, seed=1)
    grid = simcore.sweep(system, {"downtime_cost": range(1000)}, histories=HISTORIES, seed=1)
    return {
        "10,000 times, as a table": partial(result_page, curves, None, title="", curves=True),
        "10,000 times, as CSV": partial(write_result, curves, folder / "curves.csv"),
        "1,000 points of a sweep, as a table": partial(sweep_page, grid, ""),
    }


def main() -> None:
    warnings.simplefilter("ignore", simcore.ModelWarning)
    print(f"{POINTS} points of {HISTORIES} histories, and one run of {POINTS * HISTORIES:,}")
    for name, path, low, high in SWEEPS:
        sweep, run = sweep_against_one_run(name, path, low, high)
        print(
            f"{name:<14} {path.rpartition('.')[2]:<14} {1000 * sweep / POINTS:5.2f} ms a point  "
            f"{1000 * sweep:6.0f} ms against {1000 * run:4.0f} ms  {sweep / run:5.1f}×"
        )
    with tempfile.TemporaryDirectory() as folder:
        for words, write in long_tables(Path(folder)).items():
            print(f"{words:<40} {min(seconds_taken(write) for _ in range(2)):5.2f} s")


if __name__ == "__main__":
    main()
