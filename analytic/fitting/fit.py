"""Fit one law to observed lives, or rank them all."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from analytic.arguments import finite, single
from analytic.fitting.band import Band
from analytic.fitting.cautions import cautions
from analytic.fitting.checks import check_choice, check_enough, check_settled, read_fixed
from analytic.fitting.families import FAMILIES, LAWS, Family, Parameters
from analytic.fitting.goodness import Bootstrap, ks_distance
from analytic.fitting.likelihood import Likelihood
from analytic.fitting.paper import RANKS, positions, regression
from analytic.fitting.result import LawFit
from analytic.fitting.sample import Sample, read_sample

_ORDER = ("rate", "shape", "scale", "location", "mu", "sigma", "mean", "sd")


def fit_law(
    low: ArrayLike,
    high: ArrayLike,
    count: ArrayLike = 1,
    *,
    law: str = "weibull",
    method: str = "mle",
    fixed: Mapping[str, float] | None = None,
    confidence: float = 0.95,
    ranks: str | None = None,
    regress: str = "y",
) -> LawFit:
    """Fit a law to lives, ``count`` of which ended from each ``low`` to its ``high``.

    An exact failure has ``low == high``, and a suspension has an infinite ``high``.
    """
    check_choice("law", law, LAWS)
    _check_options(method, confidence, ranks, regress)
    sample = read_sample(low, high, count)
    return _fit(sample, law, method, fixed or {}, confidence, ranks, regress)


def rank_laws(
    low: ArrayLike,
    high: ArrayLike,
    count: ArrayLike = 1,
    *,
    method: str = "mle",
    fixed: Mapping[str, float] | None = None,
    confidence: float = 0.95,
    ranks: str | None = None,
    regress: str = "y",
) -> list[LawFit]:
    """Every law that can be fitted, lowest AICc first. The first warns of those left out."""
    _check_options(method, confidence, ranks, regress)
    sample = read_sample(low, high, count)
    fits, refusals = [], {}
    for law in LAWS:
        if law == "weibull3" and "location" in (fixed or {}):
            continue  # With a location, "weibull" is the same fit.
        try:
            fits.append(_fit(sample, law, method, fixed or {}, confidence, ranks, regress))
        except ValueError as error:
            refusals[law] = str(error)
    if not fits:
        raise ValueError(refusals["weibull"])
    fits.sort(key=lambda fit: fit.aicc)
    notes = tuple(f"{law} is not ranked: {cause}." for law, cause in refusals.items())
    return [replace(fits[0], warnings=fits[0].warnings + notes), *fits[1:]]


def _check_options(method: str, confidence: float, ranks: str | None, regress: str) -> None:
    check_choice("method", method, ("mle", "rank"))
    check_choice("regress", regress, ("y", "x"))
    if ranks is not None:
        check_choice("ranks", ranks, RANKS)
    if method == "mle" and regress != "y":
        raise ValueError("regress applies only to method 'rank'")
    if not 0 < single(finite, "confidence", confidence) < 1:
        raise ValueError(f"confidence must be above 0 and below 1, got {confidence:g}")


@np.errstate(all="ignore")
def _fit(
    sample: Sample,
    name: str,
    method: str,
    given: Mapping[str, float],
    confidence: float,
    ranks: str | None,
    regress: str,
) -> LawFit:
    if name == "weibull" and "location" in given:
        name = "weibull3"
    if (name, method) == ("gamma", "rank"):
        raise ValueError("a gamma law has no probability paper: use method 'mle'")
    family, fixed = FAMILIES[name], read_fixed(name, given)
    check_enough(name, sample, fixed)
    estimated = len(family.names) - len(fixed)
    points = positions(sample, ranks)
    likelihood = Likelihood(family, sample.condensed())
    line = regression(family, points, fixed, regress) if method == "rank" else {}
    held = fixed
    if "location" in family.names and "location" not in fixed:
        if line:
            held = fixed | {"location": line["location"]}
        else:
            likelihood = likelihood.around_location(fixed)
    likeliest = likelihood.best(held)
    parameters = {key: float((line or likeliest)[key]) for key in _ORDER if key in family.names}
    log_likelihood = family.log_likelihood(sample, parameters)
    check_settled(name, sample, parameters, log_likelihood)
    law, least = family.build(**parameters), likelihood.least(likeliest, confidence)
    free = [key for key in parameters if key not in held]
    refit = partial(_refit, family, method, fixed, ranks, regress)
    fit = LawFit(
        name=name,
        law=law,
        parameters=parameters,
        intervals={key: likelihood.interval(key, likeliest, held, least) for key in free},
        method=method,
        log_likelihood=log_likelihood,
        aicc=_aicc(log_likelihood, estimated, sample.units),
        goodness={"ks_distance": ks_distance(family, sample, parameters)},
        mean=law.mean(),
        sd=law.sd(),
        b10=float(law.quantile(0.1)),
        warnings=(),
        points=points,
        band=Band(likelihood, held, least, parameters),
        p_value=Bootstrap(family, sample, parameters, fixed, refit),
    )
    return replace(fit, warnings=tuple(cautions(fit, sample)))


def _refit(
    family: Family, method: str, fixed: Parameters, ranks: str | None, regress: str, sample: Sample
) -> Parameters:
    if method == "rank":
        return regression(family, positions(sample, ranks), fixed, regress)
    return Likelihood(family, sample).best(fixed)


def _aicc(log_likelihood: float, estimated: int, units: float) -> float:
    spare = units - estimated - 1
    if spare <= 0:
        return math.inf
    return 2 * estimated * units / spare - 2 * log_likelihood
