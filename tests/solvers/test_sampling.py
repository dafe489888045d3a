"""Each sampler against scipy.stats, quantile by quantile, out to probabilities of 1e-18."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import simcore
from simcore import (
    Empirical,
    Exponential,
    FirstOf,
    Fixed,
    Gamma,
    Lognormal,
    Normal,
    Uniform,
    Weibull,
)
from simcore.model import limits
from simcore.model.laws import read_life
from simcore.solvers.sampling.samplers import Samplers
from tests.solvers.probes import sampled, stream_bits, vector_sampled

_EXPONENTS = np.random.default_rng(1).uniform(4, 63, 4000)
TAIL_BITS = (2.0**_EXPONENTS).astype(np.uint64) | np.uint64(1)
TAILS = TAIL_BITS * 2.0**-64


def assert_quantiles(draw, law, *, rtol=1e-9, atol=1e-300, beyond=0.0):
    kept = beyond < TAILS
    for bits, expected in ((TAIL_BITS, law.ppf), (~TAIL_BITS, law.isf)):
        times = np.maximum(expected(TAILS[kept]), 0)
        np.testing.assert_allclose(draw(bits[kept]), times, rtol, atol)


@pytest.mark.parametrize(
    ("law", "reference"),
    [
        (Exponential(rate=1e-3), stats.expon(scale=1000)),
        (Exponential(mean=7), stats.expon(scale=7)),
        (Weibull(shape=1.4, scale=770), stats.weibull_min(1.4, scale=770)),
        (Weibull(shape=0.05, scale=1), stats.weibull_min(0.05)),
        (Weibull(shape=80, scale=3, location=2), stats.weibull_min(80, 2, 3)),
        (Lognormal(mu=2.5, sigma=0.8), stats.lognorm(0.8, scale=np.exp(2.5))),
        (Lognormal(mu=0, sigma=9), stats.lognorm(9)),
        (Lognormal(mean=np.exp(0.5), sd=np.sqrt(np.e * (np.e - 1))), stats.lognorm(1)),
        (Normal(mean=100, sd=2), stats.norm(100, 2)),
        (Normal(mean=0, sd=2), stats.chi(1, scale=2)),
        (Gamma(shape=0.5, scale=3), stats.gamma(0.5, scale=3)),
        (Gamma(shape=400, scale=1), stats.gamma(400)),
        (Uniform(low=2, high=9), stats.uniform(2, 7)),
        (stats.fisk(3, scale=100), stats.fisk(3, scale=100)),
        (stats.pareto(1.5, loc=4), stats.pareto(1.5, loc=4)),
    ],
)
def test_a_smooth_law_has_scipys_quantiles_in_both_tails(law, reference):
    assert_quantiles(lambda bits: sampled(read_life(law), bits), reference)


@pytest.mark.parametrize(
    ("law", "reference"),
    [
        (Weibull(shape=2, scale=100, location=-20), stats.weibull_min(2, -20, 100)),
        (Normal(mean=10, sd=8), stats.truncnorm(-1.25, np.inf, 10, 8)),
        (Gamma(shape=0.02, scale=1), stats.gamma(0.02)),
        (stats.norm(3, 2), stats.norm(3, 2)),
        (stats.triang(0.3, scale=10), stats.triang(0.3, scale=10)),
        (stats.triang(0.296875), stats.triang(0.296875)),
        (stats.trapezoid(0.2, 0.7), stats.trapezoid(0.2, 0.7)),
    ],
)
def test_a_law_with_a_kink_or_a_cut_has_scipys_quantiles(law, reference):
    # scipy's own upper quantiles of these go through 1 - p, and are noise in the far tail.
    assert_quantiles(
        lambda bits: sampled(read_life(law), bits), reference, rtol=1e-8, atol=1e-9, beyond=1e-8
    )


def test_a_histogram_with_an_empty_class_is_never_drawn_there():
    law = stats.rv_histogram(([3, 0, 7], [0, 1, 5, 6]), density=False)
    times = sampled(read_life(law), stream_bits().ravel())
    assert not np.any((times > 1 + 1e-9) & (times < 5 - 1e-9))
    assert stats.kstest(times, law.cdf).pvalue > 1e-3


class OnlyCdf(stats.rv_continuous):
    def _cdf(self, x):
        return -np.expm1(-(x**2))


class OnlyPdf(stats.rv_continuous):
    def _pdf(self, x):
        return 2 * x * np.exp(-(x**2))


@pytest.mark.parametrize("family", [OnlyCdf, OnlyPdf])
def test_a_users_own_law_needs_only_one_function(family):
    law, reference = read_life(family(a=0)(scale=5)), stats.weibull_min(2, scale=5)
    assert_quantiles(lambda bits: sampled(law, bits), reference, rtol=1e-5, beyond=1e-6)


@settings(max_examples=30)
@given(shape=st.floats(0.1, 50), scale=st.floats(1e-6, 1e9))
def test_both_kernels_draw_any_weibull_law(shape, scale):
    law, reference = Weibull(shape=shape, scale=scale), stats.weibull_min(shape, scale=scale)
    assert_quantiles(lambda bits: sampled(law, bits), reference)
    for bits in TAIL_BITS, ~TAIL_BITS:
        np.testing.assert_allclose(vector_sampled(law, bits), sampled(law, bits), rtol=1e-12)


def test_a_thousand_shapes_share_a_few_tables_and_stay_right():
    samplers = Samplers()
    for shape in np.linspace(1, 3, 1000):
        samplers.sampler(Weibull(shape=shape, scale=1))
        samplers.sampler(Lognormal(mu=0, sigma=shape / 3))
        samplers.sampler(Gamma(shape=shape, scale=1))
        samplers.sampler(Normal(mean=shape, sd=1))
    assert samplers.stored().numbers.array.nbytes < 3e6
    weibull, lognormal = Weibull(shape=3.3, scale=9), Lognormal(mu=0, sigma=1.1)
    assert_quantiles(lambda b: sampled(weibull, b, samplers), stats.weibull_min(3.3, scale=9))
    assert_quantiles(lambda b: sampled(lognormal, b, samplers), stats.lognorm(1.1))
    normal, cut = Normal(mean=10, sd=8), stats.truncnorm(-1.25, np.inf, 10, 8)
    assert_quantiles(lambda b: sampled(normal, b, samplers), cut, rtol=1e-8, atol=1e-9, beyond=1e-8)
    for shape in 0.2, 1.0001, 3.7, 90:
        times = sampled(Gamma(shape=shape, scale=2), stream_bits().ravel(), samplers)
        assert stats.kstest(times, stats.gamma(shape, scale=2).cdf).pvalue > 1e-3


def test_too_many_tables_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "LAW_SHAPES", 3)
    parts = {f"U{k}": {"life": stats.fisk(k)} for k in range(1, 6)}
    system = simcore.System(components=parts, structure=simcore.series(*parts), mission=1)
    with pytest.raises(simcore.ModelError, match="more than 3 different shapes"):
        simcore.simulate(system)


def test_fixed_times_and_a_zero_rate_are_exact():
    assert set(sampled(Fixed(0.1), TAIL_BITS)) == {0.1}
    assert set(sampled(Exponential(rate=0), ~TAIL_BITS)) == {np.inf}


def test_listed_times_are_equally_likely():
    bits = np.append(stream_bits(), ~np.uint64(0))
    times, counts = np.unique(sampled(Empirical([5, 1, 5, 9]), bits), return_counts=True)
    assert list(times) == [1, 5, 9]
    assert stats.chisquare(counts, len(bits) * np.array([0.25, 0.5, 0.25])).pvalue > 1e-3


def test_competing_causes_multiply_their_reliabilities():
    wear = Weibull(shape=4, scale=5000)
    law = FirstOf([Weibull(shape=0.5, scale=1e5), FirstOf([wear, wear]), Exponential(rate=1e-4)])

    def failed(t):
        return -np.expm1(-((t / 1e5) ** 0.5) - 2 * (t / 5000) ** 4 - 1e-4 * t)

    assert stats.kstest(sampled(law, stream_bits().ravel()), failed).pvalue > 1e-3
