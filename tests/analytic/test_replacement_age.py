import math

import numpy as np
import pytest
from scipy.integrate import quad

from analytic import Exponential, FirstOf, Fixed, Gamma, Lognormal, Uniform, Weibull
from analytic.replacement import best_replacement, cost_rate


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
@pytest.mark.parametrize(
    ("shape", "scale", "ratio", "age", "rate", "share"),
    [(1.4, 770, 2.8, 821.460, 0.00522437, 0.96485), (2.5, 1000, 4, 493.047, 0.00346204, 0.61435)],
)
def test_worked_answers(shape, scale, ratio, age, rate, share, unit):
    law = Weibull(shape=shape, scale=scale * unit)
    best = best_replacement(law, planned_cost=1, failure_cost=1 + ratio)
    assert (best.age / unit, best.cost_rate * unit) == pytest.approx((age, rate), rel=2e-6)
    assert 1 - best.saving == pytest.approx(share, abs=5e-6)


@pytest.mark.parametrize(
    ("law", "failure_cost"),
    [
        (Weibull(shape=0.3, scale=9), 1000),
        (Weibull(shape=1, scale=9), 1000),
        (Exponential(rate=1), 1e6),
        (Weibull(shape=3, scale=9), 1),
        (Weibull(shape=3, scale=9), 0.5),
        (Gamma(shape=2, scale=1), 1.9),  # its hazard stays under what would pay
    ],
)
def test_run_to_failure(law, failure_cost):
    best = best_replacement(law, planned_cost=1, failure_cost=failure_cost)
    assert (best.age, best.saving) == (math.inf, 0)
    assert best.cost_rate == pytest.approx(failure_cost / law.mean())


@pytest.mark.parametrize(
    ("law", "age"),
    [
        (Fixed(100), 100),
        (Weibull(shape=0.8, scale=50, location=100), 100),
        (Uniform(low=0, high=1), 0.5),  # the root of 2 t² + t - 1
    ],
)
def test_corners_and_bounds(law, age):
    assert best_replacement(law, planned_cost=1, failure_cost=5).age == pytest.approx(age)


@pytest.mark.parametrize(
    "law",
    [
        FirstOf([Weibull(shape=0.5, scale=5000), Weibull(shape=5, scale=1000)]),
        Lognormal(mean=1000, sd=500),
    ],
)
def test_no_age_beats_the_best(law):
    def by_quadrature(age):
        return (1 + 9 * law.unreliability(age)) / quad(law.reliability, 0, age, epsrel=1e-7)[0]

    costs = {"planned_cost": 1, "failure_cost": 10}
    best = best_replacement(law, **costs)
    assert best.cost_rate == pytest.approx(by_quadrature(best.age))
    assert best.cost_rate <= cost_rate(law, np.geomspace(1, 1e5, 999), **costs).min()
