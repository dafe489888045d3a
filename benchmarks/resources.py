"""Measure what simcore costs besides its speed on one thread, against the targets.

    python -m benchmarks.resources [threads] [start] [memory] [load]

Needs Linux or macOS, for a child process's peak memory.
"""

import argparse
import os
import statistics
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import simcore
from benchmarks.catalogue import WORKLOADS
from benchmarks.timing import alternate, ratios, seconds_taken, simcore_simulator, verdict

COMMAND = Path(sysconfig.get_path("scripts")) / "simcore"
ROUNDS = 5
ROW = "{:<52} {:>10}  {:<14} {}"

Row = tuple[str, str, str, str]


def two_threads() -> Iterator[Row]:
    for name in ("line", "plant1000", "line_no_repair"):
        system = simcore.load(WORKLOADS[name].path)
        simulators = [simcore_simulator(system, threads) for threads in (2, 1)]
        gain = statistics.median(ratios(*alternate(simulators, rounds=ROUNDS, seconds=1)))
        yield f"two threads over one, {name}", f"{gain:.2f}×", "at least 1.8×", verdict(gain >= 1.8)


def start_up() -> Iterator[Row]:
    for name in ("standby", "line_no_repair"):
        with tempfile.TemporaryDirectory() as cache:
            run = partial(_output_of, COMMAND, *_run_arguments(name, 10_000), NUMBA_CACHE_DIR=cache)
            yield _under(f"first run, which compiles, {name}", seconds_taken(run), 30, "s")
            warm = _median_seconds(run)
            yield _under(f"warm run of 10,000 histories, {name}", warm, 2.5, "s")
    yield _under(
        "simcore --help", _median_seconds(partial(_output_of, COMMAND, "--help")), 0.4, "s"
    )


def peak_memory() -> Iterator[Row]:
    # A short mission lets the event kernel reach 1e8 histories in seconds.
    for name, *options in (("standby", "--mission", "100"), ("line_no_repair",)):
        _output_of(COMMAND, *_run_arguments(name, 10_000), *options)  # compiles, off the record
        few, many = (_peak_megabytes(*_run_arguments(name, n), *options) for n in (10**6, 10**8))
        yield _under(f"peak memory at 1e6 histories, {name}", few, 500, "MB")
        yield _under(f"peak memory at 1e8 histories, {name}", many, 500, "MB")
        yield _under("  over that at 1e6", many / few, 1.05, "×")


def load_time() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path, previous = Path(folder) / "plant.yaml", None
        for size in (1_000, 10_000, 100_000):
            path.write_text(_plant_of_pairs(size))
            taken = min(seconds_taken(partial(simcore.load, path)) for _ in range(2))
            yield f"loading {size:,} components, each written out", f"{taken:.3g} s", "", ""
            if previous is not None:
                yield _under("  over a tenth as many", taken / previous, 15, "×")
            previous = taken


MEASURES = {"threads": two_threads, "start": start_up, "memory": peak_memory, "load": load_time}


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.resources", description=__doc__.splitlines()[0]
    )
    parser.add_argument("measures", nargs="*", help=f"any of {', '.join(MEASURES)}; default all")
    chosen = parser.parse_args().measures or list(MEASURES)
    if unknown := [name for name in chosen if name not in MEASURES]:
        parser.error(f"unknown measure '{unknown[0]}'. Choose from {', '.join(MEASURES)}")
    print(ROW.format("measure", "result", "target", ""))
    for name in chosen:
        for row in MEASURES[name]():
            print(ROW.format(*row), flush=True)


def _under(what: str, measured: float, limit: float, unit: str) -> Row:
    return what, f"{measured:.3g} {unit}", f"under {limit:g} {unit}", verdict(measured < limit)


def _median_seconds(work: Callable[[], object]) -> float:
    return statistics.median(seconds_taken(work) for _ in range(ROUNDS))


def _run_arguments(workload: str, histories: int) -> list[str]:
    return ["run", str(WORKLOADS[workload].path), "--histories", str(histories), "--seed", "1"]


# A child's peak starts from its parent's size, so a small process stands between us and it.
_REPORT_PEAK = (
    "import resource, subprocess, sys;"
    "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def _peak_megabytes(*arguments: str) -> float:
    peak = int(_output_of(sys.executable, "-c", _REPORT_PEAK, COMMAND, *arguments))
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def _output_of(*command: str | Path, **environment: str) -> str:
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return done.stdout


def _plant_of_pairs(size: int) -> str:
    components = "".join(
        f"  U{n}: {{life: {{weibull: {{shape: 1.5, scale: {4000 + n}}}}}, repair: 12}}\n"
        for n in range(size)
    )
    pairs = "".join(f"    - parallel: [U{n}, U{n + 1}]\n" for n in range(0, size, 2))
    return f"simcore: 1\nmission: 8760\ncomponents:\n{components}structure:\n  series:\n{pairs}"


if __name__ == "__main__":
    main()
