"""The rare method: the time to ±10%, and how often its intervals hold the exact value.

python -m benchmarks.rare [CORPUS]
"""

import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from ruamel.yaml import YAML

import simcore

_CASES = Path(__file__).parents[1] / "tests" / "cases" / "rare.yaml"
_TREES = {"das9205": 1.38408e-08, "das9209": 1.058e-13}
_SEEDS = 100


def _cases(corpus: Path | None) -> Iterator[tuple[str, simcore.System, str, float]]:
    for case in YAML(typ="safe").load(_CASES):
        for variable, exact in case["expect"].items():
            yield case["name"], simcore.System(**case["model"]), variable, exact
    for name, exact in _TREES.items() if corpus else ():
        yield name, simcore.load(corpus / "open-psa" / f"{name}.xml"), "unreliability", exact


def main() -> None:
    print("| model | variable | exact | seconds | half-width | covered |\n" + "|---" * 6 + "|")
    for name, system, variable, exact in _cases(Path(sys.argv[1]) if sys.argv[1:] else None):
        seconds, estimates = [], []
        for seed in range(_SEEDS):
            began = time.perf_counter()
            result = simcore.simulate(
                system, method="rare", precision=0.1, target=variable, seed=seed
            )
            seconds.append(time.perf_counter() - began)
            estimates.append(result[variable].to_numpy().reshape(-1, 4)[-1])
        value, _, low, high = np.transpose(estimates)
        covered = np.sum((low <= exact) & (exact <= high))
        print(
            f"| {name} | `{variable}` | {exact:.1e} | {np.median(seconds):.2f} | "
            f"{np.max((high - low) / 2 / value):.1%} | {covered} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
