import math

import pytest
from numpy.testing import assert_allclose

import analytic


def test_the_worked_answers():
    assert analytic.availability(20, 0.001, 0.1) == pytest.approx(0.9914124, abs=5e-8)
    assert analytic.inherent_availability(41.2, 5.8) == pytest.approx(0.876596, abs=5e-7)
    assert analytic.intrinsic_availability(387, 7, 6) == 0.9675
    assert analytic.operational_availability(380, 11, 9) == 0.95
    assert_allclose(analytic.maintainability([0, 10 * math.log(2), math.inf], 0.1), [0, 0.5, 1])


def test_availability_at_the_limits():
    values = analytic.availability([[0], [math.inf]], [0, 1, 1], [0, 0, 3])
    assert_allclose(values, [[1, 1, 1], [1, 0, 0.75]])


def test_small_unavailabilities_keep_their_digits():
    assert_allclose(analytic.availability(1e-9, 1e-9, 1, unavailability=True), 1e-18, rtol=1e-9)
    assert_allclose(analytic.inherent_availability(1e18, 1, unavailability=True), 1e-18)


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="t must be at least 0, got -1"):
        analytic.availability([1, -1], 1, 1)
    with pytest.raises(ValueError, match="no length"):
        analytic.operational_availability(0, 0, 0)
