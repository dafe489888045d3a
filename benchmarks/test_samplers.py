"""A million draws of each kind of law, beside NumPy's."""

import numpy as np
import pytest
from scipy import stats

from simcore import Empirical, FirstOf, Gamma, Lognormal, Weibull
from simcore.model.laws import read_life
from tests.solvers.probes import draw_all, probe_of, sample_all, stream_bits

DRAWS = 1 << 20
WEIBULL = Weibull(shape=1.4, scale=770)
LAWS = {
    "weibull": WEIBULL,
    "weibull, shared table": Weibull(shape=0.2, scale=770),
    "lognormal": Lognormal(mu=2.5, sigma=0.8),
    "gamma": Gamma(shape=2.5, scale=10),
    "triangular": stats.triang(0.3),
    "empirical": Empirical(range(100)),
    "first_of": FirstOf([WEIBULL, Weibull(shape=4, scale=900)]),
}


@pytest.mark.parametrize("name", LAWS)
def test_table(benchmark, name):
    probe = probe_of(read_life(LAWS[name]), stream_bits(histories=DRAWS).ravel())
    benchmark.pedantic(sample_all, [probe.address], rounds=20, warmup_rounds=1)
    assert probe.record.times.array.mean() > 0


def test_vector_weibull(benchmark):
    probe = probe_of(WEIBULL, stream_bits(histories=DRAWS).ravel())
    benchmark.pedantic(draw_all, [probe.address], rounds=20, warmup_rounds=1)
    assert probe.record.times.array.mean() == pytest.approx(701.796, rel=0.01)


def test_numpy_weibull(benchmark):
    draws = benchmark.pedantic(np.random.default_rng(1).weibull, [1.4, DRAWS], rounds=20)
    assert 770 * draws.mean() == pytest.approx(701.796, rel=0.01)
