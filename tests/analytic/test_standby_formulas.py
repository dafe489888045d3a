import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

from analytic import standby, standby_mttf

T = np.array([0, 1e-3, 10, 1000, 50_000])


def test_cold_spares_follow_the_poisson_sum():
    expected = np.exp(-1e-3 * T) * sum((0.9e-3 * T) ** k / math.factorial(k) for k in range(4))
    assert_allclose(standby(T, 1e-3, count=4, switch_success=0.9), expected, rtol=1e-12)
    assert_allclose(standby_mttf(1e-3, count=4, switch_success=0.9), 1000 + 900 + 810 + 729)


def test_a_small_unreliability_keeps_its_digits():
    failed = standby(T, 1e-3, count=5, unreliability=True)
    assert_allclose(failed, special.gammainc(5, 1e-3 * T), rtol=1e-12)


def test_hot_spares_are_a_parallel_group():
    failed = standby(T, 1e-3, count=3, dormancy=1, unreliability=True)
    assert_allclose(failed, (-np.expm1(-1e-3 * T)) ** 3, rtol=1e-12)


@pytest.mark.parametrize("first", [2e-3, 1e7])
def test_an_unequal_pair_with_a_switch_that_wears(first):
    options = {"spare_rate": 1e-3, "dormancy": 0.2, "switch_success": 0.95, "switch_rate": 1e-4}
    waiting = first + 0.2e-3 + 1e-4
    relay = 0.95 * first / (waiting - 1e-3) * (np.exp(-1e-3 * T) - np.exp(-waiting * T))
    assert_allclose(standby(T, first, **options), np.exp(-first * T) + relay, rtol=1e-12)
    assert_allclose(standby_mttf(first, **options), 1 / first + 950 * first / waiting)


def test_rates_broadcast_and_a_rate_of_zero_never_fails():
    assert_allclose(standby([[1], [2]], [0, 1]), [[1, 2 / math.e], [1, 3 / math.e**2]])
    assert list(standby_mttf([0, 1])) == [math.inf, 2]


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="switch_success must be between 0 and 1"):
        standby(1, 1, switch_success=98)
    with pytest.raises(ValueError, match="count must be at most 20"):
        standby(1, 1, count=10**6)
