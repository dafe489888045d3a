import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from analytic.indicators.survival import kaplan_meier, life_table

INF = np.inf


def estimate(low, high, entry=None):
    low, high = np.array(low, float), np.array(high, float)
    entry = None if entry is None else np.array(entry, float)
    return kaplan_meier(low, high, np.ones(low.size), 0.9, entry)


def reliability_at(ages, times, rows):
    return np.r_[1, rows[0]][np.searchsorted(times, ages, "right")]


def test_a_unit_is_at_risk_only_after_its_entry():
    # At 3: the first three. At 5: the second to fourth, not the one that enters then. At 8: two.
    times, rows = estimate([3, 5, 6, 8, 9], [3, 5, INF, 8, INF], [0, 1, 2, 4, 5])
    assert list(times) == [3, 5, 8]
    assert rows[0] == pytest.approx([2 / 3, 4 / 9, 2 / 9])
    assert rows[1, 1] == pytest.approx(4 / 9 * np.sqrt(1 / 6 + 1 / 6))


def test_a_life_cannot_end_before_its_entry():
    with pytest.raises(ValueError, match="before its entry at age 4"):
        estimate([3], [3], [4])


def test_one_inspection_for_each_unit_gives_the_isotonic_regression():
    rng = np.random.default_rng(1)
    checks = np.sort(rng.uniform(0, 2, 400))
    failed = rng.weibull(2, 400) < checks
    times, rows = estimate(np.where(failed, 0, checks), np.where(failed, checks, INF))
    expected = 1 - optimize.isotonic_regression(failed.astype(float)).x
    assert reliability_at(checks, times, rows) == pytest.approx(expected, abs=1e-5)
    assert np.isnan(rows[1:]).all()


LIFE = st.tuples(st.integers(0, 4), st.integers(0, 4), st.sampled_from([0, 1, 2, 4, INF]))


@settings(max_examples=30)
@given(st.lists(LIFE, min_size=1, max_size=12))
def test_no_other_law_is_likelier(lives):
    # One unit is seen through every age, so that each conditional probability is defined.
    entry, run, width = np.array([*lives, (0, 13, INF)], float).T
    low = entry + run + (width == 0)
    high = low + width
    times, rows = estimate(low, high, entry)

    def log_likelihood(reliability):
        at = np.r_[reliability, 0]
        before, after = (low - (width == 0)).astype(int), np.minimum(high, 14).astype(int)
        return np.log((at[before] - at[after]) / at[entry.astype(int)]).sum()

    best = optimize.minimize(
        lambda jumps: -log_likelihood(np.exp(-np.r_[0, jumps.cumsum()])),
        np.full(13, 0.1),
        bounds=[(1e-9, 3)] * 13,
    )
    assert log_likelihood(reliability_at(np.arange(14), times, rows)) > -best.fun - 1e-6


@pytest.mark.parametrize("size", [4000, 60_000])
def test_overlapping_intervals_with_late_entry_find_the_law(size):
    rng, law = np.random.default_rng(2), stats.weibull_min(2)
    entry = rng.uniform(-0.5, 1, size).clip(0)
    lives, period = law.isf(law.sf(entry) * rng.random(size)), rng.uniform(0.05, 0.4, size)
    low = entry + (lives - entry) // period * period
    high = np.where(low > 1.5, INF, low + period)
    ages = np.linspace(0.2, 1.4, 7)
    found = reliability_at(ages, *estimate(low, high, entry))
    assert found == pytest.approx(law.sf(ages), abs=0.6 * size ** (-1 / 3))


def test_the_life_table_follows_late_entry():
    low, high = np.array([3.0, 5, 6, 8, 12]), np.array([3, 5, INF, 8, INF])
    table = life_table(low, high, np.ones(5), np.array([0.0, 5, 10, 14]), np.array([0, 1, 2, 4, 5]))
    assert table.failures == pytest.approx([2, 1, 0])
    assert table.reliability == pytest.approx([4 / 9, 2 / 9, 2 / 9])
    assert table.at_risk[2] == pytest.approx(0.5)


def test_the_life_table_shares_out_an_interval_that_spans_classes():
    low, high, count = np.array([[0, 1, 0, 2], [1, 2, 2, INF], [1, 3, 4, 2]])
    table = life_table(low, high, count, np.array([0.0, 1, 2]))
    assert table.failures == pytest.approx([2, 6], rel=1e-5)
    assert table.reliability == pytest.approx([0.8, 0.2], rel=1e-5)
