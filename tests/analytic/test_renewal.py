import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

from analytic import Empirical, Exponential, Fixed, Gamma, Lognormal, Weibull
from analytic.effort import OutOfReach, time_limit
from analytic.renewal import alternating

REPAIR = Lognormal(mu=2.5, sigma=0.8)
PROMISE = 1e-4


def gamma(shape, scale=1.0):
    return Gamma(shape=shape, scale=scale)


def mean_over(function, end):
    nodes, weights = np.polynomial.legendre.leggauss(300)
    u = (nodes + 1) / 2
    return weights @ (function(end * u**2) * u)


def test_production_line_has_its_known_mean_availability():
    machine, other, transfer = (
        alternating(Weibull(shape=shape, scale=scale), [REPAIR], 8760)
        for shape, scale in [(1.4, 770), (2.1, 6000), (1.2, 550)]
    )

    def up(t):
        pair, three = machine.state(t)[0] ** 2, transfer.state(t)[0] ** 3
        return (1 - pair) * (1 - three) * other.state(t)[1] ** 6

    assert mean_over(up, 8760) == pytest.approx(0.9849727, abs=2e-7)


def test_three_in_parallel_keep_their_digits():
    unit = alternating(Weibull(shape=1.5, scale=20000), [REPAIR], 8760)
    assert_allclose(mean_over(lambda t: unit.state(t)[0] ** 3, 8760), 1.863054e-10, rtol=1e-5)


@pytest.mark.parametrize(
    ("life", "outage", "horizon"),
    [(0.2, [0.3], 20), (0.5, [2], 50), (6, [0.5, 1.5], 100), (2, [1], 15000), (400, [3], 2000)],
)
def test_gamma_cycles_follow_their_series(life, outage, horizon):
    unit = alternating(gamma(life), [gamma(shape) for shape in outage], horizon)
    t = np.append(np.geomspace(1e-9, 1, 30), np.linspace(0.02, 1, 30)) * horizon
    cycle = life + sum(outage)
    failed = life + cycle * np.arange(2 * horizon / cycle + 200)[:, None]
    repaired = failed + sum(outage)
    early = special.gammainc(failed, t) - special.gammainc(repaired, t)
    late = special.gammaincc(repaired, t) - special.gammaincc(failed, t)
    down = np.where(t < failed, early, late).sum(axis=0)
    intensity = np.exp((failed - 1) * np.log(t) - t - special.gammaln(failed)).sum(axis=0)
    assert_allclose(unit.state(t)[0], down, rtol=PROMISE, atol=1e-24)
    assert_allclose(unit.intensity(t), intensity, rtol=PROMISE, atol=1e-24)
    assert_allclose(unit.failures(), special.gammainc(failed, horizon).sum(), rtol=PROMISE)


@pytest.mark.parametrize(("life", "repair"), [(1e3, 10), (1e3, 1e-3), (1e13, 5), (1e-2, 1e7)])
def test_the_closed_form_and_the_equation_agree(life, repair):
    closed = alternating(Exponential(mean=life), [Exponential(mean=repair)], 8760)
    solved = alternating(gamma(1, life), [gamma(1, repair)], 8760)
    t = np.append(0, np.geomspace(1e-8, 8760, 60))
    assert_allclose(solved.state(t), closed.state(t), rtol=PROMISE)
    assert_allclose(solved.intensity(t), closed.intensity(t), rtol=PROMISE)
    assert_allclose(solved.failures(), closed.failures(), rtol=PROMISE)
    assert_allclose(solved.downtime(), closed.downtime(), rtol=PROMISE)
    assert_allclose(closed.long_run(), np.array([repair, life]) / (life + repair))


@pytest.mark.parametrize("shape", [0.3, 0.5, 3])
def test_a_fixed_repair_delays_each_failure(shape):
    unit = alternating(gamma(shape, 100), [Fixed(10)], 500)
    t, n = np.array([1e-6, 5, 10, 10.001, 20.5, 137, 500]), np.arange(60)[:, None]
    failed, repaired = (
        special.gammainc((n + 1) * shape, np.maximum(t - 10 * k, 0) / 100) for k in (n, n + 1)
    )
    assert_allclose(unit.state(t)[0], (failed - repaired).sum(axis=0), rtol=PROMISE)


def test_a_fixed_life_with_very_short_repairs():
    unit = alternating(Fixed(100), [gamma(3, 1e-3)], 450)
    assert_allclose(unit.failures(), 4, rtol=PROMISE)
    assert_allclose(unit.downtime(), 12e-3, rtol=PROMISE)
    assert_allclose(
        unit.state([99, 100, 100.02])[0], [0, 1, special.gammaincc(3, 20)], rtol=PROMISE
    )


def test_an_empirical_repair_of_an_exponential_life():
    repairs = np.array([0, 1.37, np.pi, 8.5, 40])
    unit = alternating(Exponential(mean=50), [Empirical(list(repairs))], 3000)
    assert_allclose(unit.state(3000)[0], repairs.mean() / (50 + repairs.mean()), rtol=PROMISE)
    t = np.geomspace(0.01, 3000, 200)
    assert_allclose(unit.intensity(t), unit.state(t)[1] / 50, rtol=PROMISE)


def test_nothing_fails_before_the_location():
    life = Weibull(shape=0.7, scale=300, location=100)
    unit = alternating(life, [Fixed(4), Fixed(8)], 1000)
    t = np.array([0, 50, 100, 100.001, 112, 150])
    expected = life.unreliability(t) - life.unreliability(t - 12)
    assert_allclose(unit.state(t)[0], expected, rtol=PROMISE, atol=1e-24)


@pytest.mark.parametrize("unit_of_time", [1, 0.001, 1 / 3])
def test_ten_whole_cycles(unit_of_time):
    life, repair, horizon = np.array([100, 10, 1100]) * unit_of_time
    unit = alternating(Fixed(life), [Fixed(repair)], horizon)
    assert_allclose([unit.failures(), unit.downtime()], [10, 10 * repair])
    assert_allclose(unit.state([0, life, life + repair, horizon])[0], [0, 1, 0, 0])
    assert_allclose(unit.failure_atoms()[0], life + (life + repair) * np.arange(10))
    assert unit.breakpoints()[-1] == pytest.approx(horizon)


def test_an_instant_repair_is_a_failure_with_no_downtime():
    unit = alternating(Fixed(100), [Fixed(0)], 300)
    assert (unit.failures(), unit.downtime(), unit.long_run()) == (3, 0, (0, 1))


def test_a_life_that_may_be_zero_fails_again_at_once():
    assert alternating(Empirical([0, 100]), [], 50).failures() == pytest.approx(1)
    unit = alternating(Empirical([0, 100]), [Fixed(10)], 50)
    assert_allclose(unit.state([0, 10, 25])[0], [1 / 2, 1 / 4, 1 / 8])


@pytest.mark.parametrize("repair", [REPAIR, Exponential(mean=3)])
def test_a_life_that_never_ends(repair):
    unit = alternating(Exponential(rate=0), [repair], 100)
    assert (unit.failures(), unit.downtime()) == (0, 0)
    assert unit.state(100) == unit.long_run() == (0, 1)


def test_endless_failures_at_one_instant_are_refused():
    with pytest.raises(OutOfReach, match="take no time"):
        alternating(Fixed(0), [Fixed(0)], 10)


def test_the_time_limit_is_kept():
    with time_limit(-1), pytest.raises(OutOfReach, match="time allowed"):
        alternating(gamma(2), [REPAIR], 10)
