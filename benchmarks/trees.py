"""Time simcore on public fault trees, beside Storm and SCRAM, and check the answers.

    SIMCORE_CORPUS=FOLDER python -m benchmarks.trees [storm] [scram] [large]

The exit status is 1 if an answer is wrong or missing.
"""

import argparse
import csv
import math
import os
import resource
import shutil
import sys
import time
import warnings
from importlib.util import find_spec
from pathlib import Path

import simcore
from benchmarks.catalogue import Answer
from benchmarks.timing import alternate, simcore_simulator
from benchmarks.tree_peers import scram_seconds, storm_simulator

STANDARD_ERRORS = 4
DYNAMIC_TREES = ("dftcalc_cas.dft", "dftcalc_ftpp_standard.dft")
FIVE_DIGITS = 1e-5
LARGE_TREES = ("das9701.xml", "cea9601.xml", "baobab1.xml")


def main() -> int:
    options = _read_options()
    warnings.simplefilter("ignore", simcore.ModelWarning)
    right = [PARTS[part](options) for part in options.parts or PARTS]
    return 0 if all(right) else 1


def _beside_storm(options: argparse.Namespace) -> bool:
    if find_spec("stormpy") is None:
        print("Storm is missing: install the bench extra.\n")
        return False
    print(f"Traces a second on one thread, median of {options.rounds} rounds.")
    row = "{:<26} {:>11} {:>9} {:>7}  {}"
    print(row.format("tree", "simcore", "Storm", "ratio", "unreliability"))
    folder, all_right = options.corpus / "galileo", True
    expected = _expected(folder)
    for name in DYNAMIC_TREES:
        system, known = simcore.load(folder / name), float(expected[name]["unreliability"])
        simulators = [simcore_simulator(system, 1), storm_simulator(folder / name, system.mission)]
        ours, storms = alternate(simulators, rounds=options.rounds, seconds=options.seconds)
        our_answer, storms_answer = ours.pooled("reliability"), storms.pooled("reliability")
        right = _agrees(our_answer, known) and _agrees(storms_answer, known)
        all_right &= right
        answers = (
            f"{1 - our_answer.value:.5f}, Storm {1 - storms_answer.value:.5f}, "
            f"known {known:.5f}: {'agree' if right else 'DISAGREE'}"
        )
        rates = (f"{ours.rate:,.0f}", f"{storms.rate:,.0f}", f"{ours.rate / storms.rate:.1f}×")
        print(row.format(name, *rates, answers), flush=True)
    print()
    return all_right


def _agrees(reliability: Answer, unreliability: float) -> bool:
    return abs(1 - reliability.value - unreliability) <= STANDARD_ERRORS * reliability.se


def _beside_scram(options: argparse.Namespace) -> bool:
    if shutil.which("scram") is None:
        print("SCRAM is missing: apt-get install scram.\n")
        return False
    print("Seconds for the exact probability: load and exact, warm, and SCRAM's whole run.")
    row = "{:<26} {:>8} {:>8}  {}"
    print(row.format("tree", "simcore", "SCRAM", "answer"))
    folder = options.corpus / "open-psa"
    cases = [case for case in _expected(folder).values() if case["probability"]]
    _solve(folder, cases[0])  # compiles
    ours, scrams, verdicts = [], [], []
    for case in cases:
        start = time.perf_counter()
        verdicts.append(_solve(folder, case))
        ours.append(time.perf_counter() - start)
        scrams.append(scram_seconds(folder / case["file"]))
        times = (f"{ours[-1]:.3f}", f"{scrams[-1]:.3f}")
        print(row.format(case["file"], *times, verdicts[-1]), flush=True)
    print(row.format("total", f"{sum(ours):.3f}", f"{sum(scrams):.3f}", ""))
    print(
        f"{sum(ours) / sum(scrams):.2f} times SCRAM's total, {max(ours):.2f} s for the slowest "
        f"tree, {_peak_gigabytes():.2f} GB at the peak\n"
    )
    return set(verdicts) == {"agrees"}


def _solve(folder: Path, case: dict[str, str]) -> str:
    try:
        result = simcore.exact(simcore.load(folder / case["file"], top=case["top"] or None))
    except simcore.ModelError as error:
        return f"REFUSED: {error}"
    value = float(result.unavailability.isel(time=-1).sel(stat="value"))
    if math.isclose(value, float(case["probability"]), rel_tol=FIVE_DIGITS):
        return "agrees"
    return f"DISAGREES: {value:.6g}, not {case['probability']}"


def _peak_gigabytes() -> float:
    bytes_in_a_unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_in_a_unit / 1e9


def _large_trees(options: argparse.Namespace) -> bool:
    """Trees of fixed probabilities. The first two have negations."""
    print(f"Histories on one thread, median of {options.rounds} rounds.")
    row = "{:<26} {:>11} {:>12}  {}"
    print(row.format("tree", "a second", "ns a history", "probability"))
    folder, all_right = options.corpus / "open-psa", True
    expected = _expected(folder)
    for name in LARGE_TREES:
        simulator = simcore_simulator(simcore.load(folder / name), 1)
        (ours,) = alternate([simulator], rounds=options.rounds, seconds=options.seconds)
        reliability = ours.pooled("reliability")
        answer = f"{1 - reliability.value:.5g} ± {reliability.se:.1g}"
        if known := expected[name]["probability"]:
            right = _agrees(reliability, float(known))
            all_right &= right
            answer += f", known {known}: {'agree' if right else 'DISAGREE'}"
        print(row.format(name, f"{ours.rate:,.0f}", f"{1e9 / ours.rate:.1f}", answer), flush=True)
    print()
    return all_right


PARTS = {"storm": _beside_storm, "scram": _beside_scram, "large": _large_trees}


def _expected(folder: Path) -> dict[str, dict[str, str]]:
    with (folder / "expected.csv").open(newline="") as file:
        return {row["file"]: row for row in csv.DictReader(file)}


def _read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.trees", description=__doc__.splitlines()[0]
    )
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; default all")
    parser.add_argument("--rounds", type=int, default=5, help="of simulation; default 5")
    parser.add_argument("--seconds", type=float, default=1.0, help="of each round; default 1")
    options = parser.parse_args()
    if unknown := [part for part in options.parts if part not in PARTS]:
        parser.error(f"unknown part '{unknown[0]}'. Choose from {', '.join(PARTS)}")
    if not (options.rounds > 0 and options.seconds > 0):
        parser.error("--rounds and --seconds must be above 0")
    options.corpus = Path(os.environ.get("SIMCORE_CORPUS", ""))
    if not all((options.corpus / name).is_dir() for name in ("galileo", "open-psa")):
        parser.error("set SIMCORE_CORPUS to the folder that holds galileo/ and open-psa/")
    return options


if __name__ == "__main__":
    sys.exit(main())
