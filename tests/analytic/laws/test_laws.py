import math
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import special, stats

import analytic
from analytic import (
    Empirical,
    Exponential,
    FirstOf,
    Fixed,
    Gamma,
    Lognormal,
    Normal,
    OutOfReach,
    Scipy,
    Uniform,
    Weibull,
)

PEERS = [
    (Exponential(mean=50), stats.expon(scale=50)),
    (Weibull(shape=0.7, scale=30), stats.weibull_min(0.7, scale=30)),
    (Weibull(shape=3, scale=30, location=5), stats.weibull_min(3, 5, 30)),
    (Lognormal(mu=3, sigma=0.8), stats.lognorm(0.8, scale=math.exp(3))),
    (Normal(mean=10, sd=20), stats.truncnorm(-0.5, np.inf, 10, 20)),
    (Gamma(shape=2.5, scale=4), stats.gamma(2.5, scale=4)),
    (Uniform(low=2, high=9), stats.uniform(2, 7)),
    (Scipy(stats.lomax(5, scale=100)), stats.lomax(5, scale=100)),
    (FirstOf([Weibull(0.3, 10)] * 8), stats.weibull_min(0.3, scale=10 / 8 ** (1 / 0.3))),
    (FirstOf([Exponential(rate=1e-9), Exponential(rate=3e-9)]), stats.expon(scale=2.5e8)),
]
LAWS = [law for law, _ in PEERS] + [
    Exponential(rate=0),
    Weibull(2, 3, -1),
    Fixed(0),
    Empirical([3, 1, 3]),
    FirstOf([Fixed(4), Gamma(0.5, 9)]),
    Scipy(stats.norm(1, 2)),
]


@pytest.mark.parametrize(("law", "peer"), PEERS)
def test_a_law_agrees_with_scipy(law, peer):
    p = np.array([[1e-4, 0.1, 0.5], [0.7, 0.99, 0.9999]])
    t = peer.ppf(p)
    assert_allclose(law.reliability(t), peer.sf(t), rtol=1e-9)
    assert_allclose(law.unreliability(t), p, rtol=1e-9)
    assert_allclose(law.density(t), peer.pdf(t), rtol=1e-9)
    assert_allclose(law.hazard(t), peer.pdf(t) / peer.sf(t), rtol=1e-9)
    assert_allclose(law.cumulative_hazard(t), -peer.logsf(t), rtol=1e-9)
    assert_allclose([law.quantile(p), law.life_at(1 - p)], [t, t], rtol=1e-9)
    assert_allclose([law.mean(), law.sd()], [peer.mean(), peer.std()], rtol=1e-8)


@pytest.mark.parametrize("law", [law for law, peer in PEERS if peer.support()[0] == 0])
def test_both_tails_keep_their_digits(law):
    assert_allclose(law.unreliability(law.quantile(1e-18)), 1e-18, rtol=1e-9)
    assert_allclose(law.reliability(law.life_at(1e-18)), 1e-18, rtol=1e-9)


@pytest.mark.parametrize("law", LAWS)
@settings(derandomize=True, max_examples=15, deadline=None)
@given(times=st.lists(st.floats(allow_nan=False), max_size=6))
def test_a_law_is_defined_at_every_time(law, times):
    t = np.sort([-1.0, 0.0, math.inf, *times])
    assert_allclose(law.reliability(t) + law.unreliability(t), 1, rtol=1e-12)
    assert np.all(np.diff(law.reliability(t)) <= 1e-15)
    assert np.all(np.array([law.density(t), law.hazard(t), law.cumulative_hazard(t)]) >= 0)


@pytest.mark.parametrize("law", LAWS)
def test_numbers_give_plain_floats_and_laws_are_hashable(law):
    results = [law.reliability(1), law.hazard(1), law.life_at(0.9), law.mean(), law.sd()]
    assert {type(result) for result in results} == {float}
    assert law in {law}


def test_the_worked_exponential_answers():
    assert Exponential(mean=2000).life_at(0.9) == pytest.approx(210.72, abs=5e-3)
    law = Exponential(rate=7e-5)
    assert_allclose(law.reliability([5000, 1000]), [0.704688, 0.932394], atol=5e-7)
    assert law.failure_between(1000, 5000) == pytest.approx(0.227706, abs=5e-7)
    assert law.life_at(0.8) == pytest.approx(3187.77, abs=5e-3)


def test_the_worked_weibull_answers():
    a, b = analytic.weibull_coefficients([0.7, 1.2, 1.4, 1.05])
    assert_allclose(a, [1.265824, 0.940656, 0.911423, 0.980793], atol=5e-7)
    assert_allclose(b[:3], [1.851171, 0.787237, 0.659645], atol=5e-7)
    assert analytic.weibull_mtbf(1.4, 770) == pytest.approx(701.796, abs=5e-4)
    assert analytic.weibull_sd(1.4, 770) == pytest.approx(507.926, abs=5e-4)
    assert analytic.weibull_location(2.5, 3, 4) == 2


def test_b_tends_to_that_of_the_gumbel_law():
    assert_allclose(analytic.weibull_sd(1e9, 1e9), math.pi / math.sqrt(6), rtol=1e-8)


def test_a_negative_location_parts_the_mean_from_the_textbook():
    law, kept = Weibull(shape=1, scale=10, location=-5), math.exp(-0.5)
    assert analytic.weibull_mtbf(1, 10, -5) == 5
    assert_allclose([law.mean(), law.sd()], [10 * kept, 10 * math.sqrt(kept * (2 - kept))])
    assert_allclose(law.atoms(), [[0], [1 - kept]])
    assert law.quantile(0.2) == 0


def test_a_lognormal_law_has_the_mean_and_sd_it_was_given():
    law = Lognormal(mean=40, sd=25)
    assert_allclose([law.mean(), law.sd()], [40, 25])


def test_the_gamma_hazard_holds_where_reliability_underflows():
    law = Gamma(shape=2, scale=1)
    assert_allclose(law.hazard(1e4), 1e4 / (1 + 1e4), rtol=1e-12)
    assert_allclose(law.cumulative_hazard(1e4), 1e4 - math.log(1 + 1e4), rtol=1e-12)


def test_an_empirical_law_steps_at_its_values():
    law = Empirical(range(1, 11))
    assert law.reliability(3) == 0.7
    assert list(law.life_at([1, 0.7, 0.69, 0])) == [1, 3, 4, 10]


def test_competing_causes_share_their_atoms():
    law = FirstOf([Empirical([1, 2, 5]), Fixed(2), Exponential(rate=1)])
    assert_allclose(law.atoms(), [[1, 2], [math.exp(-1) / 3, math.exp(-2) * 2 / 3]])
    assert list(law.breakpoints()) == [0, 1, 2]
    assert_allclose(law.mean(), 1 - math.exp(-1) + (math.exp(-1) - math.exp(-2)) * 2 / 3)


def test_a_scipy_law_counts_negative_draws_as_zero():
    expected = special.ndtr(0.5) + 2 * stats.norm.pdf(0.5)
    assert_allclose(Scipy(stats.norm(1, 2)).mean(), expected)
    assert list(Scipy(stats.triang(0.25, loc=2, scale=8)).breakpoints()) == [2, 4, 10]


def test_a_divergent_mean_is_never_given_as_a_number():
    assert Scipy(stats.fisk(0.8)).mean() == Scipy(stats.invweibull(0.4)).mean() == math.inf
    with pytest.raises(OutOfReach, match="does not converge"):
        Scipy(stats.cauchy()).mean()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Exponential(rate=1, mean=1), "either rate or mean"),
        (lambda: Weibull(shape=0, scale=1), "shape must be finite and above 0, got 0"),
        (lambda: Weibull(shape=[1, 2], scale=1), "shape must be one number"),
        (lambda: Lognormal(mu=1, sd=1), "either mu and sigma"),
        (lambda: Lognormal(mu=1), "sigma is missing"),
        (lambda: Uniform(3, 3), "high must be above low"),
        (lambda: Empirical([]), "one or more times"),
        (lambda: FirstOf([1]), "one or more laws"),
        (lambda: Scipy(stats.poisson(3)), "frozen continuous"),
        (lambda: Fixed(1).life_at(90), "reliability must be between 0 and 1, got 90"),
        (lambda: Fixed(1).reliability("soon"), "t must be a number"),
        (lambda: Fixed(1).reliability(math.nan), "t must be a number"),
        (lambda: Fixed(1).failure_between(2, 1), "end must not come before start"),
        (lambda: analytic.weibull_location(0.1, 0.2, 0.3), "no Weibull law fits"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_public_names_load_no_slow_library():
    slow = {"scipy.stats", "scipy.integrate", "scipy.optimize", "numba", "simcore"}
    code = f"import sys; from analytic import *; print({slow} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
