"""How long a report takes, and how large it is: for the platform, and for lists of 10,000 rows.

python -m benchmarks.reports
"""

import subprocess
import sys
import tempfile
import warnings
from functools import partial
from pathlib import Path

import simcore
from benchmarks.catalogue import FOLDER
from benchmarks.lists import SHAPES, rows_of
from benchmarks.timing import seconds_taken
from simcore.formats.equipment.writer import as_csv

HISTORIES, HISTORIES_OF_A_LIST = 10_000, 20


def _platform(page: Path) -> None:
    model = FOLDER / "platform.yaml"
    line = [sys.executable, "-m", "simcore", "run", str(model), "--report", str(page)]
    command = partial(subprocess.run, check=True, capture_output=True)
    command([*line, "--histories", "20"])  # so that the kernels are compiled
    whole = seconds_taken(partial(command, [*line, "--histories", str(HISTORIES)]))
    result = simcore.simulate(simcore.load(model), histories=HISTORIES, seed=1)
    alone = seconds_taken(partial(simcore.report, result, page))
    print(f"The platform takes {whole:.1f} s from its file to its report, which is {alone:.1f} s.")


def _list(name: str, file: Path, page: Path) -> None:
    header, *rows = rows_of(SHAPES[name])
    sources = (f"Maintenance records of 2015 to 2024, work order {n}" for n in range(len(rows)))
    rows = [[*row, source] for row, source in zip(rows, sources, strict=True)]
    file.write_text(as_csv([[*header, "Source"], *rows]), encoding="utf-8")
    system = simcore.load(file)
    result = simcore.simulate(system, mission="1 y", histories=HISTORIES_OF_A_LIST, seed=1)
    seconds = seconds_taken(partial(simcore.report, result, page))
    listed = page.read_text(encoding="utf-8").count("Maintenance records")
    print(f"| {name} | {seconds:.1f} | {page.stat().st_size / 1e6:.1f} | {listed:,} |", flush=True)


def main() -> None:
    warnings.simplefilter("ignore", simcore.ModelWarning)
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "report.html")
        _platform(page)
        print("\n| list | report, s | MB | rows on the page |\n" + "|---" * 4 + "|")
        for name in SHAPES:
            _list(name, Path(folder, "list.csv"), page)


if __name__ == "__main__":
    main()
