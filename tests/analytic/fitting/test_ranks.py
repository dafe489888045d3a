import numpy as np
import pytest
from scipy import stats

from analytic import fit_law


@pytest.mark.parametrize(
    ("size", "ranks", "shift", "divisor"),
    [
        (19, None, 0.3, 19.4),
        (20, None, 0, 21),
        (50, None, 0, 51),
        (51, None, 0, 51),
        (51, "median", 0.3, 51.4),
        (6, "raw", 0, 6),
    ],
)
def test_the_ranks_follow_the_size_of_the_sample(size, ranks, shift, divisor):
    times = np.sort(np.random.default_rng(1).weibull(2, size))
    shares = (np.arange(1, size + 1) - shift) / divisor
    kept = shares < 1
    slope, _ = np.polyfit(np.log(times[kept]), np.log(-np.log1p(-shares[kept])), 1)
    fit = fit_law(times, times, method="rank", ranks=ranks)
    assert fit.points[1] == pytest.approx(shares[kept])
    assert fit.parameters["shape"] == pytest.approx(slope)


@pytest.mark.parametrize("regress", ["y", "x"])
def test_suspensions_adjust_the_ranks(regress):
    times = np.array([10.0, 30, 45, 49, 82, 90, 96, 100])
    failed = np.array([0, 1, 0, 1, 1, 1, 1, 0], dtype=bool)
    # By hand: each rank adds (9 - the rank before) / (1 + the units still running).
    shares = (np.array([1.125, 2.4375, 3.75, 5.0625, 6.375]) - 0.3) / 8.4
    x, y = np.log(times[failed]), np.log(-np.log1p(-shares))
    shape = np.polyfit(x, y, 1)[0] if regress == "y" else 1 / np.polyfit(y, x, 1)[0]
    fit = fit_law(times, np.where(failed, times, np.inf), method="rank", regress=regress)
    scale = np.exp(x.mean() - y.mean() / shape)
    assert fit.parameters == pytest.approx({"shape": shape, "scale": scale})


@pytest.mark.parametrize("location", [-5, 400])
def test_three_points_recover_the_location_of_points_on_a_weibull_curve(location):
    times = stats.weibull_min(2, location, 100).ppf(np.arange(1, 41) / 41)
    found = fit_law(times, times, law="weibull3", method="rank").parameters
    assert found["location"] == pytest.approx(location, abs=0.1)
    assert (found["shape"], found["scale"]) == pytest.approx((2, 100), rel=3e-3)
