import math

import numpy as np
import pytest

from analytic import OutOfReach
from analytic.quadrature import gauss_panels, gauss_sums, graded_marks, integrate, mean_life

SMOOTH = np.empty(0)


def test_each_row_has_its_own_relative_accuracy():
    def rows_at(t):
        return np.array([t**-0.7, 1e-20 * np.exp(-1e5 * t), t > 1 / 3])

    found = integrate(rows_at, graded_marks(1.0, SMOOTH), 1e-8)
    np.testing.assert_allclose(found, [1 / 0.3, 1e-25, 2 / 3], rtol=1e-7)


def test_an_integral_that_diverges_is_refused():
    with pytest.raises(OutOfReach):
        integrate(lambda t: 1 / t[None], graded_marks(1.0, SMOOTH), 1e-8)


@pytest.mark.parametrize("scale", [1e-12, 1, 1e15])
def test_a_mean_life_is_found_however_far_off_the_guess(scale):
    found = mean_life(lambda t: np.exp(-((t / scale) ** 0.5)), SMOOTH, 1.0, 1e-8)
    assert found == pytest.approx(scale * math.gamma(3), rel=1e-7, abs=0)


@pytest.mark.parametrize("points", [3, 7, 10])
def test_gauss_panels_are_exact_up_to_twice_their_points_less_one(points):
    edges, powers = np.array([0, 0.5, 2, 3]), np.arange(2 * points)[:, None]
    found = gauss_panels(lambda t: t**powers, edges[:-1], edges[1:], points)
    np.testing.assert_allclose(found, np.diff(edges ** (powers + 1)) / (powers + 1), rtol=1e-13)


def test_a_gauss_sum_is_exact_for_polynomials_and_for_short_panels():
    starts, ends = np.array([0.0, 2.5, 3.0, 5.2]), np.array([1000.0, 30.0, 6.0, 5.9])
    sums = [sum(n**13 for n in whole) for whole in (range(1000), range(3, 30), range(3, 6), ())]
    np.testing.assert_allclose(gauss_sums(lambda n: n**13, starts, ends), np.array(sums, float))
    assert gauss_sums(lambda n: n % 2, starts[2:3], ends[2:3]) == pytest.approx([2])
