"""Fit one law to observed lives, or rank them all."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from analytic.arguments import Floats, finite, positive, single
from analytic.fitting.families import FAMILIES, LAWS, POSITIVE, Family, Parameters
from analytic.fitting.goodness import Bootstrap, ChiSquare, ks_distance, unobserved_hazard
from analytic.fitting.likelihood import Band, Likelihood
from analytic.fitting.rank_regression import RANKS, positions, regression
from analytic.fitting.sample import Sample, read_sample
from analytic.laws import Law

_ORDER = ("rate", "shape", "scale", "location", "mu", "sigma", "mean", "sd")
_LEAST_SURVIVAL_TO_ENTRY = 1e-6


@dataclass(frozen=True)
class LawFit:
    """A fitted law and its evidence. A fixed parameter has no interval."""

    name: str
    law: Law
    parameters: dict[str, float]
    intervals: dict[str, tuple[float, float]]
    method: str
    log_likelihood: float
    aicc: float
    goodness: dict[str, float]
    mean: float
    sd: float
    b10: float
    oldest: float
    """The greatest age observed."""
    warnings: tuple[str, ...]
    points: tuple[Floats, Floats] = field(repr=False, compare=False)
    """The times of failure and their plotting positions F."""
    band: Callable[[ArrayLike], tuple[Floats, Floats]] = field(repr=False, compare=False)
    """The lower and upper confidence bounds on F at each time."""
    p_value: Bootstrap | ChiSquare = field(repr=False, compare=False)
    """Runs a test of the fit. It gives None where the test does not apply."""


def fit_law(
    low: ArrayLike,
    high: ArrayLike,
    count: ArrayLike = 1,
    *,
    entry: ArrayLike = 0,
    law: str = "weibull",
    method: str = "mle",
    fixed: Mapping[str, float] | None = None,
    confidence: float = 0.95,
    ranks: str | None = None,
    regress: str = "y",
) -> LawFit:
    """Fit a law to lives, ``count`` of which ended from each ``low`` to its ``high``.

    An exact failure has ``low == high``, and a suspension has an infinite ``high``. A life
    with an ``entry`` came under observation at that age, and would be unknown had it ended before.

    Example:
        Two failures and a suspension, in 600 h of running:

        >>> lives = analytic.fit_law([100, 200, 300], [100, 200, float("inf")], law="exponential")
        >>> round(lives.law.mean())
        300
    """
    check_choice("law", law, LAWS)
    _check_options(method, confidence, ranks, regress)
    sample = read_sample(low, high, count, entry)
    return _fit(sample, law, method, fixed or {}, confidence, ranks, regress)


def rank_laws(
    low: ArrayLike,
    high: ArrayLike,
    count: ArrayLike = 1,
    *,
    entry: ArrayLike = 0,
    method: str = "mle",
    fixed: Mapping[str, float] | None = None,
    confidence: float = 0.95,
    ranks: str | None = None,
    regress: str = "y",
) -> list[LawFit]:
    """Every law that can be fitted, lowest AICc first. The first warns of those left out."""
    _check_options(method, confidence, ranks, regress)
    sample = read_sample(low, high, count, entry)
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
    check_confidence(confidence)


def check_confidence(confidence: float) -> None:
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
    if method == "rank" and sample.entered.times.size:
        raise ValueError("rank regression does not allow for late entry: use method 'mle'")
    if (name, method) == ("gamma", "rank"):
        raise ValueError("a gamma law has no probability paper: use method 'mle'")
    family, fixed = FAMILIES[name], read_fixed(name, given)
    _check_enough(name, sample, fixed)
    estimated = len(family.names) - len(fixed)
    oldest, likelihood = float(sample.lives.times.max()), Likelihood(family, sample.condensed())
    times, shares = positions(sample, ranks)
    line = regression(family, (times, shares), fixed, regress) if method == "rank" else {}
    held = fixed
    if "location" in family.names and "location" not in fixed:
        if line:
            held = fixed | {"location": line["location"]}
        else:
            likelihood = likelihood.around_location(fixed)
    likeliest = likelihood.best(held)
    parameters = {key: float((line or likeliest)[key]) for key in _ORDER if key in family.names}
    log_likelihood = family.log_likelihood(sample, parameters)
    _check_survival_to_entry(name, sample, parameters, fixed)
    _check_converged(name, oldest, parameters, log_likelihood)
    law, least = family.build(**parameters), likelihood.least(likeliest, confidence)
    free = [key for key in parameters if key not in held]
    test: Bootstrap | ChiSquare = ChiSquare(family, sample, likeliest, estimated)
    if not (sample.grouped.size or sample.entered.times.size):
        refit = partial(_refit, family, method, fixed, ranks, regress)
        test = Bootstrap(family, sample, parameters, fixed, refit)
    # Where too few units were under observation, the points have only the law to go by.
    unobserved = unobserved_hazard(family, sample, parameters, times, sample.well_observed)
    fit = LawFit(
        name=name,
        law=law,
        parameters=parameters,
        intervals={key: likelihood.interval(key, likeliest, held, least) for key in free},
        method=method,
        log_likelihood=log_likelihood,
        aicc=aicc(log_likelihood, estimated, sample.units),
        goodness={"ks_distance": ks_distance(family, sample, parameters)},
        mean=law.mean(),
        sd=law.sd(),
        b10=float(law.quantile(0.1)),
        oldest=oldest,
        warnings=(),
        points=(times, shares - (1 - shares) * np.expm1(-unobserved)),
        band=Band(family.unreliability, likelihood, held, least, parameters),
        p_value=test,
    )
    return replace(fit, warnings=tuple(_warnings(fit, sample)))


def _refit(
    family: Family, method: str, fixed: Parameters, ranks: str | None, regress: str, sample: Sample
) -> Parameters:
    if method == "rank":
        return regression(family, positions(sample, ranks), fixed, regress)
    return Likelihood(family, sample).best(fixed)


def aicc(log_likelihood: float, estimated: int, units: float) -> float:
    spare = units - estimated - 1
    if spare <= 0:
        return math.inf
    return 2 * estimated * units / spare - 2 * log_likelihood


def check_choice(name: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}, got {value!r}")


def read_fixed(law: str, fixed: Mapping[str, float]) -> Parameters:
    if law == "exponential" and set(fixed) == {"mean"}:
        return {"rate": 1 / single(positive, "mean", fixed["mean"])}
    for name in fixed:
        check_choice(f"a fixed parameter of {law}", name, FAMILIES[law].names)
    return {
        name: single(positive if name in POSITIVE else finite, name, value)
        for name, value in fixed.items()
    }


def _check_enough(law: str, sample: Sample, fixed: Parameters) -> None:
    times = sample.failed.times
    free = [name for name in FAMILIES[law].names if name not in fixed]
    needed = max(len(free), 2 if "location" in free else 1)
    if times.size < needed:
        found = "all the failures are at the same time" if times.size == 1 else "too little data"
        raise ValueError(
            f"{'there is only one failure' if sample.failures == 1 else found}: {law} needs "
            f"failures at {needed} different times. Fix a parameter, or fit an exponential law"
        )
    if not sample.lives.times.any():
        raise ValueError("all the times are zero, so no law can be fitted")
    lived, unseen = (ages @ counts for ages, counts in (sample.lives, sample.entered))
    if lived <= unseen * (1 + 1e-12):
        raise ValueError("every life ends at its entry, so no law can be fitted")
    if times[0] == 0 and law in ("weibull", "lognormal", "gamma"):
        raise ValueError(
            f"a failure at time 0 is impossible under a {law} law: give its real time, "
            "leave it out, or fit an exponential law"
        )
    if fixed.get("location", -1) >= times[0]:
        raise ValueError(f"location must be below the first failure, {times[0]:g}")
    latest = np.r_[sample.low, sample.exact.times, sample.suspended.times].max()
    if free and sample.grouped.size and (latest == 0 or (len(free) > 1 and latest <= times[0])):
        raise ValueError(f"too little data: {law} needs failures counted in more periods")


def _first_entry(law: str, sample: Sample, parameters: Parameters) -> tuple[float, float]:
    """The youngest age observed, and the share of units that the law lets reach it."""
    starts, ends = sample.unobserved
    if not starts.size or starts[0] > 0:
        return 0.0, 1.0
    return float(ends[0]), math.exp(FAMILIES[law].log_survival(ends[:1], parameters)[0])


def _check_survival_to_entry(
    law: str, sample: Sample, parameters: Parameters, fixed: Parameters
) -> None:
    """Late entry hides early failures, so the search may run off to a law with nothing else."""
    age, reaching = _first_entry(law, sample, parameters)
    if len(parameters) - len(fixed) > 1 and not reaching > _LEAST_SURVIVAL_TO_ENTRY:
        raise ValueError(
            f"these data settle no {law} law, since no unit was seen before age {age:g}: "
            "fix a parameter, or try another law"
        )


def _check_converged(
    law: str, oldest: float, parameters: Parameters, log_likelihood: float
) -> None:
    """Refuse a search that ran away, to a law of no width or of boundless width."""
    if parameters.get("mean", 0) < 0:
        raise ValueError("a normal law of lives cannot have a mean below zero: try another law")
    finite_numbers = all(map(math.isfinite, (log_likelihood, *parameters.values())))
    if finite_numbers and parameters.get("shape", 1) < 1e9:
        fitted = FAMILIES[law].build(**parameters)
        if 1e-11 * fitted.mean() < fitted.sd() < 1e30 * oldest:
            return
    raise ValueError(f"these data settle no {law} law: fix a parameter, or try another law")


def _warnings(fit: LawFit, sample: Sample) -> Iterator[str]:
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
    age, reaching = _first_entry(fit.name, sample, fit.parameters)
    if reaching < 0.9:
        yield (
            f"No unit was seen before age {age:g}, by which the law has "
            f"{100 * (1 - reaching):.3g}% fail: that share, the mean and B10 rest on the "
            "choice of law more than on the data."
        )
    if fit.mean > 3 * fit.oldest:
        yield (
            f"The mean lies far beyond the longest time observed, {fit.oldest:g}: it and the "
            "standard deviation rest on the choice of law more than on the data."
        )
    for name, (low, high) in fit.intervals.items():
        if not low <= fit.parameters[name] <= high:
            yield (
                f"The estimate of {name} lies outside its interval, which comes from the "
                "likelihood: prefer method 'mle', or try another law."
            )
