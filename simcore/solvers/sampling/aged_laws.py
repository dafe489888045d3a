"""For imperfect repair: each law as the age at which its cumulative hazard reaches a value."""

import math
import warnings
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import special

from simcore.model.laws import Scipy
from simcore.solvers.sampling.quantile_tables import Floats, QuantileTable, tabulate

_remembered = lru_cache(maxsize=16)
_UNDERFLOW = 600.0
_FAR_NODES, _FAR_WEIGHTS = np.polynomial.laguerre.laggauss(24)


def _by_hazard(age_at: Callable[[Floats], Any]) -> QuantileTable:
    return tabulate(lambda p: age_at(2 * p), lambda p: age_at(1 / (2 * p)))


def _normal_at(hazard: Floats) -> Floats:
    return np.asarray(-special.ndtri_exp(-hazard))


@_remembered
def uniform() -> QuantileTable:
    return _by_hazard(lambda hazard: -np.expm1(-hazard))


@_remembered
def normal() -> QuantileTable:
    return _by_hazard(_normal_at)


@_remembered
def positive_normal(mean: float) -> QuantileTable:
    return _by_hazard(lambda hazard: mean + _normal_at(hazard - special.log_ndtr(mean)))


@_remembered
def gamma(shape: float) -> QuantileTable:
    def log_density(x: Floats) -> Floats:
        return np.asarray(special.xlogy(shape - 1, x) - x - special.gammaln(shape))

    lower, upper = special.gammaincinv, special.gammainccinv
    return _solved(lambda p: lower(shape, p), lambda p: upper(shape, p), log_density, _UNDERFLOW)


def scipy(law: Scipy) -> QuantileTable:
    from simcore.solvers.sampling.scipy_tables import tails_of

    frozen = law.frozen()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        # Many laws find their upper quantiles through 1 - p, which is noise beyond this hazard.
        end = frozen.support()[1]
        return _solved(*tails_of(frozen), frozen.logpdf, 15.0 if end == math.inf else math.inf)


def _solved(lower: Any, upper: Any, log_density: Any, trusted: float) -> QuantileTable:
    """From the quantiles up to the ``trusted`` hazard, and from the density beyond it."""

    def age_at(hazard: Floats) -> Floats:
        near = np.minimum(hazard, trusted)
        ages: Floats = np.where(near < 0.5, lower(-np.expm1(-near)), upper(np.exp(-near)))
        if (far := hazard > trusted).any():
            ages[far] = _far_ages(log_density, hazard[far], ages[far])
        return ages

    return _by_hazard(age_at)


def _far_ages(log_density: Any, hazards: Floats, starts: Floats) -> Floats:
    """Newton's method on log age against log hazard, which is nearly a straight line."""
    logs = np.log(starts)
    for _ in range(12):
        reached, slope = _far_hazard(log_density, logs)
        step = np.log(hazards / reached) * reached / slope
        logs = np.minimum(logs + np.clip(np.nan_to_num(step), -50, 50), 450)
    return np.asarray(np.exp(logs))


def _far_hazard(log_density: Any, logs: Floats) -> tuple[Floats, Floats]:
    """The cumulative hazard at these log ages and its slope, by Gauss-Laguerre on the density."""

    def log_mass(at: Floats) -> Floats:
        return np.asarray(log_density(np.exp(at)) + at)

    here = log_mass(logs)
    decay = (here - log_mass(logs + 1e-6)) / 1e-6
    drops = log_mass(logs[:, None] + _FAR_NODES / decay[:, None]) - here[:, None] + _FAR_NODES
    # Where the hazard is huge, the drops are rounding noise, and their true value is near zero.
    excess = np.where(here < -1e6, 1.0, np.exp(np.nan_to_num(drops, nan=-np.inf)) @ _FAR_WEIGHTS)
    return -here - np.log(excess / decay), decay / excess
