"""The life that is left at an age, against SciPy's survival functions."""

from dataclasses import dataclass, replace

import numba
import numpy as np
import pytest
from scipy import stats

import simcore
from simcore.compiler.record_types import reader_of
from simcore.compiler.records import Bits, Pinned, Rows
from simcore.model.laws import Scipy
from simcore.solvers.sampling.draws import Laws
from simcore.solvers.sampling.samplers import Samplers
from simcore.solvers.sampling.virtual_age import InverseHazard, life_from_age

LAWS = {
    "weibull": (simcore.Weibull(shape=1.4, scale=770), stats.weibull_min(1.4, scale=770)),
    "early": (simcore.Weibull(shape=0.4, scale=3), stats.weibull_min(0.4, scale=3)),
    "steep": (simcore.Weibull(shape=30, scale=9, location=2), stats.weibull_min(30, 2, 9)),
    "exponential": (simcore.Exponential(rate=0.01), stats.expon(scale=100)),
    "lognormal": (simcore.Lognormal(mu=2, sigma=0.6), stats.lognorm(0.6, scale=np.exp(2))),
    "gamma": (simcore.Gamma(shape=2.5, scale=40), stats.gamma(2.5, scale=40)),
    "normal": (simcore.Normal(mean=50, sd=10), stats.truncnorm(-5, np.inf, 50, 10)),
    "uniform": (simcore.Uniform(low=10, high=30), stats.uniform(10, 20)),
    "scipy": (Scipy(name="fisk", parameters={"c": 3}), stats.fisk(3)),
}


@dataclass
class Aged:
    laws: Laws
    causes: Rows[InverseHazard]
    ages: Rows[float]
    bits: Rows[Bits]
    lives: Rows[float]


aged_at = reader_of(Aged)


@numba.njit
def draw_lives(address):
    aged = aged_at(address)
    for at in range(len(aged.ages)):
        aged.lives[at] = life_from_age(aged.laws, aged.causes, aged.ages[at], aged.bits[at])


def lives_left(samplers, cause, ages, failed):
    bits, lives = Rows((failed * 2.0**64).astype(np.uint64)), Rows.zeros(float, len(ages))
    aged = Pinned(Aged(samplers.stored(), Rows.of(InverseHazard, [cause]), Rows(ages), bits, lives))
    draw_lives(aged.address)
    return lives.array


@pytest.mark.parametrize("share", [1.0, 0.6])
@pytest.mark.parametrize("name", LAWS)
def test_an_aged_life_is_the_quantile_of_the_law_beyond_that_age(name, share):
    (law, peer), samplers, random = LAWS[name], Samplers(), np.random.default_rng(1)
    # Some ages are too small for the ageing tables, and the steep law does not fit them all.
    ages = np.concatenate([peer.ppf(random.random(2000)), peer.median() * 0.5 ** np.arange(40)])
    failed = random.random(len(ages))
    cause = replace(samplers.inverse_hazard(law), hazard_share=share)
    expected = peer.isf(peer.sf(ages) * (1 - failed) ** (1 / share))
    np.testing.assert_allclose(ages + lives_left(samplers, cause, ages, failed), expected, 1e-9)


def test_shapes_beyond_the_room_for_tables_are_drawn_as_well():
    samplers, shapes = Samplers(), np.linspace(1, 3, 40)
    last = [samplers.inverse_hazard(simcore.Weibull(shape=k, scale=1)) for k in shapes][-1]
    life = lives_left(samplers, last, np.array([2.0]), np.array([0.5]))
    np.testing.assert_allclose(life, (8 + np.log(2)) ** (1 / 3) - 2, 1e-12)
