"""SciPy's newer distribution objects as laws."""

import math

import numpy as np
import pytest
from scipy import stats

import simcore
from tests.support import assert_agrees, system_of, value_of

WEIBULL, GAMMA = map(stats.make_distribution, (stats.weibull_min, stats.gamma))
MIXTURE = stats.Mixture([WEIBULL(c=0.5) * 10, WEIBULL(c=2) * 100], weights=[0.2, 0.8])


def phi(z):
    return math.erfc(-z / math.sqrt(2)) / 2


# Each with its reliability at 60 and its mean.
NAMED = {
    "norm": (stats.Normal(mu=50, sigma=5), phi(-2), 50),
    "uniform": (stats.Uniform(a=1, b=5) * 20, 0.5, 60),
    "weibull_min": (50 * WEIBULL(c=0.5) + 10, math.exp(-1), 110),
    "lognorm": (stats.exp(stats.Normal() + math.log(60)), 0.5, 60 * math.exp(0.5)),
    "truncnorm": (
        stats.truncate(stats.Normal() * 60, lb=0),
        2 * phi(-1),
        60 * (2 / math.pi) ** 0.5,
    ),
    "truncweibull_min": (stats.truncate(WEIBULL(c=1) * 40, lb=20), math.exp(-1), 60),
}
UNNAMED = {
    "mixture": (MIXTURE, 0.2 * math.exp(-(6**0.5)) + 0.8 * math.exp(-0.36), 4 + 40 * math.pi**0.5),
    "gap": (stats.Mixture([stats.Uniform(a=10, b=20), stats.Uniform(a=50, b=90)]), 0.375, 42.5),
    "truncated": (stats.truncate(GAMMA(a=2), lb=1) * 30, 1.5 / math.e, 75),
    "mirrored": (100 - stats.Uniform(a=0, b=50), 0.8, 75),
    "reciprocal": (60 / GAMMA(a=4), 1 - 8 / 3 / math.e, 20),
}


def unit(life, **keys):
    return system_of(mission=60, components={"A": {"life": life, **keys}}, structure="A")


@pytest.mark.parametrize("name", NAMED | UNNAMED)
def test_it_is_simulated_and_solved(name):
    life, reliability, mean = (NAMED | UNNAMED)[name]
    exact = simcore.exact(unit(life), times=2)
    np.testing.assert_allclose(value_of(exact.reliability)[-1], reliability, 1e-9)
    np.testing.assert_allclose(value_of(exact.mttf), mean, 1e-6)
    result = simcore.simulate(unit(life), histories=40_000, seed=1, times=2)
    assert_agrees(result.reliability[-1], reliability, max_se=0.003)
    assert_agrees(result.mttf, mean, max_se=0.015 * mean)


def test_it_serves_as_a_repair():
    repair, _, mean = UNNAMED["truncated"]
    exact = simcore.exact(unit(simcore.Exponential(mean=300), repair=repair), times=2)
    np.testing.assert_allclose(value_of(exact.long_run_availability), 300 / (300 + mean), 1e-6)


@pytest.mark.parametrize("name", NAMED)
def test_one_that_has_a_name_is_saved_under_it(name, tmp_path):
    system = unit(NAMED[name][0])
    simcore.save(system, path := tmp_path / "m.yaml")
    assert f"name: {name}," in path.read_text()
    assert simcore.load(path) == system


def test_a_mixture_is_refused_by_a_file(tmp_path):
    with pytest.raises(simcore.ModelError, match=r"A\.life: Mixture.* simulated but not saved"):
        simcore.save(unit(MIXTURE), tmp_path / "m.yaml")


def test_components_that_share_one_are_alike():
    assert simcore.Component(life=MIXTURE) == simcore.Component(life=MIXTURE)


def test_a_subclass_is_not_taken_for_the_law_whose_name_it_bears():
    class Normal(stats.Normal):
        def cdf(self, x):
            return super().cdf(x - 1)

    assert not simcore.Component(life=Normal(mu=50, sigma=5)).life.can_be_saved


@pytest.mark.parametrize(
    ("life", "cause"),
    [
        (stats.Normal(mu=[1, 2]), "arrays as parameters"),
        (stats.Normal(sigma=-1), "a parameter is out of its range"),
        (WEIBULL, "Call it with its parameters"),
        (-WEIBULL(c=2), "no positive values"),
    ],
    ids=range(4),
)
def test_what_is_not_one_law_of_a_time_is_refused(life, cause):
    with pytest.raises(simcore.ModelError, match=f"life.*{cause}"):
        simcore.Component(life=life)


@pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="needs SciPy 1.16")
def test_a_discrete_one_is_refused():
    with pytest.raises(simcore.ModelError, match="is discrete"):
        simcore.Component(life=stats.Binomial(n=3, p=0.5))


def test_a_life_that_is_over_long_before_the_mission_has_its_exact_mean():
    component = simcore.Component(life=stats.Normal(mu=900, sigma=100))
    system = simcore.System(components={"A": component}, structure="A", mission=3000)
    assert simcore.exact(system).mttf.sel(stat="value") == pytest.approx(900, rel=1e-6)
