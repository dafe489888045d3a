"""What a reader should know before trusting a fit."""

import math
from collections.abc import Iterator

import numpy as np

from analytic.fitting.families import FAMILIES
from analytic.fitting.result import LawFit
from analytic.fitting.sample import Sample


def cautions(fit: LawFit, sample: Sample) -> Iterator[str]:
    if fit.name == "weibull3" and "location" not in fit.intervals and fit.method == "rank":
        yield "The intervals take the location as known."
    below_zero = -math.expm1(FAMILIES[fit.name].log_survival(np.zeros(1), fit.parameters)[0])
    if below_zero > (0 if "location" in fit.parameters else 1e-4):
        yield (
            f"The fitted law puts {100 * below_zero:.3g}% of its weight below zero. "
            "The mean, standard deviation, B10 and band describe the law as simulated."
        )
    if sample.failures < 5:
        yield "With fewer than 5 failures, the fit and its intervals are rough."
    if fit.mean > 3 * (longest := sample.lives.times.max()):
        yield (
            f"The mean lies far beyond the longest time observed, {longest:g}: it and the "
            "standard deviation rest on the choice of law more than on the data."
        )
    for name, (low, high) in fit.intervals.items():
        if not low <= fit.parameters[name] <= high:
            yield (
                f"The estimate of {name} lies outside its interval, which comes from the "
                "likelihood: prefer method 'mle', or try another law."
            )
