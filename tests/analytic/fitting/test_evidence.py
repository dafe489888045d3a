import numpy as np
import pytest
from scipy import optimize, stats

from analytic import fit_law
from analytic.fitting import LAWS, rank_laws

TIMES = 100 * np.random.default_rng(0).weibull(2.5, 30)


@pytest.mark.parametrize("law", LAWS)
def test_the_band_rises_and_holds_the_law_as_simulated(law):
    fit, ages = fit_law(TIMES, TIMES, law=law), np.geomspace(1e-3, 1e3, 300)
    (low, high), failed = fit.band(ages), fit.law.unreliability(ages)
    assert min(np.diff(low).min(), np.diff(high).min()) >= 0
    assert np.all((low <= failed + 1e-12) & (failed <= high + 1e-12))


@pytest.mark.parametrize("age", [20, 90, 180])
def test_the_band_ends_where_the_profile_likelihood_says(age):
    fit = fit_law(TIMES, TIMES)

    def depth(shape, hazard):
        return stats.weibull_min.nnlf((shape, 0, age / hazard ** (1 / shape)), TIMES)

    for bound in np.ravel(fit.band(age)):
        least = optimize.minimize_scalar(depth, bounds=(1, 9), args=(-np.log1p(-bound),)).fun
        assert 2 * (least + fit.log_likelihood) == pytest.approx(stats.chi2(1).ppf(0.95), rel=0.02)


@pytest.mark.parametrize(
    ("law", "fixed", "share"),
    [
        ("normal", {"mean": 50, "sd": 50}, "15.9%"),
        ("weibull", {"shape": 2, "scale": 100, "location": -50}, "22.1%"),
    ],
)
def test_weight_below_zero_is_warned_of(law, fixed, share):
    fit = fit_law(TIMES, TIMES, law=law, fixed=fixed)
    assert f"{share} of its weight below zero" in fit.warnings[0]
    assert not fit_law(TIMES, TIMES).warnings


def test_b10_of_a_conditioned_normal_law_lies_on_its_band():
    fit = fit_law(TIMES, TIMES, law="normal", fixed={"mean": 50, "sd": 50})
    assert fit.b10 == pytest.approx(stats.truncnorm(-1, np.inf, 50, 50).ppf(0.1))
    assert np.ravel(fit.band(fit.b10)) == pytest.approx(0.1)


def test_the_p_value_of_a_given_law_is_kolmogorovs():
    exact = stats.kstest(TIMES, stats.weibull_min(2.5, scale=125).cdf)
    fit = fit_law(TIMES, TIMES, fixed={"shape": 2.5, "scale": 125})
    assert fit.goodness["ks_distance"] == pytest.approx(exact.statistic)
    error = max(exact.pvalue / np.sqrt(20), np.sqrt(exact.pvalue / 199))
    assert fit.p_value() == pytest.approx(exact.pvalue, abs=3 * error)


def test_a_wrong_law_is_rejected_and_rounded_times_are_not():
    lives = np.ceil(stats.weibull_min(3, scale=12).ppf((np.arange(300) + 0.5) / 300) - 0.5)
    lives = np.minimum(lives, 15.5), np.where(lives > 15.5, np.inf, lives)
    assert fit_law(*lives, law="exponential").p_value() < 0.01
    assert fit_law(*lives).p_value() > 0.5


@pytest.mark.parametrize(
    ("law", "method"),
    [(law, "mle") for law in LAWS] + [(law, "rank") for law in LAWS if law != "gamma"],
)
def test_fixing_a_parameter_at_its_estimate_changes_nothing(law, method):
    free = fit_law(TIMES, TIMES, law=law, method=method).parameters
    for name, value in free.items():
        fit = fit_law(TIMES, TIMES, law=law, method=method, fixed={name: value})
        assert fit.parameters == pytest.approx(free, rel=1e-4)
        assert name not in fit.intervals


def test_a_fixed_location_ranks_weibull_once():
    assert len(rank_laws(TIMES, TIMES, fixed={"location": 1})) == 1


@pytest.mark.parametrize(
    ("law", "fixed"),
    [("weibull", {"scale": 5}), ("normal", {"mean": 5}), ("lognormal", {"mu": np.log(5)})],
)
def test_a_law_of_no_width_is_refused(law, fixed):
    with pytest.raises(ValueError, match="settle no"):
        fit_law([5, 5], [5, 5], law=law, fixed=fixed)


def test_a_mean_far_beyond_the_data_is_warned_of():
    fit = fit_law([100, 230, 410, 480, 500], [100, 230, 410, 480, np.inf], [1, 1, 1, 1, 1996])
    assert "far beyond the longest time observed, 500" in fit.warnings[-1]
