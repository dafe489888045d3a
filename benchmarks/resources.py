"""Measure what simcore costs besides its speed on one thread.

    python -m benchmarks.resources [threads] [start] [memory] [load]

Needs Linux or macOS, for a child process's peak memory.
"""

import argparse
import statistics
import subprocess
import sys
import sysconfig
import tempfile
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import simcore
from benchmarks.catalogue import WORKLOADS
from benchmarks.timing import alternate, seconds_taken, simcore_simulator
from simcore.model.errors import TrustWarning

COMMAND = Path(sysconfig.get_path("scripts")) / "simcore"
ROUNDS = 5
ROW = "{:<52} {:>12}"

Row = tuple[str, str]


def two_threads() -> Iterator[Row]:
    warnings.simplefilter("ignore", TrustWarning)  # The runs that size a round are short.
    for name in ("line", "plant1000", "line_no_repair", "trains"):
        system = simcore.load(WORKLOADS[name].path)
        simulators = [simcore_simulator(system, threads) for threads in (2, 1)]
        two, one = alternate(simulators, rounds=ROUNDS, seconds=1)
        yield f"two threads over one, {name}", f"{two.rate / one.rate:.2f}×"


def start_up() -> Iterator[Row]:
    for name in ("standby", "line_no_repair", "trains"):
        run = partial(_output_of, COMMAND, *_run_arguments(name, 10_000))
        run()  # compiles, off the record
        yield f"warm run of 10,000 histories, {name}", f"{_median_seconds(run):.2f} s"
    yield "simcore --help", f"{_median_seconds(partial(_output_of, COMMAND, '--help')):.2f} s"


def peak_memory() -> Iterator[Row]:
    # A short mission lets a plant with repair reach 1e8 histories in seconds.
    for name, *options in (("standby", "--mission", "100"), ("line_no_repair",)):
        _output_of(COMMAND, *_run_arguments(name, 10_000), *options)  # compiles, off the record
        few, many = (_peak_megabytes(*_run_arguments(name, n), *options) for n in (10**6, 10**8))
        yield f"peak memory at 1e6 and 1e8 histories, {name}", f"{few:.0f}, {many:.0f} MB"


def load_time() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "plant.yaml"
        for size in (1_000, 10_000, 100_000):
            path.write_text(_plant_of_pairs(size))
            taken = min(seconds_taken(partial(simcore.load, path)) for _ in range(2))
            yield f"loading {size:,} components, each written out", f"{taken:.3g} s"


MEASURES = {"threads": two_threads, "start": start_up, "memory": peak_memory, "load": load_time}


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.resources", description=__doc__.splitlines()[0]
    )
    parser.add_argument("measures", nargs="*", help=f"any of {', '.join(MEASURES)}; default all")
    chosen = parser.parse_args().measures or list(MEASURES)
    if unknown := [name for name in chosen if name not in MEASURES]:
        parser.error(f"unknown measure '{unknown[0]}'. Choose from {', '.join(MEASURES)}")
    for name in chosen:
        for row in MEASURES[name]():
            print(ROW.format(*row), flush=True)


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


def _output_of(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True)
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
