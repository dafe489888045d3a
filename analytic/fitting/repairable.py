"""Repairable systems: a test for a trend in their failures, and the power-law process."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from analytic.arguments import Floats, non_negative
from analytic.fitting.families import FAMILIES, Parameters, Weibull
from analytic.fitting.fit import LawFit, aicc, check_choice, check_confidence, read_fixed
from analytic.fitting.goodness import ChiSquare, unobserved_hazard
from analytic.fitting.likelihood import Band, Likelihood
from analytic.fitting.sample import NONE, Sample, read_sample
from analytic.indicators.turnbull import Tally, from_here_on, tally


class Trend(NamedTuple):
    """A statistic above zero means that failures come faster and faster."""

    statistic: float
    p_value: float


def trend(times: ArrayLike, *, ends_on_failure: bool = True) -> Trend:
    """The Lewis-Robinson test: Laplace's statistic over the times' coefficient of variation.

    Unless it ends on a failure, the last time is the run to the end of observation.
    """
    gaps = non_negative("times", times).ravel()
    if gaps.size < 3 or not gaps.any():
        raise ValueError("a trend test needs at least 3 successive times, not all zero")
    # An unfinished run says something only if it is long. A short one would pass for a trend.
    if not ends_on_failure and gaps[-1] < gaps[:-1].mean():
        gaps = gaps[:-1]
    variation = gaps.std(ddof=1) / gaps.mean()
    if variation < 1e-9:
        return Trend(0.0, 1.0)
    dates = gaps.cumsum()
    laplace = (dates[:-1].mean() / dates[-1] - 0.5) * math.sqrt(12 * (gaps.size - 1))
    statistic = float(laplace / variation)
    return Trend(statistic, math.erfc(abs(statistic) / math.sqrt(2)))


class _PowerLaw(Weibull):
    """A Weibull hazard that failures do not end: a machine is at risk until its suspension."""

    def log_density(self, t: Floats, p: Parameters) -> Floats:
        return np.asarray(np.log(p["shape"] / t) + p["shape"] * np.log(t / p["scale"]))

    def exits(self, sample: Sample) -> Tally:
        return sample.suspended


@np.errstate(all="ignore")
def fit_power_law(
    low: ArrayLike,
    high: ArrayLike,
    *,
    entry: ArrayLike,
    machine: ArrayLike = 0,
    fixed: Mapping[str, float] | None = None,
    confidence: float = 0.95,
) -> LawFit:
    """Fit the process with (t / scale)^shape = lambda t^shape failures expected by age t.

    Each run of a machine goes from age ``entry`` to age ``low``. It ends on a failure if ``high``
    equals ``low``, and otherwise ``high`` is infinite. In the result, ``points`` and ``band`` are
    those of the mean cumulative function, and ``mean`` is the MTBF at the greatest age observed.
    """
    check_confidence(confidence)
    runs, family = read_sample(low, high, 1, entry), _PowerLaw()
    if runs.grouped.size:
        raise ValueError("the power-law process needs the age at each failure, not an interval")
    for name in fixed or {}:
        check_choice("a fixed parameter of the power-law process", name, family.names)
    held = read_fixed("weibull", fixed or {})
    if runs.exact.times[0] == 0:
        raise ValueError(
            "a failure at age 0 is impossible in a power-law process: give its real age"
        )
    if runs.exact.times.size < 2 and not held:
        raise ValueError("the power-law process needs failures at 2 different ages: fix the shape")
    starts, ends, failed, machines = np.broadcast_arrays(entry, low, np.isfinite(high), machine)
    # One run starts where another ends, which leaves only each machine's first and last age.
    ages, net = leaving = tally(np.r_[starts, ends], np.repeat([-1.0, 1.0], ends.size))
    late = (net < 0) & (ages > 0)
    exits, entries = Tally(ages[net > 0], net[net > 0]), Tally(ages[late], -net[late])
    watched = Sample(runs.exact, exits, NONE.times, NONE.times, NONE.counts, entries)
    likelihood = Likelihood(family, watched.condensed())
    best = likelihood.best(held)
    shape, scale = float(best["shape"]), float(best["scale"])
    log_likelihood = family.log_likelihood(watched, best)
    if not (0.02 < shape < 1e6 and math.isfinite(log_likelihood)):
        raise ValueError("these data settle no power-law process: fix the shape")
    least, oldest = likelihood.least(best, confidence), float(ends.max())
    band = Band(family.cumulative_hazard, likelihood, held, least, best)
    intervals = {
        key: likelihood.interval(key, best, held, least) for key in best if key not in held
    }
    estimated = len(intervals)
    if estimated:
        intervals["lambda"] = float(band(1)[0][0]), float(band(1)[1][0])
    times, counts = runs.exact
    running = leaving.since(times)
    observed = np.cumsum(counts / running.clip(1)) + unobserved_hazard(family, runs, best, times, 0)
    expected = family.cumulative_hazard(ends, best) - family.cumulative_hazard(starts, best)
    return LawFit(
        name="power",
        law=family.build(shape, scale),
        parameters={"shape": shape, "scale": scale, "lambda": float(np.power(scale, -shape))},
        intervals=intervals,
        method="mle",
        log_likelihood=log_likelihood,
        aicc=aicc(log_likelihood, estimated, runs.units),
        goodness={"ks_distance": _ks_distance(runs.exact, leaving, shape)},
        mean=float(np.exp(-family.log_density(np.array(oldest), best))),
        sd=math.nan,
        b10=math.nan,
        oldest=oldest,
        warnings=tuple(_warnings(failed, expected, machines)),
        points=(times, observed),
        band=band,
        p_value=ChiSquare(FAMILIES["weibull"], runs, best, estimated),
    )


def _ks_distance(failed: Tally, leaving: Tally, shape: float) -> float:
    """The largest gap between the share of all failures that came by an age, and that expected."""
    ages = leaving.times
    running = from_here_on(leaving.counts)
    expected = np.cumsum(running * np.diff((ages / ages[-1]) ** shape, prepend=0))
    shares = failed.counts / failed.counts.sum()
    gaps = shares.cumsum() - expected[np.searchsorted(ages, failed.times)] / expected[-1]
    return float(np.abs(np.r_[gaps, gaps - shares]).max())


def _warnings(failed: Floats, expected: Floats, machines: Floats) -> Iterator[str]:
    """``expected`` is the hazard of each run. Under the process, these are exponential lives."""
    total = failed.sum()
    if total < 5:
        yield "With fewer than 5 failures, the fit and its intervals are rough."
        return
    # The score test for a hazard that also moves with the time since the last failure.
    first, second, third = ((expected**power).sum() / power for power in (1, 2, 3))
    score = (failed * expected).sum() - second * total / first
    if total >= 10 and score**2 > 3.5**2 * (third - second**2 / first) * total / first:
        yield (
            f"The runs between failures are {'more' if score > 0 else 'less'} regular than this "
            "process allows, so repairs may not leave a machine as it was, and the intervals are "
            f"too {'wide' if score > 0 else 'narrow'}."
        )
    machine = np.unique(machines, return_inverse=True)[1]
    counts, means = np.bincount(machine, failed), np.bincount(machine, expected * total / first)
    counts, means = counts[means > 0], means[means > 0]
    if (freedom := counts.size - 1) > 0:
        # Pearson's statistic, with its exact variance since most counts may be small.
        statistic = ((counts - means) ** 2 / means).sum()
        variance = 2 * freedom + (1 / means).sum() - (counts.size**2 + 2 * freedom) / total
        stretch = variance / (2 * freedom)
        if (p_value := special.chdtrc(freedom / stretch, statistic / stretch)) < 0.01:
            yield (
                f"The machines differ by more than chance (chi-square p = {p_value:.2g}): the "
                "process is their average, and its intervals are too narrow."
            )
