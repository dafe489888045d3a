import numpy as np
import pytest
from scipy import optimize, stats

from analytic.fitting import fit_power_law, trend


def test_the_lewis_robinson_statistic_worked_by_hand():
    laplace, variation = (20 / 30 - 0.5) * 6, np.sqrt(5 / 3) / 2.5
    assert trend([4, 3, 2, 1]).statistic == pytest.approx(laplace / variation)
    assert trend([0.1] * 7).p_value == 1


@pytest.mark.parametrize("ends_on_failure", [True, False])
@pytest.mark.parametrize("shape", [0.6, 1, 20])
def test_renewals_seldom_show_a_trend(shape, ends_on_failure):
    rng, runs = np.random.default_rng(1), 1000
    lives = rng.weibull(shape, (runs, 30))
    lives[:, -1] *= 1 if ends_on_failure else rng.random(runs)
    alarms = np.mean([trend(x, ends_on_failure=ends_on_failure).p_value < 0.05 for x in lives])
    assert alarms == pytest.approx(0.05, abs=4 * np.sqrt(0.05 * 0.95 / runs))


def fleet(rng, windows, scales=None):
    """The runs of machines of shape 2, each watched over its window of ages."""
    runs = []
    for machine, (start, end) in enumerate(windows):
        size = rng.poisson((end**2 - start**2) / (scales[machine] if scales else 1) ** 2)
        ages = np.r_[start, np.sqrt(np.sort(rng.uniform(start**2, end**2, size))), end]
        runs.append([ages[1:], np.r_[ages[1:-1], np.inf], ages[:-1], np.full(size + 1, machine)])
    return dict(zip(("low", "high", "entry", "machine"), np.hstack(runs), strict=True))


def test_one_machine_has_crows_estimates():
    runs = fleet(np.random.default_rng(2), [(0, 6)])
    ages, fit = runs["low"][:-1], fit_power_law(**runs)
    shape = ages.size / np.log(6 / ages).sum()
    assert fit.parameters["shape"] == pytest.approx(shape)
    assert fit.parameters["lambda"] == pytest.approx(ages.size / 6**shape)
    assert fit.mean == pytest.approx(6 / (ages.size * shape))
    test = stats.kstest((ages / 6) ** shape, "uniform")
    assert fit.goodness["ks_distance"] == pytest.approx(test.statistic)
    assert fit_power_law(**runs, fixed={"shape": 1}).mean == pytest.approx(6 / ages.size)


def test_a_fleet_maximises_the_likelihood_of_the_process():
    windows = np.array([(0, 3), (0, 5), (2, 4), (0, 0.1)])
    runs = fleet(np.random.default_rng(3), windows)
    ages, fit = runs["low"][np.isfinite(runs["high"])], fit_power_law(**runs)

    def depth(shape, rate):
        expected = rate * np.diff(windows**shape).sum()
        return expected - np.log(rate * shape * ages ** (shape - 1)).sum()

    best = optimize.minimize(lambda x: depth(*x), [2, 1], method="Nelder-Mead")
    assert [fit.parameters[key] for key in ("shape", "lambda")] == pytest.approx(best.x, rel=1e-3)
    for rate in fit.intervals["lambda"]:
        least = optimize.minimize_scalar(depth, bounds=(0.5, 5), args=(rate,)).fun
        assert 2 * (least - best.fun) == pytest.approx(stats.chi2(1).ppf(0.95), rel=0.02)
    ages = np.sort(ages)[:, None]
    watched = ((windows[:, 0] < ages) & (ages <= windows[:, 1])).sum(axis=1)
    assert fit.points[1] == pytest.approx(np.cumsum(1 / watched))


def test_the_intervals_cover_and_the_checks_keep_their_level():
    rng, runs, hits, warned = np.random.default_rng(4), 60, [], 0
    for _ in range(runs):
        fit = fit_power_law(**fleet(rng, [(0, 3), (0, 5), (2, 6)]), confidence=0.8)
        covered = [a < x < b for (a, b), x in zip(fit.intervals.values(), (2, 1, 1), strict=True)]
        hits.append([*covered, fit.p_value() > 0.2])
        warned += bool(fit.warnings)
    assert np.mean(hits, axis=0) == pytest.approx(0.8, abs=3 * np.sqrt(0.16 / runs))
    assert warned <= 3


def test_unlike_machines_and_regular_runs_are_warned_of():
    runs = fleet(np.random.default_rng(5), [(0, 5)] * 3, scales=[1, 1, 3])
    assert "machines differ" in fit_power_law(**runs).warnings[-1]
    ages = np.arange(21.0)
    assert "more regular" in fit_power_law(ages[1:], ages[1:], entry=ages[:-1]).warnings[0]


@pytest.mark.parametrize(
    ("low", "high", "entry", "cause"),
    [
        ([5], [5], [0], "2 different ages"),
        ([0, 5], [0, 5], [0, 0], "age 0"),
        ([2, 5], [3, 5], [0, 3], "not an interval"),
        ([10.1, 10.2, 99], [10.1, 10.2, np.inf], [10, 10.1, 10.2], "settle no"),
    ],
)
def test_hopeless_histories_get_a_plain_message(low, high, entry, cause):
    with pytest.raises(ValueError, match=cause):
        fit_power_law(low, high, entry=entry)
