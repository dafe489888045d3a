"""The peers for fault trees: Storm's simulator and SCRAM's decision diagrams."""

import math
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.catalogue import Answer
from benchmarks.timing import Answers, Simulator, seconds_taken


def storm_simulator(path: Path, mission: float) -> Simulator:
    import stormpy.dft

    tree = stormpy.dft.prepare_for_analysis(stormpy.dft.load_dft_galileo_file(str(path)))

    def run(traces: int, seed: int) -> Callable[[], Answers]:
        failed = stormpy.dft.DFTSimulator(tree, seed=seed).simulate_traces(mission, traces)
        share = failed / traces
        return lambda: {"reliability": Answer(1 - share, math.sqrt(share * (1 - share) / traces))}

    return run


def scram_seconds(path: Path) -> float:
    """The time for the exact probability. Cut sets of order 1 are the fewest that it will list."""
    with tempfile.TemporaryDirectory() as folder:
        options = ["--bdd", "--probability", "1", "--ccf", "1", "-l", "1"]
        command = ["scram", *options, "-o", Path(folder) / "report.xml", path]
        return seconds_taken(partial(subprocess.run, command, check=True, capture_output=True))
