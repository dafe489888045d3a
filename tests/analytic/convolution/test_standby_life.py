from dataclasses import dataclass

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate

from analytic import Empirical, Exponential, Fixed, Gamma, Lognormal, Uniform, Weibull
from analytic.convolution.standby_life import StandbyLife

PROMISE = 1e-4
UNIT = Exponential(rate=1e-3)


@dataclass
class FailedOrPerfect:
    probability: float

    def reliability(self, t):
        return np.full_like(t, 1 - self.probability)

    def unreliability(self, t):
        return np.full_like(t, self.probability)

    def density(self, t):
        return np.zeros_like(t)

    def atoms(self):
        return np.zeros(1), np.array([self.probability])

    def breakpoints(self):
        return np.zeros(1)


def mean_of(life):
    logs = np.linspace(-20, 60, 20001)
    return integrate.trapezoid(life.reliability(np.exp(logs)) * np.exp(logs), logs)


@pytest.mark.parametrize("shapes", [[1, 1, 1, 1], [0.2, 0.5], [0.4, 3, 7.5], [900, 400]])
def test_cold_gamma_lives_add_their_shapes(shapes):
    group = StandbyLife([Gamma(shape=shape, scale=1e5) for shape in shapes])
    total = Gamma(shape=sum(shapes), scale=1e5)
    shares = np.geomspace(1e-18, 0.5, 40)
    t = np.append(total.quantile(shares), total.life_at(shares))
    assert_allclose(group.reliability(t), total.reliability(t), rtol=PROMISE)
    assert_allclose(group.unreliability(t), total.unreliability(t), rtol=PROMISE)
    assert_allclose(group.density(t), total.density(t), rtol=PROMISE)
    assert (group.unreliability(0), group.reliability(np.inf)) == (0, 0)


@pytest.mark.parametrize(("dormancy", "known"), [(0, 0.8211857), (0.5, 0.7056686), (1, 0.6004236)])
def test_a_weibull_pair(dormancy, known):
    group = StandbyLife([Weibull(shape=1.5, scale=1000)] * 2, dormancy=dormancy)
    assert group.reliability(1000) == pytest.approx(known, abs=2e-7)


@pytest.mark.parametrize(
    ("units", "options", "mean"),
    [
        ([UNIT] * 2, {"switch_success": 0.9}, 1900),
        ([UNIT] * 2, {"switch_success": 0}, 1000),
        ([UNIT] * 2, {"switch": Exponential(rate=2e-4)}, 1000 + 1000 / 1.2),
        ([UNIT] * 3, {"switch": Exponential(rate=2e-4)}, 1000 + 1000 / 1.2 + 1000 / 1.2**2),
        ([UNIT] * 4, {"switch": FailedOrPerfect(0.1)}, 1000 + 0.9 * 3000),
        ([UNIT] * 4, {"dormancy": 0.25}, sum(1000 / (1 + n / 4) for n in range(4))),
        ([Lognormal(mu=0, sigma=3)] * 2, {}, 2 * np.exp(4.5)),
        ([Fixed(30), Uniform(low=5, high=15), Empirical([1, 3]), UNIT], {}, 1042),
    ],
)
def test_the_mean_life_can_be_integrated(units, options, mean):
    assert mean_of(StandbyLife(units, **options)) == pytest.approx(mean, rel=1e-5)


def test_a_warm_spare_keeps_its_age():
    group = StandbyLife([Fixed(100)] * 2, dormancy=0.5)
    assert_allclose(group.atoms(), [[150], [1]])
    assert_allclose(group.reliability([149.999, 150]), [1, 0])


def test_a_group_can_be_a_unit():
    group = StandbyLife([StandbyLife([UNIT] * 2)] * 2)
    t = np.geomspace(0.1, 30000, 30)
    assert_allclose(
        group.unreliability(t), Gamma(shape=4, scale=1e3).unreliability(t), rtol=PROMISE
    )


def test_units_that_may_never_fail():
    group = StandbyLife([FailedOrPerfect(1e-6), UNIT, FailedOrPerfect(1e-7)])
    t = np.array([0, 10, 5000, np.inf])
    assert_allclose(group.unreliability(t), -1e-13 * np.expm1(-t / 1000), rtol=PROMISE)


@pytest.mark.parametrize("dormancy", [0, 0.3, 1])
def test_unequal_units_agree_with_sampled_histories(dormancy):
    units = [Weibull(shape=0.6, scale=50), Empirical([20, 90, 200]), Uniform(low=10, high=300)]
    switch = Weibull(shape=2, scale=400)
    group = StandbyLife(units, dormancy=dormancy, switch_success=0.9, switch=switch)
    rng, histories = np.random.default_rng(1), 400_000
    switch_life, end, *spares = (law.quantile(rng.random(histories)) for law in [switch, *units])
    going = np.ones(histories, dtype=bool)
    for life in spares:
        ready = life > dormancy * end
        going &= ~ready | ((rng.random(histories) < 0.9) & (switch_life > end))
        end = np.where(going & ready, life + (1 - dormancy) * end, end)
    t = np.array([30, 90, 150, 250, 290])
    exact = group.reliability(t)
    errors = np.sqrt(exact * (1 - exact) / histories)
    assert np.all(np.abs((end > t[:, None]).mean(axis=1) - exact) < 4 * errors)


def test_a_dormancy_above_one_is_rejected():
    with pytest.raises(ValueError, match="between 0 and 1"):
        StandbyLife([UNIT], dormancy=2)
