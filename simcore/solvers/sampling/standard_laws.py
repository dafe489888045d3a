"""The table of each family of laws at unit scale. Laws that differ only in scale share one."""

import math
from functools import lru_cache

import numpy as np
from scipy import special

from simcore.solvers.sampling.quantile_tables import Floats, QuantileTable, tabulate

_remembered = lru_cache(maxsize=64)


@_remembered
def uniform() -> QuantileTable:
    return tabulate(lambda p: p, lambda p: 1 - p)


@_remembered
def weibull(shape: float) -> QuantileTable:
    return tabulate(lambda p: (-np.log1p(-p)) ** (1 / shape), lambda p: (-np.log(p)) ** (1 / shape))


@_remembered
def log_of_exponential() -> QuantileTable:
    return tabulate(lambda p: np.log(-np.log1p(-p)), lambda p: np.log(-np.log(p)))


@_remembered
def normal() -> QuantileTable:
    return tabulate(special.ndtri, lambda p: -special.ndtri(p))


@_remembered
def lognormal(sigma: float) -> QuantileTable:
    return tabulate(
        lambda p: np.exp(sigma * special.ndtri(p)), lambda p: np.exp(-sigma * special.ndtri(p))
    )


@_remembered
def positive_normal(mean: float) -> QuantileTable:
    kept = special.ndtr(mean)
    density_at_zero = math.exp(-(mean**2) / 2) / math.sqrt(2 * math.pi) / kept

    def lower(p: Floats) -> Floats:
        # Near zero the direct formula is a difference of near equals, so a series takes over.
        x = p / density_at_zero
        series = x - mean * x**2 / 2 + (2 * mean**2 + 1) * x**3 / 6
        direct = mean + special.ndtri(special.ndtr(-mean) + p * kept)
        return np.where(x * max(mean, 1) < 2e-4, series, direct)

    return tabulate(lower, lambda p: mean - special.ndtri(p * kept))


@_remembered
def gamma(shape: float) -> QuantileTable:
    return tabulate(
        lambda p: special.gammaincinv(shape, p), lambda p: special.gammainccinv(shape, p)
    )
