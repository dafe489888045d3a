"""Independent units have closed forms, whatever the size and stiffness of their joint chain."""

import math

import numpy as np
import pytest
from scipy import sparse
from scipy.special import gammainc, gammaincc

from analytic.markov import Chain, Transient, long_run, mean_time_to
from analytic.markov.krylov import Krylov
from analytic.markov.stationary import by_elimination, by_gauss_seidel


def independent(failures, repairs, final=None):
    """Bit i of a state is set while unit i is failed."""
    states, bits = np.meshgrid(np.arange(2 ** len(failures)), np.arange(len(failures)))
    rates = np.where(states >> bits & 1, np.array(repairs)[bits], np.array(failures)[bits])
    rates[states == final] = 0
    start = np.eye(1, states.shape[1])[0]
    return Chain.from_transitions(
        states.ravel(), (states ^ 1 << bits).ravel(), rates.ravel(), start
    )


def ends(chain):
    """Rewards for the first and the last state."""
    return sparse.csr_array(([1.0, 1.0], ([0, chain.size - 1], [0, 1])))


def all_up_and_all_down(failures, repairs, times):
    failures, repairs = np.array(failures)[:, None], np.array(repairs)[:, None]
    total = failures + repairs
    up = (repairs + failures * np.exp(-total * times)) / total
    return [up.prod(axis=0), (-failures / total * np.expm1(-total * times)).prod(axis=0)]


def stiff(count):
    """Repairs of minutes, a unit that takes months, and one that is never repaired."""
    return [1e-6, 2e-5, *np.linspace(1e-3, 5e-3, count - 2)], [
        0,
        3e-4,
        *np.linspace(4, 9, count - 2),
    ]


@pytest.mark.parametrize(
    "units",
    [stiff(3), stiff(8), stiff(12), (np.linspace(1e-3, 2e-3, 12), np.linspace(1, 3, 12))],
    ids=["small", "medium", "large", "large and settling"],
)
def test_stiff_chains_keep_their_digits_over_decades(units):
    chain, times = independent(*units), np.append(0, np.geomspace(0.1, 3e5, 200))
    found = Transient(chain, ends(chain)).at(times)
    np.testing.assert_allclose(found, all_up_and_all_down(*units, times), rtol=1e-7, atol=1e-55)


def test_krylov_steps_reach_the_end_without_help():
    chain, times = independent(*stiff(9)), np.geomspace(10, 3e5, 200)
    krylov = Krylov(chain, ends(chain))
    assert krylov.reach(3e5)
    np.testing.assert_allclose(krylov.at(times).T, all_up_and_all_down(*stiff(9), times), 1e-7)


@pytest.mark.parametrize("stages", [4, 300])
def test_both_tails_of_an_erlang_law(stages):
    steps = np.arange(stages)
    chain = Chain.from_transitions(steps, steps + 1, np.ones(stages), np.eye(1, stages + 1)[0])
    done = np.arange(stages + 1) == stages
    transient = Transient(chain, sparse.csr_array(np.column_stack([done, ~done]).astype(float)))
    times = np.append(stages * np.geomspace(1e-4, 30, 300), np.inf)
    expected = [gammainc(stages, times), gammaincc(stages, times)]
    np.testing.assert_allclose(transient.at(times), expected, rtol=1e-8, atol=1e-58)
    assert transient.up_to(100.0 * stages)[1] == pytest.approx(stages, rel=1e-8)
    assert mean_time_to(chain, stages) == pytest.approx(stages)


@pytest.mark.parametrize("count", [4, 8, 12])
def test_a_very_long_life_is_exponential_with_the_birth_and_death_mean(count):
    chain = independent([1e-4] * count, [1.0] * count, final=2**count - 1)
    weights = np.array([math.comb(count, n) * 1e-4**n for n in range(count)])
    mean = np.sum(weights.cumsum() / (weights * np.arange(count, 0, -1) * 1e-4))
    assert mean_time_to(chain, chain.size - 1) == pytest.approx(mean, rel=1e-9)
    shares = np.array([1e-3, 1, 30])
    failed = Transient(chain, ends(chain)).at(mean * shares)[1]
    np.testing.assert_allclose(failed, -np.expm1(-shares), rtol=1e-7)


@pytest.mark.parametrize("solve", [by_elimination, lambda rates: by_gauss_seidel(rates, 500)])
def test_stationary_laws_are_right_in_every_state(solve):
    failures, repairs = np.geomspace(1e-6, 1e-2, 10), np.linspace(1, 5, 10)
    failed = np.arange(1024)[:, None] >> np.arange(10) & 1
    expected = (np.where(failed, failures, repairs) / (failures + repairs)).prod(axis=1)
    np.testing.assert_allclose(solve(independent(failures, repairs).rates), expected, rtol=1e-9)


def test_a_reducible_chain_is_shared_between_its_ends():
    chain = Chain.from_transitions([1, 1, 2, 3], [0, 2, 3, 2], [1e-20, 1, 1, 3], np.eye(4)[1])
    np.testing.assert_allclose(long_run(chain), [1e-20, 0, 0.75, 0.25], rtol=1e-12)
    assert mean_time_to(chain, 0) == math.inf


def test_krylov_steps_end_in_a_quasi_stationary_tail():
    failures, repairs = stiff(7)
    chain = independent([1e-5, *failures[1:]], [1e-4, *repairs[1:]], final=127)
    krylov, mean = Krylov(chain, ends(chain)), mean_time_to(chain, 127)
    assert krylov.reach(1e200)
    shares = np.array([1e-3, 1, 10])
    np.testing.assert_allclose(krylov.at(mean * shares)[:, 1], -np.expm1(-shares), rtol=1e-7)
