"""Small kernels that expose single steps of the engine to the tests."""

from dataclasses import dataclass

import numba
import numpy as np

from simcore.compiler.record_types import reader_of, section
from simcore.compiler.records import Bits, Pinned, Rows
from simcore.solvers.lifetime.life_draws import lives_from
from simcore.solvers.lifetime.state import BLOCK
from simcore.solvers.sampling.draws import Laws, Sampler, sample
from simcore.solvers.sampling.samplers import Samplers
from simcore.solvers.sampling.streams import STEP, history_key, key_for, mix


@dataclass
class Probe:
    laws: Laws
    law: Sampler
    bits: Rows[Bits]
    segments: Rows[int]
    times: Rows[float]


probe_at = reader_of(Probe)


@numba.njit
def sample_all(address):
    probe = probe_at(address)
    for at in range(len(probe.times)):
        probe.times[at] = sample(probe.laws, probe.law, probe.bits[at])


@numba.njit
def draw_all(address):
    probe = probe_at(address)
    for first in range(0, len(probe.times), BLOCK):
        bits, times = section(probe.bits, first, BLOCK), section(probe.times, first, BLOCK)
        lives_from(probe.laws, probe.law, bits, probe.segments, times)


def probe_of(law, bits, *, samplers=None):
    """The law may also be a sampler of these ``samplers``."""
    samplers = samplers or Samplers()
    sampler = law if isinstance(law, Sampler) else samplers.sampler(law)
    segments, times = Rows.zeros(int, BLOCK), Rows.zeros(float, len(bits))
    return Pinned(Probe(samplers.stored(), sampler, Rows(bits), segments, times))


def sampled(law, bits, samplers=None):
    """The times that the event kernel's sampler gives for these bits."""
    probe = probe_of(law, bits, samplers=samplers)
    sample_all(probe.address)
    return probe.record.times.array


def vector_sampled(law, bits):
    """The same from the lifetime kernel's vector code."""
    probe = probe_of(law, np.pad(bits, (0, -len(bits) % BLOCK)))
    draw_all(probe.address)
    return probe.record.times.array[: len(bits)]


@numba.njit
def _stream_bits(seed_key, stream_key, histories, draws):
    bits = np.empty((histories, draws), np.uint64)
    for history in range(histories):
        for draw in range(draws):
            start = history_key(seed_key, history) + stream_key
            bits[history, draw] = mix(start + np.uint64(draw) * STEP)
    return bits


def stream_bits(*, seed=1, component="Pump.1", purpose="life", histories=200_000, draws=1):
    keys = np.uint64(key_for("seed", seed)), np.uint64(key_for(component, purpose))
    return _stream_bits(*keys, histories, draws)
