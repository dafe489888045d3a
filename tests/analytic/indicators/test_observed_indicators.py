import numpy as np
import pytest
from scipy import stats

from analytic.indicators import rates, survival


def test_kaplan_meier_agrees_with_scipy():
    random = np.random.default_rng(1)
    times, suspended = random.integers(1, 30, 80).astype(float), random.random(80) < 0.4
    times[0], suspended[0] = 40, True
    ages, rows = survival.kaplan_meier(times, np.where(suspended, np.inf, times), np.ones(80), 0.9)
    peer = stats.ecdf(stats.CensoredData.right_censored(times, suspended)).sf
    with np.errstate(all="ignore"):
        interval = peer.confidence_interval(0.9, method="log-log")
    for ours, theirs in zip(rows[[0, 2, 3]], (peer, interval.low, interval.high), strict=True):
        assert ours == pytest.approx(theirs.evaluate(ages))


def test_a_suspension_is_at_risk_for_the_part_that_it_ran():
    low, high = np.array([10.0, 5, 15, 20]), np.array([10, np.inf, 15, np.inf])
    table = survival.life_table(low, high, np.ones(4), np.array([0.0, 10, 20]))
    assert table.at_risk == pytest.approx([3.5, 2])
    assert table.reliability == pytest.approx([5 / 7, 5 / 14])


@pytest.mark.parametrize(("rule", "classes"), [("sqrt", 10), ("sturges", 8), (3, 3)])
def test_number_of_classes(rule, classes):
    assert len(survival.even_classes(1, 98, rule)) == classes + 1


def test_failure_terminated_bounds():
    mean = rates.mean_time(412, 10, 0.9, ends_on_event=True)
    assert (mean.low, mean.high) == pytest.approx(824 / stats.chi2.ppf([0.95, 0.05], 20))


def test_the_interval_of_availability_covers():
    random = np.random.default_rng(1)
    means = zip(random.gamma(8, 9 / 8, 4000), random.gamma(3, 1 / 3, 4000), strict=True)
    found = [rates.availability(up, down, 8, 3, 0.9, ends_on_event=True) for up, down in means]
    covered = np.mean([each.low < 0.9 < each.high for each in found])
    assert covered == pytest.approx(0.9, abs=4 * np.sqrt(0.09 / 4000))
