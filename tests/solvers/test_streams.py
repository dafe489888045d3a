"""The random bits, above all between streams whose keys are neighbours."""

import numpy as np
import pytest
from scipy import stats

from simcore.solvers.sampling.streams import STEP, mix
from tests.solvers.probes import stream_bits

NEIGHBOURS = {
    "seeds": lambda: (stream_bits(seed=1), stream_bits(seed=2)),
    "components": lambda: (stream_bits(component="U.1"), stream_bits(component="U.2")),
    "purposes": lambda: (stream_bits(purpose="life"), stream_bits(purpose="repair")),
    "histories": lambda: stream_bits(histories=400_000).reshape(-1, 2).T,
    "draws": lambda: stream_bits(draws=2).T,
    "draws of one history": lambda: stream_bits(histories=1, draws=400_000).reshape(-1, 2).T,
}


def signs_of(bits):
    return np.unpackbits(bits.ravel().view(np.uint8)).reshape(-1, 64).astype(np.float32) * 2 - 1


@pytest.mark.parametrize("pair", NEIGHBOURS)
def test_no_bit_of_a_stream_predicts_a_bit_of_its_neighbour(pair):
    first, second = map(signs_of, NEIGHBOURS[pair]())
    scores = (first.T @ second).ravel() / np.sqrt(len(first))
    assert np.abs(scores).max() < 5.5
    assert stats.kstest(scores, "norm").pvalue > 1e-4


@pytest.mark.parametrize("pair", NEIGHBOURS)
def test_neighbours_fill_the_square_evenly(pair):
    first, second = (bits.ravel() >> np.uint64(58) for bits in NEIGHBOURS[pair]())
    counts = np.bincount((first * np.uint64(64) + second).astype(int), minlength=4096)
    assert 1e-4 < stats.chisquare(counts).pvalue < 1 - 1e-4


def test_the_mixer_is_splitmix64():
    # The first output for the state 1234567, as published with the reference generator.
    assert mix(np.array([1234567], np.uint64) + STEP)[0] == 6457827717110365317
