"""Two machines with a buffer, against limits and against a chain of many small levels."""

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import expm_multiply, spsolve

from analytic import TwoMachineLine

RATES, REPAIRS, VOLUME = (0.01, 0.02), (0.1, 0.15), 20


def line(capacities, volume=VOLUME, **keys):
    return TwoMachineLine(
        capacities=capacities, rates=RATES, repair_rates=REPAIRS, volume=volume, **keys
    )


def discrete_line(capacities, ages_while_idle, cells):
    """The generator and each state's rate of loss. A state is (level, first down, second down)."""
    rates, lost = sparse.dok_array((4 * cells + 4,) * 2), np.zeros(4 * cells + 4)
    for state in range(len(lost)):
        level, down = state // 4, (state >> 1 & 1, state & 1)
        speeds = [capacity * (not out) for capacity, out in zip(capacities, down, strict=True)]
        speeds[0] = min(speeds) if level == cells else speeds[0]
        speeds[1] = min(speeds) if level == 0 else speeds[1]
        lost[state] = capacities[1] - speeds[1]
        for at, bit in enumerate((2, 1)):
            ages = ages_while_idle or speeds[at] > 0
            rates[state, state ^ bit] = REPAIRS[at] if down[at] else RATES[at] * ages
        if drift := speeds[0] - speeds[1]:
            rates[state, state + (4 if drift > 0 else -4)] = abs(drift) * cells / VOLUME
    return sparse.csc_array(rates - sparse.diags_array(rates.sum(axis=1))), lost


def long_run_loss(rates, lost):
    shares = np.append(spsolve(rates.T[:-1, :-1], -rates[[-1], :-1].toarray()[0]), 1)
    return shares @ lost / shares.sum()


def loss_by(rates, lost, time, level):
    with_total = sparse.bmat([[rates, lost[:, None]], [None, sparse.csc_array((1, 1))]]).tocsc()
    return expm_multiply(with_total * time, np.eye(len(lost) + 1)[-1])[4 * level]


@pytest.mark.parametrize("ages_while_idle", [True, False])
@pytest.mark.parametrize("capacities", [(1, 1), (1.3, 1), (0.8, 1)])
def test_the_long_run_and_the_start_are_the_limit_of_a_chain(capacities, ages_while_idle):
    chains = {cells: discrete_line(capacities, ages_while_idle, cells) for cells in (100, 200)}
    continuous = line(capacities, ages_while_idle=ages_while_idle)
    # The chain's error is in proportion to its cell, so two sizes extrapolate.
    coarse, fine = (long_run_loss(*chain) for chain in chains.values())
    assert continuous.loss() == pytest.approx(2 * fine - coarse, rel=2e-4)
    coarse, fine = (loss_by(*chain, 60, cells // 4) for cells, chain in chains.items())
    excess, error = continuous.excess_loss(60, start=VOLUME / 4)
    assert excess + 60 * continuous.loss() == pytest.approx(2 * fine - coarse, rel=5e-4)
    assert error < 1e-5


def test_no_buffer_and_an_endless_one():
    first, second = (b / (a + b) for a, b in zip(RATES, REPAIRS, strict=True))
    assert line((1, 1), 0).throughput() == pytest.approx(first * second)
    coupled = 1 / (1 + RATES[0] / REPAIRS[0] + RATES[1] / REPAIRS[1])
    assert line((1, 1), 0, ages_while_idle=False).throughput() == pytest.approx(coupled)
    assert line((1.3, 1), 1e6).throughput() == pytest.approx(second)
    assert line((0.8, 1), 1e6).throughput() == pytest.approx(0.8 * first)


def test_nearly_equal_speeds_give_nearly_the_equal_ones():
    for first in (1 - 1e-6, 1 + 1e-6):
        assert line((first, 1)).loss() == pytest.approx(line((1, 1)).loss(), abs=1e-6)


def test_bad_input_names_its_argument():
    with pytest.raises(ValueError, match="capacities must be a list of two"):
        line((1, 1, 1))
    with pytest.raises(ValueError, match="volume must be finite and at least 0"):
        line((1, 1), -1)
