"""Run simcore and a peer in turn on each workload, and compare their answers and speeds.

    python -m benchmarks.compare [WORKLOAD ...] [--threads N] [--rounds N] [--seconds S]

The exit status is 1 if any answers disagree.
"""

import argparse
import math
import sys
import warnings
from importlib.metadata import version
from itertools import combinations

import simcore
from benchmarks.adequacy_peer import adequacy_simulator
from benchmarks.catalogue import WORKLOADS, Workload
from benchmarks.peer import peer_simulator
from benchmarks.timing import Record, alternate, ratios, simcore_simulator
from simcore.model.errors import TrustWarning

STANDARD_ERRORS = 4
PEERS = {"RePyability": peer_simulator, "gen-adequacy": adequacy_simulator}
ROW = "{:<15} {:>12} {:>12} {:>7} {:>14}  {}"


def main() -> int:
    options = _read_options()
    # The short runs that size each round are too short to be trusted.
    warnings.simplefilter("ignore", TrustWarning)
    peers = " or ".join(f"{name} {version(name)}" for name in PEERS)
    print(
        f"simcore {simcore.__version__} and {peers}: histories a "
        f"second at {options.threads} thread(s), median of {options.rounds} rounds.\n"
        "The first run of each compiles, which can take a minute.\n"
    )
    print(ROW.format("workload", "simcore", "peer", "ratio", "range", "answers"))
    agreed = [_compare(WORKLOADS[name], options) for name in options.workloads or WORKLOADS]
    return 0 if all(agreed) else 1


def _compare(workload: Workload, options: argparse.Namespace) -> bool:
    """Print one workload's row, and say whether its answers agree."""
    system = simcore.load(workload.path)
    simulators = [
        make(system, options.threads) for make in (simcore_simulator, PEERS[workload.peer])
    ]
    ours, peers = alternate(simulators, rounds=options.rounds, seconds=options.seconds)
    by_round = ratios(ours, peers)
    disagreements = _disagreements(workload, ours, peers)
    row = ROW.format(
        workload.name,
        f"{ours.rate:,.0f}",
        f"{peers.rate:,.0f}",
        f"{ours.rate / peers.rate:.1f}×",
        f"{min(by_round):.1f} to {max(by_round):.1f}",
        "DISAGREE" if disagreements else "agree",
    )
    remarks = [f"The peer's answer is left out: {why}." for why in [workload.peer_differs] if why]
    print(row, *disagreements, *remarks, sep="\n    ", flush=True)
    return not disagreements


def _disagreements(workload: Workload, ours: Record, peers: Record) -> list[str]:
    found = []
    for variable, known in workload.answers.items():
        answers = {
            "simcore": ours.pooled(variable),
            workload.peer: peers.pooled(variable),
            "known": known,
        }
        if workload.peer_differs:
            del answers[workload.peer]
        found += [
            f"{variable}: {one} {a.value:.8g} ± {a.se:.2g}, {other} {b.value:.8g} ± {b.se:.2g}"
            for (one, a), (other, b) in combinations(answers.items(), 2)
            if not abs(a.value - b.value) <= STANDARD_ERRORS * math.hypot(a.se, b.se)
        ]
    return found


def _read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.compare", description=__doc__.splitlines()[0]
    )
    parser.add_argument("workloads", nargs="*", help=f"any of {', '.join(WORKLOADS)}; default all")
    parser.add_argument("--threads", type=int, default=1, help="default 1")
    parser.add_argument("--rounds", type=int, default=5, help="default 5")
    parser.add_argument("--seconds", type=float, default=1.0, help="of each round; default 1")
    options = parser.parse_args()
    if unknown := [name for name in options.workloads if name not in WORKLOADS]:
        parser.error(f"unknown workload '{unknown[0]}'. Choose from {', '.join(WORKLOADS)}")
    if not (options.threads > 0 and options.rounds > 0 and options.seconds > 0):
        parser.error("--threads, --rounds and --seconds must be above 0")
    return options


if __name__ == "__main__":
    sys.exit(main())
