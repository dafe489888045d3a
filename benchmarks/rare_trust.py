"""The rare method on random high-integrity models: how many are right, flagged or silently wrong.

python -m benchmarks.rare_trust [FIRST_SEED [MODELS]]

The comparison with exact values that a run makes by itself is off, since most real models have
none. Seeds under 3,000,000 are for development. After any change of the method that the default
range has prompted, move that range on.
"""

import sys
import warnings
from collections import Counter
from collections.abc import Iterator
from itertools import count, islice

import numpy as np
import xarray as xr

import simcore
from analytic.effort import work_limit
from benchmarks.high_integrity import high_integrity_model
from simcore.results.intervals import at_the_end
from simcore.running.exact_check import without_exact_check

_FIRST_SEED, _MODELS = 3_000_000, 200
_PRECISION, _MOST_HISTORIES = 0.1, 2_000_000
_RESULTS = ("unreliability", "mean_unavailability")
_WRONG_BEYOND = 4
"""Standard errors. Chance alone puts one estimate in 16,000 further off."""
_ERRORS_IN_A_SIDE = 1.96
_EXACT_STEPS = 20_000
"""A model is passed over if this much work gives no exact value."""


def _solved_models(first_seed: int) -> Iterator[tuple[int, simcore.System, xr.Dataset]]:
    for seed in count(first_seed):
        system = high_integrity_model(seed)
        try:
            with work_limit(_EXACT_STEPS):
                exact = simcore.exact(system, times=2)
        except simcore.ModelError:
            continue
        if any(name in exact for name in _RESULTS):
            yield seed, system, exact


def main(first_seed: int = _FIRST_SEED, models: int = _MODELS) -> None:
    warnings.simplefilter("ignore", simcore.ModelWarning)
    verdicts: Counter[str] = Counter()
    covered, ratios = [], []
    for seed, system, exact in islice(_solved_models(first_seed), models):
        with without_exact_check():
            result = simcore.simulate(
                system,
                method="rare",
                precision=_PRECISION,
                histories=_MOST_HISTORIES,
                seed=seed,
                times=2,
            )
        verdict, figures = "right" if result.attrs["trusted"] else "flagged", []
        for name in (name for name in _RESULTS if name in exact):
            value, error, low, high = at_the_end(result[name].to_numpy())
            truth = at_the_end(exact[name].to_numpy())[0]
            slack = truth * exact[name].attrs["tolerance"]
            figures.append(f"{name} {truth:.2e} x {value / truth:.3f} ± {error / truth:.3f}")
            if result.attrs["trusted"]:
                covered.append(low - slack <= truth <= high + slack)
                ratios.append(value / truth)
                # Where every history fails, the error is zero and the interval is not.
                side = (value - low if truth < value else high - value) / _ERRORS_IN_A_SIDE
                if abs(value - truth) > _WRONG_BEYOND * (error or side) + slack:
                    verdict = "silently wrong"
        verdicts[verdict] += 1
        histories = f"{result.attrs['histories']:,} histories"
        print(seed, verdict, system.name, histories, *figures, sep="; ", flush=True)
    for verdict in "right", "flagged", "silently wrong":
        print(f"{verdict}: {verdicts[verdict]}")
    print(
        f"Of {len(covered)} trusted intervals, {sum(covered)} cover the exact value. Estimates are "
        f"{min(ratios):.2f} to {max(ratios):.2f} of it, and {np.mean(ratios):.3f} on average."
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
