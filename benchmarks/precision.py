"""Time to a precision: the squared standard error of the mean unavailability, times the seconds.

    python -m benchmarks.precision [WORKLOAD ...] [--rounds N]

Less is better. simcore runs with ``precision=``, for about a second with all its set-up.
RePyability runs in each of its three ways, and its set-up is not counted: that of its exact twin
takes seconds, which a long run would not notice.
"""

import argparse
import math
import statistics
import time
from collections.abc import Callable
from functools import partial

import simcore
from benchmarks.catalogue import WORKLOADS
from benchmarks.peer import peer_simulator
from benchmarks.timing import Simulator, seconds_taken

NAMES = ("line_one_crew", "standby", "plant100", "maintained")
PEERS_WAYS = {"plain": {}, "antithetic": {"antithetic": True}, "twin": {"control_variate": True}}
ROW = "{:<15} {:>9}" + " {:>11}" * len(PEERS_WAYS) + " {:>7}"
FEW, MANY = 16, 4096
ROUGH = 0.003

Measure = Callable[[int], float]
"""It runs from a seed."""


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.precision", description=__doc__.splitlines()[0]
    )
    parser.add_argument("workloads", nargs="*", help=f"default {', '.join(NAMES)}")
    parser.add_argument("--rounds", type=int, default=3, help="default 3")
    options = parser.parse_args()
    print("se² × seconds on one thread. The ratio is the peer's best over simcore's.\n")
    print(ROW.format("workload", "simcore", *PEERS_WAYS, "ratio"))
    for name in options.workloads or NAMES:
        system = simcore.load(WORKLOADS[name].path)
        peers = (peer_simulator(system, 1, **way) for way in PEERS_WAYS.values())
        measures = [_of_simcore(system), *map(_of_peer, peers)]
        rounds = [[measure(seed + 1) for measure in measures] for seed in range(options.rounds)]
        ours, *others = medians = list(map(statistics.median, zip(*rounds, strict=True)))
        figures = (f"{median:.2e}" for median in medians)
        print(ROW.format(name, *figures, f"{min(others) / ours:.1f}×"), flush=True)


def _of_simcore(system: simcore.System) -> Measure:
    run = partial(simcore.simulate, system, threads=1)
    run(precision=0.1, seed=0)  # compiles
    precision = ROUGH * math.sqrt(seconds_taken(partial(run, precision=ROUGH, seed=0)))

    def measure(seed: int) -> float:
        start = time.perf_counter()
        se = run(precision=precision, seed=seed).mean_unavailability.sel(stat="se")
        return float(se) ** 2 * (time.perf_counter() - start)

    return measure


def _of_peer(simulator: Simulator) -> Measure:
    simulator(FEW, 0)  # compiles
    set_up = seconds_taken(partial(simulator, FEW, 0))

    def measure(seed: int) -> float:
        start = time.perf_counter()
        read_answers = simulator(MANY, seed)
        seconds = time.perf_counter() - start - set_up
        return read_answers()["mean_availability"].se ** 2 * seconds

    return measure


if __name__ == "__main__":
    main()
