"""Samplers and streams, and the compiled steps that turn 64 random bits into a time."""

import math
from dataclasses import dataclass
from typing import Final

import numpy as np

from simcore.compiler.instructions import bits_of, float_from, larger, smaller, smaller_int
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.record_types import section
from simcore.compiler.records import Bits, Index, Rows
from simcore.solvers.sampling.streams import STEP, mix, uniform

SMOOTH: Final = 0
"""offset + scale × table"""
KINKED: Final = 1
"""The same, where some segments of the table are split."""
EXPONENTIATED: Final = 2
"""offset + scale × exp(power × table)"""
LISTED: Final = 3
"""One of ``count`` numbers."""
BERNOULLI: Final = 4
"""Zero with probability ``scale``, else never."""
COMPETING: Final = 5
"""The least of ``count`` causes."""
TRUNCATED: Final = 6
"""offset + scale × the upper part of the table, whose probability is ``power``"""
GAMMA: Final = 7
"""scale × a gamma variate of shape ``power``, by rejection, so not monotone in the bits."""

COEFFICIENTS: Final = 8
SEGMENT_BITS: Final = 3
OCTAVES: Final = 64
IN_SEGMENT: Final = 52 - SEGMENT_BITS
BITS_OF_ONE: Final = 0x3FF << 52


@dataclass(slots=True)
class Sampler:
    kind: Index = SMOOTH
    start: Index = 0
    """Where its table, list or causes begin."""
    scale: float = 0.0
    offset: float = 0.0
    power: float = 0.0
    count: int = 0
    hazard_share: float = 1.0
    """Read only in a competing cause."""


@dataclass(slots=True)
class Stream:
    """The draws of one component for one purpose."""

    key: Bits
    law: Sampler
    counter: Bits = 0


@dataclass(slots=True)
class Laws:
    numbers: Rows[float]
    """All quantile tables and listed values, end to end."""
    causes: Rows[Sampler]


@inlined
def rewind(stream: Stream, history: Bits) -> None:
    stream.counter = history + stream.key


@inlined
def next_bits(stream: Stream) -> Bits:
    counter = stream.counter
    stream.counter = counter + STEP
    return mix(counter)


@inlined
def draw(laws: Laws, stream: Stream) -> float:
    return sample(laws, stream.law, next_bits(stream))


@inlined
def last_bits(stream: Stream) -> Bits:
    return mix(stream.counter - STEP)


@inlined
def last_draw(laws: Laws, stream: Stream) -> float:
    return sample(laws, stream.law, last_bits(stream))


@inlined
def thinned(bits: Bits, hazard_share: float) -> Bits:
    """The bits that give the draw of a law with this share of the hazard."""
    failed = -math.expm1(math.log1p(-uniform(bits)) / hazard_share)
    return np.uint64(smaller(failed, 1 - 2.0**-53) * 2.0**64)


@inlined
def sample(laws: Laws, law: Sampler, bits: Bits) -> float:
    if law.kind != SMOOTH:
        return _sample_unusual(laws, law, bits)
    segment, tail = _locate(bits)
    value = polynomial(laws.numbers, law.start + segment * COEFFICIENTS, tail, IN_SEGMENT)
    return larger(law.offset + law.scale * value, 0.0)


@inlined
def _locate(bits: Bits) -> tuple[int, float]:
    """The table segment for these bits, and their distance from the nearer end of their range.

    The exponent and first digits of that distance number the segment, so that a probability of
    1e-15 is resolved as finely as one of 0.3.
    """
    upper = np.int64(bits) >> 63
    tail = float((np.int64(bits) ^ upper) | 1)
    return int(2 * ((bits_of(tail) - BITS_OF_ONE) >> IN_SEGMENT) - upper), tail


@inlined
def polynomial(numbers: Rows[float], start: int, tail: float, low_bits: int) -> float:
    """A segment's polynomial, at the distance from the segment's start."""
    c = section(numbers, start, COEFFICIENTS)
    x = tail - float_from(bits_of(tail) >> low_bits << low_bits)
    x2 = x * x
    even = ((c[6] * x2 + c[4]) * x2 + c[2]) * x2 + c[0]
    odd = ((c[7] * x2 + c[5]) * x2 + c[3]) * x2 + c[1]
    return odd * x + even


@kernel
def _sample_unusual(laws: Laws, law: Sampler, bits: Bits) -> float:
    if law.kind != COMPETING:
        return _sample_single(laws, law, bits)
    first = math.inf
    for cause in range(law.count):
        own_bits = mix(bits + np.uint64(cause) * STEP)
        first = smaller(first, _sample_single(laws, laws.causes[law.start + cause], own_bits))
    return first


@kernel
def _sample_single(laws: Laws, law: Sampler, bits: Bits) -> float:
    if law.hazard_share != 1:
        bits = thinned(bits, law.hazard_share)
    if law.kind == BERNOULLI:
        return 0.0 if uniform(bits) < law.scale else math.inf
    if law.kind == LISTED:
        return laws.numbers[law.start + smaller_int(int(uniform(bits) * law.count), law.count - 1)]
    if law.kind == GAMMA:
        return law.scale * _gamma(laws, law, bits)
    if law.kind == TRUNCATED:
        bits = ~np.uint64(float(~bits) * smaller(law.power, 1 - 2.0**-53))
    value = _read_table(laws, law, bits)
    if law.kind == EXPONENTIATED:
        value = math.exp(law.power * value)
    return larger(law.offset + law.scale * value, 0.0)


@inlined
def _gamma(laws: Laws, law: Sampler, bits: Bits) -> float:
    """By Marsaglia and Tsang's rejection. A shape under 1 is raised by 1, and the draw scaled."""
    centre = law.power + (2 / 3 if law.power < 1 else -1 / 3)
    while True:
        z, bits = _read_table(laws, law, bits), mix(bits + STEP)
        u, bits = uniform(bits), mix(bits + STEP)
        root = 1 + z / math.sqrt(9 * centre)
        cube = root * root * root
        is_sure = u < 1 - 0.0331 * (z * z) * (z * z)
        if root > 0 and (is_sure or math.log(u) < z * z / 2 + centre * (1 - cube + math.log(cube))):
            return centre * cube * (uniform(bits) ** (1 / law.power) if law.power < 1 else 1.0)


@inlined
def _read_table(laws: Laws, law: Sampler, bits: Bits) -> float:
    segment, tail = _locate(bits)
    at, low_bits = law.start + segment * COEFFICIENTS, IN_SEGMENT
    # A split segment holds NaN, then the number of the first of its pieces.
    while math.isnan(laws.numbers[at]):
        low_bits -= SEGMENT_BITS
        piece = bits_of(tail) >> low_bits & ((1 << SEGMENT_BITS) - 1)
        at = law.start + (int(laws.numbers[at + 1]) + piece) * COEFFICIENTS
    return polynomial(laws.numbers, at, tail, low_bits)
