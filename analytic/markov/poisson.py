"""How many times a Poisson clock has ticked."""

import numpy as np
from scipy.special import gammaln, xlogy

from analytic.markov.chain import Floats


def likely_ticks(least_mean: float, greatest_mean: float) -> range:
    """Counts outside this range have a probability under 1e-60."""
    first = max(0, int(least_mean - 17 * least_mean**0.5))
    return range(first, int(greatest_mean + 17 * greatest_mean**0.5 + 60 + min(greatest_mean, 40)))


def tick_weights(means: Floats, ticks: range) -> Floats:
    """A row of probabilities for each mean."""
    counts = np.arange(ticks.start, ticks.stop, dtype=float)
    weights = np.exp(xlogy(counts, means[:, None]) - means[:, None] - gammaln(counts + 1))
    return np.asarray(weights / weights.sum(axis=1, keepdims=True), float)
