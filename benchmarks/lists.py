"""How long an equipment list of 10,000 rows takes to load, with no two figures the same.

python -m benchmarks.lists
"""

import statistics
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import simcore
from benchmarks.timing import seconds_taken
from simcore.formats.equipment.writer import Rows, as_csv, as_workbook

ROWS, ROUNDS = 10_000, 3
HEADER = ["Tag", "System", "Train", "Arrangement", "Failure mode", "Description"]
HEADER += ["Rate (per 1e6 h)", "MTTR (h)", "Delay (h)", "Output"]

SHAPES: dict[str, Callable[[int], list[str]]] = {
    "500 systems of two trains": lambda n: (
        [f"T-{n // 2}", f"S-{n // 20}", "AB"[n // 10 % 2], "2x50%", f"mode {n % 2}"]
    ),
    "one system of 10,000 tags": lambda n: [f"T-{n}", "Plant", "", "", ""],
    "one system of 2,500 trains": lambda n: (
        [f"T-{n // 2}", "Plant", str(n // 4), "2500x0.05%", f"mode {n % 2}"]
    ),
    "10,000 systems": lambda n: [f"T-{n}", f"S-{n}", "", "", "leak"],
}


def rows_of(place: Callable[[int], list[str]]) -> Rows:
    figures = np.random.default_rng(1).uniform([1, 4, 1, 0.1], [90, 99, 48, 0.9], (ROWS, 4))
    return [HEADER, *([*place(n), f"Item {n}", *row] for n, row in enumerate(figures.tolist()))]


def _seconds_to_load(file: Path, content: bytes) -> str:
    file.write_bytes(content)
    rounds = (seconds_taken(partial(simcore.load, file)) for _ in range(ROUNDS))
    return f"{statistics.median(rounds):.1f}"


def main() -> None:
    print("| list | .csv, s | .xlsx, s |\n" + "|---" * 3 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for name, place in SHAPES.items():
            rows = rows_of(place)
            text = _seconds_to_load(Path(folder, "list.csv"), as_csv(rows).encode())
            book = _seconds_to_load(Path(folder, "list.xlsx"), as_workbook({"Equipment": rows}))
            print(f"| {name} | {text} | {book} |", flush=True)


if __name__ == "__main__":
    main()
